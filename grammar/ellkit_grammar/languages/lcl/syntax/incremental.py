"""Cuts a file into chunks of lines, so that an edit costs only the chunk that it falls in.

A chunk of complete constructs is parsed, bound and checked on its own, also inside a long block. The few
other lines, which open or close a long block or are broken, go word by word to the parse of the whole file.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple
from zlib import crc32

from ellkit_grammar.kit.series import Versions, change_between
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.lcl.syntax.lexer import KEYWORDS, is_unclosed, scan
from ellkit_grammar.languages.lcl.syntax.parser import Chunk, Item, PlacedChunk
from ellkit_grammar.text import Source

_USUAL_ROWS = 24
_LONGEST_BLOCK = 120
_SHORT_FILE = 100
_ENDS_IN_COMMENT = attrgetter("ends_in_comment")


class _LineSummary(NamedTuple):
    """What cutting needs to know of a row: a line, or the lines that a comment joins.

    A level is the depth of blocks, counted from the row's start. It only guides, so it may be off.
    """

    lowest_level: int
    last_level: int
    ends_chunk: bool
    ends_in_comment: bool


class _Cutting(NamedTuple):
    """A version's rows as text, and the first row and the text of each chunk."""

    lines: list[str]
    starts: list[int]
    texts: list[str]


class Chunker:
    """Remembers one file's rows and chunks from version to version."""

    def __init__(self) -> None:
        self._rows = UnitCache(_measure)
        self._chunks = UnitCache(Chunk)
        self._row_series = Versions[_LineSummary]()
        self._latest = _Cutting([], [], [])

    def cut(self, source: Source) -> tuple[list[str], list[Chunk]]:
        if len(source.lines) <= _SHORT_FILE:
            texts = [source.text]
        else:
            lines, rows = self._join_comments(source.lines)
            texts = self._texts(lines, rows)
        return texts, self._chunks.units(texts)

    def _texts(self, lines: list[str], rows: list[_LineSummary]) -> list[str]:
        """The chunks are cut again from a little above the edit, until a cut falls where one fell before."""
        old = self._latest
        start, old_stop, stop = change_between(old.lines, lines)
        kept = max(bisect_left(old.starts, start - _LONGEST_BLOCK) - 1, 0)
        starts, texts = old.starts[:kept], old.texts[:kept]
        for first, end in _ranges(rows, old.starts[kept] if kept else 0):
            same = bisect_left(old.starts, first - stop + old_stop)
            if first >= stop and old.starts[same : same + 1] == [first - stop + old_stop]:
                starts += [at + stop - old_stop for at in old.starts[same:]]
                texts += old.texts[same:]
                break
            starts.append(first)
            texts.append("".join(lines[first:end]))
        self._latest = _Cutting(lines, starts, texts)
        return texts

    def _join_comments(self, lines: list[str]) -> tuple[list[str], list[_LineSummary]]:
        rows = self._rows.units(lines)
        joined_lines: list[str] = []
        joined_rows: list[_LineSummary] = []
        done = 0
        for first in self._row_series.series(rows).where(_ENDS_IN_COMMENT):
            if first < done:
                continue
            closing = (
                index
                for index in range(first + 1, len(lines))
                if "*/" in lines[index] and not _measure("/* " + lines[index]).ends_in_comment
            )
            end = next(closing, len(lines) - 1) + 1
            text = "".join(lines[first:end])
            joined_lines += [*lines[done:first], text]
            joined_rows += [*rows[done:first], _measure(text)]
            done = end
        return (joined_lines + lines[done:], joined_rows + rows[done:]) if done else (lines, rows)


def items_of(starts: list[int], chunks: list[Chunk]) -> list[Item]:
    """The input for the parse of the whole file. A header is read word by word, to find its names."""
    items: list[Item] = []
    in_header = False
    for start, chunk in zip(starts, chunks, strict=True):
        placed = PlacedChunk(start, chunk, chunk.kind)
        if in_header or not chunk.complete:
            items += placed.words()
            keywords = [word.kind for word in chunk.words if word.kind in KEYWORDS]
            if keywords:
                in_header = not {"fn", "inline"}.isdisjoint(
                    takewhile(lambda kind: kind != "do", reversed(keywords))
                )
        elif chunk.words:
            items.append(placed)
    return items


def _measure(text: str) -> _LineSummary:
    in_comment = False
    if "/*" in text:
        words, comments = scan(text)
        spellings = [word.text for word in words]
        in_comment = bool(comments) and is_unclosed(text[comments[-1].start : comments[-1].end])
    else:
        spellings = text.partition("//")[0].split()
    lowest = level = 0
    previous = ""
    for keyword in filter(KEYWORDS.__contains__, spellings):
        if keyword in ("end", "else", "do"):
            lowest = min(lowest, level - 1)
            level -= keyword == "end"
        elif previous != "inline":
            level += 1
        previous = keyword
    # Cuts that depend on the text alone stay where they are when lines come and go above them.
    return _LineSummary(lowest, level, crc32(text.encode(errors="replace")) % _USUAL_ROWS == 1, in_comment)


def _ranges(rows: list[_LineSummary], start: int) -> Iterator[tuple[int, int]]:
    """The rows of each chunk. A row that opens or closes too long a block is a chunk of its own."""
    while start < len(rows):
        level = 0
        due = False
        end = index = start
        for lowest, last, ends_chunk, _ in rows[start : start + _LONGEST_BLOCK]:
            if level + lowest < 0:
                break
            index += 1
            level += last
            due = due or ends_chunk
            if not level:
                end = index
                if due:
                    break
        end = max(end, start + 1)
        yield start, end
        start = end
