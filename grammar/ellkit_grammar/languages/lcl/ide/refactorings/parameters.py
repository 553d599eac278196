"""Adds, removes and moves the parameters of a function.

Arguments are whatever lies on the stack. Where a call's are plain to see they are edited, and elsewhere stack
words put them right. The first parameter takes the top.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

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
from ellkit_grammar.kit.rewriting import deletion, exchange, insertion
from ellkit_grammar.languages.lcl.ide.refactorings.outline import LclOutline, span_of, words_in
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span

# By how deep the value lies.
_SWAPS = ("swap ", "rot swap ")
_DROPS = ("drop ", "swap drop ", "rot drop ")


def parameter_offers(outline: LclOutline, selection: Selection) -> Iterator[Refactoring]:
    number = outline.file.definition_around(selection.span.start)
    if number is None:
        return
    base, definition = outline.file.definitions[number]
    if definition.inline or selection.span.end > base + definition.middle.end:
        return
    function = _Function(
        outline, number, [word.shifted(base) for word in (definition.name, *definition.parameters)]
    )
    for index, parameter in enumerate(function.parameters):
        if selection.lies_in(parameter.span):
            yield from parameter_changes(function.names, index, function.swap, function.remove)
    yield Refactoring(REWRITE, "Add a parameter", function.add)


class _Function:
    def __init__(self, outline: LclOutline, number: int, header: list[LclWord]) -> None:
        self._outline, self._source, self._number = outline, outline.source, number
        self._name, *self.parameters = header
        self.names = [word.text for word in self.parameters]

    def add(self) -> FileEdits:
        header = insertion(self._name.end, f" {self._outline.fresh('parameter')}")
        return {self._source: [header, *(insertion(call.start, "0 ") for call in self._calls)]}

    def swap(self, index: int) -> FileEdits:
        edits = exchange(self._source, *(word.span for word in self.parameters[index : index + 2]))
        for call in self._calls:
            if len(pair := self._arguments(call)[index : index + 2]) == 2:
                edits += exchange(self._source, *pair)
            else:
                edits.append(self._shuffle(call, _SWAPS, index))
        return {self._source: edits}

    def remove(self, index: int) -> FileEdits:
        if any(
            word.text == self.names[index] for word in words_in(self._outline.definitions[self._number].body)
        ):
            raise CannotRefactor(f"the function uses {quoted(self.names[index])}")
        edits = [deletion(self._source, self.parameters[index].span)]
        for call in self._calls:
            found = [deletion(self._source, span) for span in self._arguments(call)[index : index + 1]]
            edits += found or [self._shuffle(call, _DROPS, index)]
        return {self._source: edits}

    @cached_property
    def _calls(self) -> list[LclWord]:
        refuse_namesakes(self.names)
        named = (word for word in self._outline.words if word.text == self._name.text and word != self._name)
        return [word for word in named if self._outline.callee(word) == self._number]

    def _arguments(self, call: LclWord) -> list[Span]:
        """From the top of the stack down, as far as they are runs of pure words without comments."""
        siblings, rank, _ = self._outline.path_to(call.start)[-1]
        bounds = [rank]
        while (
            len(bounds) <= len(self.names)
            and (start := self._outline.operand_before(siblings, bounds[-1])) is not None
        ):
            if any(self._outline.file.comments(span_of(siblings[start : bounds[-1]]))):
                break
            bounds.append(start)
        return [span_of(siblings[start:end]) for end, start in pairwise(bounds)]

    def _shuffle(self, call: LclWord, shuffles: tuple[str, ...], index: int) -> Edit:
        if index >= len(shuffles):
            raise CannotRefactor(
                f"no stack word reaches that argument of the call {on_line(self._source, call.start)}"
            )
        return insertion(call.start, shuffles[index])
