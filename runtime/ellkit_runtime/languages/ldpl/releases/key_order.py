"""The order in which a compiled program meets a map's keys: that of the hash table of GNU's C++ library.

It follows from the order in which the keys were made, and from the size that the table had when it was
last cleared. Those sizes are kept in a slot, so that going back restores them.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.program import Fault
from ellkit_runtime.world import encode

#: By a map's identity: its number of buckets, and the map itself, so that no other takes that identity.
TableSizes = dict[int, tuple[int, object]]

_BUCKETS = (13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10273, 20753, 42043, 85229, 172933, 351061)
_GROWTH = (*_BUCKETS, 712697, 1447153, 2938679, 5967347, 12117689, 24607243, 49969847, 101473717)
_MULTIPLIER, _SEED, _MASK = 0xC6A4A7935BD1E995, 0xC70F6907, (1 << 64) - 1


def _mixed(value: int) -> int:
    value = value * _MULTIPLIER & _MASK
    return value ^ value >> 47


@lru_cache(maxsize=1 << 14)
def _hash(key: str) -> int:
    """MurmurHash 64A."""
    data = encode(key)
    whole = len(data) & -8
    value = _SEED ^ len(data) * _MULTIPLIER & _MASK
    for at in range(0, whole, 8):
        value = (
            value ^ _mixed(int.from_bytes(data[at : at + 8], "little")) * _MULTIPLIER
        ) * _MULTIPLIER & _MASK
    if data[whole:]:
        value = (value ^ int.from_bytes(data[whole:], "little")) * _MULTIPLIER & _MASK
    return _mixed(value ^ value >> 47)


def _linked(keys: Iterable[str], buckets: int) -> list[str]:
    """A key goes to the front of its bucket, and a new bucket to the front of all."""
    groups: dict[int, list[str]] = {}
    for key in keys:
        groups.setdefault(_hash(key) % buckets, []).append(key)
    return [key for group in groups.values() for key in group][::-1]


def _sizes_of(table: dict[str, Any], cleared: TableSizes) -> list[int]:
    """Each number of buckets that the table has had."""
    first = cleared.get(id(table), _GROWTH)[0]
    sizes = _GROWTH[_GROWTH.index(first) :]
    return [first, *(larger for size, larger in pairwise(sizes) if len(table) > size)]


def keys_of(table: dict[str, Any], cleared: TableSizes) -> tuple[str, ...]:
    keys = list(table)
    for buckets in _sizes_of(table, cleared):
        keys[:buckets] = _linked(keys[:buckets], buckets)
    return tuple(keys)


def _note(table: object, buckets: int, cleared: TableSizes) -> None:
    if buckets == _GROWTH[0]:
        cleared.pop(id(table), None)
    else:
        cleared[id(table)] = buckets, table


def clear(table: dict[str, Any], cleared: TableSizes) -> None:
    _note(table, _sizes_of(table, cleared)[-1], cleared)
    table.clear()


def copy(target: dict[str, Any], source: dict[str, Any], cleared: TableSizes) -> None:
    _note(target, _sizes_of(source, cleared)[0], cleared)
    library.copy_into(target, source)


def replace(target: dict[str, Any], contents: dict[str, str], cleared: TableSizes) -> None:
    cleared.pop(id(target), None)
    target.clear()
    target.update(contents)


def list_keys(target: Any, source: dict[str, Any], cleared: TableSizes) -> None:
    """The target is emptied first, even if it is the source."""
    if isinstance(target, dict):
        clear(target, cleared)
    library.refill(target, keys_of(source, cleared))


def resumed(
    table: dict[str, Any], keys: tuple[str, ...], done: int, cleared: TableSizes
) -> tuple[tuple[str, ...], int]:
    """A loop goes on after the key that it last met, wherever new keys have put that."""
    if len(table) == len(keys) and (done == len(keys) or keys[done] in table):
        return keys, done
    if keys[done - 1] not in table:
        raise Fault("this loop's map has been emptied, and this release would read freed memory")
    now = keys_of(table, cleared)
    return now, now.index(keys[done - 1]) + 1


def visited(elements: list[Any], at: int, length: int) -> Any:
    """An element of a list that had `length` elements when the loop began, and room for a power of two."""
    if not at < len(elements) <= 1 << (length - 1).bit_length():
        change = "shrunk" if at >= len(elements) else "grown"
        raise Fault(f"this loop's list has {change}, and this release would read freed memory")
    return elements[at]
