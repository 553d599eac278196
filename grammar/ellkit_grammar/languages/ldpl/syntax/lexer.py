"""Cuts a line into words, and gives it a role.

A role is what a line can be in a file, judged by its text alone: a section header, a declaration, the
start or end of a sub-procedure, and so on. The roles of all lines are enough to find a file's parts.
"""

import re
from collections.abc import Iterable
from enum import IntEnum, auto
from operator import attrgetter
from typing import Self

from ellkit_grammar.text import Span

SPACES = " \t\v\f\r\n"
AS_SPACES = str.maketrans("\t\v\f", "   ")
LITERAL = r'"[^"\\\r\n]*(?:\\[^\r\n]?[^"\\\r\n]*)*"?'
_WORD = re.compile(rf'(?:[^ \t\v\f\r\n"#]+|{LITERAL})+|#[^\r\n]*')


class LineRole(IntEnum):
    BLANK = auto()  # or only a comment
    PREAMBLE = auto()  # INCLUDE and the like
    DATA = auto()
    PARAMETERS = auto()
    LOCAL_DATA = auto()
    PROCEDURE = auto()
    DECLARATION = auto()
    SUB = auto()
    DOUBTFUL_SUB = auto()  # a broken header, or else a created statement
    END_SUB = auto()
    RETURN = auto()
    CREATE = auto()
    QUOTE = auto()
    QUOTED = auto()  # given by the binder to the text of a QUOTE block and to its END QUOTE
    END_QUOTE = auto()
    OTHER = auto()


HEADERS = {
    LineRole.DATA: "DATA:",
    LineRole.PARAMETERS: "PARAMETERS:",
    LineRole.LOCAL_DATA: "LOCAL DATA:",
    LineRole.PROCEDURE: "PROCEDURE:",
}
WITHOUT_CODE = frozenset((LineRole.BLANK, LineRole.QUOTED))
SUB_WORDS = ("SUB", "SUB-PROCEDURE")
TYPE_WORDS = {
    **dict.fromkeys(("NUMBER", "NUMBERS", "TEXT", "TEXTS"), "SCALAR"),
    **dict.fromkeys(("LIST", "MAP"), "CONTAINER"),
    **dict.fromkeys(("LISTS", "MAPS"), "CONTAINERS"),
    "VECTOR": "VECTOR",
    "OF": "_OF",
    "EXTERNAL": "EXTERNAL",
}
_ROLES_BY_FIRST_WORDS: dict[tuple[str, ...], LineRole] = {
    **{(word,): LineRole.SUB for word in SUB_WORDS},
    **{("EXTERNAL", word): LineRole.SUB for word in SUB_WORDS},
    **{("END", word): LineRole.END_SUB for word in SUB_WORDS},
    **dict.fromkeys([("INCLUDE",), ("EXTENSION",), ("FLAG",), ("USING", "PACKAGE")], LineRole.PREAMBLE),
    ("CREATE", "STATEMENT"): LineRole.CREATE,
}
#: Headers and END SUB are recognised even with wrong spaces, hyphens or colons, and headers with a slip.
_ROLES_BY_LETTERS = {
    "DATA": LineRole.DATA,
    "PARAMETERS": LineRole.PARAMETERS,
    "LOCALDATA": LineRole.LOCAL_DATA,
    "PROCEDURE": LineRole.PROCEDURE,
    "ENDSUB": LineRole.END_SUB,
    "ENDSUBPROCEDURE": LineRole.END_SUB,
}
_role_of = attrgetter("role")


class Line:
    """What a line's text alone says. `keys` are its words in capitals."""

    __slots__ = ("keys", "role", "text", "words")

    def __init__(self, text: str) -> None:
        words = _WORD.findall(text)
        if words and words[-1][0] == "#":
            words.pop()
        self.text = text
        self.words: tuple[str, ...] = tuple(words)
        self.keys = tuple(map(str.upper, words))
        self.role = _role(self.keys, text) if words else LineRole.BLANK

    def extent(self, start: int = 0) -> Span:
        """From its first word to its last. It must have one."""
        spans = self.spans(start)
        return Span(spans[0].start, spans[-1].end)

    def spans(self, start: int = 0) -> list[Span]:
        """The places of the words, if the line begins at `start`."""
        return spans_of(self.text, self.words, 0, start)

    def comment(self, start: int = 0) -> Span | None:
        at = self.text.find("#", self.spans()[-1].end if self.words else 0)
        return None if at < 0 else Span(start + at, start + len(self.text.rstrip("\r\n")))

    def names(self) -> tuple[str, ...]:
        """Every piece of the line that could be a variable's name, and some more."""
        text = self.text
        if ":" not in text and "(" not in text and ")" not in text:
            return self.keys
        parts = " ".join(self.keys).replace(":", " ")
        bare = parts.replace("(", " ").replace(")", " ")
        return tuple((parts if bare == parts else f"{parts} {bare}").split(" "))

    def with_role(self, role: LineRole) -> Self:
        line = type(self)(self.text)
        line.role = role
        return line


