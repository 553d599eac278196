"""Puts the statements of a sub-procedure in the place of a call.

An argument is passed by reference, so it can simply stand where the parameter did. The local variables become
the caller's, under new names.
"""

from collections.abc import Iterator

from ellkit_grammar.kit.refactoring import CannotRefactor, FileEdits, Refactoring, Selection, inline_call
from ellkit_grammar.kit.rewriting import deletion, moved, own_line_at, without_blanks_around
from ellkit_grammar.languages.ldpl.datatypes import TEXT, DataType
from ellkit_grammar.languages.ldpl.forms import CONSTANTS
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import (
    LdplOutline,
    is_element,
    names_in,
    reaches_first,
)
from ellkit_grammar.languages.ldpl.ide.refactorings.rereading import refuse_misreading
from ellkit_grammar.languages.ldpl.ide.refactorings.writing import Writer
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Source, Span


def call_inlinings(outline: LdplOutline, selection: Selection) -> Iterator[Refactoring]:
    call = outline.statement(outline.line)
    is_call = call.action == "call" and call.form and "PARALLEL" not in call.form.words
    if is_call and selection.lies_in(outline.source.line_span(outline.line)):
        name = outline.file.program.subs[call.name][2].spelling
        yield inline_call(name, lambda: _InlinedCall(outline, selection.indent).edits())


