"""A world that remembers what it answered, so that the past can be run again without repeating an effect.

The record is a list of plain values, in the order in which the program asked for them, each with its
question. Output is no part of it: a replay prints the same text again, so it is enough to know how many
characters have been shown.
"""

import os
import sys
from array import array
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

from ellkit_runtime.debugging.exchanges import CommandRun, Exchange, compact
from ellkit_runtime.debugging.transcript import Transcript
from ellkit_runtime.world import Question, Result, Terminal, World

_COMMON_QUESTIONS = 256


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

    #: Whether it is cut off from the real world, as that of a recording is.
    sealed = False
    #: Whether the run has come to a question that only the real world could answer, and may not ask it.
    stuck = False
    #: Why the last statement was given up, if the run departed there from a record that it follows.
    departure = ""

    def __init__(
        self,
        terminal: Terminal,
        arguments: Sequence[str] = (),
        folder: str | None = None,
        seed: int | None = None,
        *,
        rereadable: bool = False,
    ) -> None:
        self.seed = int.from_bytes(os.urandom(6)) if seed is None else seed
        super().__init__(terminal, arguments, folder, self.seed)
        self.transcript = Transcript()
        self.write = self._write_once
        self.size = 0  # of the record, in bytes
        self._rereadable = rereadable
        self._results: list[Any] = []
        self._questions: list[Question] = []
        self._sizes = array("Q")
        self._common: dict[Question, Question] = {}  # a loop asks the same again and again, and shares it
        self._forgotten = 0
        self._next = 0
        self._characters = 0
        self._characters_shown = 0
        self._input_ended_at = 0  # the number of the result that met the end of input

    @property
    def bookmark(self) -> Bookmark:
        generator = array("I", self._random.getstate()[1]).tobytes()
        return Bookmark(self._answered, self._characters, generator)

    @property
    def characters(self) -> int:
        """How many the program has printed, up to the present moment."""
        return self._characters

    @property
    def is_whole(self) -> bool:
        """Whether the record still reaches back to the start of the run."""
        return not self._forgotten

    def exchanges(self, start: int = 0) -> list[Exchange]:
        """The record that is kept, the future of the present moment included."""
        return list(zip(self._questions[start:], self._results[start:], strict=True))

    def horizon(self, latest: int) -> int | None:
        """The tick at which a run that has got to `latest` counts as over, though the program is not."""
        return None

    def take_departure(self) -> str:
        """The `departure`, of which the user is now told."""
        return self.departure

    def conclude(self, status: int | None) -> int | None:
        """The run is over, with that status or else at its horizon. Returns the status to report."""
        return status

    def go_to(self, bookmark: Bookmark) -> None:
        self._next, self._characters = bookmark.results - self._forgotten, bookmark.characters
        self._random.setstate((self._random.VERSION, tuple(array("I", bookmark.generator)), None))

    # A replay draws each number again, so that after an edit in the past the same numbers follow as before.
    def random_fraction(self) -> float:
        drawn = self._random.random()
        return self._outside(("fraction",), lambda: drawn)

    def random_integer(self, low: int, high: int) -> int:
        drawn = self._random.randrange(low, high)
        return self._outside(("integer", low, high), lambda: drawn)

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
        self.transcript.cut(self._characters)

    @property
    def _asked(self) -> int:
        """How many questions the run has ever asked."""
        return self._forgotten + len(self._results)

    @property
    def _answered(self) -> int:
        return self._forgotten + self._next

    def _drop(self, part: slice) -> None:
        self.size -= sum(self._sizes[part])
        del self._questions[part], self._results[part], self._sizes[part]

    def _inheritance(self) -> list[Exchange]:
        """All that another run of the program can be told: the record, and what was fetched ahead of it."""
        return [*self.exchanges(), (("rest",), bytes(self._unread))]

    def _read_more(self) -> bool:
        if not self._input_ended:
            self._input_ended_at = self._answered
        return super()._read_more()

    def _write_once(self, text: str) -> None:
        self._characters += len(text)
        if (new := self._characters - self._characters_shown) > 0:
            self._characters_shown = self._characters
            self._print(text[-new:])

    def _print(self, text: str) -> None:
        """Output that the run gives for the first time."""
        self.transcript.add(text)
        self._terminal.write(text)

    def _answer(self, question: Question, action: Callable[[], Any]) -> Any:
        """The answer to a question that the run asks for the first time."""
        result = action()
        if question[0] == "command":
            return CommandRun(result.status, result.output, tuple(self._terminal.take_shown()))
        return result

    def _keep(self, question: Question, result: object) -> None:
        size = 24 + _size_of(result)
        if (common := self._common.get(question)) is None:
            size += _size_of(question)
            if len(self._common) < _COMMON_QUESTIONS:
                self._common[question] = question
        self._questions.append(common or question)
        self._results.append(result)
        self._sizes.append(size)
        self.size += size

    def _outside(self, question: Question, action: Callable[[], Result]) -> Result:
        if self._next == len(self._results):
            question = compact(question)
            self._keep(question, self._answer(question, action))
        self._next += 1
        return cast(Result, self._results[self._next - 1])


def _size_of(value: object) -> int:
    return sys.getsizeof(value) + (sum(map(_size_of, value)) if isinstance(value, tuple) else 0)
