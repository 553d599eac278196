"""Moves and writes text in the manner of the file that it is in, for the refactorings of all languages."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import count, pairwise

from ellkit_grammar.kit.edits import removal
from ellkit_grammar.text import Edit, Source, Span, apply_edits

_LINES_SAMPLED = 500


def without_blanks_around(source: Source, span: Span) -> Span:
    """A span of blanks alone becomes a cursor at its end."""
    kept = source[span].lstrip()
    start = span.end - len(kept)
    return Span(start, start + len(kept.rstrip()))


def usual_indent(source: Source) -> str | None:
    """The commonest step by which a line is indented further than the one above."""
    lines = [line for line in source.lines[:_LINES_SAMPLED] if line.strip()]
    margins = [line[: len(line) - len(line.lstrip(" \t"))] for line in lines]
    steps = Counter(inner[len(outer) :] for outer, inner in pairwise(margins) if inner.startswith(outer))
    del steps[""]
    return max(steps, key=steps.__getitem__, default=None)


def fresh_name(stem: str, is_taken: Callable[[str], bool]) -> str:
    names = (f"{stem}{number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if not is_taken(name))


def text_before(source: Source, offset: int) -> str:
    """What stands on the line before the offset."""
    return source.text[source.line_starts[source.line_of(offset)] : offset]


def text_after(source: Source, offset: int) -> str:
    return source.text[offset : source.line_span(source.line_of(offset)).end]


def starts_line(source: Source, offset: int) -> bool:
    return not text_before(source, offset).strip()


def edited(source: Source, span: Span, edits: Iterable[Edit]) -> str:
    """The text of the span after edits within it."""
    return apply_edits(source[span], [Edit(edit.span.shifted(-span.start), edit.text) for edit in edits])


def moved(
    source: Source, span: Span, margin: str, edits: Sequence[Edit] = (), verbatim: Sequence[Span] = ()
) -> str:
    """The text of the span, edited, for a place whose line begins with `margin`.

    Lines that start in a `verbatim` span, such as a string, keep their blanks.
    """
    old, kept = source.indentation(span.start), [*verbatim, *(edit.span for edit in edits)]
    shifts = []
    for line in range(source.line_of(span.start) + 1, source.line_of(span.end) + 1):
        start = source.line_starts[line]
        if source.lines[line].strip() and not any(each.start < start <= each.end for each in kept):
            width = min(len(source.indentation(start)), len(old), span.end - start)
            shifts.append(Edit(Span(start, start + width), margin))
    return edited(source, span, [*shifts, *edits])


def insertion(offset: int, text: str) -> Edit:
    return Edit(Span(offset, offset), text)


def own_line_at(source: Source, offset: int) -> str:
    """A line break, and the margin of the offset's line."""
    return source.newline + source.indentation(offset)


def statement_before(source: Source, offset: int, text: str, gap: str = " ") -> Edit:
    """Put a statement before the one at `offset`: on a line of its own if that has one, else with a gap."""
    return insertion(offset, text + (own_line_at(source, offset) if starts_line(source, offset) else gap))


def deletion(source: Source, span: Span) -> Edit:
    """Remove the span with its line, or else with the blanks on one side."""
    if (whole := removal(source, span)).span != span:
        return whole
    before, after = text_before(source, span.start), text_after(source, span.end)
    if after.strip():
        return Edit(Span(span.start, span.end + len(after) - len(after.lstrip())), "")
    return Edit(Span(span.start - len(before) + len(before.rstrip()), span.end), "")


def exchange(source: Source, first: Span, second: Span) -> list[Edit]:
    return [Edit(first, source[second]), Edit(second, source[first])]


def with_comments_above(source: Source, offset: int, comment_ending: Callable[[int], Span | None]) -> int:
    """The start of the comments directly above a statement, or else its own.

    `comment_ending` gives the comment that ends at an offset, if one does.
    """
    while starts_line(source, offset) and (line := source.line_of(offset)):
        above = without_blanks_around(source, source.line_span(line - 1))
        comment = comment_ending(above.end) if above.start < above.end else None
        if not comment or not starts_line(source, comment.start):
            break
        offset = comment.start
    return offset


def definition_before(source: Source, offset: int, lines: Sequence[str]) -> Edit:
    """Put a definition and a blank line before what starts at `offset`. Its first line has no margin."""
    newline = source.newline
    return insertion(offset, newline.join(lines) + newline * 2 + source.indentation(offset))
