"""The formatter. It changes only the blanks between operands, bars, semicolons and comments.

Statements are indented under their tag. RLC has no blocks, so a tag that the author indented under another
is taken to be nested, and stays so. Likewise the author may end a loop by going back to its tag's column.
"""

from collections.abc import Iterator
from enum import IntEnum, auto
from heapq import merge
from typing import NamedTuple

from ellkit_grammar.formatting import gap_edit
from ellkit_grammar.kit.alignment import aligned
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.text import Edit, Span


class _PieceKind(IntEnum):
    TAG = auto()  # the symbol of a `tag` statement
    SYMBOL = auto()  # that of any other
    OPERAND = auto()
    BAR = auto()
    SEMICOLON = auto()
    COMMENT = auto()


class _LayoutPiece(NamedTuple):
    span: Span
    kind: _PieceKind
    name: str = ""  # the tag that the statement declares or jumps to


def layout(file: RlcFile, indent: str) -> list[Edit]:
    return aligned(file.source, _usual_gaps(file, indent), set(file.parsed.comment_starts), may_part=True)


def _usual_gaps(file: RlcFile, indent: str) -> Iterator[Edit]:
    source = file.source
    found = list(_pieces(file))
    if not found:
        yield Edit(source.whole, "")
        return
    end, previous = 0, None
    for piece, depth in zip(found, _depths(file, found), strict=True):
        gap = Span(end, piece.span.start)
        same_line = "" if piece.kind is _PieceKind.SEMICOLON and previous is not _PieceKind.BAR else " "
        if piece.kind is _PieceKind.COMMENT:
            same_line = source[gap] or " "
        yield gap_edit(source, gap, same_line, indent * depth)
        end, previous = piece.span.end, piece.kind
    yield gap_edit(source, Span(end, len(source.text)), "", "")


def _pieces(file: RlcFile) -> Iterator[_LayoutPiece]:
    parsed = file.parsed
    comments = (
        _LayoutPiece(parsed.comment_span(index), _PieceKind.COMMENT) for index in range(len(parsed.comments))
    )
    end = 0
    for piece in merge(_code(file), comments):
        # A comment in the middle of an operand is left as it is, with the operand.
        if piece.span.start >= end:
            end = piece.span.end
            yield piece


def _code(file: RlcFile) -> Iterator[_LayoutPiece]:
    code = file.parsed.code
    for index, statement in enumerate(file.statements):
        symbol, *operands = file.fields_of(index)
        bound = file.bound[index]
        if statement.operation == "tag":
            yield _LayoutPiece(symbol, _PieceKind.TAG, bound.words[0])
        else:
            yield _LayoutPiece(symbol, _PieceKind.SYMBOL, bound.words[-1] if bound.target else "")
        bar = file.starts[index] - 1
        for operand in operands:
            bar = code.index("|", bar + 1)
            yield _LayoutPiece(Span(bar, bar + 1), _PieceKind.BAR)
            if operand.start < operand.end:
                yield _LayoutPiece(operand, _PieceKind.OPERAND)
        end = file.starts[index] + len(statement.text)
        if code.startswith(";", end):
            yield _LayoutPiece(Span(end, end + 1), _PieceKind.SEMICOLON)


class _OpenTags:
    """The tags under which the statements so far are indented."""

    def __init__(self) -> None:
        self.widths: list[int] = []  # the indentation of each, as the author wrote it
        self.jumped_to = ""  # by the latest statement
        self._outermost: str | None = None
        self._previous_width = 0

    def begin_line(self, first: _LayoutPiece, width: int) -> int:
        """The level of a line that begins with a statement, and that the author indented by `width`."""
        widths, is_tag = self.widths, first.kind is _PieceKind.TAG
        ends_loop = self._outermost in (first.name, self.jumped_to) and widths[:1] < [self._previous_width]
        kept = 0 if is_tag or ends_loop else 1
        while len(widths) > kept and widths[-1] >= width:
            widths.pop()
        level = len(widths)
        if is_tag:
            self._outermost = self._outermost if widths else first.name or None
            widths.append(width)
        self._previous_width = width
        return level


def _depths(file: RlcFile, found: list[_LayoutPiece]) -> list[int]:
    """The level of each piece, which matters for those that begin a line."""
    source = file.source
    tags = _OpenTags()
    depths: list[int] = []
    waiting: list[tuple[int, int]] = []  # the comments above the next line of code, with their indentation
    depth = width = 0
    line = -1

    def settle_comments(next_depth: int, next_width: int) -> None:
        for position, own_width in waiting:
            depths[position] = max(depths[position], next_depth) if own_width > next_width else next_depth
        waiting.clear()

    for piece in found:
        begins_line = source.line_of(piece.span.start) != line
        line = source.line_of(piece.span.end)
        if begins_line:
            width = len(source.indentation(piece.span.start).expandtabs(4))
        if piece.kind is _PieceKind.COMMENT:
            if begins_line:
                waiting.append((len(depths), width))
            depths.append(len(tags.widths))
            continue
        starts_statement = piece.kind in (_PieceKind.TAG, _PieceKind.SYMBOL)
        if starts_statement and begins_line:
            depth = tags.begin_line(piece, width)
        if starts_statement:
            tags.jumped_to = piece.name if piece.kind is _PieceKind.SYMBOL else ""
        depths.append(depth if starts_statement else depth + 1)
        settle_comments(depths[-1], width)
    settle_comments(0, 0)
    return depths
