"""Puts tags together into a tree, and decides what was meant where they do not pair up."""

import re
from collections.abc import Sequence

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.languages.l_xml.syntax import libxml
from ellkit_grammar.languages.l_xml.syntax.entities import Entities
from ellkit_grammar.languages.l_xml.syntax.lexer import NAME_CHARACTER
from ellkit_grammar.languages.l_xml.syntax.tree import (
    BLANKS,
    BROKEN,
    CDATA,
    COMMENT,
    DOCUMENT,
    HALF_LEVELS,
    TEXT,
    XmlNode,
)
from ellkit_grammar.languages.l_xml.syntax.xml_errors import XmlErrors
from ellkit_grammar.languages.l_xml.vocabulary import (
    BLOCKS,
    CRITERIA,
    ELEMENTS,
    GROUP,
    LEAVES,
    allowed_children,
)
from ellkit_grammar.text import Source, Span

# In half levels. The spare ones are for `root` and for the elements of the innermost statement.
MAX_DEPTH = 2 * MAX_NESTING + 6


class OpenElement:
    """An element whose end tag has not come yet."""

    __slots__ = ("children", "damaged", "depth", "head", "offsets", "start", "tag")

    def __init__(self, tag: str, start: int, head: int, depth: int, damaged: bool = False) -> None:
        self.tag = tag
        self.start = start
        self.head = head
        self.depth = depth
        self.damaged = damaged
        self.children: list[XmlNode] = []
        self.offsets: list[int] = []

    @property
    def start_tag(self) -> Span:
        return Span(self.start, self.start + self.head)

    def end_of_first(self, count: int) -> int:
        """Where the element ends if it keeps that many children."""
        if not count:
            return self.start + self.head
        return self.start + self.offsets[count - 1] + self.children[count - 1].length


def leaf_text(tag: str, text: str) -> str:
    return text if tag in ("string", "char") else text.strip(BLANKS)


