"""Nodes of the tree with their offsets and parents, for the refactorings to walk up and down."""

from bisect import bisect_right
from collections.abc import Iterator, Set as AbstractSet
from typing import NamedTuple

from ellkit_grammar.kit.refactoring import CannotRefactor, Selection
from ellkit_grammar.kit.rewriting import fresh_name, moved, text_before, with_comments_above
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import Fact
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, XmlNode, nodes_meeting
from ellkit_grammar.languages.l_xml.usage import usage_of
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS, LEAVES
from ellkit_grammar.text import Span


class Element(NamedTuple):
    """Or the document, or a comment."""

    file: XmlFile
    node: XmlNode
    start: int
    parent: "Element | None"

    @property
    def tag(self) -> str:
        return self.node.tag

    @property
    def span(self) -> Span:
        """Raises CannotRefactor for what is not written here."""
        if self.node.expanded:
            raise CannotRefactor("a part of this comes from an entity of the DOCTYPE")
        return self.node.span(self.start)

    @property
    def content(self) -> Span:
        return self.node.content(self.span.start)

    @property
    def facts(self) -> AbstractSet[Fact]:
        return usage_of(self.node).facts

    @property
    def is_statement(self) -> bool:
        return self.node.is_element and bool(self.parent and self.parent.tag in BLOCKS)

    def children(self) -> "list[Element]":
        return [Element(self.file, node, start, self) for node, start in self.node.placed(self.start)]

    def parts(self) -> "list[Element]":
        return [child for child in self.children() if child.node.is_element]

    def part(self, tag: str) -> "Element | None":
        return next((part for part in self.parts() if part.tag == tag), None)

    def ancestry(self) -> "list[Element]":
        """This element and those around it, innermost first."""
        return [self, *self.parent.ancestry()] if self.parent else [self]

    def statements_around(self) -> "list[Element]":
        """Innermost first, so the last stands directly in `root`."""
        return [each for each in self.ancestry() if each.is_statement]

    @property
    def is_in_function(self) -> bool:
        return any(each.tag == "func" for each in self.ancestry())

    def siblings(self) -> "list[Element]":
        return self.parent.parts() if self.parent else []

    def start_with_comments(self) -> int:
        siblings = self.parent.children() if self.parent else []
        comments = {each.node.span(each.start).end: each for each in siblings if each.tag == COMMENT}
        return with_comments_above(
            self.file.source, self.span.start, lambda end: comments[end].span if end in comments else None
        )


def element_at(file: XmlFile, selection: Selection) -> Element:
    """The innermost that holds the selection. A cursor in the margin counts for what starts the line."""
    start, end = selection.span
    if selection.is_cursor and not text_before(file.source, start).strip():
        start = end = file.source.line_starts[file.source.line_of(start)] + len(
            file.source.indentation(start)
        )
    element = Element(file, file.document, 0, None)
    while rank := bisect_right(element.node.offsets, start - element.start):
        node, at = element.node.children[rank - 1], element.start + element.node.offsets[rank - 1]
        if not node.is_element or node.expanded or end > at + node.length:
            break
        element = Element(file, node, at, element)
    return element


def element_holding(file: XmlFile, span: Span) -> Element:
    return element_at(file, Selection(span, ""))


def fresh(file: XmlFile, stem: str) -> str:
    return fresh_name(stem, {name for _, name in file.binder.facts}.__contains__)


def text_for(file: XmlFile, span: Span, margin: str) -> str:
    """The text for another margin. The blanks in a leaf are part of its value."""
    return moved(file.source, span, margin, verbatim=list(_leaves(file, span)))


def _leaves(file: XmlFile, span: Span) -> Iterator[Span]:
    for node, start, _ in nodes_meeting(file.document, span):
        leaf = node.span(start)
        is_leaf = (node.tag in LEAVES or not node.is_element) and node is not file.document
        if is_leaf and file.source.line_of(leaf.start) != file.source.line_of(leaf.end):
            yield leaf
