"""A world that remembers what it answered, so that the past can be run again without repeating an effect.

The record is a list of plain values, in the order in which the program asked for them. Output is not kept:
a replay prints the same text again, so it is enough to know how many characters have been shown.
"""

import sys
from array import array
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
    characters: int  # not calls of `write`, since hot code may merge several into one
    generator: bytes  # the state of the source of random numbers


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
        self._characters = 0
        self._characters_shown = 0
        self._input_ended_at = 0  # the number of the result that met the end of input

    @property
    def bookmark(self) -> Bookmark:
        generator = array("I", self._random.getstate()[1]).tobytes()
        return Bookmark(self._answered, self._characters, generator)

    def go_to(self, bookmark: Bookmark) -> None:
        self._next, self._characters = bookmark.results - self._forgotten, bookmark.characters
        self._random.setstate((self._random.VERSION, tuple(array("I", bookmark.generator)), None))

    # A replay draws each number again, so that after an edit in the past the same numbers follow as before.
    def random_fraction(self) -> float:
        drawn = self._random.random()
        return self._outside(lambda: drawn)

    def random_integer(self, low: int, high: int) -> int:
        drawn = self._random.randrange(low, high)
        return self._outside(lambda: drawn)

    def forget_before(self, bookmark: Bookmark) -> None:
        count = bookmark.results - self._forgotten
        self._drop(slice(count))
        self._forgotten += count
        self._next -= count

    def forget_future(self) -> None:
        if self._rereadable:
            self._unread[:0] = b"".join(item for item in self._results[self._next :] if type(item) is bytes)
        elif self._input_ended_at >= self._answered:
            self._input_ended = False
        self._drop(slice(self._next, None))
        self._characters_shown = self._characters

    @property
    def _answered(self) -> int:
        return self._forgotten + self._next

    def _drop(self, part: slice) -> None:
        self.size -= sum(map(_size_of, self._results[part]))
        del self._results[part]

    def _read_more(self) -> bool:
        if not self._input_ended:
            self._input_ended_at = self._answered
        return super()._read_more()

    def _write_once(self, text: str) -> None:
        self._characters += len(text)
        if (new := self._characters - self._characters_shown) > 0:
            self._characters_shown = self._characters
            self._terminal.write(text[-new:])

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
