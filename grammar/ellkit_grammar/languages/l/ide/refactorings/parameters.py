"""Adds, removes and moves the parameters of a function, with the arguments of all its calls."""

from collections.abc import Callable, Iterator
from functools import cached_property

from ellkit_grammar.kit.refactoring import (
    REWRITE,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    on_line,
    parameter_changes,
    refuse_namesakes,
)
from ellkit_grammar.kit.rewriting import edited, exchange, insertion
from ellkit_grammar.languages.l.ide.refactorings.expressions import (
    BARE_CALL,
    LExpression,
    place_at,
    refuse_crowded,
)
from ellkit_grammar.languages.l.ide.refactorings.outline import LOutline
from ellkit_grammar.languages.l.ide.refactorings.program_facts import ProgramFacts
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span


def parameter_offers(facts: ProgramFacts, selection: Selection) -> Iterator[Refactoring]:
    place = place_at(facts.parsed, selection)
    if place is None or place > (body := facts.parsed.body_at(place)).arrow:
        return
    function = _Function(facts, body.number)
    for index, span in enumerate(function.spans[1:]):
        if selection.lies_in(span):
            yield from parameter_changes(function.parameters, index, function.swap, function.remove)
    yield Refactoring(REWRITE, "Add a parameter", function.add)


class _Function:
    def __init__(self, facts: ProgramFacts, number: int) -> None:
        parsed = facts.parsed
        self._facts, self._source, self._number = facts, facts.source, number
        self._name, *self.parameters = parsed.headings[number]
        self.spans = [parsed.word_span(*word) for word in parsed.heading_words(parsed.bodies[number])]
        self._outlines: dict[int, LOutline] = {}

    def add(self) -> FileEdits:
        heading = insertion(self.spans[-1].end, f" {self._facts.fresh('parameter')}")
        return self._changed([heading], lambda arguments: [*arguments, "0"])

    def swap(self, index: int) -> FileEdits:
        for call in self._calls:
            first, second = call.operands()[index : index + 2]
            has_effects = self._facts.has_effects(first) or self._facts.has_effects(second)
            if has_effects and not self._facts.commute(first, second, self._known_at(call)):
                raise CannotRefactor(f"the arguments {self._where(call)} must be worked out in their order")
        heading = exchange(self._source, *self.spans[index + 1 : index + 3])
        return self._changed(
            heading, lambda old: [*old[:index], old[index + 1], old[index], *old[index + 2 :]]
        )

    def remove(self, index: int) -> FileEdits:
        name, outline = self.parameters[index], LOutline(self._facts, self._number)
        if name in outline.use(outline.statements).needs:
            raise CannotRefactor(f"{quoted(name)} is read by the function, or by one that it calls")
        if len(self.parameters) == 1:
            raise CannotRefactor("a function must have a parameter")
        for call in self._calls:
            if self._facts.may_fail(call.operands()[index], self._known_at(call)):
                raise CannotRefactor(f"the argument {self._where(call)} could fail or have effects")
        heading = Edit(Span(self.spans[index].end, self.spans[index + 1].end), "")
        return self._changed([heading], lambda old: old[:index] + old[index + 1 :])

    @cached_property
    def _calls(self) -> list[LExpression]:
        graph, parsed = self._facts.file.graph, self._facts.parsed
        refuse_namesakes(self.parameters)
        calls = []
        for call in self._facts.calls_of(self._name):
            targets = graph.targets(parsed.body_at(call.place).number, self._name)
            if self._number in targets:
                if len(targets) > 1:
                    raise CannotRefactor(
                        f"the call {self._where(call)} may reach another {quoted(self._name)}"
                    )
                if len(call.operands()) != len(self.parameters):
                    raise CannotRefactor(
                        f"the call {self._where(call)} has not one argument for each parameter"
                    )
                refuse_crowded(parsed, call.place)
                calls.append(call)
        return calls

    def _changed(self, heading: list[Edit], change: Callable[[list[str]], list[str]]) -> FileEdits:
        edits: list[Edit] = []
        # From the end, so that a call within the arguments of another is rewritten first.
        for call in reversed(self._calls):
            inner = []
            while edits and edits[-1].span.start < call.span.end:
                inner.append(edits.pop())
            spans = [argument.span for argument in call.operands()]
            texts = change(
                [
                    edited(self._source, s, [e for e in inner if s.start <= e.span.start < s.end])
                    for s in spans
                ]
            )
            is_bare = call.tightness == BARE_CALL and not any(text.endswith(")") for text in texts)
            is_bare = is_bare and self._facts.file.graph.declared.keys().isdisjoint(texts)
            text = " ".join([self._name, *texts]) if is_bare else f"{self._name}({', '.join(texts)})"
            edits.append(Edit(call.span, text))
        return {self._source: [*heading, *edits]}

    def _known_at(self, call: LExpression) -> set[str]:
        number = self._facts.parsed.body_at(call.place).number
        if number not in self._outlines:
            self._outlines[number] = LOutline(self._facts, number)
        outline = self._outlines[number]
        return outline.known_before(outline.statement_of(call.place))

    def _where(self, call: LExpression) -> str:
        return on_line(self._source, call.span.start)
