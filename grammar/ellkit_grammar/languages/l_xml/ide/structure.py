"""The statements of a file, what an editor can fold, and the pairs of tags."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, DOCTYPE, XmlNode, nodes_meeting, path_to
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS, STATEMENTS
from ellkit_grammar.text import Source, Span


def statements(file: XmlFile, span: Span) -> Iterator[Span]:
    for node, start, parent in nodes_meeting(file.document, span):
        if node.kind in STATEMENTS and parent.tag in BLOCKS:
            yield node.span(start)


def blocks(file: XmlFile) -> Iterator[Block]:
    return _blocks_in(file.source, file.document, 0)


def _blocks_in(source: Source, parent: XmlNode, start: int) -> Iterator[Block]:
    """Everything that takes more than one line."""
    for node, at in parent.placed(start):
        end = at + node.length
        if source.text.find("\n", at, end) < 0 and source.text.find("\r", at, end) < 0:
            continue
        if node.tag == COMMENT:
            yield Block(Span(at, end), "comment")
        elif node.is_element or node.tag == DOCTYPE:
            yield Block(Span(at, end))
            yield from _blocks_in(source, node, at)


def twin_spans(file: XmlFile, offset: int) -> Sequence[Span]:
    node, start = path_to(file.document, offset)[-1]
    spans = node.tag_names(start, file.source.text) if node.is_element and not node.damaged else []
    return spans if len(spans) == 2 and any(span.touches(offset) for span in spans) else ()
