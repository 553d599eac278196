"""Merges output into few events, and at a rate that an editor can show."""

import codecs
import re
import time
from collections.abc import Callable

from ellkit_dap.transport.wire import Wire
from ellkit_runtime.world import encode

_SECONDS_BETWEEN_BATCHES = 0.03
_BATCH_CHARACTERS = 1 << 16
_RAW_TO_LINE_END = re.compile("[\udc80-\udcff].*\n")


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
        self._runs: list[tuple[str, int | None, list[str]]] = []
        self._offset: int | None = None
        self._next_offset: int | None = None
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

    def write(self, text: str, category: str = "stdout", offset: int | None = None) -> None:
        """`offset` is the text's place in all that the program has printed, for clients that want it."""
        if category != self._category or offset != self._next_offset or not self._pieces:
            self._end_run()
            self._category, self._offset = category, offset
        self._next_offset = None if offset is None else offset + len(text)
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
        for category, offset, pieces in runs:
            if category == "stdout":
                self._send_printed("".join(pieces), offset)
            else:
                self._send(category, encode("".join(pieces)).decode("utf-8", "replace"))
        if final:
            self._send("stdout", self._decoder.decode(b"", final=True))
        self._sent_at = time.monotonic()

    def _end_run(self) -> None:
        if self._pieces:
            self._runs.append((self._category, self._offset, self._pieces))
            self._pieces = []

    def _send_printed(self, text: str, offset: int | None) -> None:
        """Raw bytes may join into fewer characters, so a line that has any ends its event."""
        if self.mirror:
            self.mirror(encode(text))
        start = 0
        ends = (
            []
            if offset is None or text.isascii()
            else [found.end() for found in _RAW_TO_LINE_END.finditer(text)]
        )
        for end in (*ends, len(text)):
            self._send(
                "stdout",
                self._decoder.decode(encode(text[start:end])),
                None if offset is None else offset + start,
            )
            start = end

    def _send(self, category: str, text: str, offset: int | None = None) -> None:
        for start in range(0, len(text), 2 * _BATCH_CHARACTERS):
            body = {"category": category, "output": text[start : start + 2 * _BATCH_CHARACTERS]}
            self._wire.event("output", body if offset is None else {**body, "offset": offset + start})
