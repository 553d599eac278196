"""Which statement an instruction belongs to, where that is not simply the last one begun."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from ellkit_grammar.text import Location
from ellkit_runtime.program import Call, Jump, Program, Return


class CodeLayout:
    def __init__(self, program: Program) -> None:
        self.instructions = program.instructions

    @cached_property
    def late(self) -> frozenset[int]:
        """The instructions with code that may go on with their statement after a call has returned."""
        calls = [pc for pc in range(len(self.instructions)) if self.call_at(pc)]
        return frozenset(pc for pc in self._following(calls) if self.instructions[pc].code)

    def call_at(self, pc: int) -> Call | None:
        transfer = self.instructions[pc].transfer
        return transfer if isinstance(transfer, Call) else None

    def rest_of_statement(self, pc: int) -> list[int]:
        """The instruction, and all that may follow it in its frame before the next statement."""
        return [pc, *self._following([pc])]

    def location(self, pc: int) -> Location:
        """That of the statement which the instruction begins or follows."""
        stop = next((each for each in range(pc, -1, -1) if self.instructions[each].stop), pc)
        return self.instructions[stop].location

    def _following(self, starts: Iterable[int]) -> set[int]:
        found: set[int] = set()
        pending = list(starts)
        for pc in pending:
            for after in self._successors(pc):
                if (
                    after < len(self.instructions)
                    and not self.instructions[after].stop
                    and after not in found
                ):
                    found.add(after)
                    pending.append(after)
        return found

    def _successors(self, pc: int) -> Iterator[int]:
        transfer = self.instructions[pc].transfer
        if isinstance(transfer, Jump):
            yield transfer.target.pc
        if transfer.condition if isinstance(transfer, Jump) else not isinstance(transfer, Return):
            yield pc + 1
