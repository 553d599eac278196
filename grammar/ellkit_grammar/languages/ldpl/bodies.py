"""The statements of a main body or a sub-procedure. All line numbers count from the body's first line."""

from collections.abc import Sequence
from copy import copy
from operator import attrgetter
from typing import TYPE_CHECKING

from ellkit_grammar.languages.ldpl.scopes import Scope
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections, declaration_of, looks_like_statement
from ellkit_grammar.languages.ldpl.syntax.lexer import Line, is_exact, sub_name_position
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.parser import NOTHING, Statement
from ellkit_grammar.languages.ldpl.syntax.structure import Slip, Structure

if TYPE_CHECKING:
    from ellkit_grammar.languages.ldpl.diagnostics.body_checks import BodyReview

Signature = tuple[str, tuple[str, ...]]
#: A sub-procedure's name as spelt, and the type and name of each parameter.
Heading = tuple[str, tuple[tuple[str, str], ...]]

flow_of = attrgetter("flow")
role_of = attrgetter("role")
_asked_of, _keys_of = attrgetter("asked"), attrgetter("keys")
_SUB_SECTIONS = roles.PARAMETERS + roles.LOCAL_DATA + roles.PROCEDURE


class Body:
    def __init__(self, lines: Sequence[Line], statements: list[Statement], structure: Structure) -> None:
        self.lines = lines
        self.statements = statements
        self.structure = structure
        self.slips = list(structure.slips)
        self.calls: dict[int, Signature] = {}
        self.review: BodyReview | None = None
        for index in [at for at, each in enumerate(statements) if each.action in ("call", "broken")]:
            statement = statements[index]
            if statement.form is None:
                self.slips.append(Slip(index, "broken"))
            elif not statement.form.target:
                self.calls[index] = statement.name, tuple([operand.type for operand in statement.operands])


class SubProcedure(Body):
    """`ending` is "end" or "return" for the line that closes it, or "" if none does."""

    def __init__(self, lines: Sequence[Line], outer: Scope, ending: str) -> None:
        layout = "".join(map(role_of, lines))
        self.ending = ending
        self._outer = outer
        self._mentions: tuple[frozenset[str], frozenset[str]] | None = None
        self.last = len(lines) - (ending == "end")
        self.first = _first_statement(lines, layout, self.last)
        self.sections = sections = Sections(lines, range(1, self.first), _SUB_SECTIONS)
        strays = [at for at in range(self.first, self.last) if layout[at] == roles.DECLARATION]
        sections.adopt(lines, strays, outer.globals)
        self.scope = outer.with_locals(sections.types)
        statements = [NOTHING] * len(lines)
        statements[self.first : self.last] = self.scope.read(lines[self.first : self.last])
        super().__init__(lines, statements, Structure(tuple(map(flow_of, statements)), in_sub=True))
        self.slips += sections.slips

        keys = lines[0].keys
        self.external = keys[0] == "EXTERNAL"
        self.name_at = sub_name_position(keys)
        self.spelling = "".join(lines[0].words[self.name_at : self.name_at + 1]).removesuffix(":")
        self.name = self.spelling.upper() if is_name(self.spelling.upper()) else ""
        self.types = tuple([declaration_of(lines[at]).type for at in sections.parameters])
        self.signature = self.name, self.types
        self.heading: Heading = self.spelling, tuple(zip(self.types, self.parameter_names(), strict=True))
        self._check_frame()

    def within(self, outer: Scope) -> "SubProcedure":
        """The same lines in another scope. They are read again only if they use something that differs."""
        if outer is self._outer:
            return self
        if self._mentions is None:
            declared = [line.keys[0] for line in self.lines if line.role == roles.DECLARATION]
            names = frozenset(declared).union(self.sections.variables, *map(_asked_of, self.statements))
            self._mentions = names, frozenset().union(*map(_keys_of, self.lines))
        if not outer.agrees(self._outer, *self._mentions):
            return SubProcedure(self.lines, outer, self.ending)
        moved = copy(self)
        moved._outer, moved.scope = outer, outer.with_locals(self.sections.types)
        return moved

    def parameter_names(self) -> list[str]:
        return [self.lines[at].words[0] for at in self.sections.parameters]

    def has_misspelt_end(self) -> bool:
        pairs = zip(self.lines, self.statements, strict=True)
        return any(
            each.action == "broken" and each.flow == "do" and line.keys[0] == "END" for line, each in pairs
        )

    def _check_frame(self) -> None:
        headers, unclosed = self.sections.headers, self.structure.unclosed
        if not self.name or len(self.lines[0].keys) != self.name_at + 1:
            self.slips.append(Slip(0, "broken-sub"))
        if self.external and self.types:
            self.slips.append(Slip(headers[roles.PARAMETERS], "external-parameters"))
        if headers and roles.PROCEDURE not in headers and self.first < len(self.lines):
            self.slips.append(Slip(self.first, "no-sub-procedure"))
        if self.ending == "end" and not is_exact(self.lines[-1]):
            self.slips.append(Slip(self.last, "inexact"))
        elif self.ending == "end" and unclosed:
            self.slips.append(Slip(self.last, "misfit", unclosed[-1]))


def _first_statement(lines: Sequence[Line], layout: str, last: int) -> int:
    """The line after the sub-procedure's sections."""
    opening = layout[1:last].lstrip(roles.BLANK)[:1]
    if opening not in roles.HEADERS:
        return 1
    if (header := layout.find(roles.PROCEDURE)) > 0:
        return header + 1
    return first_misplaced_statement(lines, range(1, last))


def first_misplaced_statement(lines: Sequence[Line], indexes: range) -> int:
    """Where a forgotten PROCEDURE header belongs."""
    for index in indexes:
        line = lines[index]
        unknown = line.role == roles.OTHER and line.keys[1:2] != ("IS",)
        if line.words and (looks_like_statement(line) or (unknown and not _declares_later(lines, index))):
            return index
    return indexes.stop


def _declares_later(lines: Sequence[Line], index: int) -> bool:
    return next((line.role for line in lines[index + 1 : index + 20] if line.words), "") == roles.DECLARATION
