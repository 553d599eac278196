"""Parsing in small units, so that an edit costs only the units that it touches.

A unit is a line, a statement or a top-level chunk. What is made of it depends on its text alone and holds
spans relative to it, so it can be reused wherever that text appears.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate
from typing import Generic, TypeVar

from ellkit_grammar.kit.series import change_between
from ellkit_grammar.text import Span

Key = TypeVar("Key", bound=Hashable)
Unit = TypeVar("Unit")

_SPARE_ENTRIES = 256


class UnitCache(dict[Key, Unit], Generic[Key, Unit]):
    """Remembers what `make` returns for each key. Keep one per file, in `Loader.memo`."""

    def __init__(self, make: Callable[[Key], Unit]) -> None:
        super().__init__()
        self._make = make
        self._latest: tuple[Sequence[Key], list[Unit]] = [], []

    def __missing__(self, key: Key) -> Unit:
        unit = self[key] = self._make(key)
        return unit

    def units(self, keys: Sequence[Key]) -> list[Unit]:
        """The units of one version of the file. Those of older versions are dropped as they pile up.

        `keys` must not be changed afterwards.
        """
        old_keys, units = self._latest
        start, old_stop, stop = change_between(old_keys, keys)
        units = units.copy()
        units[start:old_stop] = map(self.__getitem__, keys[start:stop])
        if self.is_crowded(len(keys)):
            self.clear()
            self.update(zip(keys, units, strict=True))
        self._latest = keys, units
        return units.copy()

    def forget(self, keys: Iterable[Key]) -> None:
        """Have these units made anew."""
        for key in keys:
            del self[key]
            self._latest = [], []

    def is_crowded(self, in_use: int) -> bool:
        return len(self) > in_use + _SPARE_ENTRIES


def starts_of(texts: Sequence[str]) -> list[int]:
    """The offset of each of the pieces that a text was cut into."""
    return list(accumulate(map(len, texts), initial=0))[:-1]


def units_meeting(starts: Sequence[int], span: Span) -> range:
    """The indexes of the units that overlap the span or share an edge with it."""
    return range(max(bisect_left(starts, span.start) - 1, 0), bisect_right(starts, span.end))
