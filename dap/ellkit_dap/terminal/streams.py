"""The debugged program's streams and waits. Each wait gives way to a request, and is resumed later."""

import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from io import FileIO

from ellkit_dap.terminal.commands import Command
from ellkit_dap.terminal.output import Output
from ellkit_dap.transport.inbox import Inbox
from ellkit_runtime.debugging.exchanges import ShownByCommand
from ellkit_runtime.debugging.recording import Blocked
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import NOT_STARTED, CommandResult, Terminal, decode_command_output, encode

END_OF_INPUT = ".eof"
_CHUNK_BYTES = 1 << 16
_POLL_SECONDS = 0.005
# A command that leaves a process in the background ends while its output is still open.
_LINGER_SECONDS = 0.2


class DebugTerminal(Terminal):
    """Input comes from the debug console, unless `reads_console` is off and something else feeds it."""

    def __init__(self, inbox: Inbox, output: Output, environment: dict[str, str] | None = None) -> None:
        self.reads_console = True
        #: Called when the program starts to wait for a line from the console, once its prompt has gone.
        self.on_waiting: Callable[[], None] = lambda: None
        #: How many characters the program has printed, if its output is to carry offsets.
        self.printed: Callable[[], int] | None = None
        self._environment = environment
        self._waiting = False
        self._inbox = inbox
        self._output = output
        self._input: deque[bytes] = deque()
        self._prompted = False
        self._sleep: tuple[float, float] | None = None
        self._command: Command | None = None
        self._finished_commands: list[Command] = []
        self._file: FileIO | None = None
        self._shown = ShownByCommand()

    def read_from(self, path: str) -> None:
        """Take input from a file, a piece at a time as the program needs it. Raises Refusal."""
        if os.path.exists(path) and not os.path.isfile(path) and path != os.devnull:
            raise Refusal(f"the `stdinFile` {path} is not a regular file")
        try:
            self._file = FileIO(path)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            raise Refusal(f"the `stdinFile` {path} cannot be read: {reason}") from None
        self.reads_console = False

    def close(self) -> None:
        """End all that the program's commands have left running."""
        self.abandon_wait()
        for command in self._finished_commands:
            command.kill()
        self._finished_commands.clear()
        if self._file:
            self._file.close()

    def feed(self, data: bytes) -> None:
        """Add input; empty for its end. Any thread may."""
        self._input.append(data)
        self._inbox.wake()

    def type_line(self, line: str) -> None:
        self.feed(b"" if line.strip() in (END_OF_INPUT, "\x04") else encode(line + "\n"))

    def note_stop(self) -> None:
        """The program rests, so if it goes on waiting for a line afterwards, that is a new wait."""
        self._waiting = False

    def abandon_wait(self) -> None:
        """Forget a sleep or a command that was left unfinished."""
        if self._command:
            self._command.kill()
        self._sleep = self._command = None

    def write(self, text: str) -> None:
        self._output.write(text, offset=self.printed() - len(text) if self.printed else None)

    def show(self, stream: str, text: str, offset: int | None = None) -> None:
        self._output.write(text, stream, offset if self.printed else None)

    def take_shown(self) -> Sequence[tuple[str, str]]:
        return self._shown.take()

    def notice(self, message: str) -> None:
        self._output.say(message)

    def read(self) -> bytes:
        if self._file:
            return self._read_file(self._file)
        if not self._input:
            if self.reads_console and not self._prompted:
                self._prompted = True
                self.notice(f"Waiting for input: type a line here, or {END_OF_INPUT} for the end of input.")
            self._output.flush()
            if not self._waiting:
                self._waiting = True
                self.on_waiting()
        while not self._input:
            self._wait(None)
        self._prompted = self._waiting = False
        # Only the console can give more input after its end, to a future that takes the place of another.
        return self._input.popleft() if self._input[0] or self.reads_console else b""

    def sleep(self, seconds: float) -> None:
        if self._sleep is None or self._sleep[0] != seconds:
            self._sleep = seconds, time.monotonic() + seconds
        while (remaining := self._sleep[1] - time.monotonic()) > 0:
            self._wait(remaining)
        self._sleep = None

    def shell(self, command: bytes, folder: str | None, capture: bool) -> CommandResult:
        if self._command is None or self._command.text != command:
            self.abandon_wait()
            self._shown = ShownByCommand()
            try:
                self._command = Command(command, folder, self._environment, self._inbox.wake)
            except (OSError, ValueError):
                return NOT_STARTED
        running = self._command
        heard = time.monotonic()
        while True:
            while not self._output.is_full and not self._inbox and (chunk := running.take()):
                if capture and chunk[0] == "stdout":
                    running.captured += chunk[1]
                else:
                    self.show(chunk[0], text := decode_command_output(chunk[1]))
                    self._shown.add(chunk[0], text)
                heard = time.monotonic()
            status = running.status
            if status is None or self._output.is_full or self._inbox:
                heard = time.monotonic()
            elif running.drained or (not capture and time.monotonic() - heard > _LINGER_SECONDS):
                commands = (*self._finished_commands, running)
                self._finished_commands = [each for each in commands if each.has_processes]
                self._command = None
                return CommandResult.of(status, bytes(running.captured))
            self._wait(_POLL_SECONDS)

    def _read_file(self, file: FileIO) -> bytes:
        try:
            return file.read(_CHUNK_BYTES)
        except OSError as error:
            self.notice(f"The `stdinFile` cannot be read any further: {error.strerror}.")
            return b""

    def _wait(self, seconds: float | None) -> None:
        if self._inbox:
            raise Blocked
        limits = [limit for limit in (seconds, self._output.delay) if limit is not None]
        self._inbox.wait(min(limits, default=None))
        self._output.flush_if_due()
