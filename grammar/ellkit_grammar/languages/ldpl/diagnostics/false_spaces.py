"""Finds no-break spaces and their like in the code of a file that has errors.

They are legal within names, so one may break a line other than its own.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import PASTED_CHARACTERS, pasted_character
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL, Line, LineRole
from ellkit_grammar.languages.ldpl.syntax.recovery import broken_statement
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.problems import Fix, Problem
from ellkit_grammar.text import Edit, Span

_PLAIN = {character: plain for character, (_, plain) in PASTED_CHARACTERS.items() if not plain.strip()}
_AS_PLAIN = str.maketrans(_PLAIN)
_FALSE_SPACE = f"[{''.join(_PLAIN)}]"


class FalseSpaces(NamedTuple):
    """A line with such characters. It `affects_others` if other lines depend on what it was meant to be."""

    problem: Problem
    affects_others: bool


def false_spaces(bound: BoundFile) -> dict[int, FalseSpaces]:
    source = bound.source
    found: dict[int, FalseSpaces] = {}

    def everywhere() -> Fix:
        spans = (span for _, spans in _lines(bound) for span in spans)
        edits = tuple(Edit(span, _PLAIN[source[span]]) for span in spans)
        return Fix("Replace all such spaces in the file", edits)

    def with_second_fix(problem: Problem) -> Problem:
        return problem._replace(fixes=lambda: [*problem.fixes(), *([everywhere()] if len(found) > 1 else [])])

    for index, spans in islice(_lines(bound), MAX_PROBLEMS_PER_FILE + 1):
        meant = Line(source.lines[index].translate(_AS_PLAIN))
        affects_others = bool(meant.words) and (
            meant.role != LineRole.OTHER or broken_statement(meant).flow != Flow.PLAIN
        )
        if problem := pasted_character(source, spans):
            found[index] = FalseSpaces(with_second_fix(problem), affects_others)
    return found


def _lines(bound: BoundFile) -> Iterator[tuple[int, list[Span]]]:
    source = bound.source
    if source.text.isascii():
        return
    unclosed = min((at for at, end in bound.quotes.items() if end == len(bound.lines)), default=-1)
    for found in re.finditer(rf"{_FALSE_SPACE}[^\r\n]*", source.text):
        index = source.line_of(found.start())
        text, start = source.lines[index], source.line_starts[index]
        if bound.lines[index].role == LineRole.QUOTED and not (
            0 <= unclosed < index and Line(text.translate(_AS_PLAIN)).role == LineRole.END_QUOTE
        ):
            continue
        pieces = re.finditer(f"{LITERAL}|#.*|({_FALSE_SPACE})", text)
        if spans := [Span(start + piece.start(), start + piece.end()) for piece in pieces if piece[1]]:
            yield index, spans
