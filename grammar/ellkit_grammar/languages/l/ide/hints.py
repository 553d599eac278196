"""Tokens, signature help and inlay hints."""

from collections.abc import Iterator

from ellkit_grammar.facts import Hint, Signature, Token, TokenKind
from ellkit_grammar.languages.l.scopes import Scopes
from ellkit_grammar.languages.l.syntax.lexer import KEYWORDS, OUTPUT_FILE, kind_of, word_spans, words_of
from ellkit_grammar.languages.l.syntax.parsed import Parsed
from ellkit_grammar.languages.l.vocabulary import ENTRIES
from ellkit_grammar.text import Span

_TOKEN_KINDS: dict[str, TokenKind] = {
    **dict.fromkeys(KEYWORDS.values(), "keyword"),
    **dict.fromkeys(("OR", "AND", "COMPARE", "PLUS", "MINUS", "TIMES", "ASSIGN", "ARROW"), "operator"),
    "BOOLEAN": "constant",
    "NUMBER": "number",
    "STRING": "string",
    "UNCLOSED": "string",
}
_ARGUMENT_STARTS = ("NAME", "NUMBER", "STRING", "BOOLEAN", "CALLEE", "OPEN")


def tokens(parsed: Parsed, span: Span) -> Iterator[Token]:
    for number in parsed.lines_meeting(span):
        text, start = parsed.texts[number], parsed.line_starts[number]
        for word, place in zip(words_of(text), word_spans(text), strict=True):
            if kind := _TOKEN_KINDS.get(kind_of(word)):
                yield Token(place.shifted(start), kind, ENTRIES.get(word))


def parameter_hints(scopes: Scopes, span: Span) -> Iterator[Hint]:
    parsed = scopes.parsed
    for place in parsed.places_meeting(span):
        phrase = parsed.phrases[place]
        if not phrase.calls or place <= (body := parsed.body_at(place)).arrow:
            continue
        hints = []
        for call in phrase.form.calls:
            targets = scopes.targets(body.number, phrase.words[call.name])
            if len({scopes.summaries[target].parameters for target in targets}) != 1:
                continue
            callee = scopes.summaries[targets[0]]
            for parameter, word in zip(callee.parameters, call.arguments, strict=False):
                dummy = (
                    len(callee.parameters) == 1 and parameter in callee.unread and parameter != OUTPUT_FILE
                )
                if phrase.words[word] != parameter and not dummy:
                    hints.append(Hint(parsed.word_span(place, word).start, f"{parameter}:", "parameter"))
        yield from sorted(hints)


def signature(scopes: Scopes, offset: int) -> Signature | None:
    parsed = scopes.parsed
    line = parsed.line_at(offset)
    places = range(parsed.first_places[line], parsed.first_places[line + 1])
    place = next((place for place in reversed(places) if parsed.span(place).start < offset), None)
    if place is None or place <= (body := parsed.body_at(place)).arrow:
        return None
    for name, active in reversed(_open_calls(scopes, place, offset)):
        if (meant := scopes.meant(body.number, name)) is not None:
            parameters = scopes.summaries[meant].parameters
            return Signature(
                f"{name}({', '.join(parameters)})", parameters, min(active, max(len(parameters) - 1, 0))
            )
    return None


def _open_calls(scopes: Scopes, place: int, offset: int) -> list[tuple[str, int]]:
    """The calls around the cursor, outermost first, each with the number of the argument there."""
    parsed = scopes.parsed
    phrase = parsed.phrases[place]
    # Each entry is a name, its arguments so far, and whether a parenthesis ends it. A group has no name.
    calls: list[tuple[str, int, bool]] = []
    last_end, last_kind, last_word = offset, "", ""
    for index, (word, kind) in enumerate(zip(phrase.words, phrase.form.kinds, strict=True)):
        start, end = parsed.word_span(place, index)
        if start >= offset:
            break
        if calls and not calls[-1][2] and kind != "_CALL_OPEN":
            name, count, _ = calls.pop()
            if kind in _ARGUMENT_STARTS:
                calls.append((name, count + 1, False))
        if kind == "HEAD":
            calls.append((word, -1, False))
        elif word == "(":
            calls.append((last_word if kind == "_CALL_OPEN" else "", 0, True))
        elif word == ")" and calls:
            calls.pop()
        elif word == "," and calls:
            calls[-1] = calls[-1][0], calls[-1][1] + 1, True
        last_end, last_kind, last_word = end, kind, word
    if last_end < offset and calls and not calls[-1][2]:
        calls[-1] = calls[-1][0], calls[-1][1] + 1, False
    elif last_end < offset and last_kind == "NAME" and last_word in scopes.declared:
        calls.append((last_word, 0, False))
    return [(name, count) for name, count, _ in calls if count >= 0]
