"""Lays out a file: one level of indentation for each section, sub-procedure and block."""

from collections.abc import Iterator
from itertools import pairwise

from ellkit_grammar.formatting import gap_edit
from ellkit_grammar.kit.alignment import aligned
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, SPACES, LineRole
from ellkit_grammar.languages.ldpl.syntax.statements import ARMS, CLOSERS, OPENERS
from ellkit_grammar.text import Edit, Span


def layout(file: LdplFile, indent: str) -> list[Edit]:
    gaps = list(_usual_gaps(file, indent))
    comments = {end for (_, end), _ in gaps if file.source.text.startswith("#", end)}
    return aligned(file.source, gaps, comments)


def _usual_gaps(file: LdplFile, indent: str) -> Iterator[Edit]:
    """Sets indentation and the gaps between words. Letter case and the gaps before comments stay."""
    bound = file.bound
    source, depths = bound.source, _depths(bound)
    done = 0
    for index, line in enumerate(bound.lines):
        start, spans = source.line_starts[index], bound.spans(index)
        comment = line.comment(start) if "#" in line.text else None
        if not spans and not comment:
            continue
        pieces = [*spans, comment] if comment else spans
        if done or pieces[0].start or depths[index]:
            yield gap_edit(source, Span(done, pieces[0].start), "", indent * depths[index])
        yield from (Edit(Span(left.end, right.start), " ") for left, right in pairwise(spans))
        if spans and comment:
            gap = Span(spans[-1].end, comment.start)
            yield Edit(gap, source[gap])
        done = pieces[-1].start + len(source[pieces[-1]].rstrip(SPACES))
        if index in bound.quotes:
            closer = source.line_span(bound.quotes[index])
            words = source[closer].strip(SPACES)
            first = closer.start + source[closer].index(words)
            yield Edit(Span(closer.start, first), indent * depths[index])
            done = first + len(words)
    yield gap_edit(source, Span(done, len(source.text)), "", "")


def _depths(bound: BoundFile) -> list[int]:
    """A comment is indented like the code below it, unless that closes the block which holds the comment."""
    lines = bound.lines
    depths = [int(line.role not in HEADERS and line.role != LineRole.PREAMBLE) for line in lines]
    inner: dict[int, int] = {}

    def indent_body(start: int, body: Body, indexes: range, depth: int) -> None:
        for at in indexes:
            flow = body.statements[at].flow
            if flow in CLOSERS or flow in ARMS:
                inner[start + at] = depth
                depth -= 1
            depths[start + at] = depth
            depth += flow in OPENERS or flow in ARMS

    indent_body(0, bound.main, range(bound.first, len(lines)), 1)
    for start, sub in bound.subs:
        depth = 3 if sub.sections.headers else 2
        for at in range(1, sub.first):
            depths[start + at] = 2 if sub.lines[at].role in HEADERS else 3
        indent_body(start, sub, range(sub.first, sub.last), depth)
        last = start + len(sub.lines) - 1
        depths[last], inner[last] = 1, depth
    below = 1
    for index in reversed(range(len(lines))):
        if lines[index].words:
            below = inner.get(index, depths[index])
        else:
            depths[index] = below
    return depths
