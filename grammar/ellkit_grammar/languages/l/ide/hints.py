"""Signature help, inlay hints and the notes of hover."""

from collections.abc import Iterator
from dataclasses import dataclass

from ellkit_grammar.facts import Hint, Note, Signature
from ellkit_grammar.languages.l.call_graph import CallGraph
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.text import Span

_ARGUMENT_STARTS = ("NAME", "NUMBER", "STRING", "BOOLEAN", "CALLEE", "OPEN")


def hints(file: LFile, span: Span) -> Iterator[Hint]:
    graph = file.graph
    parsed = graph.parsed
    for place in parsed.places_meeting(span):
        phrase = parsed.phrases[place]
        if not phrase.calls or place <= (body := parsed.body_at(place)).arrow:
            continue
        found = []
        for call in phrase.shape.calls:
            targets = graph.targets(body.number, phrase.words[call.name])
            if len({graph.summaries[target].parameters for target in targets}) != 1:
                continue
            callee = graph.summaries[targets[0]]
            for parameter, word in zip(callee.parameters, call.arguments, strict=False):
                dummy = (
                    len(callee.parameters) == 1 and parameter in callee.unread and parameter != OUTPUT_FILE
                )
                if phrase.words[word] != parameter and not dummy:
                    found.append(Hint(parsed.word_span(place, word).start, f"{parameter}:", "parameter"))
        yield from sorted(found)


def signature(file: LFile, offset: int) -> Signature | None:
    graph = file.graph
    parsed = graph.parsed
    places = parsed.places_on(parsed.line_at(offset))
    place = next((place for place in reversed(places) if parsed.span(place).start < offset), None)
    if place is None or place <= (body := parsed.body_at(place)).arrow:
        return None
    for call in reversed(_open_calls(graph, place, offset)):
        if (meant := graph.meant(body.number, call.name)) is not None:
            parameters = graph.summaries[meant].parameters
            active = min(call.argument, max(len(parameters) - 1, 0))
            return Signature(f"{call.name}({', '.join(parameters)})", parameters, active)
    return None


@dataclass
class _OpenCall:
    """A call whose arguments are being read, or with no name a group in parentheses."""

    name: str
    argument: int  # -1 before the first argument of a call without parentheses
    parenthesised: bool


def _open_calls(graph: CallGraph, place: int, offset: int) -> list[_OpenCall]:
    """The calls around the cursor, outermost first."""
    parsed = graph.parsed
    phrase = parsed.phrases[place]
    calls: list[_OpenCall] = []
    last_end, last_kind, last_word = offset, "", ""
    for index, (word, kind) in enumerate(zip(phrase.words, phrase.shape.word_kinds, strict=True)):
        start, end = parsed.word_span(place, index)
        if start >= offset:
            break
        _pass_word(calls, word, kind, last_word)
        last_end, last_kind, last_word = end, kind, word
    # After a space, the cursor is at the next argument of a call without parentheses.
    if last_end < offset and calls and not calls[-1].parenthesised:
        calls[-1].argument += 1
    elif last_end < offset and last_kind == "NAME" and last_word in graph.declared:
        calls.append(_OpenCall(last_word, 0, False))
    return [call for call in calls if call.argument >= 0]


def _pass_word(calls: list[_OpenCall], word: str, kind: str, word_before: str) -> None:
    """Open, advance or close calls as one word does."""
    if calls and not calls[-1].parenthesised and kind != "_CALL_OPEN":
        if kind in _ARGUMENT_STARTS:
            calls[-1].argument += 1
        else:
            calls.pop()
    if kind == "HEAD":
        calls.append(_OpenCall(word, -1, False))
    elif word == "(":
        calls.append(_OpenCall(word_before if kind == "_CALL_OPEN" else "", 0, True))
    elif word == ")" and calls:
        calls.pop()
    elif word == "," and calls:
        calls[-1] = _OpenCall(calls[-1].name, calls[-1].argument + 1, True)


def note_at(file: LFile, offset: int) -> Note | None:
    binder = file.binder
    for span, symbol, role, _ in binder.references(Span(offset, offset)):
        if role != "read" or symbol.predeclared:
            continue
        number = binder.body_at(span.start)
        family = binder.family(number, symbol.name)
        if number and family and len(family.binders) > 1 and number in file.graph.inheritors[symbol.name]:
            setters = binder.describe(family.binders)
            return Note(span, f"Lookup is dynamic: depending on the callers, this is set by {setters}.")
    return None
