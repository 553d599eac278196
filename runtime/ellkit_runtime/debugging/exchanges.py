"""What passes between a program and the outside. An exchange is one question with its answer.

docs/recordings.md lists the kinds of question. All are in the program's own terms, such as a path as it was
written, so they mean the same on any machine and in any release.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ellkit_grammar.problems import quoted
from ellkit_runtime.world import Question, encode

Exchange = tuple[Question, Any]

INPUT_KINDS = frozenset(("line", "byte", "rest", "more"))
#: The questions that reach the files and programs of the machine.
EFFECT_KINDS = frozenset(("read", "write", "append", "command"))

_MOST_SHOWN_CHARACTERS = 4 << 20
_DEEDS = {
    "line": "reads a line of input",
    "byte": "reads a byte of input",
    "rest": "reads all its input",
    "more": "looks for the end of input",
    "read": "reads the file {}",
    "write": "writes the file {}",
    "append": "appends to the file {}",
    "command": "runs the command {}",
    "sleep": "waits {} seconds",
    "fraction": "draws a random number",
    "integer": "draws a random number from {} to below {}",
    "time": "reads the clock",
    "date": "reads the date",
    "elapsed": "reads its running time",
}


class CommandRun(NamedTuple):
    """A `CommandResult`, and what the command showed to the user, as pieces of "stdout" and "stderr"."""

    status: int
    output: str
    shown: tuple[tuple[str, str], ...]


class ShownByCommand:
    """Gathers what a command shows. It may never end, so only the beginning is kept."""

    def __init__(self) -> None:
        self._pieces: list[tuple[str, str]] = []
        self._room = _MOST_SHOWN_CHARACTERS

    def add(self, stream: str, text: str) -> None:
        if text and self._room >= 0:
            self._pieces.append((stream, text[: self._room]))
            self._room -= len(text)
            if self._room < 0:
                self._pieces.append(("stderr", "\nellkit: the rest of this command's output was not kept\n"))

    def take(self) -> Sequence[tuple[str, str]]:
        pieces, self._pieces, self._room = self._pieces, [], _MOST_SHOWN_CHARACTERS
        return pieces


def compact(question: Question) -> Question:
    """The question as it is kept. Of the text for a file, a digest is enough to know it again."""
    if question[0] in ("write", "append"):
        import hashlib  # Slow to import, and few programs write a file.

        return *question[:2], hashlib.sha256(encode(question[2])).hexdigest()[:16]
    return question


def deed(question: Question) -> str:
    """What a program does in asking this, to complete a sentence that starts with "the program"."""
    kind, *particulars = question
    return _DEEDS[kind].format(*(quoted(each) if type(each) is str else each for each in particulars))


def contrast(question: Question, recorded: Question | None) -> str:
    """As `deed`, followed by what the recorded run did at that point, if it did any more."""
    if recorded is None:
        return f"{deed(question)}, which the recorded run did not"
    if deed(question) == deed(recorded):
        return f"{deed(question)}, but not as the recorded run did"
    return f"{deed(question)}, where the recorded run {deed(recorded)}"
