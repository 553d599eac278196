"""What an editor shows about the elements themselves: colours, folds, signatures and inlay hints."""

from collections.abc import Iterator

from ellkit_grammar.facts import Block, Hint, Signature, Token, TokenKind
from ellkit_grammar.languages.l_xml.syntax.literals import INT, value_of
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, DOCTYPE, Node, nodes_meeting, path_to
from ellkit_grammar.languages.l_xml.vocabulary import (
    BLOCKS,
    BUILTINS,
    COMPARISONS,
    ELEMENTS,
    LITERALS,
    SLOTS,
    STATEMENTS,
)
from ellkit_grammar.text import Source, Span

_TOKEN_KINDS: dict[str, TokenKind] = {"operator": "operator", "type": "type"}
_CHARACTER_NAMES = {9: "tab", 10: "newline", 13: "return", 32: "space"}


def tokens(source: Source, document: Node, span: Span) -> list[Token]:
    found = []
    for node, start, _ in nodes_meeting(document, span):
        if node.expanded:
            continue
        if entry := ELEMENTS.get(node.kind):
            kind = _TOKEN_KINDS.get(entry.category, "keyword")
            found += [Token(name, kind, entry) for name in node.tag_names(start, source.text)]
        if node.tag == COMMENT:
            found.append(Token(node.span(start), "comment"))
        elif node.tag == "exec" and node.text in BUILTINS and len(node.children) < 2:
            found.append(Token(node.text_span(start, source.text), "builtin", BUILTINS[node.text]))
        elif node.tag in LITERALS and node.text:
            kind = "number" if node.tag in ("int", "float") else "string"
            pieces = [
                piece.span(at) for piece, at in node.placed(start) if piece.text and not piece.is_element
            ]
            whole = node.text_span(start, source.text) if kind == "number" else node.content(start)
            found += [Token(piece, kind) for piece in (pieces if node.children else [whole])]
    return sorted((token for token in found if token.span.meets(span)), key=lambda token: token.span)


def statements(document: Node, span: Span) -> Iterator[Span]:
    for node, start, parent in nodes_meeting(document, span):
        if node.kind in STATEMENTS and parent.tag in BLOCKS:
            yield node.span(start)


def blocks(source: Source, parent: Node, start: int) -> Iterator[Block]:
    """Everything that takes more than one line."""
    for node, at in parent.placed(start):
        end = at + node.length
        if source.text.find("\n", at, end) < 0 and source.text.find("\r", at, end) < 0:
            continue
        if node.tag == COMMENT:
            yield Block(Span(at, end), "comment")
        elif node.is_element or node.tag == DOCTYPE:
            yield Block(Span(at, end))
            yield from blocks(source, node, at)


def signature(document: Node, offset: int) -> Signature | None:
    """The form of the statement or comparison around the cursor."""
    for node, start in reversed(path_to(document, offset)):
        if node.tag in BLOCKS:
            return None
        if (node.kind in SLOTS and node.tag not in ("value", "and", "or")) or node.tag in ("func", "if"):
            entry = ELEMENTS[node.kind]
            done = [
                part.tag for part, at in node.parts(start) if at + part.length <= offset and not part.damaged
            ]
            active = len(done) if node.tag != "if" else 2 if "body" in done else 0
            return Signature(entry.form, entry.operands, min(active, len(entry.operands) - 1), entry.help)
    return None


def hints(document: Node, span: Span) -> Iterator[Hint]:
    """The character that an int stands for, where it meets the variable `c`."""
    for node, start, _ in nodes_meeting(document, span):
        if (node.tag == "var" or node.tag in COMPARISONS) and not node.expanded:
            parts = node.parts(start)
            if any(part.tag == "name" and part.text == "c" for part, _ in parts):
                for literal, at in (inner for part, place in parts for inner in part.parts(place)):
                    if name := _character(literal):
                        yield Hint(literal.content(at).end, name)


def _character(literal: Node) -> str:
    if literal.tag != "int" or len(literal.text) > 4 or not INT.fullmatch(literal.text):
        return ""
    code = int(value_of(literal))
    return f"'{chr(code)}'" if 32 < code < 127 else _CHARACTER_NAMES.get(code, "")
