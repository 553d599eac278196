"""The formatter. It indents lines by their depth, and never touches the content of a leaf."""

from collections.abc import Iterator

from ellkit_grammar.formatting import gap_edit
from ellkit_grammar.kit.alignment import aligned
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode
from ellkit_grammar.languages.l_xml.vocabulary import LEAVES
from ellkit_grammar.text import Edit, Span


def layout(file: XmlFile, indent: str) -> list[Edit]:
    gaps = list(_usual_gaps(file, indent))
    comments = {end for (_, end), _ in gaps if file.source.text.startswith("<!--", end)}
    return aligned(file.source, gaps, comments, may_part=True)


def _usual_gaps(file: XmlFile, indent: str) -> Iterator[Edit]:
    source, document = file.source, file.document
    done, was_tag = 0, True
    for span, depth, is_tag in _pieces(document, 0, 0):
        # The nodes of one entity reference share its span.
        if span.start >= done:
            gap = Span(done, span.start)
            touching = gap.start == gap.end or (is_tag and was_tag)
            yield gap_edit(source, gap, "" if touching else " ", indent * depth)
            done, was_tag = span.end, is_tag
    if done:
        yield gap_edit(source, Span(done, len(source.text)), "", "")


def _pieces(parent: XmlNode, start: int, depth: int) -> list[tuple[Span, int, bool]]:
    """What lies between gaps that can be changed freely, with its depth and whether it is made of tags."""
    pieces = []
    for node, at in parent.placed(start):
        if node.tail and node.tag not in LEAVES:
            pieces.append((node.start_tag(at), depth, True))
            pieces += _pieces(node, at, depth + 1)
            pieces.append((Span(at + node.length - node.tail, at + node.length), depth, True))
        else:
            pieces.append((node.span(at), depth, node.is_element and not node.expanded))
    return pieces
