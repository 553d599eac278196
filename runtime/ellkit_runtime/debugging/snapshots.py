"""Copies of a machine's state.

A snapshot holds each container together with a shallow copy of it, and restoring refills the same
containers. Whatever referred to one, such as a parameter passed by reference, still does.
"""

import sys
from collections.abc import Collection
from itertools import chain, islice
from operator import length_hint
from typing import Any

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.packing import pack_large
from ellkit_runtime.debugging.recording import RecordedWorld

CONTAINERS = (list, dict, bytearray)
_SAMPLE = 64
_SEARCHED_FOR_TEXT = 4096
_SHORT_TEXT = 16
_LONG_TEXT = 2048
_BYTES_PER_CONTAINER = 200


class Snapshot:
    """`edited` marks a state that the user made, which no replay from an earlier one would reach.

    A `compact` one is cheaper to keep while the program runs on, and slower to restore.
    """

    def __init__(
        self, machine: ClockedMachine, world: RecordedWorld, *, edited: bool = False, compact: bool = False
    ) -> None:
        self.edited = edited
        self.tick = machine.tick
        self.bookmark = world.bookmark
        self._pc = machine.pc
        self._frames = machine.frames.copy()
        self._slots = [cell.cell_contents for cell in machine.cells.values()]
        roots = self._slots + [value for frame in self._frames if type(frame) is tuple for value in frame]
        containers = _containers_under(roots)
        self._packed = pack_large(containers, numbers_too=compact)
        self._containers = (
            [each for each in containers if id(each) not in self._packed] if self._packed else containers
        )
        copies = self._copies = [container.copy() for container in self._containers]
        self.size = (
            _size_of(self._frames)
            + _size_of(roots)
            + _size_of_copies(copies)
            + _size_of_texts([[value for value in roots if type(value) is str], *_text_groups(copies)])
            + sum(packed.size for packed in self._packed.values())
            + len(self.bookmark.generator)
        )

    def restore(self, machine: ClockedMachine, world: RecordedWorld) -> None:
        machine.pc, machine.tick = self._pc, self.tick
        machine.frames[:] = self._frames
        for cell, value in zip(machine.cells.values(), self._slots, strict=True):
            cell.cell_contents = value
        for packed in self._packed.values():
            packed.refill()
        for container, copy in zip(self._containers, self._copies, strict=True):
            if isinstance(container, dict):
                container.clear()
                container.update(copy)
            else:
                container[:] = copy
        world.go_to(self.bookmark)


def _containers_under(roots: list[Any]) -> list[Any]:
    found = {}
    pending: list[Any] = [value for value in roots if isinstance(value, CONTAINERS)]
    for container in pending:
        if id(container) not in found:
            found[id(container)] = container
            elements = container.values() if isinstance(container, dict) else container
            if container and isinstance(next(iter(elements)), CONTAINERS):
                pending += elements
    return list(found.values())


def _size_of_copies(copies: list[Any]) -> int:
    """Large containers are all measured; of very many small ones, a sample."""
    small = [copy for copy in copies if len(copy) <= _SAMPLE]
    sample = small[:: len(small) // _SAMPLE + 1]
    estimate = sum(map(_size_of, sample)) * len(small) // max(len(sample), 1)
    large = sum(_size_of(copy) for copy in copies if len(copy) > _SAMPLE)
    return estimate + large + _BYTES_PER_CONTAINER * len(copies)


def _text_groups(copies: list[Any]) -> list[Collection[Any]]:
    """The keys of every map, and the elements of each container that has text among them."""
    groups: list[Collection[Any]] = []
    for copy in copies:
        if isinstance(copy, dict):
            groups += [copy, copy.values()] if type(next(iter(copy.values()), None)) is str else [copy]
        elif isinstance(copy, list) and str in map(type, copy[:: len(copy) // _SEARCHED_FOR_TEXT + 1]):
            groups.append(copy)
    return groups


def _size_of_texts(groups: list[Collection[Any]]) -> int:
    """What `_size_of` leaves out by taking every text for short.

    Unless they are short on average, all are measured, as a sample would miss a few that outweigh the rest.
    """
    if sum(map(length_hint, chain.from_iterable(groups))) <= _SHORT_TEXT * sum(map(len, groups)):
        return 0
    texts = {id(value): value for value in chain.from_iterable(groups) if type(value) is str}
    sizes = [sys.getsizeof(text) for text in texts.values() if len(text) > _SHORT_TEXT]
    # Growing texts leave holes in the heap, about as large as they are.
    return sum(sizes) + sum(size for size in sizes if size >= _LONG_TEXT)


def _size_of(copy: Any) -> int:
    """The copy and the values that it may come to keep alive alone, judged by a sample of them."""
    size = sys.getsizeof(copy)
    if not copy or isinstance(copy, bytearray):
        return size
    if isinstance(copy, dict):
        count = min(len(copy), _SAMPLE)
        sample = [*islice(reversed(copy), count), *islice(reversed(copy.values()), count)]
    else:
        sample = copy[:: len(copy) // _SAMPLE + 1]
        count = len(sample)
    distinct = {id(value): value for value in sample if not isinstance(value, CONTAINERS)}
    return size + sum(map(_size_as_short, distinct.values())) * len(copy) // count


def _size_as_short(value: Any) -> int:
    """The allocator rounds each object up to 16 bytes."""
    return (sys.getsizeof(value[:_SHORT_TEXT] if type(value) is str else value) + 15) & -16
