"""Joins a program to the standard input and output of this process, for `ellkit run`."""

import os
import threading
import time
from contextlib import suppress
from types import TracebackType
from typing import Self

from ellkit_runtime.world import NOT_STARTED, CommandResult, Terminal, encode

_FLUSH_SECONDS = 0.03


class StandardTerminal(Terminal):
    """Output is buffered for speed, and flushed so often that it looks unbuffered."""

    def __init__(self) -> None:
        self._output = open(1, "wb", closefd=False)  # noqa: SIM115 - closed on leaving the context
        self._done = threading.Event()
        self._flusher = threading.Thread(target=self._keep_flushing, daemon=True)

    def __enter__(self) -> Self:
        self._flusher.start()
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self._done.set()
        self._flusher.join()
        self._output.close()

    def write(self, text: str) -> None:
        self._output.write(encode(text))

    def read(self) -> bytes:
        self._output.flush()
        try:
            # Unlike `os.read`, this gives UTF-8 from a Windows console, whatever its code page.
            with open(0, "rb", buffering=0, closefd=False) as stream:
                return stream.read(65536) or b""
        except OSError:
            return b""

    def sleep(self, seconds: float) -> None:
        self._output.flush()
        time.sleep(seconds)

    def shell(self, command: bytes, folder: str | None, capture: bool) -> CommandResult:
        import subprocess  # Slow to import, and few programs run a command.

        self._output.flush()
        stdout = subprocess.PIPE if capture else None
        try:
            done = subprocess.run(os.fsdecode(command), shell=True, cwd=folder, stdout=stdout, check=False)
        except (OSError, ValueError):
            return NOT_STARTED
        return CommandResult.of(done.returncode, done.stdout or b"")

    def _keep_flushing(self) -> None:
        # A failure here comes up again in the program's own thread.
        with suppress(OSError):
            while not self._done.wait(_FLUSH_SECONDS):
                self._output.flush()
