"""Merges output into few events, and at a rate that an editor can show."""

import codecs
import time
from collections.abc import Callable

from ellkit_dap.transport.wire import Wire
from ellkit_runtime.world import encode

_SECONDS_BETWEEN_BATCHES = 0.03
_BATCH_CHARACTERS = 1 << 16


class Output:
    """`on_full` is called when the program should stop printing until the next batch has gone."""

    def __init__(self, wire: Wire) -> None:
        self.on_full: Callable[[], None] = lambda: None
        #: Also receives the program's output, as bytes.
        self.mirror: Callable[[bytes], None] | None = None
        self._wire = wire
        self._pieces: list[str] = []
        self._category = "stdout"
        self._size = 0
        self._runs: list[tuple[str, list[str]]] = []
        self._sent_at = 0.0
        # A character may be written one byte at a time.
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")

    @property
    def is_full(self) -> bool:
        return self._size >= _BATCH_CHARACTERS

    @property
    def delay(self) -> float | None:
        """The seconds until waiting output is due; None if there is none."""
        return max(self._sent_at + _SECONDS_BETWEEN_BATCHES - time.monotonic(), 0) if self._size else None

    def write(self, text: str, category: str = "stdout") -> None:
        if category != self._category:
            self._end_run()
            self._category = category
        self._pieces.append(text)
        self._size += len(text) or 1
        if self._size >= _BATCH_CHARACTERS:
            self.on_full()

    def say(self, message: str) -> None:
        """A line from the debugger itself."""
        self.write(message + "\n", "console")

    def flush_if_due(self) -> None:
        if self.delay == 0:
            self.flush()

    def flush(self, *, final: bool = False) -> None:
        self._end_run()
        runs, self._runs, self._size = self._runs, [], 0
        for category, pieces in runs:
            data = encode("".join(pieces))
            if category == "stdout" and self.mirror:
                self.mirror(data)
            self._send(
                category,
                self._decoder.decode(data) if category == "stdout" else data.decode("utf-8", "replace"),
            )
        if final:
            self._send("stdout", self._decoder.decode(b"", final=True))
        self._sent_at = time.monotonic()

    def _end_run(self) -> None:
        if self._pieces:
            self._runs.append((self._category, self._pieces))
            self._pieces = []

    def _send(self, category: str, text: str) -> None:
        for start in range(0, len(text), 2 * _BATCH_CHARACTERS):
            self._wire.event(
                "output", {"category": category, "output": text[start : start + 2 * _BATCH_CHARACTERS]}
            )
