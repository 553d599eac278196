"""Finds no-break spaces and their like in the code of a file that has errors.

They are legal within names, so one may break a line other than its own.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.suggestions import PASTED_CHARACTERS, pasted_character
from ellkit_grammar.languages.ldpl.binder import Outline
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL, Line
from ellkit_grammar.languages.ldpl.syntax.parser import broken_statement
from ellkit_grammar.problems import Fix, Problem
from ellkit_grammar.text import Edit, Span

_PLAIN = {character: plain for character, (_, plain) in PASTED_CHARACTERS.items() if not plain.strip()}
_AS_PLAIN = str.maketrans(_PLAIN)
_FALSE_SPACE = f"[{''.join(_PLAIN)}]"


class FalseSpaces(NamedTuple):
    """A line with such characters. It is `shaping` if other lines depend on what it was meant to be."""

    problem: Problem
    shaping: bool


def false_spaces(outline: Outline) -> dict[int, FalseSpaces]:
    source = outline.source
    found: dict[int, FalseSpaces] = {}

    def everywhere() -> Fix:
        spans = (span for _, spans in _lines(outline) for span in spans)
        edits = tuple(Edit(span, _PLAIN[source[span]]) for span in spans)
        return Fix("Replace all such spaces in the file", edits)

    def with_second_fix(problem: Problem) -> Problem:
        return problem._replace(fixes=lambda: [*problem.fixes(), *([everywhere()] if len(found) > 1 else [])])

    for index, spans in islice(_lines(outline), MAX_PROBLEMS_PER_FILE + 1):
        meant = Line(source.lines[index].translate(_AS_PLAIN))
        shaping = bool(meant.words) and (meant.role != roles.OTHER or broken_statement(meant).flow != "do")
        if problem := pasted_character(source, spans):
            found[index] = FalseSpaces(with_second_fix(problem), shaping)
    return found


def _lines(outline: Outline) -> Iterator[tuple[int, list[Span]]]:
    source = outline.source
    if source.text.isascii():
        return
    unclosed = min((at for at, end in outline.quotes.items() if end == len(outline.lines)), default=-1)
    for found in re.finditer(rf"{_FALSE_SPACE}[^\r\n]*", source.text):
        index = source.line_of(found.start())
        text, start = source.lines[index], source.line_starts[index]
        if outline.layout[index] == roles.QUOTED and not (
            0 <= unclosed < index and Line(text.translate(_AS_PLAIN)).role == roles.END_QUOTE
        ):
            continue
        pieces = re.finditer(f"{LITERAL}|#.*|({_FALSE_SPACE})", text)
        if spans := [Span(start + piece.start(), start + piece.end()) for piece in pieces if piece[1]]:
            yield index, spans
