"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from ellkit_grammar.facts import Block
from ellkit_grammar.kit.folding import runs_of_lines
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections
from ellkit_grammar.languages.ldpl.syntax.lexer import LineRole
from ellkit_grammar.text import Span


def statements(file: LdplFile, span: Span) -> Iterable[Span]:
    return (file.bound.extent(at) for at in file.lines_at(span) if file.bound.lines[at].words)


def blocks(file: LdplFile) -> Iterator[Block]:
    bound = file.bound

    def between(first: int, last: int) -> Span:
        while last > first and bound.lines[last].role == LineRole.BLANK:
            last -= 1
        return Span(bound.extent(first).start, bound.extent(last).end)

    def sections_of(start: int, sections: Sections, end: int) -> Iterator[Block]:
        for header, following in pairwise([*sorted(sections.headers.values()), end]):
            yield Block(between(start + header, start + following - 1))

    total = len(bound.lines)
    yield from sections_of(0, bound.sections, total)
    for start, sub in bound.subs:
        yield Block(between(start, start + len(sub.lines) - 1))
        yield from sections_of(start, sub.sections, sub.last)
    for start, body in bound.bodies():
        for opener, closer in body.structure.ends.items():
            yield Block(between(start + opener, start + closer))
            for arm, following in pairwise([*body.structure.arms.get(opener, ()), closer]):
                yield Block(between(start + arm, start + following - 1))
    yield from (Block(between(opener, min(end, total - 1))) for opener, end in bound.quotes.items())
    lines = list(enumerate(bound.lines))
    comments = (at for at, line in lines if line.role == LineRole.BLANK and "#" in line.text)
    yield from runs_of_lines(
        file.source, (at for at, line in lines if line.role == LineRole.PREAMBLE), "imports"
    )
    yield from runs_of_lines(file.source, comments, "comment")
