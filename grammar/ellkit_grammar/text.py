"""Source text and positions in it.

Everything below the protocols speaks in offsets, counted in code points. Only LF, CRLF and CR end a line.
"""

import re
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

ColumnUnit = Literal["utf-8", "utf-16", "utf-32"]

_FALSE_LINE_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_UNIT_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Span(NamedTuple):
    """The offsets from `start` up to, but not including, `end`."""

    start: int
    end: int

    def shifted(self, distance: int) -> "Span":
        return Span(self.start + distance, self.end + distance)

    def touches(self, offset: int) -> bool:
        """Whether a cursor at `offset` is inside the span or at either edge."""
        return self.start <= offset <= self.end

    def meets(self, other: "Span") -> bool:
        """Whether the two spans overlap or share an edge."""
        return self.start <= other.end and other.start <= self.end


class Edit(NamedTuple):
    span: Span
    text: str


class Source:
    """One version of one file, without its byte-order mark and with its line ends as they were saved.

    `path` identifies the file: its real path, or any other unique text for a document that has none.
    `shown` is the path as the user or the importing file spelt it.
    """

    def __init__(self, path: str, text: str, shown: str | None = None) -> None:
        self.path = path
        self.text = text
        self.shown = shown or path

    def __repr__(self) -> str:
        return f"Source({self.shown!r})"

    def __getitem__(self, span: Span) -> str:
        return self.text[span.start : span.end]

    @property
    def whole(self) -> Span:
        return Span(0, len(self.text))

    @cached_property
    def lines(self) -> list[str]:
        """Each line with its ending. The last has none, so it is empty after a final line break."""
        text = self.text
        if any(character in text for character in _FALSE_LINE_ENDS):
            lines = re.findall(r"[^\r\n]*(?:\r\n|[\r\n])|[^\r\n]+", text)
        else:
            lines = text.splitlines(keepends=True)
        if not text or text[-1] in "\r\n":
            lines.append("")
        return lines

    @cached_property
    def line_starts(self) -> list[int]:
        starts = list(accumulate(map(len, self.lines), initial=0))
        starts.pop()
        return starts

    @cached_property
    def newline(self) -> str:
        """The line ending that inserted text should use."""
        first = self.lines[0]
        return first[len(first.rstrip("\r\n")) :] or "\n"

    def line_of(self, offset: int) -> int:
        """The line that holds `offset`, counted from 0."""
        return bisect_right(self.line_starts, offset) - 1

    def line_text(self, line: int) -> str:
        return self.lines[line].rstrip("\r\n")

    def line_span(self, line: int) -> Span:
        """The line without its ending."""
        start = self.line_starts[line]
        return Span(start, start + len(self.line_text(line)))

    def indentation(self, offset: int) -> str:
        """The blanks that begin the line of `offset`."""
        line = self.line_text(self.line_of(offset))
        return line[: len(line) - len(line.lstrip(" \t"))]

    def position(self, offset: int, unit: ColumnUnit = "utf-32") -> tuple[int, int]:
        """The line and column of `offset`, both counted from 0."""
        line = self.line_of(offset)
        text = self.line_text(line)
        column = min(offset - self.line_starts[line], len(text))
        if unit == "utf-32" or text.isascii():
            return line, column
        codec, width = _UNIT_CODECS[unit]
        return line, len(text[:column].encode(codec, "surrogatepass")) // width

    def offset(self, line: int, column: int, unit: ColumnUnit = "utf-32") -> int:
        """The offset of a position, clamped to the line's content and to the text."""
        if line >= len(self.lines):
            return len(self.text)
        line, column = max(line, 0), max(column, 0)
        text = self.line_text(line)
        if unit != "utf-32" and not text.isascii():
            codec, width = _UNIT_CODECS[unit]

            def units_before(index: int) -> int:
                return len(text[:index].encode(codec, "surrogatepass")) // width

            column = bisect_right(range(len(text) + 1), column, key=units_before) - 1
        return self.line_starts[line] + min(column, len(text))


class Location(NamedTuple):
    source: Source
    span: Span


def apply_edits(text: str, edits: "list[Edit] | tuple[Edit, ...]") -> str:
    """Apply edits that do not overlap. Insertions at one offset keep their order."""
    pieces = []
    done = 0
    for edit in sorted(edits, key=lambda edit: edit.span):
        pieces += [text[done : edit.span.start], edit.text]
        done = edit.span.end
    return "".join([*pieces, text[done:]])
