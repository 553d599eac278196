"""The words of a file, which are its statements, and what an editor can fold."""

from collections.abc import Iterable

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord
from ellkit_grammar.languages.lcl.syntax.parser import LclNode, PlacedChunk, sequences
from ellkit_grammar.text import Span


def statements(file: LclFile, span: Span) -> Iterable[Span]:
    return (word.span for word in file.words(span))


def blocks(file: LclFile) -> Iterable[Block]:
    comments = (span for span in file.comments(file.source.whole) if file.source[span][1] == "*")
    found = [Block(span, "comment") for span in comments]
    pending: list[tuple[int, list[LclNode]]] = [(0, file.nodes)]
    for base, nodes in pending:
        for node in nodes:
            if isinstance(node, PlacedChunk):
                pending.append((node.start, node.chunk.nodes))
            elif not isinstance(node, LclWord):
                found.append(Block(Span(base + node.start, base + node.closer.end)))
                pending += [(base, sequence) for sequence in sequences(node)]
    return sorted(found)
