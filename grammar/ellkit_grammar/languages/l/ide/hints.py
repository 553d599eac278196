"""Signature help, inlay hints and the notes of hover."""

from collections.abc import Iterator

from ellkit_grammar.facts import Hint, Note, Signature
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.scopes import Scopes
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.text import Span

_ARGUMENT_STARTS = ("NAME", "NUMBER", "STRING", "BOOLEAN", "CALLEE", "OPEN")


def hints(file: LFile, span: Span) -> Iterator[Hint]:
    scopes = file.scopes
    parsed = scopes.parsed
    for place in parsed.places_meeting(span):
        phrase = parsed.phrases[place]
        if not phrase.calls or place <= (body := parsed.body_at(place)).arrow:
            continue
        found = []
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
                    found.append(Hint(parsed.word_span(place, word).start, f"{parameter}:", "parameter"))
        yield from sorted(found)


def signature(file: LFile, offset: int) -> Signature | None:
    scopes = file.scopes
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


def note_at(file: LFile, offset: int) -> Note | None:
    return file.binder.note_at(offset)
