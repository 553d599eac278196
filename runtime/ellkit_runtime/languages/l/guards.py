"""Keeps booleans out of arithmetic, where Python would take them for numbers.

Most slots never hold a boolean unless the debugger puts one there. Their guards stand in the instructions
and are left out of the shortcuts, which the debugger drops after an edit.
"""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

from ellkit_runtime.engine.shortcuts import MadeOnDemand
from ellkit_runtime.program import Call, Instruction, Jump, Return, Shortcut

_PRECAUTION = re.compile(r"\(None if bool is type\((v\d+)\) else \1\)")


def guarded(name: str) -> str:
    """An expression on which arithmetic fails if the slot or temporary holds a boolean."""
    return f"(None if type({name}) is bool else {name})"


def precaution(slot: str) -> str:
    """The same for a slot that the program never gives a boolean. The order of the words tells them apart."""
    return f"(None if bool is type({slot}) else {slot})"


def is_precaution(code: str) -> bool:
    return _PRECAUTION.fullmatch(code) is not None


class WithoutPrecautions(MadeOnDemand):
    """A failed shortcut is redone, so the `writes` get none."""

    def __init__(self, instructions: Sequence[Instruction], writes: Collection[int]) -> None:
        super().__init__(len(instructions))
        self._instructions = instructions
        self._writes = writes

    def _make(self, pc: int) -> Shortcut | None:
        _, _, careful, transfer, _ = self._instructions[pc]
        unguarded = partial(_PRECAUTION.sub, r"\1")
        code, jump = unguarded(careful), _rewritten(transfer, unguarded)
        if (code, jump) == (careful, transfer) or pc in self._writes or isinstance(jump, Return):
            return None
        return Shortcut(pc + 1, code, jump, inferred=True)


def _rewritten(
    transfer: Jump | Call | Return | None, rewrite: Callable[[str], str]
) -> Jump | Call | Return | None:
    if isinstance(transfer, Jump):
        return Jump(transfer.target, rewrite(transfer.condition))
    if isinstance(transfer, Call):
        return Call(transfer.procedure, tuple((slot, rewrite(code)) for slot, code in transfer.arguments))
    return transfer