class LineRoles(bytes):
    """The role of each of a run of lines. As bytes, those of a long file are searched in microseconds."""

    @classmethod
    def of(cls, lines: Iterable[Line]) -> Self:
        return cls(map(_role_of, lines))

    def first(self, role: LineRole, start: int = 0) -> int:
        """The first line with the role from `start` on, or else the number of lines."""
        found = self.find(role, start)
        return len(self) if found < 0 else found

    def all(self, role: LineRole, start: int = 0, end: int | None = None) -> list[int]:
        found = []
        while (at := self.find(role, start, end)) >= 0:
            found.append(at)
            start = at + 1
        return found

    def skip(self, start: int, *skipped: LineRole) -> int:
        """The first line from `start` on with none of these roles, or else the number of lines."""
        return len(self) - len(self[start:].lstrip(bytes(skipped)))

    def opens_with_header(self, start: int, end: int) -> bool:
        first = self.skip(start, LineRole.BLANK)
        return first < end and self[first] in HEADERS


def spans_of(text: str, pieces: Iterable[str], position: int = 0, shift: int = 0) -> list[Span]:
    """The places of pieces that follow each other in the text, from `position` on."""
    spans = []
    for piece in pieces:
        start = text.index(piece, position)
        position = start + len(piece)
        spans.append(Span(shift + start, shift + position))
    return spans


def is_exact(line: Line) -> bool:
    """Whether a section header or END SUB is spelt in one of the accepted ways."""
    text = " ".join(line.keys)
    if line.role == LineRole.END_SUB:
        return text in ("END SUB", "END SUB-PROCEDURE")
    header = HEADERS[line.role]
    return text in (header, f"-- {header[:-1]} --", "PROCEDURE")


def sub_name_position(keys: tuple[str, ...]) -> int:
    return 2 if keys[0] == "EXTERNAL" else 1


def _role(keys: tuple[str, ...], text: str) -> LineRole:
    first, length = keys[0], len(keys)
    if length > 2 and keys[1] == "IS" and all(key in TYPE_WORDS for key in keys[2:]):
        return LineRole.DECLARATION
    if first in ("STORE", "IN"):
        rest = keys if first == "STORE" else keys[2:]
        opens = rest[:2] == ("STORE", "QUOTE") or rest[:3] == ("STORE", "TRIMMED", "QUOTE")
        return LineRole.QUOTE if opens else LineRole.OTHER
    if first == "SUB" and length != 2:
        return LineRole.DOUBTFUL_SUB
    if role := _ROLES_BY_FIRST_WORDS.get(keys[:2]) or _ROLES_BY_FIRST_WORDS.get(keys[:1]):
        return role
    if keys == ("END", "QUOTE") and text.strip(SPACES).translate(AS_SPACES).upper() == "END QUOTE":
        return LineRole.END_QUOTE
    if keys == ("RETURN",):
        return LineRole.RETURN
    return _role_by_letters(keys) if length < 5 else LineRole.OTHER


def _role_by_letters(keys: tuple[str, ...]) -> LineRole:
    letters = "".join(keys).replace("-", "").strip(":")
    if letters in _ROLES_BY_LETTERS or not (keys[0][-1] == ":" or keys[-1][-1] == ":"):
        return _ROLES_BY_LETTERS.get(letters, LineRole.OTHER)
    # No statement starts with these words or ends in their colon, so a slip is the only reading.
    words = {key.rstrip(":") for key in keys}
    for role, header in HEADERS.items():
        meant = header[:-1].split()
        if words == set(meant) or not _shortenings(letters[:20]).isdisjoint(_shortenings("".join(meant))):
            return role
    return LineRole.OTHER


def _shortenings(word: str) -> set[str]:
    """Two words share one if a letter was dropped, added, changed or swapped."""
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}
