"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from ellkit_grammar.facts import Block
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections
from ellkit_grammar.text import Span


def statements(file: LdplFile, span: Span) -> Iterable[Span]:
    return (file.outline.extent(at) for at in file.lines_at(span) if file.outline.lines[at].words)


def blocks(file: LdplFile) -> Iterator[Block]:
    outline = file.outline

    def between(first: int, last: int) -> Span:
        while last > first and outline.lines[last].role == roles.BLANK:
            last -= 1
        return Span(outline.extent(first).start, outline.extent(last).end)

    def sections_of(start: int, sections: Sections, end: int) -> Iterator[Block]:
        for header, following in pairwise([*sorted(sections.headers.values()), end]):
            yield Block(between(start + header, start + following - 1))

    total = len(outline.lines)
    yield from sections_of(0, outline.sections, total)
    bodies: list[tuple[int, Body]] = [(0, outline.main), *outline.subs]
    for start, sub in outline.subs:
        yield Block(between(start, start + len(sub.lines) - 1))
        yield from sections_of(start, sub.sections, sub.last)
    for start, body in bodies:
        for opener, closer in body.structure.ends.items():
            yield Block(between(start + opener, start + closer))
            for arm, following in pairwise([*body.structure.arms.get(opener, ()), closer]):
                yield Block(between(start + arm, start + following - 1))
    yield from (Block(between(opener, min(end, total - 1))) for opener, end in outline.quotes.items())
    kinds = ["#" if line.role == roles.BLANK and "#" in line.text else line.role for line in outline.lines]
    for kind, group in groupby(range(total), key=kinds.__getitem__):
        if kind in ("#", roles.PREAMBLE) and len(run := list(group)) > 1:
            first = outline.source.line_starts[run[0]]
            span = Span(first + len(outline.source.indentation(first)), outline.source.line_span(run[-1]).end)
            yield Block(span, "comment" if kind == "#" else "imports")
