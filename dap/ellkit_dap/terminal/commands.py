"""A shell command of the debugged program. It never touches the protocol's streams."""

import os
import queue
import subprocess
import threading
from collections.abc import Callable
from typing import IO

from ellkit_dap.terminal.process_group import ProcessGroup

_QUEUED_CHUNKS = 16


class Command:
    """Raises OSError or ValueError if it cannot start. Another thread calls `on_change` when output comes."""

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
        self._group = ProcessGroup(
            os.fsdecode(text),
            cwd=folder,
            env=environment,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        streams = {"stdout": self._group.shell.stdout, "stderr": self._group.shell.stderr}
        self._open_streams = set(streams)
        for name, stream in streams.items():
            threading.Thread(target=self._pump, args=(name, stream), daemon=True).start()

    @property
    def status(self) -> int | None:
        return self._group.shell.poll()

    @property
    def drained(self) -> bool:
        return not self._open_streams

    @property
    def has_processes(self) -> bool:
        """Whether the shell still runs, or anything that it started in the background."""
        return self._group.has_processes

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
        self._group.kill()

    def _pump(self, name: str, stream: IO[bytes]) -> None:
        with stream:
            while True:
                data = stream.read(1 << 16)
                self._chunks.put((name, data))
                self._on_change()
                if not data:
                    return
