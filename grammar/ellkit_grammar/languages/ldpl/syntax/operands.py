"""Reads a word as a literal, a variable or an element, guided by the declared types."""

import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, TEXT, UNKNOWN, DataType, element_type
from ellkit_grammar.languages.ldpl.forms import CONSTANTS
from ellkit_grammar.languages.ldpl.syntax.lexer import AS_SPACES, LITERAL

TypeOf = Callable[[str], DataType | None]

_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?")
_ESCAPES = dict(zip('\\"abtnvfre', '\\"\a\b\t\n\v\f\r\x1b', strict=True))


class Operand(NamedTuple):
    """A literal with a `value`, or the variable `name` of type `declared` with any `indexes`.

    A literal keeps its `spelling`, since to the compilers `2` is not `2.0`, nor CRLF always `"\\n"`.
    """

    type: DataType
    name: str = ""
    declared: DataType = UNKNOWN
    indexes: "tuple[Operand, ...]" = ()
    value: float | str = 0.0
    spelling: str = ""

    def variables(self) -> "Iterator[Operand]":
        """This operand and all those within its indexes, without the literals."""
        pending = [self]
        for operand in pending:
            if operand.name:
                yield operand
                pending += operand.indexes


class OperandMistake(Enum):
    UNKNOWN = auto()
    UNCLOSED = auto()
    ESCAPE = auto()
    GLUED = auto()  # a text literal touches something else
    MISSING_PART = auto()  # nothing stands on one side of a colon
    SURPLUS_INDEX = auto()
    INCOMPLETE_INDEX = auto()  # a container is used as an index
    TOO_DEEP = auto()


class BadWord(NamedTuple):
    """Why a word is no operand, with the offsets in the word of the part to blame."""

    kind: OperandMistake
    start: int
    end: int


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def is_name(key: str) -> bool:
    return bool(key) and ":" not in key and '"' not in key and key != "CRLF" and not is_number(key)


def parts_of(word: str) -> list[str]:
    """The word, cut at the colons that are outside text literals."""
    if '"' not in word:
        return word.split(":")
    return re.findall(rf'(?:^|:)((?:[^:"]+|{LITERAL})*)', word) if word[0] != ":" else ["", word[1:]]


def read_text(word: str) -> Operand | BadWord:
    """Reads a word that starts with a quote."""
    if "\\" not in word and word.find('"', 1) == len(word) - 1:
        return Operand(TEXT, value=word[1:-1].translate(AS_SPACES), spelling=word)
    pieces: list[str] = []
    for found in re.finditer(r'[^"\\]+|\\0[0-7]{0,2}|\\.?|"', word[1:].translate(AS_SPACES)):
        piece, end = found[0], found.end() + 1
        if piece == '"':
            return (
                Operand(TEXT, value="".join(pieces), spelling=word)
                if end == len(word)
                else BadWord(OperandMistake.GLUED, end, len(word))
            )
        if piece[:2] == "\\0":
            piece = chr(int(piece[1:], 8))
        elif piece[0] == "\\" and len(piece) == 2:
            if piece[1] not in _ESCAPES:
                return BadWord(OperandMistake.ESCAPE, end - 2, end)
            piece = _ESCAPES[piece[1]]
        pieces.append(piece)
    return BadWord(OperandMistake.UNCLOSED, 0, len(word))


def read_operand(word: str, type_of: TypeOf) -> Operand | BadWord:
    if ":" not in word:
        return _read_part(word, type_of)
    parts = parts_of(word)
    access = _Access(parts, type_of)
    operand = access.read(0)
    if isinstance(operand, Operand) and access.taken < len(parts):
        return BadWord(OperandMistake.SURPLUS_INDEX, access.offset - 1, len(word))
    return operand


def _read_part(part: str, type_of: TypeOf) -> Operand | BadWord:
    if part[:1] == '"':
        return read_text(part)
    key = part.upper()
    if datatype := type_of(key):
        return Operand(datatype, key, datatype)
    if _NUMBER.fullmatch(part):
        return Operand(NUMBER, value=float(part), spelling=part)
    if key in CONSTANTS:
        return Operand(TEXT, value=CONSTANTS[key], spelling=key)
    if '"' in part:
        return BadWord(OperandMistake.GLUED, part.index('"'), len(part))
    return BadWord(OperandMistake.UNKNOWN if part else OperandMistake.MISSING_PART, 0, len(part))


class _Access:
    def __init__(self, parts: list[str], type_of: TypeOf) -> None:
        self._parts = parts
        self._type_of = type_of
        self.taken = 0
        self.offset = 0

    def read(self, depth: int) -> Operand | BadWord:
        """A container takes the parts that follow, until it has become a scalar or they run out."""
        start, part = self.offset, self._parts[self.taken]
        self.taken += 1
        self.offset += len(part) + 1
        base = _read_part(part, self._type_of)
        if isinstance(base, BadWord):
            return BadWord(base.kind, start + base.start, start + base.end)
        if depth > MAX_NESTING:
            return BadWord(OperandMistake.TOO_DEEP, start, start + len(part))
        datatype, indexes = base.type, []
        while datatype not in SCALARS and self.taken < len(self._parts):
            index = self.read(depth + 1)
            if isinstance(index, BadWord):
                return index
            indexes.append(index)
            datatype = element_type(datatype)
        if depth and datatype.is_container:
            return BadWord(OperandMistake.INCOMPLETE_INDEX, start, self.offset - 1)
        return Operand(datatype, base.name, base.declared, tuple(indexes)) if indexes else base
