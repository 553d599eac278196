"""A tolerant XML scanner. It gives every node a span, and a tree to any text."""

import re
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.languages.l_xml.syntax import lexer, libxml
from ellkit_grammar.languages.l_xml.syntax.entities import PREDEFINED, BadEntity, Entities
from ellkit_grammar.languages.l_xml.syntax.incremental import ReusableNodes
from ellkit_grammar.languages.l_xml.syntax.recovery import MAX_DEPTH, TreeBuilder, leaf_text
from ellkit_grammar.languages.l_xml.syntax.tree import (
    CDATA,
    COMMENT,
    DOCTYPE,
    DOCUMENT,
    INSTRUCTION,
    TEXT,
    XmlNode,
    trimmed,
)
from ellkit_grammar.languages.l_xml.syntax.xml_errors import GiveUp
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Source, Span

_PLAIN_PIECE = re.compile(lexer.PLAIN_PIECE)
_OTHER_PLAIN_PIECE = re.compile(lexer.OTHER_PLAIN_PIECE)
_DELIMITED = (
    ("<!--", "-->", COMMENT, "comment"),
    ("<![CDATA[", "]]>", CDATA, "CDATA section"),
    ("<?", "?>", INSTRUCTION, "processing instruction"),
)


class Scanned(NamedTuple):
    text: str
    document: XmlNode
    problems: list[Problem]
    well_formed: bool  # lxml has accepted the text, or it is so plain that there is no doubt


def scan(source: Source, previous: Scanned | None = None) -> Scanned:
    """The tree of the text, which shares what it can with that of the previous version."""
    text = source.text
    scanner = XmlScanner(source)
    document = scanner.run(previous and ReusableNodes(previous.document, previous.text, text))
    # Anything but one element at the top is reported by the schema check.
    tops = [node for node in document.children if node.is_element or node.tag in (TEXT, CDATA)]
    if scanner.errors.count or len(tops) != 1 or not tops[0].is_element:
        return Scanned(text, document, scanner.errors.problems, False)
    if scanner.is_plain and (not scanner.reused_edges or (previous and previous.well_formed)):
        return Scanned(text, document, [], True)
    if previous and previous.well_formed and not scanner.entities.declared:
        # lxml has seen the reused elements, so an empty one stands in for each run of them.
        edges = [0, *scanner.reused_edges, len(text)]
        if not libxml.first_error(
            "<x/>".join(text[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True))
        ):
            return Scanned(text, document, [], True)
    error = libxml.first_error(text)
    if error:
        scanner.errors.refused_by_libxml(*error)
    return Scanned(text, document, scanner.errors.problems, not error)


