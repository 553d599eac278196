"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterator

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    CONDITION_KEYWORDS,
    SIMPLE_STATEMENTS,
)
from ellkit_grammar.text import Span


def statements(file: LFile, span: Span) -> Iterator[Span]:
    parsed = file.parsed
    for place in parsed.places_meeting(span):
        kind, body = parsed.phrase_kinds[place], parsed.body_at(place)
        if place <= body.arrow:
            if place == body.start:
                yield parsed.span(place, body.arrow)
        elif kind in CONDITION_KEYWORDS:
            has_condition = parsed.kind_at(place + 1) in SIMPLE_STATEMENTS
            yield parsed.span(place, place + has_condition)
        elif kind in SIMPLE_STATEMENTS and not parsed.is_condition(place):
            yield parsed.span(place)


def blocks(file: LFile, span: Span | None = None) -> Iterator[Block]:
    parsed = file.parsed
    lengths = parsed.structure.lengths
    for place in parsed.places_meeting(span or file.source.whole):
        if lengths[place] >= 0:
            yield Block(parsed.span(place, place + lengths[place]))
