"""Symbols, references and tokens."""

from collections.abc import Iterable, Iterator

from ellkit_grammar.facts import Reference, Symbol, Token, TokenKind
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import KEYWORDS, kind_of, word_spans, words_of
from ellkit_grammar.languages.l.vocabulary import BY_LABEL
from ellkit_grammar.text import Span

_TOKEN_KINDS: dict[str, TokenKind] = {
    **dict.fromkeys(KEYWORDS.values(), "keyword"),
    **dict.fromkeys(("OR", "AND", "COMPARE", "PLUS", "MINUS", "TIMES", "ASSIGN", "ARROW"), "operator"),
    "BOOLEAN": "constant",
    "NUMBER": "number",
    "STRING": "string",
    "UNCLOSED": "string",
}


def symbols(file: LFile, span: Span | None = None) -> Iterable[Symbol]:
    return file.binder.symbols(span or file.source.whole)


def references(file: LFile, span: Span) -> Iterable[Reference]:
    return file.binder.references(span)


def tokens(file: LFile, span: Span) -> Iterator[Token]:
    parsed = file.parsed
    for number in parsed.lines_meeting(span):
        text, start = parsed.texts[number], parsed.line_starts[number]
        for word, place in zip(words_of(text), word_spans(text), strict=True):
            if kind := _TOKEN_KINDS.get(kind_of(word)):
                yield Token(place.shifted(start), kind, BY_LABEL.get(word))
