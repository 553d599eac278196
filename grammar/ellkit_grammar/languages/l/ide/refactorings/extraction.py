"""Extracts statements or an expression into a function, and an expression into a variable.

A function sees its caller's variables, so parameters are there for the reader. What it assigns is lost on
return, so one variable at most can be handed back, as its value.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    EXTRACT,
    PART_OF_A_BLOCK,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    extract_variable,
)
from ellkit_grammar.kit.rewriting import (
    definition_before,
    insertion,
    moved,
    own_line_at,
    starts_line,
    statement_before,
    text_after,
)
from ellkit_grammar.languages.l.ide.refactorings.expressions import (
    LExpression,
    Replacement,
    expression_at,
    refuse_crowded,
    replace_all,
)
from ellkit_grammar.languages.l.ide.refactorings.outline import LOutline
from ellkit_grammar.languages.l.ide.refactorings.program_facts import ProgramFacts
from ellkit_grammar.languages.l.syntax.phrase_kinds import EXPRESSIONS
from ellkit_grammar.problems import listed, quoted
from ellkit_grammar.text import Edit, Span

_TITLE = "Extract to function"


def extractions(facts: ProgramFacts, selection: Selection) -> Iterator[Refactoring]:
    parsed, expression = facts.parsed, expression_at(facts.parsed, selection)
    # A sign belongs to its number, and parentheses to what they hold.
    while expression and (outer := expression.parent) and (outer.is_literal or outer.rule == "group"):
        expression = outer
    if expression and not expression.parent and parsed.kind_at(expression.place) in EXPRESSIONS:
        is_statement = not parsed.is_condition(expression.place)
    else:
        is_statement = expression is None
    if not selection.is_cursor:
        if expression and not is_statement:
            yield Refactoring(EXTRACT, _TITLE, partial(_expression_to_function, facts, expression, selection))
        else:
            yield Refactoring(EXTRACT, _TITLE, partial(_statements_to_function, facts, selection))
    if expression and expression.rule != "NAME":
        yield extract_variable(partial(_to_variable, facts, expression))


def _to_variable(facts: ProgramFacts, expression: LExpression) -> FileEdits:
    outline = LOutline.around(facts, expression.place)
    outline.refuse_hoisting(expression)
    name, start = facts.fresh("value"), facts.parsed.span(outline.statement_of(expression.place)).start
    text = f"{name} := {expression.as_replacement().text}"
    assignment = statement_before(facts.source, start, text, own_line_at(facts.source, start))
    return {facts.source: [assignment, *replace_all([(expression, Replacement(name))])]}


def _expression_to_function(facts: ProgramFacts, expression: LExpression, selection: Selection) -> FileEdits:
    outline = LOutline.around(facts, expression.place)
    bound = outline.bound_before(outline.statement_of(expression.place))
    read = [each.word for each in expression.walk() if each.rule == "NAME" and each.word in bound]
    function = _NewFunction(outline, read, selection.indent)
    declaration = function.declaration([expression.as_replacement().text])
    return {facts.source: [declaration, *replace_all([(expression, Replacement(function.call))])]}


def _statements_to_function(facts: ProgramFacts, selection: Selection) -> FileEdits:
    parsed, source = facts.parsed, facts.source
    outline, statements = _selected(facts, selection)
    span, use, bound = outline.span(statements), outline.use(statements), outline.bound_before(statements[0])
    places = range(statements[0], outline.places(statements[-1]).stop)
    inputs = use.needs & bound
    read = [name for place in places for name in parsed.phrases[place].reads if name in inputs]
    needed = outline.needed_after(statements[-1])
    results = [name for name in outline.assigned(statements) if name in needed]
    if len(results) > 1:
        names = listed(map(quoted, results), "and")
        raise CannotRefactor(f"{names} are set here and needed later, but a function has only one value")
    ending, target = [], ""
    for name in results:
        if name not in use.sets:
            if name not in outline.known_before(statements[0]):
                raise CannotRefactor(f"{quoted(name)} is needed later, but is not always set here")
            read += [name] * (name in bound)
        ending, target = [name] * (parsed.phrases[statements[-1]].target != name), f"{name} := "
    function = _NewFunction(outline, read, selection.indent)
    edits = []
    if results and not ending:
        # The value is returned as it is, and assigned by the caller.
        last = statements[-1]
        edits.append(Edit(Span(parsed.span(last).start, parsed.word_span(last, 2).start), ""))
        refuse_crowded(parsed, last)
        if len(statements) > 1 and not starts_line(source, parsed.span(last).start):
            edits, ending = [], results
    body = moved(source, span, function.margin + selection.indent, edits, outline.strings(statements))
    own_line = own_line_at(source, span.start)
    after = own_line * (
        parsed.kind_at(places.stop) in EXPRESSIONS and bool(text_after(source, span.end).strip())
    )
    return {
        source: [
            function.declaration([body, *ending]),
            *outline.set_apart(statements[0]),
            Edit(span, target + function.call + after),
        ]
    }


def _selected(facts: ProgramFacts, selection: Selection) -> tuple[LOutline, list[int]]:
    parsed = facts.parsed
    places = parsed.places_meeting(selection.span)
    first = next((place for place in places if selection.overlaps(parsed.span(place))), None)
    last = next((place for place in reversed(places) if selection.overlaps(parsed.span(place))), None)
    if first is None or last is None:
        raise CannotRefactor("the selection holds no statement")
    if any(first <= body.arrow and body.start <= last for body in parsed.bodies[1:]):
        raise CannotRefactor("the selection holds the declaration of a function")
    outline = LOutline.around(facts, first)
    if first not in outline.positions:
        raise CannotRefactor(PART_OF_A_BLOCK)
    siblings, rank, _ = outline.positions[first]
    statements = [each for each in siblings[rank:] if each <= last]
    if parsed.statement_end(statements[-1]) != last:
        raise CannotRefactor(PART_OF_A_BLOCK)
    return outline, statements


class _NewFunction:
    """It follows the function that it comes from, or else those that open the program."""

    def __init__(self, outline: LOutline, inputs: Iterable[str], indent: str) -> None:
        facts, parsed = outline.facts, outline.parsed
        self._source, self._indent = facts.source, indent
        name, arguments = facts.fresh("extracted"), list(dict.fromkeys(inputs))
        # A function must have a parameter.
        self._heading = " ".join([name, *(arguments or [facts.fresh("unused")]), "<- {"])
        self.call = f"{name}({', '.join(arguments) or 0})"
        opening = [child for child in outline.body.children if child.end < outline.statements[0]]
        neighbours = [outline.body] if outline.body.number else opening[-1:]
        self._follows = [parsed.span(each.start, each.end) for each in neighbours]
        self._first = parsed.span(0).start
        self.margin = facts.source.indentation(self._follows[0].start if neighbours else self._first)

    def declaration(self, statements: list[str]) -> Edit:
        source, margin = self._source, self.margin
        lines = [self._heading, *(margin + self._indent + each for each in statements), margin + "}"]
        if not self._follows:
            return definition_before(source, self._first, lines)
        end = self._follows[0].end
        below = source.lines[source.line_of(end) + 1 :][:1]
        gap = source.newline * any(line.strip() not in ("", "}") for line in below)
        return insertion(end, source.newline * 2 + margin + source.newline.join(lines) + gap)
