"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterator

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.text import Span


def statements(file: LFile, span: Span) -> Iterator[Span]:
    parsed = file.parsed
    for place in parsed.places_meeting(span):
        mark, body = parsed.marks[place], parsed.body_at(place)
        if place <= body.arrow:
            if place == body.start:
                yield parsed.span(place, body.arrow)
        elif mark in (forms.IF, forms.WHILE):
            has_condition = parsed.marks[place + 1 : place + 2] in tuple(forms.SIMPLE_STATEMENTS)
            yield parsed.span(place, place + has_condition)
        elif mark in forms.SIMPLE_STATEMENTS and parsed.marks[place - 1 : place] not in tuple("iw"):
            yield parsed.span(place)


def blocks(file: LFile) -> Iterator[Block]:
    structure = file.parsed.structure
    for begin, start in structure.starts.items():
        yield Block(file.parsed.span(start, structure.ends[begin]))
