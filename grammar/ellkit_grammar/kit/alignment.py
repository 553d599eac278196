"""Keeps the columns that an author aligned, while a formatter tidies all other blanks.

A formatter says what each gap usually holds. A **column** is a set of pieces, on lines near each other, that
correspond and that blanks brought to one place: their starts, or the ends of literals. Its gaps are set so
that the pieces line up again after the rest of their lines has changed. No column is ever made up, so text
whose gaps are all as usual stays as it is.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from ellkit_grammar.rendering import display_width
from ellkit_grammar.text import Edit, Source, Span

_TAB = 4
# How many lines of code apart two comments or two equal words may be. Other pieces must be neighbours.
_REACH = 4
_MOST_ROUNDS = 8
_LITERAL = re.compile(r'[-+]?\.?\d|"')


@dataclass
class _Cell:
    """A gap within a line, and the piece after it."""

    span: Span
    gap: str
    usual: str
    text: str
    is_comment: bool
    may_widen: bool

    @property
    def keeps_any_gap(self) -> bool:
        return self.is_comment and self.gap == self.usual


@dataclass
class _Row:
    """A line of code. `head` is its first piece."""

    indent: str
    new_indent: str
    head: str
    cells: list[_Cell] = field(default_factory=list)


class _Stop(NamedTuple):
    """A cell as it stands. `at` is where its piece starts."""

    row: int
    position: int
    cell: _Cell
    at: int
    gap_width: int


class _Column(NamedTuple):
    stops: list[_Stop]
    by_ends: bool


def aligned(
    source: Source, edits: Iterable[Edit], comments: Container[int] = (), may_part: bool = False
) -> list[Edit]:
    """A formatter's edits, one for each gap and in order, with the gaps of columns changed.

    `comments` holds the offsets at which comments start. `may_part` says that blanks mean nothing between
    pieces that usually touch.
    """
    edits = list(edits)
    if all(source[edit.span] == edit.text for edit in edits):
        return edits
    rows = list(_rows(source, edits, comments, may_part))
    # Tidying may break a column up. A later round sees that, as formatting a second time would.
    for _ in range(_MOST_ROUNDS):
        if not _Round(rows).lay_out():
            break
    gaps = {cell.span: cell.gap for row in rows for cell in row.cells}
    return [Edit(edit.span, gaps.get(edit.span, edit.text)) for edit in edits]


def _rows(source: Source, edits: list[Edit], comments: Container[int], may_part: bool) -> Iterator[_Row]:
    for line, found in groupby(edits, key=lambda edit: source.line_of(edit.span.end)):
        start, end = source.line_span(line)
        gaps = [edit for edit in found if edit.span.end < end]
        indent = new_indent = source.indentation(start)
        if gaps and gaps[0].span.start <= start:
            new_indent = re.split(r"[\r\n]", gaps.pop(0).text)[-1]
        start += len(indent)
        if start == end or start in comments:
            continue
        ends = [*(edit.span.start for edit in gaps), end]
        row = _Row(indent, new_indent, source.text[start : ends[0]])
        for (span, usual), piece_end in zip(gaps, ends[1:], strict=True):
            text = source.text[span.end : piece_end].rstrip(" \t")
            row.cells.append(
                _Cell(span, source[span], usual, text, span.end in comments, may_part or usual != "")
            )
        yield row


def _after(at: int, text: str) -> int:
    """The place that text reaches from `at`."""
    first, *rest = text.split("\t")
    at += display_width(first)
    for part in rest:
        at += _TAB - at % _TAB + display_width(part)
    return at


class _Round:
    """Finds the columns of the rows as they stand, and then sets every gap."""

    def __init__(self, rows: list[_Row]) -> None:
        self._rows = rows
        self._gaps = [[cell.usual for cell in row.cells] for row in rows]

    def lay_out(self) -> bool:
        """Whether anything changed."""
        stops = list(self._stops())
        literals = self._columns([stop for stop in stops if _LITERAL.match(stop.cell.text)], by_ends=True)
        taken = {stop[:2] for column in literals for stop in column.stops}
        others = self._columns([stop for stop in stops if stop[:2] not in taken], by_ends=False)
        for column in sorted([*literals, *others], key=self._order):
            self._line_up(column)
        changed = False
        for row, gaps in zip(self._rows, self._gaps, strict=True):
            changed |= row.indent != row.new_indent or gaps != [cell.gap for cell in row.cells]
            row.indent = row.new_indent
            for cell, gap in zip(row.cells, gaps, strict=True):
                cell.gap, cell.usual = gap, gap if cell.keeps_any_gap else cell.usual
        return changed

    def _stops(self) -> Iterator[_Stop]:
        for number, row in enumerate(self._rows):
            end = _after(0, row.indent + row.head)
            for position, cell in enumerate(row.cells):
                at = _after(end, cell.gap)
                if cell.may_widen:
                    yield _Stop(number, position, cell, at, at - end)
                end = _after(at, cell.text)

    def _place(self, stop: _Stop, by_ends: bool) -> tuple[str | None, int]:
        """Comments line up on the page. Code lines up from its indentation, with lines of its own depth."""
        if stop.cell.is_comment:
            return None, stop.at
        row = self._rows[stop.row]
        return row.new_indent, stop.at + display_width(stop.cell.text) * by_ends - _after(0, row.indent)

    def _order(self, column: _Column) -> tuple[bool, int]:
        depth, at = self._place(column.stops[0], column.by_ends)
        return depth is None, at

    def _columns(self, stops: list[_Stop], by_ends: bool) -> list[_Column]:
        by_place = defaultdict(list)
        for stop in stops:
            by_place[self._place(stop, by_ends)].append(stop)
        runs = (run for found in by_place.values() for run in _runs(found))
        return [_Column(run, by_ends) for run in runs if _is_meant(run, by_ends)]

    def _line_up(self, column: _Column) -> None:
        """The column goes as far left as it can, with the room to spare that the author left."""
        stops, is_comment = column.stops, column.stops[0].cell.is_comment
        ends = [self._end_before(stop) for stop in stops]
        leads = [display_width(stop.cell.text) * column.by_ends for stop in stops]
        least = [min(stop.gap_width, 1) if is_comment else len(stop.cell.usual) for stop in stops]
        spare = max(min(stop.gap_width - width for stop, width in zip(stops, least, strict=True)), 0)
        place = max(map(sum, zip(ends, least, leads, strict=True))) + spare
        for stop, end, lead in zip(stops, ends, leads, strict=True):
            fits = _after(end, stop.cell.gap) == place - lead
            self._gaps[stop.row][stop.position] = stop.cell.gap if fits else " " * (place - lead - end)

    def _end_before(self, stop: _Stop) -> int:
        row, gaps = self._rows[stop.row], self._gaps[stop.row][: stop.position]
        cells = (gap + cell.text for gap, cell in zip(gaps, row.cells, strict=False))
        return _after(0, "".join([row.new_indent, row.head, *cells]))


def _runs(stops: list[_Stop]) -> list[list[_Stop]]:
    """Sorts the stops at one place into runs of pieces that correspond."""
    runs: list[list[_Stop]] = []
    by_word: dict[str, tuple[int, list[_Stop]]] = {}
    previous: _Stop | None = None
    run: list[_Stop] = []
    for stop in stops:
        word = "" if stop.cell.is_comment else stop.cell.text.casefold()
        if word in by_word and stop.row - by_word[word][0] <= _REACH:
            run = by_word[word][1]
        elif previous is None or previous[:2] != (stop.row - 1, stop.position):
            runs.append(run := [])
        run.append(stop)
        by_word[word], previous = (stop.row, run), stop
    return runs


def _is_meant(run: list[_Stop], by_ends: bool) -> bool:
    """Whether it took blanks to line the pieces up."""
    widths = {stop.gap_width for stop in run}
    if run[0].cell.is_comment:
        return len(run) > 1 and max(widths) > 1
    if by_ends and len({stop.at for stop in run}) == 1:
        return False
    # Gaps of one width line nothing up, so they must be too wide for a slip.
    padded = len(widths) > 1 or (len(run) > 1 and min(widths) > 2)
    return padded and any(stop.cell.gap != stop.cell.usual for stop in run)
