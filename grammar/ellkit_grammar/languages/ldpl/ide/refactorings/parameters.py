"""Adds, removes and moves the parameters of a sub-procedure, with its calls and created statements."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ellkit_grammar.kit.refactoring import (
    REWRITE,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    parameter_changes,
)
from ellkit_grammar.kit.rewriting import exchange, insertion, without_blanks_around
from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, DataType
from ellkit_grammar.languages.ldpl.forms import FORMS, LineForm
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline, is_element, names_in
from ellkit_grammar.languages.ldpl.ide.refactorings.writing import Writer
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Source, Span


def parameter_offers(outline: LdplOutline, selection: Selection) -> Iterator[Refactoring]:
    sub, at = outline.sub, outline.line - outline.start
    if not sub or not selection.lies_in(outline.source.line_span(outline.line)):
        return
    signature = _Signature(outline, sub, Writer(outline, selection.indent))
    if at in sub.sections.parameters:
        yield from parameter_changes(
            sub.parameter_names(), sub.sections.parameters.index(at), signature.swap, signature.remove
        )
    if at in (0, sub.sections.headers.get(LineRole.PARAMETERS), *sub.sections.parameters):
        for datatype, default in ((NUMBER, "0"), (TEXT, '""')):
            yield Refactoring(
                REWRITE, f"Add a parameter of type {datatype.name}", partial(signature.add, datatype, default)
            )


class _Signature:
    def __init__(self, outline: LdplOutline, sub: SubProcedure, writer: Writer) -> None:
        self._outline, self._sub, self._writer = outline, sub, writer
        self._declarations = [outline.start + at for at in sub.sections.parameters]

    def add(self, datatype: DataType, default: str) -> FileEdits:
        writer = self._writer
        if self._sub.external:
            raise CannotRefactor("an EXTERNAL sub-procedure has no parameters")

        def extend(body: LdplOutline, line: int) -> list[Edit]:
            statement = body.statement(line)
            assert statement.form
            if "PARALLEL" in statement.form.words:
                raise CannotRefactor(f"the CALL PARALLEL {body.where(line)} can have no arguments")
            is_first = not statement.operands and not statement.form.target
            return [
                insertion(body.bound.extent(line).end, body.bound.cased(" WITH") * is_first + f" {default}")
            ]

        declaration = f"{writer.fresh('parameter')} {writer.cased(f'IS {datatype.name}')}"
        return self._changed(
            writer.declared_locally(LineRole.PARAMETERS, [declaration]),
            extend,
            [*self._sub.types, datatype],
            lambda words: [*words, "$"],
        )

    def swap(self, index: int) -> FileEdits:
        source = self._outline.source

        def swapped(body: LdplOutline, line: int) -> list[Edit]:
            statement, spans = body.statement(line), body.bound.spans(line)
            if all(
                is_element(each) and any(level.is_map for level in each.declared.levels)
                for each in statement.operands[index : index + 2]
            ):
                raise CannotRefactor(
                    f"the arguments {body.where(line)} may make keys, whose order would change"
                )
            return exchange(body.source, *(spans[at] for at in statement.places[index : index + 2]))

        types = [*self._sub.types]
        types.insert(index, types.pop(index + 1))
        pair = (
            without_blanks_around(source, source.line_span(at))
            for at in self._declarations[index : index + 2]
        )
        return self._changed(exchange(source, *pair), swapped, types, lambda words: words)

    def remove(self, index: int) -> FileEdits:
        if any(self._outline.parameters[index] in names_in(each) for _, each in self._outline.statements()):
            raise CannotRefactor(f"the sub-procedure uses {quoted(self._sub.parameter_names()[index])}")

        def shortened(body: LdplOutline, line: int) -> list[Edit]:
            statement, spans = body.statement(line), body.bound.spans(line)
            if is_element(statement.operands[index]):
                raise CannotRefactor(
                    f"the argument {body.where(line)} is an element, so it may fail or make a key"
                )
            at = statement.places[index]
            with_keyword = len(statement.operands) == 1 and bool(statement.form and not statement.form.target)
            return [
                Edit(
                    Span(spans[at - 1 - with_keyword].end, spans[at].end)
                    if at
                    else Span(spans[0].start, spans[1].start),
                    "",
                )
            ]

        types = self._sub.types[:index] + self._sub.types[index + 1 :]

        def without_slot(words: list[str]) -> list[str]:
            slot = [at for at, word in enumerate(words) if word == "$"][index]
            return words[:slot] + words[slot + 1 :]

        return self._changed(
            self._writer.undeclared([self._declarations[index]]), shortened, types, without_slot
        )

    def _changed(
        self,
        heading: list[Edit],
        call: Callable[[LdplOutline, int], list[Edit]],
        types: Sequence[DataType],
        pattern: Callable[[list[str]], list[str]],
    ) -> FileEdits:
        """`types` are those of the new parameters, and `pattern` changes the words of a created statement."""
        edits: dict[Source, list[Edit]] = {self._outline.source: heading}
        for body in self._outline.all_bodies():
            for line, statement in body.statements():
                if statement.name == self._sub.name and statement.action in ("call", "create"):
                    is_call = statement.action == "call"
                    found = call(body, line) if is_call else _repatterned(body, line, types, pattern)
                    edits.setdefault(body.source, []).extend(found)
        return edits


def _repatterned(
    body: LdplOutline, line: int, types: Sequence[DataType], pattern: Callable[[list[str]], list[str]]
) -> list[Edit]:
    form, span = body.bound.created[line], body.bound.spans(line)[2]
    old = body.source[span][1:-1].split()
    new = pattern(old)
    keys = tuple(word.upper() for word in new)
    slots = dict(zip([at for at, key in enumerate(keys) if key == "$"], types, strict=True))
    created = [each for file in body.files for each in file.bound.created.values() if each is not form]
    if any(_could_match(other, keys, slots) for other in (*FORMS, *created)):
        raise CannotRefactor(
            f"the statement created {body.where(line)} could be taken for another with its words"
        )
    return [Edit(span, f'"{" ".join(new)}"')] if new != old else []


def _could_match(form: LineForm, keys: tuple[str, ...], types: dict[int, DataType]) -> bool:
    """Whether a line with these words, and operands of these types at these positions, may have the form."""
    misfits = (at in types and not kind.fits(types[at]) for at, kind in form.slots)
    return form.spells(keys) and (form.variadic is not None or not any(misfits))
