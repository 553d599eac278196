"""Folds that need no tree."""

from collections.abc import Callable, Iterator
from typing import Literal

from ellkit_grammar.facts import Block
from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.text import Source, Span


def runs_of_lines(
    source: Source, span: Span, belongs: Callable[[int], bool], kind: Literal["comment", "imports"]
) -> Iterator[Block]:
    """A fold for each run of two or more lines that belong, if it begins in the span."""
    for first in filter(belongs, units_meeting(source.line_starts, span)):
        if first and belongs(first - 1):
            continue
        last = first
        while last + 1 < len(source.lines) and belongs(last + 1):
            last += 1
        if last > first:
            start = source.line_starts[first]
            yield Block(Span(start + len(source.indentation(start)), source.line_span(last).end), kind)
