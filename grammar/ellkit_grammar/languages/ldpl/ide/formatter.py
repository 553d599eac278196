"""The formatter."""

from collections.abc import Iterator
from itertools import pairwise

from ellkit_grammar.formatting import gap_edit
from ellkit_grammar.languages.ldpl.binder import Outline
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.structure import CLOSERS, OPENERS
from ellkit_grammar.text import Edit, Span


def layout(file: LdplFile, indent: str) -> Iterator[Edit]:
    """Sets indentation and the gaps between words. Letter case and the gaps before comments stay."""
    outline = file.outline
    source, depths = outline.source, _depths(outline)
    done = 0
    for index, line in enumerate(outline.lines):
        start, spans = source.line_starts[index], outline.spans(index)
        comment = line.comment(start) if "#" in line.text else None
        if not spans and not comment:
            continue
        pieces = [*spans, comment] if comment else spans
        if done or pieces[0].start or depths[index]:
            yield gap_edit(source, Span(done, pieces[0].start), "", indent * depths[index])
        yield from (Edit(Span(left.end, right.start), " ") for left, right in pairwise(spans))
        done = pieces[-1].start + len(source[pieces[-1]].rstrip(roles.SPACES))
        if index in outline.quotes:
            closer = source.line_span(outline.quotes[index])
            words = source[closer].strip(roles.SPACES)
            first = closer.start + source[closer].index(words)
            yield Edit(Span(closer.start, first), indent * depths[index])
            done = first + len(words)
    yield gap_edit(source, Span(done, len(source.text)), "", "")


def _depths(outline: Outline) -> list[int]:
    """A comment is indented like the code below it, unless that closes the block which holds the comment."""
    lines = outline.lines
    depths = [int(line.role not in roles.HEADERS and line.role != roles.PREAMBLE) for line in lines]
    inner: dict[int, int] = {}

    def indent_body(start: int, body: Body, indexes: range, depth: int) -> None:
        for at in indexes:
            flow = body.statements[at].flow
            if flow in CLOSERS or flow in ("elif", "else"):
                inner[start + at] = depth
                depth -= 1
            depths[start + at] = depth
            depth += flow in OPENERS or flow in ("elif", "else")

    indent_body(0, outline.main, range(outline.first, len(lines)), 1)
    for start, sub in outline.subs:
        depth = 3 if sub.sections.headers else 2
        for at in range(1, sub.first):
            depths[start + at] = 2 if sub.lines[at].role in roles.HEADERS else 3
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
