"""Symbols, references and tokens."""

from collections.abc import Iterable

from ellkit_grammar.facts import Reference, Symbol, Token, TokenKind
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, XmlNode, nodes_meeting
from ellkit_grammar.languages.l_xml.vocabulary import BUILTINS, ELEMENTS, LITERALS
from ellkit_grammar.text import Span

_TOKEN_KINDS: dict[str, TokenKind] = {"operator": "operator", "type": "type"}


def symbols(file: XmlFile, span: Span | None = None) -> Iterable[Symbol]:
    return file.binder.symbols(span)


def references(file: XmlFile, span: Span) -> Iterable[Reference]:
    return file.binder.references(span)


def tokens(file: XmlFile, span: Span) -> list[Token]:
    source, document = file.source, file.document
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
            found += _literal_tokens(node, start, source.text)
    return sorted((token for token in found if token.span.meets(span)), key=lambda token: token.span)


def _literal_tokens(literal: XmlNode, start: int, text: str) -> list[Token]:
    """One token, or one for each piece of text between comments."""
    kind: TokenKind = "number" if literal.tag in ("int", "float") else "string"
    if not literal.children:
        return [Token(literal.text_span(start, text) if kind == "number" else literal.content(start), kind)]
    return [
        Token(piece.span(at), kind)
        for piece, at in literal.placed(start)
        if piece.text and not piece.is_element
    ]
