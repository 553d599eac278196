"""Reads `name IS type`, and the sections that hold such lines."""

from collections.abc import Container, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, UNKNOWN, DataType, list_of, map_of
from ellkit_grammar.languages.ldpl.syntax.formulas import GRAMMAR
from ellkit_grammar.languages.ldpl.syntax.lexer import (
    HEADERS,
    TYPE_WORDS,
    WITHOUT_CODE,
    Line,
    LineRole,
    is_exact,
)
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.recovery import looks_like_statement


class Declaration(NamedTuple):
    """The name is empty if the line declares nothing, and the type UNKNOWN if the line is broken."""

    name: str
    type: DataType


def type_kinds(keys: Sequence[str]) -> tuple[str, ...]:
    return tuple([TYPE_WORDS.get(key, "VALUE") for key in keys])


def declaration_of(line: Line) -> Declaration:
    name = line.keys[0] if is_name(line.keys[0]) else ""
    sound = name and line.role == LineRole.DECLARATION
    return Declaration(name, _read_type(line.keys[2:]) if sound else UNKNOWN)


@lru_cache(maxsize=256)
def _read_type(keys: tuple[str, ...]) -> DataType:
    tree = GRAMMAR.parse(type_kinds(keys), "type")
    if not isinstance(tree, Node) or not isinstance(spelling := tree.children[-1], Node):
        return UNKNOWN
    words = [keys[leaf] for leaf in spelling.children if isinstance(leaf, int)]
    if len(words) > MAX_NESTING:
        return UNKNOWN
    scalar, *containers = words if spelling.rule == "suffixed" else reversed(words)
    datatype = NUMBER if scalar.startswith("NUMBER") else TEXT
    for container in containers:
        datatype = list_of(datatype) if container.startswith("LIST") else map_of(datatype)
    return datatype


class Sections:
    """The declarations at the top of a file or sub-procedure. `variables` gives each name's line."""

    def __init__(
        self, lines: Sequence[Line], indexes: range, headers: tuple[LineRole, ...], taken: Container[str] = ()
    ) -> None:
        """`headers` are the roles of the sections allowed, in order. `taken` are the names of other files."""
        self.variables: dict[str, int] = {}
        self.types: dict[str, DataType] = {}
        self.parameters: list[int] = []
        self.headers: dict[LineRole, int] = {}
        self.mistakes: list[LineMistake] = []
        section: LineRole | None = None
        for index in indexes:
            line = lines[index]
            role = line.role
            if role in WITHOUT_CODE:
                continue
            if role in HEADERS:
                self._header(index, line, headers, section)
                section = role
            elif role == LineRole.PREAMBLE and line.keys[1:2] != ("IS",):
                if self.headers:
                    self.mistakes.append(Mistake(index, MistakeKind.LATE_PREAMBLE))
            elif looks_like_statement(line):
                self.mistakes.append(Mistake(index, MistakeKind.EARLY_STATEMENT))
            elif not section and role != LineRole.DECLARATION and line.keys[1:2] != ("IS",):
                self.mistakes.append(Mistake(index, MistakeKind.STRAY_LINE))
                section = LineRole.DATA if len(line.keys) == 1 else section
            else:
                if not section:
                    section = LineRole.DATA
                    self.mistakes.append(Mistake(index, MistakeKind.NO_DATA))
                self._declare(index, line, taken)
                if section == LineRole.PARAMETERS:
                    self.parameters.append(index)

    def adopt(self, lines: Sequence[Line], indexes: Iterable[int], taken: Container[str]) -> None:
        """Let declarations that stand among statements declare, so that the uses are no further errors."""
        for index in indexes:
            name, datatype = declaration_of(lines[index])
            if name and name not in self.variables and name not in taken:
                self.variables[name], self.types[name] = index, datatype

    def _header(
        self, index: int, line: Line, allowed: tuple[LineRole, ...], section: LineRole | None
    ) -> None:
        if line.role in self.headers:
            self.mistakes.append(Mistake(index, MistakeKind.SECOND_HEADER, self.headers[line.role]))
        elif line.role not in allowed or section in allowed[allowed.index(line.role) + 1 :]:
            self.mistakes.append(Mistake(index, MistakeKind.MISPLACED_HEADER))
        elif not is_exact(line):
            self.mistakes.append(Mistake(index, MistakeKind.INEXACT))
        self.headers.setdefault(line.role, index)

    def _declare(self, index: int, line: Line, taken: Container[str]) -> None:
        name, datatype = declaration_of(line)
        if datatype == UNKNOWN:
            self.mistakes.append(Mistake(index, MistakeKind.BROKEN_DECLARATION))
        if name in self.variables or name in taken:
            if datatype != UNKNOWN:
                self.mistakes.append(
                    Mistake(index, MistakeKind.SECOND_VARIABLE, self.variables.get(name, -1))
                )
        elif name:
            self.variables[name], self.types[name] = index, datatype
