"""Passes over a file's units that cost only what an edit changed.

Two versions of a file share most of their units, at the start and at the end. A **series** takes the results
of the last version's passes and works out again only the part between. A pass is known by its function, which
must be the same object each time and must depend on nothing but the unit.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, chain, compress, count
from typing import Any, Generic, NamedTuple, TypeVar

Unit = TypeVar("Unit")
Item = TypeVar("Item")

_PIECE = 100  # units
_MOST_CHANGES = 6


class Change(NamedTuple):
    """What was from `start` up to `old_stop` is now from `start` up to `stop`."""

    start: int
    old_stop: int
    stop: int


def change_between(old: Sequence[object], new: Sequence[object]) -> Change:
    shortest = min(len(old), len(new))
    start = _shared_length(old, new, shortest, from_end=False)
    end = _shared_length(old, new, shortest - start, from_end=True)
    return Change(start, len(old) - end, len(new) - end)


def _changes(old: Sequence[object], new: Sequence[object]) -> list[Change]:
    """A few units may be replaced far apart, as when a name changes its meaning."""
    whole = change_between(old, new)
    if len(old) != len(new):
        return [whole]
    starts = range(whole.start, whole.stop, _PIECE)
    pieces = [slice(start, min(start + _PIECE, whole.stop)) for start in starts]
    found = [Change(each.start, each.stop, each.stop) for each in pieces if old[each] != new[each]]
    return found if len(found) <= _MOST_CHANGES else [whole]


def _shared_length(old: Sequence[object], new: Sequence[object], limit: int, *, from_end: bool) -> int:
    """How many items, up to `limit`, the two share at one end."""
    shared, step = 0, 1 << max(limit.bit_length() - 4, 0)
    while step:
        end = shared + step
        piece = slice(-end, -shared or None) if from_end else slice(shared, end)
        if end <= limit and old[piece] == new[piece]:
            shared = end
        else:
            step >>= 1
    return shared


class Series(Generic[Unit]):
    """The units of one version. Neither they nor the results may be changed."""

    def __init__(self, units: Sequence[Unit] = (), earlier: "Series[Unit] | None" = None) -> None:
        self.units = units
        self._results: dict[tuple[Callable[..., Any], Callable[[Unit], Any]], Any] = {}
        if earlier and earlier._results:
            self._results = earlier._results.copy()
            for change in _changes(earlier.units, units):
                gone, come = earlier.units[change.start : change.old_stop], units[change.start : change.stop]
                for (renew, function), result in self._results.items():
                    self._results[renew, function] = renew(result, function, change, gone, come)

    def where(self, test: Callable[[Unit], object]) -> list[int]:
        """The indexes of the units that pass the test."""
        return self._result(_where, test, list[int]())

    def still(self, test: Callable[[Unit], object]) -> list[int]:
        """The same, for a test that a unit may stop passing, and then need never be asked again."""
        found = self._results[_where, test] = [at for at in self.where(test) if test(self.units[at])]
        return found

    def counts(self, items: Callable[[Unit], Iterable[Item]]) -> Counter[Item]:
        """How often each item occurs among those of all the units."""
        return self._result(_counts, items, Counter[Item]())

    def joined(self, items: Callable[[Unit], Sequence[Item]]) -> tuple[list[Item], list[int]]:
        """The items of all the units, and the index of each unit's first, with their number at the end."""
        return self._result(_joined, items, (list[Item](), [0]))

    def _result(self, renew: Callable[..., Item], function: Callable[[Unit], Any], empty: Item) -> Item:
        if (renew, function) not in self._results:
            whole = Change(0, 0, len(self.units))
            self._results[renew, function] = renew(empty, function, whole, (), self.units)
        result: Item = self._results[renew, function]
        return result


class Versions(Generic[Unit]):
    """Makes each series of a file from the one before. Keep it in `Loader.memo`."""

    def __init__(self) -> None:
        self.latest: Series[Unit] = Series()

    def series(self, units: Sequence[Unit]) -> Series[Unit]:
        self.latest = Series(units, self.latest)
        return self.latest


def _where(
    found: list[int],
    test: Callable[[Unit], object],
    change: Change,
    gone: Sequence[Unit],
    come: Sequence[Unit],
) -> list[int]:
    later = _moved(found[bisect_left(found, change.old_stop) :], len(come) - len(gone))
    return [
        *found[: bisect_left(found, change.start)],
        *compress(count(change.start), map(test, come)),
        *later,
    ]


def _counts(
    found: Counter[Item],
    items: Callable[[Unit], Iterable[Item]],
    change: Change,
    gone: Sequence[Unit],
    come: Sequence[Unit],
) -> Counter[Item]:
    found = found.copy()
    found.update(chain.from_iterable(map(items, come)))
    for item, times in Counter(chain.from_iterable(map(items, gone))).items():
        found[item] -= times
        if not found[item]:
            del found[item]
    return found


def _joined(
    found: tuple[list[Item], list[int]],
    items: Callable[[Unit], Sequence[Item]],
    change: Change,
    gone: Sequence[Unit],
    come: Sequence[Unit],
) -> tuple[list[Item], list[int]]:
    (joined, starts), parts = found, list(map(items, come))
    first, stop = starts[change.start], starts[change.old_stop]
    joined, own = joined.copy(), list(accumulate(map(len, parts), initial=first))
    joined[first:stop] = chain.from_iterable(parts)
    if own != starts[change.start : change.old_stop + 1]:
        starts = starts[: change.start] + own + _moved(starts[change.old_stop + 1 :], own[-1] - stop)
    return joined, starts


def _moved(indexes: list[int], distance: int) -> list[int]:
    return [index + distance for index in indexes] if distance else indexes
