"""Finds the blocks that lack a closer, and where each was meant to end, by the indentation.

Pairing each closer with the innermost opener blames the outermost block for a closer that is missing from
an inner one. A closer that lines up with a block further out shows which one was skipped.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple


class BlockRole(Enum):
    OPENER = auto()
    DIVIDER = auto()  # such as `else`
    CLOSER = auto()
    CONTENT = auto()


class BlockMark(NamedTuple):
    """A word or a line. `margin` is the indentation of its line.

    `family` tells blocks apart that have different closers. Without one, a mark goes with any block.
    """

    role: BlockRole
    margin: int
    starts_line: bool = True
    family: str = ""


def unclosed_blocks(marks: Sequence[BlockMark], missing: int) -> list[tuple[int, int]]:
    """At most `missing` openers, inner ones first, each with the mark before which its closer belongs."""
    found: list[tuple[int, int]] = []
    stack: list[int] = []
    for index, mark in enumerate(marks):
        if mark.role is BlockRole.OPENER:
            stack.append(index)
        elif mark.role is not BlockRole.CONTENT and stack:
            for _ in range(_skipped(marks, stack, mark, missing - len(found))):
                found.append((stack.pop(), index))
            if mark.role is BlockRole.CLOSER:
                stack.pop()
    found += [(opener, len(marks)) for opener in reversed(stack)][: missing - len(found)]
    ends: dict[int, int] = {}
    for opener, limit in found:
        ends[opener] = _end_of(marks, opener, limit, ends)
    return list(ends.items())


def _skipped(marks: Sequence[BlockMark], stack: Sequence[int], closer: BlockMark, most: int) -> int:
    """How many of the open blocks lie inside the one that the closer or divider belongs to."""
    openers = [marks[at] for at in stack[: -most - 2 : -1]]
    fitting = [count for count, opener in enumerate(openers) if closer.family in ("", opener.family)]
    if not fitting or not closer.starts_line or openers[fitting[0]].margin <= closer.margin:
        return fitting[0] if fitting else 0
    return next((count for count in fitting if openers[count].margin == closer.margin), fitting[0])


def _end_of(marks: Sequence[BlockMark], opener: int, limit: int, inner_ends: dict[int, int]) -> int:
    """The first line outside the block's indentation, unless the text shows no sign of being indented."""
    own, depth, index = marks[opener].margin, 0, opener + 1
    while index < limit:
        role, margin, starts_line, _ = marks[index]
        if starts_line and not depth and margin + (role is BlockRole.DIVIDER) <= own:
            has_content = index > opener + 1 and marks[index - 1].role is not BlockRole.DIVIDER
            return index if has_content or len({mark.margin for mark in marks}) > 1 else limit
        if index in inner_ends:
            index = inner_ends[index]
            continue
        depth += (role is BlockRole.OPENER) - (role is BlockRole.CLOSER)
        index += 1
    return limit
