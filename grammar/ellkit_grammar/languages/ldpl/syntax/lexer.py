"""Cuts a line into words, and says what part it can play in the layout of a file."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ellkit_grammar.text import Span

if TYPE_CHECKING:
    from ellkit_grammar.languages.ldpl.scopes import Scope
    from ellkit_grammar.languages.ldpl.syntax.declarations import Declaration
    from ellkit_grammar.languages.ldpl.syntax.parser import Statement

SPACES = " \t\v\f\r\n"
AS_SPACES = str.maketrans("\t\v\f", "   ")
LITERAL = r'"[^"\\\r\n]*(?:\\[^\r\n]?[^"\\\r\n]*)*"?'
_WORD = re.compile(rf'(?:[^ \t\v\f\r\n"#]+|{LITERAL})+|#[^\r\n]*')

# A role is one letter, so that the layout of a whole file is a string that can be searched quickly.
BLANK = " "
PREAMBLE = "i"
DATA = "D"
PARAMETERS = "A"
LOCAL_DATA = "L"
PROCEDURE = "P"
DECLARATION = "d"
SUB = "S"
DOUBTFUL_SUB = "s"  # a broken header, or else a created statement
END_SUB = "E"
RETURN = "r"
CREATE = "C"
QUOTE = "q"
QUOTED = '"'
END_QUOTE = "Q"
OTHER = "x"

HEADERS = {DATA: "DATA:", PARAMETERS: "PARAMETERS:", LOCAL_DATA: "LOCAL DATA:", PROCEDURE: "PROCEDURE:"}
SUB_WORDS = ("SUB", "SUB-PROCEDURE")
TYPE_WORDS = {
    **dict.fromkeys(("NUMBER", "NUMBERS", "TEXT", "TEXTS"), "SCALAR"),
    **dict.fromkeys(("LIST", "MAP"), "CONTAINER"),
    **dict.fromkeys(("LISTS", "MAPS"), "CONTAINERS"),
    "VECTOR": "VECTOR",
    "OF": "_OF",
    "EXTERNAL": "EXTERNAL",
}
_SQUEEZED_ROLES = {
    "DATA": DATA,
    "PARAMETERS": PARAMETERS,
    "LOCALDATA": LOCAL_DATA,
    "PROCEDURE": PROCEDURE,
    "ENDSUB": END_SUB,
    "ENDSUBPROCEDURE": END_SUB,
}


class Line:
    """What a line's text alone says. `keys` are its words in capitals.

    The other attributes remember what was last made of it, for whichever version of the file asks next.
    """

    __slots__ = ("context", "declaration", "keys", "role", "scope", "statement", "text", "words")

    context: object
    statement: "Statement"

    def __init__(self, text: str) -> None:
        words = _WORD.findall(text)
        if words and words[-1][0] == "#":
            words.pop()
        self.text = text
        self.words: tuple[str, ...] = tuple(words)
        self.keys = tuple(map(str.upper, words))
        self.role = _role(self.keys, text) if words else BLANK
        self.scope: Scope | None = None
        self.context = None
        self.declaration: Declaration | None = None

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

    def with_role(self, role: str) -> "Line":
        line = Line(self.text)
        line.role = role
        return line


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
    if line.role == END_SUB:
        return text in ("END SUB", "END SUB-PROCEDURE")
    header = HEADERS[line.role]
    return text in (header, f"-- {header[:-1]} --", "PROCEDURE")


def sub_name_position(keys: tuple[str, ...]) -> int:
    return 2 if keys[0] == "EXTERNAL" else 1


def _role(keys: tuple[str, ...], text: str) -> str:
    first, length = keys[0], len(keys)
    second = keys[1] if length > 1 else ""
    if second == "IS" and length > 2 and all(key in TYPE_WORDS for key in keys[2:]):
        return DECLARATION
    if first == "STORE" or first == "IN":
        rest = keys if first == "STORE" else keys[2:]
        opens = rest[:2] == ("STORE", "QUOTE") or rest[:3] == ("STORE", "TRIMMED", "QUOTE")
        return QUOTE if opens else OTHER
    if first in SUB_WORDS or (first == "EXTERNAL" and second in SUB_WORDS):
        return DOUBTFUL_SUB if first == "SUB" and length != 2 else SUB
    if first == "END" and second in SUB_WORDS:
        return END_SUB
    if first == "END" and second == "QUOTE":
        return END_QUOTE if text.strip(SPACES).translate(AS_SPACES).upper() == "END QUOTE" else OTHER
    if first in ("INCLUDE", "EXTENSION", "FLAG") or (first, second) == ("USING", "PACKAGE"):
        return PREAMBLE
    if first == "CREATE" and second == "STATEMENT":
        return CREATE
    if keys == ("RETURN",):
        return RETURN
    return _SQUEEZED_ROLES.get("".join(keys).replace("-", "").strip(":"), OTHER) if length < 5 else OTHER
