"""The formatter. Line breaks carry meaning in L, so it changes only the blanks within and before lines."""

from collections.abc import Iterator

from ellkit_grammar.formatting import gap_edit
from ellkit_grammar.kit.alignment import aligned
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import word_spans
from ellkit_grammar.languages.l.syntax.parser import BEFORE_OPERAND
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)
from ellkit_grammar.text import Edit, Span

_TIGHT_AFTER = {"OPEN", "_CALL_OPEN", "CALLEE", "NEGATE"}
_TIGHT_BEFORE = {"CLOSE", "_CALL_CLOSE", "_COMMA"}
_BEFORE_NEGATION = {*BEFORE_OPERAND, "OPEN", "_CALL_OPEN", "_COMMA", "NEGATE"}


def layout(file: LFile, indent: str) -> list[Edit]:
    return aligned(file.source, _usual_gaps(file, indent))


def _usual_gaps(file: LFile, indent: str) -> Iterator[Edit]:
    parsed = file.parsed
    if parsed.lex_marker:
        return
    source, begin, end = parsed.source, PhraseKind.BEGIN, PhraseKind.END
    continued = {place for body in parsed.bodies for place in range(body.start + 1, body.arrow + 1)}
    depth = done = place = 0
    for line, start in zip(parsed.lines, parsed.line_starts, strict=True):
        spans = word_spans(line.text)
        for phrase in line.phrases:
            depth -= phrase.kind is end
            hanging = place in continued or parsed.is_condition(place)
            before = ""
            for index, kind in zip(phrase.shape.positions, phrase.shape.word_kinds, strict=True):
                gap = Span(done, start + spans[index].start)
                if index:
                    yield Edit(gap, "" if before in _TIGHT_AFTER or kind in _TIGHT_BEFORE else " ")
                else:
                    yield gap_edit(source, gap, " ", indent * (depth + hanging))
                before = "NEGATE" if kind == "MINUS" and (not before or before in _BEFORE_NEGATION) else kind
                done = start + spans[index].end
            depth += phrase.kind is begin
            place += 1
    yield gap_edit(source, Span(done, len(source.text)), "", "")
