"""Reads `name IS type`, and the sections that hold such lines."""

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.ldpl.datatypes import LIST, MAP, NUMBER, TEXT, UNKNOWN
from ellkit_grammar.languages.ldpl.forms import EARLY_FORMS, LATE_FORMS, head_of
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.formulas import GRAMMAR
from ellkit_grammar.languages.ldpl.syntax.lexer import TYPE_WORDS, Line, is_exact
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.structure import Slip

_LETTERS = {"N": NUMBER, "T": TEXT, "L": LIST, "M": MAP, "V": MAP}


class Declaration(NamedTuple):
    """The name is empty if the line declares nothing, and the type UNKNOWN if the line is broken."""

    name: str
    type: str


def type_kinds(keys: Sequence[str]) -> tuple[str, ...]:
    return tuple([TYPE_WORDS.get(key, "VALUE") for key in keys])


def declaration_of(line: Line) -> Declaration:
    if line.declaration is None:
        name = line.keys[0] if is_name(line.keys[0]) else ""
        sound = name and line.role == roles.DECLARATION
        line.declaration = Declaration(name, _read_type(line.keys[2:]) if sound else UNKNOWN)
    return line.declaration


def _read_type(keys: tuple[str, ...]) -> str:
    tree = GRAMMAR.parse(type_kinds(keys), "type")
    if not isinstance(tree, Node) or not isinstance(spelling := tree.children[-1], Node):
        return UNKNOWN
    letters = "".join(_LETTERS[keys[leaf][0]] for leaf in spelling.children if isinstance(leaf, int))
    if len(letters) > MAX_NESTING:
        return UNKNOWN
    return letters[::-1] if spelling.rule == "suffixed" else letters


def looks_like_statement(line: Line) -> bool:
    if line.role == roles.DECLARATION or line.keys[1:2] == ("IS",) or line.keys[-1] in TYPE_WORDS:
        return False
    head = head_of(line.keys)
    return head in EARLY_FORMS or head in LATE_FORMS or line.role in (roles.SUB, roles.END_SUB)


class Sections:
    """The declarations at the top of a file or sub-procedure. `variables` gives each name's line."""

    def __init__(
        self, lines: Sequence[Line], indexes: range, headers: str, taken: Container[str] = ()
    ) -> None:
        """`headers` are the roles of the sections allowed, in order. `taken` are the names of other files."""
        self.variables: dict[str, int] = {}
        self.types: dict[str, str] = {}
        self.parameters: list[int] = []
        self.headers: dict[str, int] = {}
        self.slips: list[Slip] = []
        section = ""
        for index in indexes:
            line = lines[index]
            role = line.role
            if role in (roles.BLANK, roles.QUOTED):
                continue
            if role in roles.HEADERS:
                self._header(index, line, headers, section)
                section = role
            elif role == roles.PREAMBLE and line.keys[1:2] != ("IS",):
                if self.headers:
                    self.slips.append(Slip(index, "late-preamble"))
            elif looks_like_statement(line):
                self.slips.append(Slip(index, "early-statement"))
            elif not section and role != roles.DECLARATION and line.keys[1:2] != ("IS",):
                self.slips.append(Slip(index, "stray-line"))
                section = roles.DATA if len(line.keys) == 1 else section
            else:
                if not section:
                    section = roles.DATA
                    self.slips.append(Slip(index, "no-data"))
                self._declare(index, line, taken)
                if section == roles.PARAMETERS:
                    self.parameters.append(index)

    def adopt(self, lines: Sequence[Line], indexes: Iterable[int], taken: Container[str]) -> None:
        """Let declarations that stand among statements declare, so that the uses are no further errors."""
        for index in indexes:
            name, datatype = declaration_of(lines[index])
            if name and name not in self.variables and name not in taken:
                self.variables[name], self.types[name] = index, datatype

    def _header(self, index: int, line: Line, allowed: str, section: str) -> None:
        if line.role in self.headers:
            self.slips.append(Slip(index, "second-header", self.headers[line.role]))
        elif line.role not in allowed or allowed.index(line.role) < allowed.find(section):
            self.slips.append(Slip(index, "misplaced-header"))
        elif not is_exact(line):
            self.slips.append(Slip(index, "inexact"))
        self.headers.setdefault(line.role, index)

    def _declare(self, index: int, line: Line, taken: Container[str]) -> None:
        name, datatype = declaration_of(line)
        if datatype == UNKNOWN:
            self.slips.append(Slip(index, "broken-declaration"))
        if name in self.variables or name in taken:
            if datatype != UNKNOWN:
                self.slips.append(Slip(index, "second-variable", self.variables.get(name, -1)))
        elif name:
            self.variables[name], self.types[name] = index, datatype
