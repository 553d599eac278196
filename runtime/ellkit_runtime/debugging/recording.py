"""A world that remembers what it answered, so that the past can be run again without repeating an effect.

The record is a list of plain values, in the order in which the program asked for them, each with its
question. Output is no part of it: a replay prints the same text again, so it is enough to know how many
characters have been shown.
"""

import os
import sys
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ellkit_runtime.debugging.exchanges import INPUT_KINDS, CommandRun, Exchange, compact
from ellkit_runtime.debugging.transcript import Transcript
from ellkit_runtime.world import Question, Result, Terminal, World

#: The status of a replay that departs from its recording.
DEPARTED = 3
_COMMON_QUESTIONS = 256
_BATCH_CHARACTERS = 1 << 13
_FRACTION = ("fraction",)
#: Their answers fit in the room that every exchange is counted for, and show nothing to the user.
_SMALL_KINDS = frozenset(("fraction", "integer", "byte", "more", "time", "elapsed"))
_EXCHANGE_BYTES = 56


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
    #: Whether even random numbers must pass through `_answer`.
    _follows_another_run = False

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
        self.write = self._gather
        self._rereadable = rereadable
        self._results: list[Any] = []
        self._questions: list[Question] = []
        self._extra_bytes = 0
        # A loop asks the same again and again, and shares it.
        self._common: dict[Question, Question] = {_FRACTION: _FRACTION}
        self._forgotten = 0
        self._next = 0
        self._characters = 0
        self._characters_shown = 0
        self._batch: list[str] = []
        self._batch_characters = self._batch_end = 0
        self._keeps_fractions = False
        self._input_ended_at = 0  # the number of the result that met the end of input

    @property
    def size(self) -> int:
        """Of the record, in bytes."""
        return _EXCHANGE_BYTES * len(self._results) + self._extra_bytes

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
        self._batch_end = 0
        self._random.setstate((self._random.VERSION, tuple(array("I", bookmark.generator)), None))

    @contextmanager
    def batching(self) -> Iterator[None]:
        """For a slice of running, during which nobody may look at the record.

        Output is gathered, and passed on before anything else can be seen or waited for.
        """
        self._batch_characters = _BATCH_CHARACTERS
        try:
            yield
        finally:
            self._batch_characters = 0
            if self._keeps_fractions:
                self._count_fractions()
            self.pass_on_output()

    def pass_on_output(self) -> None:
        text = "".join(self._batch)
        self._batch.clear()
        self._batch_end = self._characters + self._batch_characters
        if (new := self._characters - self._characters_shown) > 0:
            self._characters_shown = self._characters
            self._print(text[-new:])

    def notice(self, message: str) -> None:
        if message not in self._noticed:
            self.pass_on_output()
        super().notice(message)

    # A replay draws each number again, so that after an edit in the past the same numbers follow as before.
    def random_fraction(self) -> float:
        number = self._random.random()
        if self._keeps_fractions:
            self._results.append(number)
            return number
        is_fresh = self._next == len(self._results) and not self._follows_another_run
        number = self._drawn(_FRACTION, number)
        self._keeps_fractions = is_fresh and self._batch_characters > 0
        return number

    def random_integer(self, low: int, high: int) -> int:
        question, number = ("integer", low, high), self._random.randrange(low, high)
        if common := self._common.get(question):
            return self._drawn(common, number)
        return self._outside(question, _giving(number))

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
        self._extra_bytes -= sum(map(self._extra_size, self._questions[part], self._results[part]))
        del self._questions[part], self._results[part]

    def _inheritance(self) -> list[Exchange]:
        """All that another run of the program can be told: the record, and what was fetched ahead of it."""
        return [*self.exchanges(), (("rest",), bytes(self._unread))]

    def _read_more(self) -> bool:
        if not self._input_ended:
            self.pass_on_output()
            self._input_ended_at = self._answered
        return super()._read_more()

    def _gather(self, text: str) -> None:
        self._batch.append(text)
        self._characters += len(text)
        if self._characters >= self._batch_end:
            self.pass_on_output()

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

    def _drawn(self, common: Question, number: Result) -> Result:
        """As `_outside`, which takes longer than the drawing does."""
        if self._keeps_fractions or self._follows_another_run or self._next < len(self._results):
            return self._outside(common, _giving(number))
        self._next += 1
        self._questions.append(common)
        self._results.append(number)
        return number

    def _count_fractions(self) -> None:
        """Those that follow one another are kept without their questions at first."""
        self._questions += [_FRACTION] * (len(self._results) - len(self._questions))
        self._next, self._keeps_fractions = len(self._results), False

    def _outside(self, question: Question, action: Callable[[], Result]) -> Result:
        result: Result
        if self._keeps_fractions:
            self._count_fractions()
        if self._next < len(self._results):
            result = self._results[self._next]
        elif question[0] in _SMALL_KINDS and (common := self._common.get(question)):
            result = self._answer(question, action)
            self._questions.append(common)
            self._results.append(result)
        else:
            result = self._ask_and_keep(compact(question), action)
        self._next += 1
        return result

    def _ask_and_keep(self, question: Question, action: Callable[[], Any]) -> Any:
        if question[0] not in INPUT_KINDS:
            self.pass_on_output()
        result = self._answer(question, action)
        if len(self._common) < _COMMON_QUESTIONS:
            self._common.setdefault(question, question)
        question = self._common.get(question, question)
        self._questions.append(question)
        self._results.append(result)
        self._extra_bytes += self._extra_size(question, result)
        return result

    def _extra_size(self, question: Question, result: object) -> int:
        """What an exchange takes beyond the room that each is counted for."""
        size = 0 if question[0] in _SMALL_KINDS else _size_of(result)
        return size if question in self._common else size + _size_of(question)


def _giving(answer: Result) -> Callable[[], Result]:
    return lambda: answer


def _size_of(value: object) -> int:
    return sys.getsizeof(value) + (sum(map(_size_of, value)) if isinstance(value, tuple) else 0)