class TreeBuilder:
    def __init__(self, source: Source) -> None:
        self.text = source.text
        self.errors = XmlErrors(source)
        self.entities = Entities("", 0)
        self.top = OpenElement(DOCUMENT, 0, 0, 0)
        self.stack = [self.top]
        self._surpluses: dict[str, int] = {}
        self._markup: str | None = None

    def add(self, node: XmlNode, start: int) -> None:
        top = self.top
        top.children.append(node)
        top.offsets.append(start - top.start)

    def add_broken(self, span: Span) -> None:
        self.add(XmlNode(BROKEN, span.end - span.start, damaged=True), span.start)

    def open(self, tag: str, start: int, end: int, damaged: bool = False) -> None:
        self.top = OpenElement(
            tag, start, end - start, self.top.depth + (1 if tag in HALF_LEVELS else 2), damaged
        )
        self.stack.append(self.top)
        if self.top.depth > MAX_DEPTH:
            self.errors.too_deep(Span(start, end))

    def close(self, start: int, end: int, damaged: bool = False) -> None:
        """End the innermost element with the end tag between the two offsets."""
        done = self.stack.pop()
        top = self.top = self.stack[-1]
        text = self._text_of(done, start) if done.tag in LEAVES else ""
        damaged = damaged or done.damaged
        top.children.append(
            XmlNode(
                done.tag, end - done.start, done.head, end - start, done.children, done.offsets, text, damaged
            )
        )
        top.offsets.append(done.start - top.start)

    def end_tag(self, tag: str, span: Span, damaged: bool = False) -> None:
        top = self.top
        if tag == top.tag:
            self.close(*span, damaged)
            return
        # Counting the file's tags tells a missing end tag from a misspelt or spare one.
        opener = next((i for i in range(len(self.stack) - 1, 0, -1) if self.stack[i].tag in (tag, "root")), 0)
        is_spare = self.stack[opener].tag != tag or self.surplus(tag) < 0
        if not is_spare:
            self.close_unfinished(opener)
            self.close(*span, damaged)
            return
        self._surpluses[tag] = self.surplus(tag) + 1
        if self.lacks_end_tag():
            if not damaged:
                self.errors.mismatched(top.tag, top.start_tag, tag, span)
            self._surpluses[top.tag] -= 1
            if top.tag not in ELEMENTS and tag in ELEMENTS:
                top.tag = tag
            self.close(*span, damaged=True)
        else:
            if not damaged:
                self.errors.unmatched(tag, span)
            self.add_broken(span)

    def lacks_end_tag(self) -> bool:
        """Whether the innermost element is of a name that has too few end tags."""
        return len(self.stack) > 1 and self.surplus(self.top.tag) > 0

    def surplus(self, tag: str) -> int:
        """How many more start tags than end tags of this name the file has, less those accounted for."""
        if tag not in self._surpluses:
            if self._markup is None:
                self._markup = re.sub(
                    r"(?s)<!(?:--.*?(?:-->|(\Z))|\[CDATA\[.*?(?:]]>|(\Z)))", _kept, self.text
                )
            name = f"{re.escape(tag)}(?!{NAME_CHARACTER})"
            starts = len(re.findall(f"<{name}(?![^<>]*/>)", self._markup))
            self._surpluses[tag] = starts - len(re.findall(f"</{name}", self._markup))
        return self._surpluses[tag]

    def count_start_tags(self, tag: str, change: int) -> None:
        self._surpluses[tag] = self.surplus(tag) + change

    def close_unfinished(self, keep: int) -> None:
        """End the open elements above index `keep`. What does not fit in one goes to its parent."""
        missing: list[tuple[str, Span, int]] = []
        while len(self.stack) > keep + 1:
            top, parent = self.top, self.stack[-2]
            count = self._children_that_fit(top)
            end = top.end_of_first(count)
            spill = list(zip(top.children[count:], top.offsets[count:], strict=True))
            del top.children[count:], top.offsets[count:]
            self.count_start_tags(top.tag, -1)
            if not count and top.tag == parent.tag and len(self.stack) > keep + 2:
                self.errors.missing_slash(top.tag, top.start_tag)
                self.stack.pop()
                self.close(*top.start_tag, damaged=True)
            else:
                if parent.tag in ("string", "char") and top.tag not in ELEMENTS:
                    self.errors.bare_angle(top.start)
                elif not top.damaged:
                    missing.append(self._robbed(top, count) or (top.tag, top.start_tag, end))
                self.close(end, end, damaged=True)
            shift = top.start - self.top.start
            self.top.children += [node for node, _ in spill]
            self.top.offsets += [offset + shift for _, offset in spill]
        self.errors.unclosed(missing)

    def _robbed(self, element: OpenElement, count: int) -> tuple[str, Span, int] | None:
        """The last child and its likely end, if it has taken an end tag that lines up with the element."""
        margin = self.errors.source.indentation
        found, start = None, element.start
        children: Sequence[XmlNode] = element.children[:count]
        offsets: Sequence[int] = element.offsets[:count]
        while children and (child := children[-1]).tag == element.tag and child.tail:
            outer, start = start, start + offsets[-1]
            end_tag = start + child.length - child.tail
            if not margin(outer) == margin(end_tag) < margin(start):
                break
            end = len(self.text[: min(self._outdent(start), end_tag)].rstrip(BLANKS))
            found, children, offsets = (child.tag, child.start_tag(start), end), child.children, child.offsets
        return found

    def abandon(self, end: int) -> None:
        """End all open elements without an error, when scanning stops early."""
        while len(self.stack) > 1:
            self.close(end, end, damaged=True)

    def _children_that_fit(self, element: OpenElement) -> int:
        kind, children = element.tag, element.children
        if kind == "sub" and next((node.tag for node in children if node.is_element), "") in CRITERIA:
            kind = GROUP
        limit = self._outdent(element.start) - element.start if kind in BLOCKS else len(self.text)
        tags: list[str] = []
        count = 0
        for index, node in enumerate(children):
            if element.offsets[index] >= limit:
                break
            if node.is_element:
                if kind in BLOCKS:
                    fits = node.tag != "else" or kind != "body"
                else:
                    fits = node.tag in allowed_children(kind, tags[-3:])
                    tags.append(node.tag)
                if not fits:
                    break
            if node.tag != COMMENT:
                count = index + 1
        return count

    def _outdent(self, start: int) -> int:
        """Where the next tag begins a line that is indented no more than the indented line of `start`."""
        width = len(self.errors.source.indentation(start))
        found = re.compile(rf"[\r\n][ \t]{{0,{width}}}<").search(self.text, start) if width else None
        return found.start() if found else len(self.text)

    def _text_of(self, leaf: OpenElement, end: int) -> str:
        if any(node.damaged or node.is_element for node in leaf.children):
            return leaf_text(
                leaf.tag, "".join(node.text for node in leaf.children if node.tag in (TEXT, CDATA))
            )
        content = self.entities.substituted(self.text[leaf.start + leaf.head : end])
        return leaf_text(leaf.tag, libxml.decoded(content))


def _kept(comment: re.Match[str]) -> str:
    """A comment or CDATA section that never ends hides no tags."""
    return comment[0] if comment.lastindex else ""
