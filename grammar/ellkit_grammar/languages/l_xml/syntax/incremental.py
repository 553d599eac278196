"""Finds the parts of the previous version's tree that an edit left alone.

A well-formed element depends on its own text only, so the scanner may take it over wherever it meets it.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from ellkit_grammar.kit.series import change_between
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode


class _SiblingRun(NamedTuple):
    """The children `first` to `last` of a node whose offsets count from `base` in the new text."""

    parent: XmlNode
    base: int
    first: int
    last: int


class ReusableNodes:
    def __init__(self, document: XmlNode, old: str, new: str) -> None:
        self._edit_start, self._edit_end, _ = change_between(old, new)
        self._shift = len(new) - len(old)
        self._beyond = len(new) + 1
        self._runs: list[_SiblingRun] = []
        for node, start in document.placed(0):
            self._collect(node, start)
        self._runs.reverse()

    def next_start(self) -> int:
        """No node before this offset can be taken."""
        if not self._runs:
            return self._beyond
        run = self._runs[-1]
        return run.base + run.parent.offsets[run.first]

    def take(self, position: int, room: int, origin: int) -> tuple[Sequence[XmlNode], list[int]] | None:
        """The siblings that start at `position`, if no higher than `room`, with offsets from `origin`."""
        while self._runs:
            parent, base, first, last = self._runs[-1]
            index = bisect_left(parent.offsets, position - base, first, last + 1)
            if index > last:
                self._runs.pop()
                continue
            if base + parent.offsets[index] != position or not parent.children[index].is_element:
                return None
            self._runs.pop()
            if parent.height > room:
                return None
            shift = base - origin
            return parent.children[index : last + 1], [at + shift for at in parent.offsets[index : last + 1]]
        return None

    def _collect(self, node: XmlNode, start: int) -> None:
        children, offsets = node.children, node.offsets
        if node.expanded or not children:
            return
        before = bisect_left(offsets, self._edit_start - start)
        if before and start + offsets[before - 1] + children[before - 1].length > self._edit_start:
            before -= 1
        after = bisect_left(offsets, self._edit_end - start)
        damaged = [] if node.reusable else [i for i, child in enumerate(children) if not child.reusable]
        first = 0
        # Each run ends before a child that must be scanned again, or where the edit begins.
        for stop in sorted({*damaged, *range(before, after + 1), len(children)}):
            self._add(node, start if first < after else start + self._shift, first, stop - 1)
            first = stop
            if stop < len(children) and (before <= stop < after or not children[stop].reusable):
                self._collect(children[stop], start + offsets[stop])
                first += 1

    def _add(self, parent: XmlNode, base: int, first: int, last: int) -> None:
        # Text at the end of a run might go on in the new version.
        while last >= first and not parent.children[last].is_element:
            last -= 1
        if last >= first:
            self._runs.append(_SiblingRun(parent, base, first, last))
