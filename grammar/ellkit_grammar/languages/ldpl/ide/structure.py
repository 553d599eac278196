"""The statements of a file, and what an editor can fold."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

from ellkit_grammar.facts import Block
from ellkit_grammar.kit.folding import runs_of_lines
from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.blocks import BlockStructure
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections
from ellkit_grammar.languages.ldpl.syntax.lexer import Line, LineRole
from ellkit_grammar.text import Span

#: For each line on which folds begin, how many lines further each of them ends.
Folds = dict[int, list[int]]

_BODY_FOLDS: WeakKeyDictionary[BlockStructure, Folds] = WeakKeyDictionary()


def statements(file: LdplFile, span: Span) -> Iterable[Span]:
    return (file.bound.extent(at) for at in file.lines_at(span) if file.bound.lines[at].words)


def blocks(file: LdplFile, span: Span | None = None) -> Iterator[Block]:
    bound, span = file.bound, span or file.source.whole
    lines, wanted = bound.lines, file.lines_at(span)
    tables = [(0, file_folds(bound), wanted), (0, body_folds(bound.main.structure), wanted)]
    for start, sub in bound.subs_meeting(wanted):
        own = range(max(wanted.start, start), min(wanted.stop, start + len(sub.lines)))
        tables.append((start, body_folds(sub.structure, sub), own))
    for start, folds, firsts in tables:
        for first in firsts:
            for length in folds.get(first - start, ()):
                last = last_written(lines, first, first + length)
                yield Block(Span(bound.extent(first).start, bound.extent(last).end))
    yield from runs_of_lines(file.source, span, lambda at: lines[at].role == LineRole.PREAMBLE, "imports")
    yield from runs_of_lines(
        file.source, span, lambda at: "#" in lines[at].text and lines[at].role == LineRole.BLANK, "comment"
    )


def file_folds(bound: BoundFile) -> Folds:
    """Those of the file's sections and QUOTE blocks."""
    total = len(bound.lines)
    quotes = ((opener, min(end, total - 1)) for opener, end in bound.quotes.items())
    return _folds([*_sections(bound.sections, total), *quotes])


def body_folds(structure: BlockStructure, sub: SubProcedure | None = None) -> Folds:
    """Those of the main body or of a sub-procedure, in its own line numbers."""
    if (folds := _BODY_FOLDS.get(structure)) is None:
        pairs = [(0, len(sub.lines) - 1), *_sections(sub.sections, sub.last)] if sub else []
        pairs += structure.ends.items()
        for opener, arms in structure.arms.items():
            if opener in structure.ends:
                pairs += [(arm, after - 1) for arm, after in pairwise([*arms, structure.ends[opener]])]
        folds = _BODY_FOLDS[structure] = _folds(pairs)
    return folds


def _sections(sections: Sections, end: int) -> Iterator[tuple[int, int]]:
    return ((header, after - 1) for header, after in pairwise([*sorted(sections.headers.values()), end]))


def _folds(pairs: Iterable[tuple[int, int]]) -> Folds:
    folds: Folds = {}
    for first, last in pairs:
        folds.setdefault(first, []).append(last - first)
    return folds


def last_written(lines: Sequence[Line], first: int, last: int) -> int:
    """A fold ends above the blank lines and comments at its end."""
    while last > first and lines[last].role == LineRole.BLANK:
        last -= 1
    return last
