"""Makes one slip at a time in a valid program, and retypes its statements and blocks key by key.

The tokens here are a person's idea of them, kept apart from those of the code that is measured.
"""

import re
import string
from itertools import pairwise
from typing import NamedTuple

from ellkit_grammar.text import Span

_TOKENS = {
    "rlc": r"(?P<comment>;;[^\r\n]*)|[|;]|[^\s|;]+",
    "ldpl": r'(?P<comment>#[^\r\n]*)|"(?:[^"\\\r\n]|\\.)*"|:(?=\S)|[^\s":]+(?::(?!\S))?|\S',
    "lcl": r"(?P<comment>//[^\r\n]*|/\*(?s:.*?)\*/)|\S+",
    "l-xml": r"(?P<comment><!--(?s:.*?)-->|<\?.*?\?>)|<[^<>]*>|[^<>\s](?:[^<>\r\n]*[^<>\s])?|\S",
    "l": r'"[^"]*"|[0-9]+\.[0-9]+|\w+|<-(?=\s*\{)|[:=!<>]=|&&|\|\||\S',
}
_CLOSERS = {
    "rlc": r";",
    "ldpl": r"(?i)END[ \t]+(?:IF|SUB-PROCEDURE|SUB)\b|REPEAT\b|\)",
    "lcl": r"end\b",
    "l-xml": r"</[^<>]*>",
    "l": r"[)}]",
}
KINDS = ("delete", "double", "swap", "misspell", "closer", "quote")


class Slip(NamedTuple):
    """`span` is the part of the original that `text` has wrong."""

    kind: str
    span: Span
    text: str


def token_spans(language, text):
    return [Span(*found.span()) for found in re.finditer(_TOKENS[language], text) if not found.lastgroup]


def same_tokens(language, left, right):
    def tokens(text):
        words = [text[start:end] for start, end in token_spans(language, text)]
        return [word if word[0] == '"' else word.upper() for word in words] if language == "ldpl" else words

    return tokens(left) == tokens(right)


def slip(language, text, chance):
    """None if the program has no place for the kind of slip that chance picks."""
    kind = chance.choice(KINDS)
    places = _places(language, text, kind)
    if not places:
        return None
    span, *second = chance.choice(places)
    old = text[span.start : span.end]
    if kind == "swap":
        new = text[second[0].start : second[0].end] + text[span.end : second[0].start] + old
        span = Span(span.start, second[0].end)
    elif kind == "double":
        new = old + (" " if old[-1].isalnum() or text[span.end : span.end + 1].isspace() else "") + old
    elif kind == "misspell":
        new = _misspelt(old, chance)
    else:
        new = ""
        # Who forgets a token leaves no gap for it, and who deletes one does.
        span = _with_its_blanks(text, span) if kind != "quote" and chance.random() < 0.5 else span
    return Slip(kind, span, text[: span.start] + new + text[span.end :]) if new != old else None


def _places(language, text, kind):
    spans = token_spans(language, text)
    if kind == "swap":
        pairs = pairwise(spans)
        return [(one, other) for one, other in pairs if "\n" not in text[one.start : other.end]]
    if kind == "closer":
        closers = (re.compile(_CLOSERS[language]).match(text, span.start) for span in spans)
        return [(Span(*found.span()),) for found in closers if found]
    if kind == "quote":
        quoted = [span for span in spans if text[span.start] == '"' and language in ("l", "ldpl")]
        return [(Span(at, at + 1),) for span in quoted for at in (span.start, span.end - 1)]
    if kind == "misspell":
        words = (re.compile(r"(?:</?)?([A-Za-z]{2,})").match(text, *span) for span in spans)
        return [(Span(*found.span(1)),) for found in words if found]
    return [(span,) for span in spans]


def _misspelt(word, chance):
    at = chance.randrange(len(word) - 1)
    letter = chance.choice(string.ascii_uppercase if word.isupper() else string.ascii_lowercase)
    last = at + chance.randrange(2)
    return chance.choice(
        [
            word[:last] + word[last + 1 :],
            word[:last] + word[last] + word[last:],
            word[:at] + word[at + 1] + word[at] + word[at + 2 :],
            word[:last] + letter + word[last + 1 :],
        ]
    )


def _with_its_blanks(text, span):
    start = len(text[: span.start].rstrip(" \t"))
    after = re.compile(r"[ \t]*(\r?\n)?").match(text, span.end)
    if start and text[start - 1] != "\n":
        return Span(start, span.end) if after.end() > span.end else span
    return Span(start, after.end()) if after[1] else Span(span.start, after.end())


def typing_places(file):
    """The statements of one line, and the blocks of up to twelve, that have their lines to themselves."""
    source = file.source

    def fills_lines(span, fewest, most):
        first, last = source.line_of(span.start), source.line_of(span.end)
        lines = Span(source.line_starts[first], source.line_span(last).end)
        return fewest <= last - first + 1 <= most and source[lines].strip() == source[span]

    blocks = [block.span for block in file.blocks() if block.kind == "code"]
    edges = {source.line_of(at) for span in blocks if not fills_lines(span, 1, 1) for at in span}
    statements = list(file.statements(source.whole))
    lines = [span for span in statements if fills_lines(span, 1, 1) and source.line_of(span.end) not in edges]
    return lines, sorted({span for span in (*blocks, *statements) if fills_lines(span, 2, 12)})
