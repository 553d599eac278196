"""Cuts text into words and comments, and holds what each built-in word does to the stack."""

import re
from functools import lru_cache
from typing import NamedTuple

from ellkit_grammar.kit.findings import Finding
from ellkit_grammar.kit.numerals import integer_within
from ellkit_grammar.problems import Code
from ellkit_grammar.text import Span

MEMORY_START = 4_202_496
MEMORY_SIZE = 2_097_152
CELL = 8
LAST_ADDRESS = MEMORY_START + MEMORY_SIZE - CELL
SMALLEST, LARGEST = -(2**63), 2**63 - 1
REGISTERS = ("r1", "r2", "r3", "r4")

NAME, NUMBER, BUILTIN, BAD = "name", "number", "builtin", "bad"
KEYWORDS = frozenset({"if", "else", "while", "do", "end", "fn", "inline"})
COMPARISONS = ("<", ">", "=", "!=")

# How many values each word takes, and which of those it leaves, counted from the deepest.
SHUFFLES: dict[str, tuple[int, tuple[int, ...]]] = {
    "dup": (1, (0, 0)),
    "drop": (1, ()),
    "swap": (2, (1, 0)),
    "over": (2, (0, 1, 0)),
    "rot": (3, (1, 2, 0)),
}

# How many values each word takes, and how many it leaves.
ARITIES = {
    **dict.fromkeys(("+", "-", *COMPARISONS), (2, 1)),
    **{word: (takes, len(order)) for word, (takes, order) in SHUFFLES.items()},
    **{"@" + register: (1, 0) for register in REGISTERS},
    **{"!" + register: (0, 1) for register in REGISTERS},
    ".": (1, 0),
    "mem": (0, 1),
    "@": (2, 0),
    "!": (1, 1),
}

# Python counts U+001C to U+001F as white space; Unicode does not.
_PIECE = re.compile(r"(//[^\r\n]*|/(?=\*).*?\*/|/\*.*)|[\S\x1c-\x1f]+", re.DOTALL)


class Word(NamedTuple):
    """`kind` is NAME, NUMBER, BUILTIN, BAD or the keyword. `plain` is the usual spelling: `5` for `!+05`.

    A word that recovery from an error supplies has no `text`.
    """

    start: int
    text: str
    kind: str
    plain: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + len(self.text))

    def shifted(self, distance: int) -> "Word":
        return Word(self.start + distance, self.text, self.kind, self.plain)


def scan(text: str) -> tuple[list[Word], list[Span]]:
    """The words and the comments."""
    words: list[Word] = []
    comments = []
    make = tuple.__new__
    position: int | None = 0
    while position is not None:
        pieces, position = _PIECE.finditer(text, position), None
        for piece in pieces:
            if piece.lastindex:
                comments.append(Span(*piece.span()))
                continue
            spelling = piece[0]
            kind, plain = classify(spelling)
            words.append(make(Word, (piece.start(), spelling, kind, plain)))
            if kind is BAD and is_meant_as_comment(spelling):
                # The rest of the line would only bring more errors.
                position = line_end(text, piece.end())
                break
    return words, comments


def is_meant_as_comment(word: str) -> bool:
    return word.startswith("#") or "//" in word


def line_end(text: str, offset: int) -> int:
    found = re.compile(r"[\r\n]").search(text, offset)
    return found.start() if found else len(text)


def is_unclosed(comment: str) -> bool:
    return comment.startswith("/*") and not comment.endswith("*/")


def wrapped(number: int) -> int:
    return (number - SMALLEST) % 2**64 + SMALLEST


@lru_cache(16384)
def classify(text: str) -> tuple[str, str]:
    """The kind and the plain spelling of a word."""
    if text in KEYWORDS:
        return text, text
    if text in ARITIES:
        return BUILTIN, text
    if text[0].isalpha() or text[0] == "_":
        return NAME, text
    if (number := integer_within(text.removeprefix("!"), SMALLEST, LARGEST)) is not None:
        return NUMBER, str(number)
    if text.startswith(("!r", "@r")) and (index := integer_within(text[2:], 1, 4)):
        return BUILTIN, f"{text[:2]}{index}"
    return BAD, text


def finding(code: Code, word: Word, message: str, help: str, replacement: str = "") -> Finding:
    return Finding(word.span, code, message, help, replacement)
