"""The standard streams of a run that is being recorded.

A signal or a closed pipe does not end the process. It marks the run as stopped, and gives up any wait by
raising Blocked, so that the recording can still be written. Commands write through pipes, to be overheard.
"""

import os
import signal
import subprocess
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any

from ellkit.streams import is_closed_pipe
from ellkit_runtime.debugging.exchanges import ShownByCommand
from ellkit_runtime.debugging.recording import Blocked
from ellkit_runtime.standard_terminal import StandardTerminal
from ellkit_runtime.world import NOT_STARTED, CommandResult, decode_command_output

_SIGNALS = [each for each in signal.Signals if each.name in ("SIGHUP", "SIGINT", "SIGTERM", "SIGBREAK")]
_PIPE_CLOSED = 141
_LAST_FLUSH_SECONDS = 1.0
# A command that leaves a process in the background ends while its output is still open.
_LINGER_SECONDS = 0.2


class RecordingTerminal(StandardTerminal):
    """Its user flushes it. A thread that did so could hold the stream's lock, and with it every signal."""

    def __init__(self) -> None:
        super().__init__()
        #: Makes running code hand back soon.
        self.interrupt: Callable[[], None] = lambda: None
        #: The status to exit with, once a signal has come or the output has failed.
        self.stopped_with = 0
        self._failure: OSError | None = None
        self._waiting = False
        self._shown = ShownByCommand()

    @contextmanager
    def outlasting_signals(self) -> Iterator[None]:
        heeded = [each for each in _SIGNALS if signal.getsignal(each) != signal.SIG_IGN]
        before = [(each, signal.signal(each, self._on_signal)) for each in heeded]
        try:
            yield
        finally:
            for number, handler in before:
                signal.signal(number, handler)

    def finish(self) -> None:
        """Raises what made the output fail. After a signal, a reader that takes nothing is not waited for."""
        if self._failure:
            with suppress(OSError):
                self._output.close()
            raise self._failure
        if not self.stopped_with:
            return self._output.close()
        closing = threading.Thread(target=self._close_quietly, daemon=True)
        closing.start()
        closing.join(_LAST_FLUSH_SECONDS)
        if closing.is_alive():
            os._exit(self.stopped_with)
        return None

    def flush(self) -> None:
        self._wait(self._output.flush)

    def write(self, text: str) -> None:
        self._wait(super().write, text)

    def read(self) -> bytes:
        return bytes(self._wait(super().read))

    def sleep(self, seconds: float) -> None:
        self._wait(super().sleep, seconds)

    def take_shown(self) -> Sequence[tuple[str, str]]:
        return self._shown.take()

    def shell(self, command: bytes, folder: str | None, capture: bool) -> CommandResult:
        self.flush()
        shown = self._shown = ShownByCommand()
        pipe = subprocess.PIPE
        try:
            child = subprocess.Popen(
                os.fsdecode(command), 0, shell=True, cwd=folder, stdout=pipe, stderr=pipe
            )
        except (OSError, ValueError):
            return NOT_STARTED
        assert child.stdout and child.stderr
        output, errors = (
            _Pump(child.stdout, "stdout", None if capture else shown),
            _Pump(child.stderr, "stderr", shown),
        )
        try:
            for step in (child.wait, output.drain, errors.drain):
                self._wait(step)
        except Blocked:
            child.kill()  # It is recorded all the same, for the sake of what it showed.
        return CommandResult.of(child.wait(), bytes(output.captured))

    def _wait(self, action: Callable[..., Any], *arguments: object) -> Any:
        try:
            self._waiting = True
            if self.stopped_with:
                raise Blocked
            return action(*arguments)
        except OSError as error:
            self._waiting, self._failure = False, error
            self.stopped_with = _PIPE_CLOSED if is_closed_pipe(error) else 1
            raise Blocked from None
        finally:
            self._waiting = False

    def _on_signal(self, number: int, frame: object) -> None:
        self.stopped_with = self.stopped_with or 128 + number
        self.interrupt()
        if self._waiting:
            self._waiting = False
            raise Blocked

    def _close_quietly(self) -> None:
        with suppress(OSError):
            self._output.close()


class _Pump(threading.Thread):
    """Passes one stream of a command on to ours and to `shown`; without that, captures it."""

    def __init__(self, pipe: IO[bytes], stream: str, shown: ShownByCommand | None) -> None:
        super().__init__(daemon=True)
        self.captured = bytearray()
        self._pipe = pipe
        self._stream = stream
        self._shown = shown
        self._busy = False
        self.start()

    def run(self) -> None:
        # If our stream is closed, so is the pipe, and the command finds out as it would have without us.
        with self._pipe, suppress(OSError):
            while data := self._pipe.read(1 << 16):
                if self._shown is None:
                    self.captured += data
                    continue
                self._busy = True
                self._shown.add(self._stream, decode_command_output(data))
                while data:
                    data = data[os.write(1 if self._stream == "stdout" else 2, data) :]
                self._busy = False

    def drain(self) -> None:
        self.join(_LINGER_SECONDS)
        while self.is_alive() and (self._busy or self._shown is None):
            self.join(_LINGER_SECONDS)
