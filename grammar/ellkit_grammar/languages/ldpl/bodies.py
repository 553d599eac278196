"""The statements of a main body or a sub-procedure. All line numbers count from the body's first line."""

from collections.abc import Sequence
from copy import copy
from enum import IntEnum, auto
from operator import attrgetter
from typing import Any, cast

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.series import Series, Versions
from ellkit_grammar.languages.ldpl.created_statements import Heading
from ellkit_grammar.languages.ldpl.datatypes import DataType
from ellkit_grammar.languages.ldpl.scopes import VisibleNames
from ellkit_grammar.languages.ldpl.syntax.blocks import BlockStructure, jump_names
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections, declaration_of
from ellkit_grammar.languages.ldpl.syntax.incremental import CachedLine
from ellkit_grammar.languages.ldpl.syntax.lexer import (
    SUB_WORDS,
    Line,
    LineRole,
    LineRoles,
    is_exact,
    sub_name_position,
)
from ellkit_grammar.languages.ldpl.syntax.mistakes import MistakeKind
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.recovery import first_misplaced_statement
from ellkit_grammar.languages.ldpl.syntax.statements import NOTHING, Flow, Statement, flow_of

#: A sub-procedure's name and the types of its arguments. A call is valid if a sub-procedure has its shape.
CallShape = tuple[str, tuple[DataType, ...]]

_asked_of, _keys_of = attrgetter("asked"), attrgetter("keys")
_NOTED = ("call", "call-external", "broken")
_SUB_SECTIONS = (LineRole.PARAMETERS, LineRole.LOCAL_DATA, LineRole.PROCEDURE)


class SubEnding(IntEnum):
    END_SUB = auto()
    RETURN = auto()  # the Standard's form


def _is_noted(statement: Statement) -> bool:
    return statement.action in _NOTED


class Body:
    def __init__(
        self, lines: Sequence[CachedLine], series: Series[Statement], structure: BlockStructure
    ) -> None:
        self.lines = lines
        self.series = series
        self.statements = statements = cast(list[Statement], series.units)
        self.structure = structure
        self.mistakes = list(structure.mistakes)
        self.calls: dict[int, CallShape] = {}
        self.parallel_calls: list[int] = []
        self.external_calls: list[int] = []
        self.memo: Any = None  # for the checks, as in Statement
        self.reviews: Versions[Any] | None = None  # for them too, in a body that is kept by version
        for index in series.where(_is_noted):
            statement = statements[index]
            if statement.form is None:
                self.mistakes.append(Mistake(index, MistakeKind.BROKEN))
            elif statement.action == "call-external":
                self.external_calls.append(index)
            elif not statement.form.target:
                self.parallel_calls += [index] * (statement.form.words[1] == "PARALLEL")
                self.calls[index] = statement.name, tuple([operand.type for operand in statement.operands])


class SubProcedure(Body):
    """Its statements are the lines from `first` up to `last`. `ending` is None if no line closes it."""

    def __init__(self, lines: Sequence[CachedLine], outer: VisibleNames, ending: SubEnding | None) -> None:
        layout = LineRoles.of(lines)
        self.ending = ending
        self._outer = outer
        self._mentions: tuple[frozenset[str], frozenset[str]] | None = None
        self.last = len(lines) - (ending == SubEnding.END_SUB)
        self.first = _first_statement(lines, layout, self.last)
        self.sections = sections = Sections(lines, range(1, self.first), _SUB_SECTIONS)
        sections.adopt(lines, layout.all(LineRole.DECLARATION, self.first, self.last), outer.globals)
        self.scope = outer.with_locals(sections.types)
        statements = [NOTHING] * len(lines)
        statements[self.first : self.last] = self.scope.read(lines[self.first : self.last])
        flows = tuple(map(flow_of, statements))
        super().__init__(
            lines, Series(statements), BlockStructure(flows, jump_names(statements, flows), in_sub=True)
        )
        self.mistakes += sections.mistakes

        keys = lines[0].keys
        self.external = keys[0] == "EXTERNAL"
        self.name_at = sub_name_position(keys)
        self.spelling = "".join(lines[0].words[self.name_at : self.name_at + 1]).removesuffix(":")
        self.name = self.spelling.upper() if is_name(self.spelling.upper()) else ""
        self.types = tuple([declaration_of(lines[at]).type for at in sections.parameters])
        self.call_shape = self.name, self.types
        self.heading: Heading = self.spelling, tuple(zip(self.types, self.parameter_names(), strict=True))
        self._check_header_and_end()

    def within(self, outer: VisibleNames) -> "SubProcedure":
        """The same lines in another scope. They are read again only if they use something that differs."""
        if outer is self._outer:
            return self
        if self._mentions is None:
            declared = [line.keys[0] for line in self.lines if line.role == LineRole.DECLARATION]
            names = frozenset(declared).union(self.sections.variables, *map(_asked_of, self.statements))
            self._mentions = names, frozenset().union(*map(_keys_of, self.lines))
        if not outer.agrees(self._outer, *self._mentions):
            return SubProcedure(self.lines, outer, self.ending)
        moved = copy(self)
        moved._outer, moved.scope = outer, outer.with_locals(self.sections.types)
        return moved

    def parameter_names(self) -> list[str]:
        return [self.lines[at].words[0] for at in self.sections.parameters]

    def parameter_texts(self) -> list[str]:
        return [f"{name} IS {datatype.name}" for datatype, name in self.heading[1]]

    def has_misspelt_end(self) -> bool:
        pairs = zip(self.lines, self.statements, strict=True)
        return any(
            each.action == "broken"
            and each.flow == Flow.PLAIN
            and (line.keys[0] == "END" or line.keys[-1] in SUB_WORDS)
            for line, each in pairs
        )

    def _check_header_and_end(self) -> None:
        headers, unclosed = self.sections.headers, self.structure.unclosed
        keys = self.lines[0].keys
        if not self.name or len(keys) != self.name_at + 1 or keys[self.name_at - 1] not in SUB_WORDS:
            self.mistakes.append(Mistake(0, MistakeKind.BROKEN_SUB))
        if self.external and self.types:
            self.mistakes.append(Mistake(headers[LineRole.PARAMETERS], MistakeKind.EXTERNAL_PARAMETERS))
        if headers and LineRole.PROCEDURE not in headers and self.first < len(self.lines):
            self.mistakes.append(Mistake(self.first, MistakeKind.NO_SUB_PROCEDURE))
        if self.ending == SubEnding.END_SUB and not is_exact(self.lines[-1]):
            self.mistakes.append(Mistake(self.last, MistakeKind.INEXACT))
        elif self.ending == SubEnding.END_SUB and unclosed:
            self.mistakes.append(Mistake(self.last, MistakeKind.MISFIT, unclosed[-1]))


def read_sub(
    known: SubProcedure | None, lines: Sequence[CachedLine], outer: VisibleNames, ending: SubEnding | None
) -> SubProcedure:
    """`known` is what the last version of the file made of the same lines."""
    return known.within(outer) if known else SubProcedure(lines, outer, ending)


def _first_statement(lines: Sequence[Line], layout: LineRoles, last: int) -> int:
    """The line after the sub-procedure's sections."""
    if not layout.opens_with_header(1, last):
        return 1
    if (header := layout.find(LineRole.PROCEDURE)) > 0:
        return header + 1
    return first_misplaced_statement(lines, range(1, last))
