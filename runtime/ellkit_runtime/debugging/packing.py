"""Keeps the contents of a large container as bytes, for a snapshot."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

_LARGE = 1 << 15
_BLANK_PAGE = bytes(_LARGE)
_SAMPLE = 64


def used_pages(memory: bytearray, blank_page: bytes) -> Iterator[tuple[int, bytearray]]:
    """The start and a copy of each page that is not blank."""
    for start in range(0, len(memory), len(blank_page)):
        if not memory.startswith(blank_page, start):
            yield start, memory[start : start + len(blank_page)]


class PackedMemory:
    """Most of a bytearray is never written, so pages of zeros are left out."""

    def __init__(self, memory: bytearray) -> None:
        self._memory = memory
        self._length = len(memory)
        self._pages = dict(used_pages(memory, _BLANK_PAGE))
        self.size = sum(map(sys.getsizeof, self._pages.values()))

    def refill(self) -> None:
        for start in range(0, self._length, _LARGE):
            self._memory[start : start + _LARGE] = self._pages.get(start, _BLANK_PAGE)
        del self._memory[self._length :]


class PackedNumbers:
    """A plain copy would keep each number alive, and the program would need fresh memory for the next."""

    def __init__(self, numbers: list[Any]) -> None:
        import pickle  # Slow to import, and few programs have such a list. It reads only what it wrote here.

        self._numbers = numbers
        self._bytes = pickle.dumps(numbers, pickle.HIGHEST_PROTOCOL)
        self._unpack = pickle.loads
        self.size = len(self._bytes)

    def refill(self) -> None:
        self._numbers.clear()
        self._numbers += self._unpack(self._bytes)


def pack_large(containers: Iterable[Any], *, numbers_too: bool) -> dict[int, PackedMemory | PackedNumbers]:
    """Those of the containers that gain by it, by their identity."""
    packed: dict[int, PackedMemory | PackedNumbers] = {}
    for container in [each for each in containers if len(each) >= _LARGE]:
        if type(container) is bytearray:
            packed[id(container)] = PackedMemory(container)
        elif numbers_too and type(container) is list and _holds_numbers_of_its_own(container):
            packed[id(container)] = PackedNumbers(container)
    return packed


def _holds_numbers_of_its_own(values: list[Any]) -> bool:
    """Where most elements are the same few objects, as in a sieve, a plain copy is quicker."""
    sample = values[:: len(values) // _SAMPLE]
    are_small_numbers = all(type(each) in (int, float) and sys.getsizeof(each) < 64 for each in sample)
    return are_small_numbers and len(set(map(id, sample))) > len(sample) // 2