class _InlinedCall:
    def __init__(self, caller: LdplOutline, indent: str) -> None:
        self._caller, self._writer = caller, Writer(caller, indent)
        self._call = caller.statement(caller.line)
        self._callee = callee = caller.of_sub(self._call.name)
        assert callee.sub
        self._sub = callee.sub
        self._lines = callee.lines
        for line, statement in list(callee.statements())[-1:]:
            if statement.flow == Flow.RETURN:
                self._lines = range(callee.lines.start, line)
        self._names: dict[str, str] = {}  # what each parameter and local variable becomes
        self._labels: dict[str, str] = {}
        self._types: dict[str, DataType] = {}  # of the new variables
        self._declarations: list[str] = []
        self._opening: list[str] = []

    def edits(self) -> FileEdits:
        caller, writer, source = self._caller, self._writer, self._caller.source
        self._pass_arguments()
        self._adopt_locals()
        span = caller.bound.extent(caller.line)
        lines = [*self._opening, *self._body(writer.margin(caller.line))]
        lines += [f"{writer.cased('LABEL')} {self._labels['']}"] if "" in self._labels else []
        text = own_line_at(source, span.start).join(lines)
        # Nothing may follow END QUOTE on its line, so the call's comment goes first.
        if comment := caller.bound.lines[caller.line].comment(source.line_starts[caller.line]):
            span, text = (
                Span(span.start, comment.end),
                source[comment] + own_line_at(source, span.start) * bool(text) + text,
            )
        declared: list[Edit] = []
        if self._declarations and caller.sub:
            declared = writer.declared_locally(LineRole.LOCAL_DATA, self._declarations)
        elif self._declarations:
            declared = writer.declared_globally(self._declarations)
        return {source: [*declared, Edit(span, text) if text else deletion(source, span)]}

    def _pass_arguments(self) -> None:
        words = self._caller.bound.lines[self._caller.line].words
        arguments = zip(self._callee.parameters, self._call.operands, self._call.places, strict=True)
        for index, (name, argument, place) in enumerate(arguments):
            if is_element(argument):
                self._refuse_moving(name, argument)
            if argument.name or not self._needs_variable(index):
                self._names[name] = words[place]
            else:
                self._opening.append(self._writer.store(words[place], self._new_variable(name)))

    def _needs_variable(self, index: int) -> bool:
        """Whether a literal cannot stand for the parameter: it is changed, or divides or is divided."""
        name = self._callee.parameters[index]
        using = [each for _, each in self._callee.statements() if name in names_in(each)]
        divides = any(
            each.action == "divide" or (each.formula and "/" in each.formula.tokens) for each in using
        )
        return divides or self._callee.changes_parameter(index, set())

    def _refuse_moving(self, name: str, element: Operand) -> None:
        """An element is found once, at the call. In the body it would be found at each use."""
        callee, statements = self._callee, list(self._callee.statements(self._lines))
        is_alone = sum(map(is_element, self._call.operands)) == 1
        if not is_alone or not statements or not reaches_first(statements[0][1], name):
            raise CannotRefactor(
                "an argument is an element, which the call looks up before anything else is done"
            )
        arguments = dict(zip(callee.parameters, self._call.operands, strict=True))
        path = {each.name for each in element.variables()}
        shared = path.difference(self._caller.locals) | path.intersection(self._caller.parameters)
        for line, statement in statements:
            changed = [each.name for each in callee.changed(line) if each.name != name]
            outside = {
                arguments[each].name if each in arguments else each
                for each in changed
                if each in arguments or each not in callee.locals
            }
            aliases = shared and (
                (self._caller.parameters and outside) or statement.action in ("call", "call-external")
            )
            if (
                outside & path
                or aliases
                or sum(each.name == element.name for each in element.variables()) > 1
            ):
                raise CannotRefactor(
                    "an argument is an element, whose container or index the sub-procedure may change"
                )

    def _adopt_locals(self) -> None:
        callee, writer = self._callee, self._writer
        used = {name for _, statement in callee.statements() for name in names_in(statement)}
        for name in [name for name in callee.locals if name in used and name not in callee.parameters]:
            variable, datatype = self._new_variable(name), self._sub.sections.types[name]
            if self._caller.may_repeat(self._caller.line) and not callee.is_set_first(name, callee.lines):
                emptied = f"{writer.cased('CLEAR')} {variable}"
                default = writer.store('""' if datatype is TEXT else "0", variable)
                self._opening.append(emptied if datatype.is_container else default)

    def _new_variable(self, name: str) -> str:
        spelling = self._sub.lines[self._callee.locals[name]].words[0]
        caller = self._caller
        is_free = (
            caller.sub and not caller.bound.scope_at(caller.line).type_of(name) and name not in self._types
        )
        is_free = is_free and not any(name in line.names() for line in caller.body.lines)
        variable = spelling if is_free else self._writer.fresh(spelling, self._names.values())
        self._names[name], self._types[variable.upper()] = variable, self._sub.sections.types[name]
        self._declarations.append(self._writer.declaration_of(self._sub, name, variable))
        return variable

    def _body(self, margin: str) -> list[str]:
        callee, lines = self._callee, self._lines
        starts = callee.source.line_starts
        span = without_blanks_around(callee.source, Span(starts[lines.start], starts[lines.stop]))
        edits = [edit for line, _ in callee.statements(lines) for edit in self._line_edits(line)]
        text = (
            moved(callee.source, span, margin, edits, callee.quotes(lines)) if span.start < span.end else ""
        )
        newline = self._caller.source.newline
        return [newline.join(line.rstrip("\r\n") for line in Source("", text).lines)] if text else []

    def _line_edits(self, line: int) -> list[Edit]:
        callee, writer = self._callee, self._writer
        statement, spans = callee.statement(line), callee.bound.spans(line)
        if statement.flow in (Flow.RETURN, Flow.GOTO, Flow.LABEL):
            if not writer.may_use("3.0-"):
                raise CannotRefactor(
                    f"the RETURN {callee.where(line)} would need a GOTO, which came with release 3.0"
                )
            if statement.name not in self._labels:
                stem = callee.source[spans[-1]] if statement.name else "returned"
                self._labels[statement.name] = writer.fresh(stem, self._labels.values())
            jump = "" if statement.name else writer.cased("GOTO ")
            return [Edit(spans[-1], jump + self._labels[statement.name])]
        outer = {
            *names_in(statement),
            *CONSTANTS.keys() & callee.bound.lines[line].names(),
        } - callee.locals.keys()
        for name in outer & self._caller.locals.keys():
            raise CannotRefactor(
                f"the sub-procedure uses the global {quoted(name.lower())}, which is hidden here"
            )
        edits = [Edit(span, self._names[name]) for span, name in callee.mentions(line) if name in self._names]
        refuse_misreading(callee, line, edits, self._types, moved_to=self._caller)
        return edits
