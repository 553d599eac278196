"""A world that remembers what it answered, so that the past can be run again without repeating an effect."""

import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

from ellkit_runtime.world import Result, Terminal, World


class Blocked(Exception):
    """A terminal raises this to give up a wait because the debugger's user wants attention.

    The statement is rewound and later begun again, so the terminal must be able to resume the same wait.
    """


class Bookmark(NamedTuple):
    """How far a run has got in its dealings with the outside."""

    results: int
    writes: int


class RecordedWorld(World):
    """`rereadable` says that input comes from a file, so input from a discarded future is read again."""

    def __init__(
        self,
        terminal: Terminal,
        arguments: Sequence[str] = (),
        folder: str | None = None,
        seed: int | None = None,
        *,
        rereadable: bool = False,
    ) -> None:
        super().__init__(terminal, arguments, folder, seed)
        self.write = self._write_once
        self.size = 0  # of the record, in bytes
        self._rereadable = rereadable
        self._results: list[Any] = []
        self._forgotten = 0
        self._next = 0
        self._writes = 0
        self._writes_made = 0
        self._input_ended_at = 0  # the number of the result that met the end of input

    @property
    def bookmark(self) -> Bookmark:
        return Bookmark(self._forgotten + self._next, self._writes)

    def go_to(self, bookmark: Bookmark) -> None:
        self._next, self._writes = bookmark.results - self._forgotten, bookmark.writes

    def forget_before(self, bookmark: Bookmark) -> None:
        count = bookmark.results - self._forgotten
        self._drop(slice(count))
        self._forgotten += count
        self._next -= count

    def forget_future(self) -> None:
        if self._rereadable:
            self._unread[:0] = b"".join(item for item in self._results[self._next :] if type(item) is bytes)
        elif self._input_ended_at >= self.bookmark.results:
            self._input_ended = False
        self._drop(slice(self._next, None))
        self._writes_made = self._writes

    def _drop(self, part: slice) -> None:
        self.size -= sum(map(_size_of, self._results[part]))
        del self._results[part]

    def _read_more(self) -> bool:
        if not self._input_ended:
            self._input_ended_at = self.bookmark.results
        return super()._read_more()

    def _write_once(self, text: str) -> None:
        self._writes += 1
        if self._writes > self._writes_made:
            self._writes_made = self._writes
            self._terminal.write(text)

    def _outside(self, action: Callable[[], Result]) -> Result:
        if self._next == len(self._results):
            result = action()
            self._results.append(result)
            self.size += _size_of(result)
        self._next += 1
        return cast(Result, self._results[self._next - 1])


def _size_of(result: object) -> int:
    parts = sum(map(sys.getsizeof, result)) if isinstance(result, tuple) else 0
    return 16 + sys.getsizeof(result) + parts
