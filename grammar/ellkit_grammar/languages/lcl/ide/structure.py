"""The words of a file, which are its statements, and what an editor can fold."""

from bisect import bisect_right
from collections.abc import Iterable
from operator import itemgetter

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord
from ellkit_grammar.languages.lcl.syntax.parser import (
    Branch,
    Definition,
    LclNode,
    Loop,
    PlacedChunk,
    sequences,
)
from ellkit_grammar.text import Span

_START = itemgetter(0)


def statements(file: LclFile, span: Span) -> Iterable[Span]:
    return (word.span for word in file.words(span))


def blocks(file: LclFile, span: Span | None = None) -> Iterable[Block]:
    span = span or file.source.whole
    found = [Block(each, "comment") for each in file.comments(span) if file.source[each][1] == "*"]
    pending = [(0, constructs(file.nodes, span))]
    for base, nodes in pending:
        for node in nodes:
            if isinstance(node, PlacedChunk):
                pending.append((node.start, constructs(node.chunk.nodes)))
            else:
                found.append(Block(Span(base + node.start, base + node.closer.end)))
    return sorted(found)


def constructs(
    nodes: list[LclNode], span: Span | None = None
) -> list[Branch | Loop | Definition | PlacedChunk]:
    """All that is no word, at any depth but not inside chunks. With a span, only what lies near it."""
    found = []
    pending = [nodes]
    for sequence in pending:
        first, stop = 0, len(sequence)
        if span:
            first = max(bisect_right(sequence, span.start, key=_START) - 1, 0)
            stop = bisect_right(sequence, span.end, key=_START)
        for node in sequence[first:stop]:
            if not isinstance(node, LclWord):
                found.append(node)
                pending += () if isinstance(node, PlacedChunk) else sequences(node)
    return found
