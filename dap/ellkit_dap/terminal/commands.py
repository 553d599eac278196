"""A shell command of the debugged program. It never touches the protocol's streams."""

import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO

_QUEUED_CHUNKS = 16


class Command:
    """Raises OSError if it cannot start. Another thread calls `on_change` when there is output to take."""

    def __init__(
        self,
        text: bytes,
        folder: str | None,
        environment: dict[str, str] | None,
        on_change: Callable[[], None],
    ) -> None:
        self.text = text
        self.captured = bytearray()
        self._on_change = on_change
        self._chunks: queue.Queue[tuple[str, bytes]] = queue.Queue(_QUEUED_CHUNKS)
        self._process = subprocess.Popen(
            os.fsdecode(text),
            shell=True,
            cwd=folder,
            env=environment,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        streams = {"stdout": self._process.stdout, "stderr": self._process.stderr}
        self._open_streams = set(streams)
        for name, stream in streams.items():
            threading.Thread(target=self._pump, args=(name, stream), daemon=True).start()

    @property
    def status(self) -> int | None:
        return self._process.poll()

    @property
    def drained(self) -> bool:
        return not self._open_streams

    @property
    def has_processes(self) -> bool:
        """Whether the shell still runs, or anything that it started in the background."""
        if self.status is None:
            return True
        if sys.platform == "win32":
            return False
        # The shell's process group bears its number. If a process has that number again, it is a stranger's.
        return _exists(-self._process.pid) and not _exists(self._process.pid)

    def take(self) -> tuple[str, bytes] | None:
        """The next piece of output, with the name of its stream."""
        try:
            name, data = self._chunks.get_nowait()
        except queue.Empty:
            return None
        if not data:
            self._open_streams.discard(name)
        return name, data

    def kill(self) -> None:
        """End the shell and all that it started."""
        if not self.has_processes:
            return
        with suppress(OSError):
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._process.pid)], capture_output=True)
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def _pump(self, name: str, stream: IO[bytes]) -> None:
        with stream:
            while True:
                data = stream.read(1 << 16)
                self._chunks.put((name, data))
                self._on_change()
                if not data:
                    return


def _exists(number: int) -> bool:
    """A negative number names a process group. Signal 0 only asks."""
    try:
        os.kill(number, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True
