"""Folds that need no tree."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal

from ellkit_grammar.facts import Block
from ellkit_grammar.text import Source, Span


def runs_of_lines(
    source: Source, lines: Iterable[int], kind: Literal["comment", "imports"]
) -> Iterator[Block]:
    """A fold for each stretch of two or more neighbours among the lines, which are in order."""
    for _, group in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
        first, *others = (line for _, line in group)
        if others:
            start = source.line_starts[first]
            yield Block(Span(start + len(source.indentation(start)), source.line_span(others[-1]).end), kind)
