"""The tree of a file. A node does not know where it is, so versions of the file can share it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence

from ellkit_grammar.languages.l_xml.name_facts import NameUsage
from ellkit_grammar.languages.l_xml.vocabulary import CRITERIA, GROUP, OPERATORS
from ellkit_grammar.text import Span

BLANKS = " \t\r\n"

# The tags of nodes that are not elements. Only white space lies between one node and the next.
DOCUMENT = "#document"
TEXT = "#text"
CDATA = "#cdata"
COMMENT = "#comment"
INSTRUCTION = "#instruction"
DOCTYPE = "#doctype"
BROKEN = "#broken"  # a piece that is not well formed

# Depth is counted in half levels, because a level of `if` or `func` takes two elements.
HALF_LEVELS = frozenset(("if", "func", "body", "else"))

Placed = tuple["XmlNode", int]


class XmlNode:
    """An element or another piece of XML. `offsets` place its children relative to its own start."""

    __slots__ = (
        "children",
        "clash_free",
        "damaged",
        "expanded",
        "head",
        "height",
        "is_element",
        "kind",
        "length",
        "offsets",
        "reusable",
        "sound",
        "tag",
        "tail",
        "text",
        "usage",
    )

    def __init__(
        self,
        tag: str,
        length: int,
        head: int = 0,
        tail: int = 0,
        children: Sequence["XmlNode"] = (),
        offsets: Sequence[int] = (),
        text: str = "",
        damaged: bool = False,
    ) -> None:
        self.tag = self.kind = tag
        self.is_element = tag[0] != "#"
        self.length = length
        self.head = head  # the length of the start tag
        self.tail = tail  # the length of the end tag, or 0 without one
        self.children = children
        self.offsets = offsets
        self.text = text  # decoded, and trimmed where the language trims it
        self.damaged = damaged  # its own tags are not well formed
        self.expanded = False  # it comes from an entity, and has the span of the reference
        # Two results that depend on the node alone, and are kept once known.
        self.sound = False  # the schema check found no error in it
        self.usage: NameUsage | None = None
        # The names that it computes with, and some typings of them under which it has no clash.
        self.clash_free: tuple[set[str], list[object]] | None = None
        height, reusable = 0, not damaged
        for child in children:
            if child.height > height:
                height = child.height
            if not child.reusable:
                reusable = False
        self.height: int = height + (1 if tag in HALF_LEVELS else 2)
        self.reusable: bool = reusable
        if tag == "sub":
            for child in children:
                if child.is_element:
                    if child.tag in CRITERIA or child.tag in OPERATORS:
                        self.kind = GROUP
                    break

    def placed(self, start: int) -> list[Placed]:
        """The children with their offsets, given the node's own."""
        return [(child, start + offset) for child, offset in zip(self.children, self.offsets, strict=True)]

    def parts(self, start: int) -> list[Placed]:
        """The child elements with their offsets."""
        offsets = self.offsets
        return [(child, start + offsets[i]) for i, child in enumerate(self.children) if child.is_element]

    def meeting(self, start: int, span: Span) -> range:
        """The indexes of the children that meet the span."""
        children, offsets = self.children, self.offsets
        first = bisect_left(offsets, span.start - start)
        while first and start + offsets[first - 1] + children[first - 1].length >= span.start:
            first -= 1
        return range(first, bisect_right(offsets, span.end - start))

    def elements(self) -> list["XmlNode"]:
        return [child for child in self.children if child.is_element]

    def span(self, start: int) -> Span:
        return Span(start, start + self.length)

    def start_tag(self, start: int) -> Span:
        return Span(start, start + (self.head or self.length))

    def content(self, start: int) -> Span:
        return Span(start + self.head, start + self.length - self.tail)

    def tag_names(self, start: int, text: str) -> list[Span]:
        """Where the start tag and the end tag spell the element's name."""
        if self.expanded:
            return []
        places = [start + 1, start + self.length - self.tail + 2] if self.tail else [start + 1]
        return [Span(at, at + len(self.tag)) for at in places if text.startswith(self.tag, at)]

    def text_span(self, start: int, text: str) -> Span:
        """The content of a leaf without the blanks and comments around it."""
        content = self.content(start)
        if self.children:
            pieces = [node.span(at) for node, at in self.placed(start) if node.tag in (TEXT, CDATA)]
            return Span(pieces[0].start, pieces[-1].end) if pieces else Span(content.start, content.start)
        return trimmed(text, content)


def trimmed(text: str, span: Span) -> Span:
    kept = text[span.start : span.end].rstrip(BLANKS)
    end = span.start + len(kept)
    return Span(end - len(kept.lstrip(BLANKS)), end)


def nodes_meeting(
    document: XmlNode, span: Span, enter: Callable[[XmlNode], bool] | None = None
) -> Iterator[tuple[XmlNode, int, XmlNode]]:
    """Each node that meets the span, with its offset and its parent, parents first. `enter` picks parents."""
    pending = [(document, 0, document)]
    while pending:
        found = node, start, _ = pending.pop()
        yield found
        if node.children and (enter is None or enter(node)):
            children, offsets = node.children, node.offsets
            pending += [(children[i], start + offsets[i], node) for i in reversed(node.meeting(start, span))]


def path_to(document: XmlNode, offset: int) -> list[Placed]:
    """The nodes around a cursor, outermost first. An element that is not closed reaches to the next node."""
    node, start = document, 0
    path = [(node, start)]
    while index := bisect_left(node.offsets, offset - start):
        node, start = node.children[index - 1], start + node.offsets[index - 1]
        is_open = node.is_element and node.damaged and not node.tail
        if node.expanded or (offset >= start + node.length and not is_open):
            break
        path.append((node, start))
    return path
