"""Cuts text into words and comments.

Blanks alone separate words, so any text can be cut. A word that can mean nothing gets the kind BAD.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from ellkit_grammar.kit.numerals import integer_within
from ellkit_grammar.languages.lcl.primitives import ARITIES, LARGEST, SMALLEST
from ellkit_grammar.text import Span

NAME, NUMBER, BUILTIN, BAD = "name", "number", "builtin", "bad"
KEYWORDS = frozenset({"if", "else", "while", "do", "end", "fn", "inline"})

# Python counts U+001C to U+001F as white space; Unicode does not.
_PIECE = re.compile(r"(//[^\r\n]*|/(?=\*).*?\*/|/\*.*)|[\S\x1c-\x1f]+", re.DOTALL)


class LclWord(NamedTuple):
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

    def shifted(self, distance: int) -> "LclWord":
        return LclWord(self.start + distance, self.text, self.kind, self.plain)


def scan(text: str) -> tuple[list[LclWord], list[Span]]:
    """The words and the comments."""
    words: list[LclWord] = []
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
            words.append(make(LclWord, (piece.start(), spelling, kind, plain)))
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
