"""Extracts lines into a sub-procedure.

Arguments are passed by reference, so each local variable that the lines use simply becomes a parameter. One
that nothing else uses moves along, unless it carries a value from one pass to the next.
"""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    EXTRACT,
    PART_OF_A_BLOCK,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
)
from ellkit_grammar.kit.rewriting import definition_before, moved, with_comments_above, without_blanks_around
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline, names_in
from ellkit_grammar.languages.ldpl.ide.refactorings.writing import Writer
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.text import Edit, Span


def extractions(outline: LdplOutline, selection: Selection) -> Iterator[Refactoring]:
    if not selection.is_cursor:
        yield Refactoring(EXTRACT, "Extract to sub-procedure", partial(_extract, outline, selection))


def _extract(outline: LdplOutline, selection: Selection) -> FileEdits:
    source, writer = outline.source, Writer(outline, selection.indent)
    lines = _selected(outline, selection)
    _refuse_leaving(outline, lines, writer)
    parameters, own = _variables(outline, lines)
    name, anchor = writer.fresh("extracted"), _anchor(outline, lines)
    outer = source.indentation(anchor)
    margins, (opening, closing) = (
        writer.margins(outer, bool(parameters or own)),
        writer.frame(bool(parameters or own)),
    )
    text, arguments = [f"{opening} {name}"], []
    if (sub := outline.sub) and (parameters or own):
        spelt = {each: sub.lines[outline.locals[each]].words for each in parameters}
        arguments = [words[0] for words in spelt.values()]
        if parameters:
            text += writer.section(
                LineRole.PARAMETERS, [" ".join(words) for words in spelt.values()], margins
            )
        if own:
            text += writer.section(
                LineRole.LOCAL_DATA, [writer.declaration_of(sub, each) for each in own], margins
            )
        text += writer.section(LineRole.PROCEDURE, (), margins)
    span = without_blanks_around(source, Span(source.line_starts[lines[0]], source.line_span(lines[-1]).end))
    text += [
        margins.statement + moved(source, span, margins.statement, verbatim=outline.quotes(lines)),
        outer + closing,
    ]
    removed = (
        writer.undeclared([outline.start + outline.locals[each] for each in own], with_comments=True)
        if own
        else []
    )
    return {
        source: [definition_before(source, anchor, text), Edit(span, writer.call(name, arguments)), *removed]
    }


def _selected(outline: LdplOutline, selection: Selection) -> range:
    """Whole lines. A RETURN that closes the sub-procedure stays where it is."""
    bound, first, last = outline.bound, outline.line, outline.source.line_of(selection.span.end)
    while (
        last > first
        and last >= outline.lines.stop
        and bound.layout[last] in (LineRole.RETURN, LineRole.BLANK)
    ):
        last -= 1
    lines = range(first, last + 1)
    if (
        first not in outline.lines
        or last not in outline.lines
        or LineRole.SUB in bound.layout[first : last + 1]
    ):
        raise CannotRefactor("the selection must lie among the statements of one body")
    ends = [outline.last_line(line) for line, _ in outline.statements(lines)]
    if not ends:
        raise CannotRefactor("the selection holds no statement")
    if bound.layout[first] == LineRole.QUOTED or max(ends) > last or not _is_balanced(outline, lines):
        raise CannotRefactor(PART_OF_A_BLOCK)
    return lines


def _is_balanced(outline: LdplOutline, lines: range) -> bool:
    parts = (
        at
        for opener in outline.enclosing(lines[0])
        for at in (*outline.arms(opener), outline.last_line(opener))
    )
    return not any(at in lines for at in parts)


def _refuse_leaving(outline: LdplOutline, lines: range, writer: Writer) -> None:
    structure, sub = outline.body.structure, outline.sub
    is_last = not any(outline.statements(range(lines.stop, outline.lines.stop)))
    for line, statement in outline.statements(lines):
        word, where = outline.bound.lines[line].keys[0], outline.where(line)
        loop = structure.loop_of.get(line - outline.start)
        if (loop is not None and outline.start + loop not in lines) or (
            statement.flow == Flow.RETURN and not is_last
        ):
            raise CannotRefactor(f"the {word} {where} leads out of the selection")
        if statement.flow == Flow.CREATE:
            raise CannotRefactor(f"the CREATE STATEMENT {where} cannot stand in a sub-procedure")
        if statement.action == "call" and sub and statement.name == sub.name and not writer.may_use("4.0-"):
            raise CannotRefactor("before release 4.0, two sub-procedures cannot call each other")
    labels = {name for name, at in structure.labels.items() if outline.start + at in lines}
    bodies = [outline.body] if sub else [file.bound.main for file in outline.files]
    for body in bodies:
        for at, name in body.structure.gotos:
            if (name in labels) != (body is outline.body and outline.start + at in lines):
                raise CannotRefactor("a GOTO leads into the selection or out of it")


def _variables(outline: LdplOutline, lines: range) -> tuple[list[str], list[str]]:
    """Those to pass, and those to move, in the order of their declarations."""
    inside = {name for _, statement in outline.statements(lines) for name in names_in(statement)}
    used = [name for name in outline.locals if name in inside]
    others = (statement for line, statement in outline.statements() if line not in lines) if used else ()
    shared = {*outline.parameters, *(name for statement in others for name in names_in(statement))}
    repeats = outline.may_repeat(lines[0])
    own = [name for name in used if name not in shared and (not repeats or outline.is_set_first(name, lines))]
    return [name for name in used if name not in own], own


def _anchor(outline: LdplOutline, lines: range) -> int:
    """The new sub-procedure goes above the one that calls it, or else below the last that is above the lines.

    So it is declared before its call, and sees the same created statements.
    """
    bound, source = outline.bound, outline.source
    line = outline.start
    if not outline.sub:
        ends = [*(start + len(sub.lines) for start, sub in bound.subs), *(at + 1 for at in bound.created)]
        line = bound.layout.skip(max(end for end in (bound.first, *ends) if end <= lines[0]), LineRole.BLANK)

    def comment_ending(offset: int) -> Span | None:
        above = source.line_of(offset)
        return bound.lines[above].comment(source.line_starts[above])

    start = with_comments_above(source, bound.extent(line).start, comment_ending)
    return min(start, without_blanks_around(source, source.line_span(lines[0])).start)
