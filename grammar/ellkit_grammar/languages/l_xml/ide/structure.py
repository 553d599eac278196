"""The statements of a file, what an editor can fold, and the pairs of tags."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, DOCTYPE, DOCUMENT, nodes_meeting, path_to
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS, STATEMENTS
from ellkit_grammar.text import Span


def statements(file: XmlFile, span: Span) -> Iterator[Span]:
    for node, start, parent in nodes_meeting(file.document, span):
        if node.kind in STATEMENTS and parent.tag in BLOCKS:
            yield node.span(start)


def blocks(file: XmlFile, span: Span | None = None) -> Iterator[Block]:
    """Everything that takes more than one line."""
    text, span = file.source.text, span or file.source.whole
    pending = [(file.document, 0)]
    while pending:
        node, start = pending.pop()
        end = start + node.length
        if text.find("\n", start, end) < 0 and text.find("\r", start, end) < 0:
            continue
        if node.tag == COMMENT:
            yield Block(Span(start, end), "comment")
        elif node.is_element or node.tag in (DOCTYPE, DOCUMENT):
            if node is not file.document:
                yield Block(Span(start, end))
            pending += [
                (node.children[at], start + node.offsets[at]) for at in reversed(node.meeting(start, span))
            ]


def twin_spans(file: XmlFile, offset: int) -> Sequence[Span]:
    node, start = path_to(file.document, offset)[-1]
    spans = node.tag_names(start, file.source.text) if node.is_element and not node.damaged else []
    return spans if len(spans) == 2 and any(span.touches(offset) for span in spans) else ()
