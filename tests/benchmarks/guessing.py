"""Retypes a line key by key, and finds what an editor would show first after each word's first character."""

import re

from ellkit_grammar.text import Span
from ellkit_server.features.completion import filter_text, shortlist

_WORD = re.compile(r"[!@]?[^\W\d][\w-]+")


def wanted_words(file, line, rest):
    """The keywords and known names of a line, each with where it starts. `rest` is what follows the line.

    A word of one character is complete with it, and a name that the text does not hold yet cannot be guessed.
    """
    source = file.source
    span = source.line_span(line)
    for token in file.tokens(span):
        if token.kind in ("keyword", "operator", "type", "constant", "builtin"):
            start, end = max(token.span.start, span.start), min(token.span.end, span.end)
            yield from (Span(*found.span()) for found in _WORD.finditer(source.text, start, end))
    for name, symbol, role, implicit in file.references(span):
        elsewhere = symbol.predeclared or symbol.source.path != source.path
        written = re.search(rf"(?<!\w){re.escape(source[name])}(?!\w)", source.text[: name.start] + rest)
        is_new = role == "declare" or (name == symbol.span and not rest) or not (elsewhere or written)
        if not implicit and not is_new and span.start <= name.start < name.end - 1 < span.end:
            yield name


def shown_first(language, file, offset):
    """The text that the first item starts with, in a list that opens by itself.

    VS Code sorts by how well `filterText` matches, where letter case counts, and only then by `sortText`.
    """
    if not (found := shortlist(language, file, offset, is_unasked=lambda typed: True)):
        return ""
    typed = file.source.text[found.span.start : offset]

    def mismatch(candidate):
        text = filter_text(candidate, typed)
        return not text.startswith(typed), not text.lower().startswith(typed.lower())

    first = min(found.candidates, key=mismatch, default=None)
    return first.label if first else ""


def is_wanted(language, label, word):
    """A label may be a phrase that starts with the word, or the folder that a path starts with."""
    if label.endswith("/"):
        return word.startswith(label)
    first = label.partition(" ")[0].removesuffix(":")
    return language.lexicon().key(first) == language.lexicon().key(word)
