"""Edits that the quick fixes of several languages need."""

from ellkit_grammar.text import Edit, Source, Span


def removal(source: Source, span: Span) -> Edit:
    """Remove the span, and its lines too if nothing else is on them."""
    first, last = source.line_of(span.start), source.line_of(span.end)
    start, end = source.line_starts[first], source.line_starts[last] + len(source.lines[last])
    alone = not (source.text[start : span.start] + source.text[span.end : end]).strip()
    return Edit(Span(start, end) if alone else span, "")


def lines_before(source: Source, offset: int, *lines: str) -> Edit:
    """Insert whole lines above the line of `offset`."""
    start = source.line_starts[source.line_of(offset)]
    return Edit(Span(start, start), "".join(line + source.newline for line in lines))


def lines_after(source: Source, offset: int, *lines: str) -> Edit:
    """Insert whole lines below the line of `offset`, or in its place if it is the empty last line."""
    line = source.line_of(offset)
    if not source.lines[line]:
        return lines_before(source, offset, *lines)
    end = source.line_span(line).end
    return Edit(Span(end, end), "".join(source.newline + text for text in lines))
