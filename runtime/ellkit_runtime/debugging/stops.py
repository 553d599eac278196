"""Where in a program the debugger can rest."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from ellkit_grammar.text import Location, Source, Span
from ellkit_runtime.engine.regions import loop_ends
from ellkit_runtime.program import Call, Jump, Program


class Site(NamedTuple):
    """A statement, and each instruction that begins it."""

    location: Location
    pcs: tuple[int, ...]


class StopIndex:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._instructions = program.instructions

    @cached_property
    def _by_file(self) -> dict[str, tuple[list[int], dict[int, list[int]]]]:
        files: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for pc, instruction in enumerate(self._instructions):
            if instruction.stop:
                files[instruction.location.source.path][instruction.location.span.start].append(pc)
        return {path: (sorted(stops), stops) for path, stops in files.items()}

    def within(self, source: Source, span: Span) -> list[Site]:
        """The statements that start in the span or at its end."""
        starts, _ = self._by_file.get(source.path, ([], {}))
        found = starts[bisect_left(starts, span.start) : bisect_right(starts, span.end)]
        return [self._site(source, start) for start in found]

    def nearest(self, source: Source, offset: int, *, exact: bool) -> Site | None:
        """The statement for a breakpoint at a column (`exact`), or at the start of a line.

        That is the statement around the place, unless it holds others or, for a line, another starts on the
        line. Otherwise it is the next.
        """
        starts, _ = self._by_file.get(source.path, ([], {}))
        index = bisect_left(starts, offset)
        following = self._site(source, starts[index]) if index < len(starts) else None
        start = following.location.span.start if following else len(source.text) + 1
        if start == offset or (not exact and start <= source.line_span(source.line_of(offset)).end):
            return following
        around = self._site(source, starts[index - 1]) if index else None
        return around if around and offset < around.location.span.end <= start else following

    def first_from(self, pc: int) -> int | None:
        """The first stop that follows an instruction; None if it returns or ends before any."""
        while pc < len(self._instructions):
            _, stop, _, transfer, _ = self._instructions[pc]
            if stop:
                return pc
            if isinstance(transfer, Call):
                pc = transfer.procedure.entry.pc
            elif isinstance(transfer, Jump):
                pc = pc + 1 if transfer.condition else transfer.target.pc
            elif transfer is None:
                pc += 1
            else:
                break
        return None

    def repeats(self, pcs: Iterable[int]) -> bool:
        """Whether a loop comes back to any of these stops."""
        return not {self.first_from(head) for head in loop_ends(self._program)}.isdisjoint(pcs)

    def _site(self, source: Source, start: int) -> Site:
        pcs = self._by_file[source.path][1][start]
        return Site(self._instructions[pcs[0]].location, tuple(pcs))
