"""Which statement printed what. An offset counts the characters that the program printed before."""

import codecs
import re
from bisect import bisect_right
from typing import Any, NamedTuple

from ellkit_runtime.debugging.queries.ancestry import Ancestry
from ellkit_runtime.debugging.queries.listing import ENDLESS, RunListing, Spaced
from ellkit_runtime.debugging.queries.replay import Replay, RunFailure, Work, tick_of
from ellkit_runtime.engine.weaving import DEPTH, MOMENT, lines
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import encode

MOST_MARKS = 1000
_LONGEST_TEXT = 1 << 20
_HELPER_CALL = re.compile(r"\b(k\d+)\(")


class OutputMark(NamedTuple):
    """The statement that printed the item with this index ran at `tick`, or came back to it from a call."""

    tick: int
    item: int


class OutputListing(RunListing):
    def __init__(self, replay: Replay, ancestry: Ancestry) -> None:
        super().__init__(replay, ancestry, replay.history.oldest)
        self.pieces: list[str] = []
        self.write = self.pieces.append
        self.marks = Spaced[OutputMark](MOST_MARKS)
        self.failure: RunFailure | None = None
        self._first_offset = replay.history.snapshots[0].bookmark.characters
        self._offset = 0
        self._unfinished = b""  # the start of a character that is printed a byte at a time
        self._sought = ENDLESS
        self._found = 0
        self._next_mark = 0.0

    def reach(self, span: range) -> int:
        """A shortcut would merge what several statements print."""
        return next((pc for pc in span if self._names_printer(pc)), span.stop)

    def plain(self, pc: int, code: str) -> str:
        """Any helper may print, as LDPL's ACCEPT does when it asks again."""
        report = f"if tap.pieces: tap.printed({pc}, {DEPTH}, {MOMENT})"
        return lines(super().plain(pc, code), report if _HELPER_CALL.search(code) else "")

    def printed(self, pc: int, depth: int, reading: float) -> None:
        pieces, skip, offset = self.pieces, self._skip, self._offset
        text = "".join(pieces)
        pieces.clear()
        if not text:
            return
        self._offset = end = offset + len(text)
        if self._unfinished or not text.isascii():
            data = self._unfinished + encode(text)
            text, used = codecs.utf_8_decode(data, "replace", False)
            self._unfinished = data[used:]
        if reading >= self._next_mark:
            self._mark(tick_of(reading))
        if end > self._sought:
            self._sought, self._found = ENDLESS, self._items
            self._skip_next(0)
        skip.cell_contents -= 1.0
        if skip.cell_contents < 0.0:
            shown = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
            self.add(pc, depth, reading, {"text": shown, "offset": offset})

    def index_at(self, offset: int) -> Work[int]:
        """The number of the item that has the character at an offset."""
        yield from self._count_all()
        known = self._checkpoints.kept
        offsets = [each.carried[0] if each.carried else self._first_offset for each in known]
        if not offsets[0] <= offset < offsets[-1]:
            why = "no longer in history" if 0 <= offset < offsets[0] else "not part of this run"
            raise Refusal(f"the output at offset {offset} is {why}")
        self._sought = offset
        try:
            yield from self._scan(known[bisect_right(offsets, offset) - 1], ENDLESS, 1)
        finally:
            self._sought = ENDLESS
        return self._found

    def _mark(self, tick: int) -> None:
        if tick >= self._next_mark:
            self.marks.add(OutputMark(tick, self._items))
            self._next_mark = tick + 1 + (self._end - self.replay.history.oldest) // MOST_MARKS

    def _names_printer(self, pc: int) -> bool:
        called = _HELPER_CALL.findall(self.layout.instructions[pc].code)
        return any(name in self.replay.printers for name in called)

    def _carried(self) -> Any:
        return self._offset, self._unfinished

    def _begin_scan(self, carried: Any) -> None:
        self.pieces.clear()
        self._offset, self._unfinished = carried or (self._first_offset, b"")

    def _after_slice(self) -> None:
        """A statement may print something before it fails."""
        if failure := self.replay.failure:
            machine, self.failure = self.replay.machine, failure
            self.printed(failure.pc, len(machine.frames), machine.tick - 1)