class XmlScanner(TreeBuilder):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.reused_edges: list[int] = []
        #: Whether all that it has read was plain pieces.
        self.is_plain = True
        self._position = 0
        self._expansions: dict[str, list[XmlNode] | None] = {}
        # After an error in the entities as a whole, the references that fail with it are not reported.
        self._bad_doctype = False

    def run(self, reuse: ReusableNodes | None) -> XmlNode:
        try:
            self._scan(reuse)
            self.close_unfinished(0)
        except GiveUp:
            self.abandon(max(self._position, self.top.end_of_first(len(self.top.children))))
        return XmlNode(DOCUMENT, len(self.text), children=self.top.children, offsets=self.top.offsets)

    def _scan(self, reuse: ReusableNodes | None) -> None:
        text, size = self.text, len(self.text)
        reusable_from = reuse.next_start() if reuse else size + 1
        leaves: dict[str, XmlNode] = {}
        position = 0
        while match := _PLAIN_PIECE.match(text, position):
            piece, value, leaf, content, opened, closed = match.groups()
            position = match.end()
            start = position - len(piece)
            top = self.top
            if start >= reusable_from and reuse and top.depth:
                taken = reuse.take(start, MAX_DEPTH - top.depth, top.start)
                reusable_from = reuse.next_start()
                if taken:
                    top.children += taken[0]
                    top.offsets += taken[1]
                    position = top.end_of_first(len(top.children))
                    self.reused_edges += (start, position)
                    continue
            if leaf:
                node = leaves.get(piece)
                if node is None:
                    node = leaves[piece] = _plain_leaf(leaf, content, bool(value))
                top.children.append(node)
                top.offsets.append(start - top.start)
            elif opened:
                self.open(opened, start, position)
            elif closed == top.tag:
                self.close(start, position)
            elif start == size:
                return
            elif self.errors.count >= MAX_PROBLEMS_PER_FILE:
                raise GiveUp
            else:
                position = self._position = self._other_piece(start)

    def _other_piece(self, start: int) -> int:
        """Scan it, and return its end."""
        end = self._markup_at(start) if self.text[start] == "<" else self._text_at(start)
        self.is_plain = self.is_plain and _OTHER_PLAIN_PIECE.fullmatch(self.text, start, end) is not None
        return end

    def _markup_at(self, start: int) -> int:
        """Scan the piece that begins with `<`, and return its end."""
        text = self.text
        if text.startswith(("<!", "<?"), start):
            return self._declaration_at(start)
        if match := re.compile(lexer.START_TAG).match(text, start):
            if match[0].endswith("/>"):
                self.add(XmlNode(match[1], len(match[0]), len(match[0])), start)
            else:
                self.open(match[1], *match.span())
        elif match := re.compile(lexer.END_TAG).match(text, start):
            self.end_tag(match[1], Span(*match.span()))
        else:
            return self._broken_tag_at(start)
        return match.end()

    def _broken_tag_at(self, start: int) -> int:
        if leaf := re.compile(lexer.LEAF_WITHOUT_BRACKET).match(self.text, start):
            self.errors.broken_tag(Span(*leaf.span()), "", leaf[1])
            self.open(leaf[1], *leaf.span(), damaged=True)
            return leaf.end()
        match = re.compile(lexer.BROKEN_TAG).match(self.text, start)
        assert match
        slash, tag = match[1], match[2]
        span = trimmed(self.text, Span(*match.span()))
        spaced = self.text[start + 1 + len(slash) : start + 2 + len(slash)] in (" ", "\t")
        if not slash and self.top.tag in ("string", "char"):
            span = Span(start, start + 1)
            self.errors.bare_angle(start)
            self.add_broken(span)
        elif not tag:
            self.errors.syntax(span, "this tag has no name", "to write the character `<` in text, use `&lt;`")
            if slash and self.lacks_end_tag():
                self.close(*span, damaged=True)
            else:
                self.add_broken(span)
        else:
            self.errors.broken_tag(span, slash, tag)
            if spaced:
                self.count_start_tags(tag, -1 if slash else 1)
            if slash:
                self.end_tag(tag, span, damaged=True)
            elif self.surplus(tag) <= 0 and not match[0].endswith("/>"):
                self.open(tag, *span, damaged=True)
            else:
                self.add_broken(span)
        return span.end

    def _declaration_at(self, start: int) -> int:
        text = self.text
        for opener, closer, tag, what in _DELIMITED:
            if text.startswith(opener, start):
                inside = start + len(opener)
                end = text.find(closer, inside)
                if end < 0:
                    self.errors.unclosed_text(what, Span(start, inside), closer)
                    return self._skip_to_next_tag(start, "</" if tag == CDATA else "<")
                errors = self.errors.count
                self._check_delimited(tag, start, Span(inside, end))
                node = XmlNode(tag, end + len(closer) - start, damaged=self.errors.count > errors)
                node.text = text[inside:end] if tag == CDATA else ""
                self.add(node, start)
                return start + node.length
        match = re.compile(lexer.DOCTYPE_DECLARATION).match(text, start)
        if match is None:
            self._bad_doctype = text.startswith("<!DOCTYPE", start)
            if self._bad_doctype:
                self.errors.syntax(Span(start, start + 9), "this DOCTYPE is not well formed")
                top = re.compile(r"<[^!?]").search(text, start + 1)
                self.add_broken(trimmed(text, Span(start, top.start() if top else len(text))))
                return top.start() if top else len(text)
            self.errors.syntax(
                Span(start, start + 2), "`<!` begins nothing here", "a comment begins with `<!--`"
            )
            return self._skip_to_next_tag(start)
        if len(self.stack) > 1 or any(node.is_element or node.tag == DOCTYPE for node in self.top.children):
            self.errors.syntax(Span(start, start + 9), "a file can have only one DOCTYPE, before `<root>`")
            self.add_broken(Span(*match.span()))
            return match.end()
        self.entities = Entities(match[0], len(text))
        if error := libxml.first_error(match[0] + "<root/>"):
            self._bad_doctype = True
            self.errors.refused_by_libxml(min(start + error[0], match.end() - 1), error[1])
        self.add(XmlNode(DOCTYPE, len(match[0])), start)
        return match.end()

    def _check_delimited(self, tag: str, start: int, inside: Span) -> None:
        text = self.text
        if tag == COMMENT and (dashes := text.find("--", inside.start, inside.end + 1)) >= 0:
            self.errors.syntax(
                Span(dashes, dashes + 2), "a comment cannot hold `--`", "put a space between them"
            )
        elif illegal := re.compile(f"[{lexer.ILLEGAL}]").search(text, *inside):
            self.errors.illegal_character(Span(*illegal.span()), ord(illegal[0]))
        elif tag == INSTRUCTION and re.match(r"xml\s", text[inside.start : inside.start + 4]):
            if self.top.children or len(self.stack) > 1:
                self.errors.syntax(Span(start, start + 5), "the XML declaration must come first in the file")
            elif not text[slice(*inside)].isascii():
                self.errors.syntax(inside, "the XML declaration can hold only ASCII characters")

    def _skip_to_next_tag(self, start: int, opener: str = "<") -> int:
        end = self._next_tag(start + 1, opener)
        self.add_broken(trimmed(self.text, Span(start, end)))
        return end

    def _next_tag(self, start: int, opener: str = "<") -> int:
        found = self.text.find(opener, start)
        return found if found >= 0 else len(self.text)

    def _text_at(self, start: int) -> int:
        """Scan character data up to the next tag, and return its end."""
        end = self._next_tag(start)
        errors = self.errors.count
        has_entity = damaged = False
        for match in re.compile(lexer.SPECIAL_TEXT).finditer(self.text, start, end):
            span = Span(*match.span())
            if self.errors.count >= MAX_PROBLEMS_PER_FILE:
                damaged = True
                break
            if match[3] is None:
                self._check_character(match, span)
            elif match[3] not in PREDEFINED:
                has_entity = True
                try:
                    nodes = self._entity_nodes(match[3], len(match[0]))
                except BadEntity as error:
                    damaged = True
                    if not self._bad_doctype:
                        self.errors.bad_entity(span, str(error), self.entities.declared)
                        self._bad_doctype = self.entities.exhausted
                    continue
                if nodes is not None:
                    self._add_text(Span(start, span.start), damaged or self.errors.count > errors, True)
                    for node in nodes:
                        self.add(node, span.start)
                    start = span.end
        self._add_text(Span(start, end), damaged or self.errors.count > errors, has_entity)
        return end

    def _add_text(self, span: Span, damaged: bool, has_entity: bool) -> None:
        span = trimmed(self.text, span)
        if written := self.text[span.start : span.end]:
            text = written if damaged else libxml.decoded(self.entities.substituted(written))
            node = XmlNode(TEXT, len(written), text=text, damaged=damaged)
            node.reusable = not (damaged or has_entity)
            self.add(node, span.start)

    def _check_character(self, match: re.Match[str], span: Span) -> None:
        if match[0] in ("&", "]]>"):
            self.errors.unescaped(span, "&amp;" if match[0] == "&" else "]]&gt;")
            return
        digits = (match[1] or match[2] or "").lstrip("0")[:8]
        number = int(digits or "0", 10 if match[1] else 16) if match.lastindex else ord(match[0])
        if number > 0x10FFFF or re.match(f"[{lexer.ILLEGAL}]", chr(number)):
            self.errors.illegal_character(span, number)

    def _entity_nodes(self, name: str, length: int) -> list[XmlNode] | None:
        """What one reference to an entity adds to the tree; None if that is only text."""
        expansion = self.entities.use(name)
        if name not in self._expansions:
            scanned = scan(Source("", f"<root>{expansion}</root>"))
            if not scanned.well_formed:
                raise BadEntity(f"the content of `&{name};` is not well-formed XML")
            root = scanned.document.children[0]
            self._expansions[name] = (
                [_expanded(node, length) for node in root.children] if root.elements() else None
            )
        nodes = self._expansions[name]
        if nodes and self.top.depth + max(node.height for node in nodes) > MAX_DEPTH + 4:
            raise BadEntity(f"the elements of `&{name};` are nested too deeply here")
        return nodes


def _plain_leaf(tag: str, content: str, in_value: bool) -> XmlNode:
    head = len(tag) + 2
    leaf = XmlNode(tag, 2 * head + 1 + len(content), head, head + 1, (), (), leaf_text(tag, content))
    if not in_value:
        return leaf
    return XmlNode(
        "value", leaf.length + len("<value></value>"), len("<value>"), len("</value>"), (leaf,), (7,)
    )


def _expanded(node: XmlNode, length: int) -> XmlNode:
    """A copy of the node in which everything has the span of the entity's reference."""
    children = [_expanded(child, length) for child in node.children]
    copy = XmlNode(node.tag, length, 0, 0, children, [0] * len(children), node.text)
    copy.expanded, copy.reusable = True, False
    return copy
