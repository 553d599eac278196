"""Keeps booleans out of arithmetic, where Python would take them for numbers.

Most slots never hold a boolean unless the debugger puts one there. Their guards stand in the instructions
and are left out of the shortcuts, which the debugger drops after an edit.
"""

import re
from collections.abc import Callable, Collection

from ellkit_runtime.builder import Builder
from ellkit_runtime.program import Call, Instruction, Jump, Return, Shortcut

# Stands before a slot in code that is not finished yet. `resolve_marks` replaces it.
MARK = "?"
_MARKED_SLOT = re.compile(r"\?(v\d+)")


def guarded(name: str) -> str:
    """An expression on which arithmetic fails if the slot or temporary holds a boolean."""
    return f"(None if type({name}) is bool else {name})"


def resolve_marks(builder: Builder, writes: Collection[int]) -> None:
    """Guard each slot that has a MARK before it. A failed shortcut is redone, so the `writes` get none."""
    for pc, instruction in enumerate(builder.instructions):
        code, transfer = instruction.code, instruction.transfer
        quick = _unguarded(code), transfer and _rewritten(transfer, _unguarded)
        if quick == (code, transfer):
            continue
        location, stop, _, _, explain = instruction
        careful = _guarded(code), transfer and _rewritten(transfer, _guarded)
        builder.instructions[pc] = Instruction(location, stop, *careful, explain)
        if pc not in writes and not isinstance(quick[1], Return):
            builder.shortcuts[pc] = Shortcut(pc + 1, quick[0], quick[1], inferred=True)


def _guarded(code: str) -> str:
    parts = _MARKED_SLOT.split(code)
    parts[1::2] = map(guarded, parts[1::2])
    return "".join(parts)


def _unguarded(code: str) -> str:
    return code.replace(MARK, "")


def _rewritten(
    transfer: Jump | Call | Return | None, rewrite: Callable[[str], str]
) -> Jump | Call | Return | None:
    if isinstance(transfer, Jump):
        return Jump(transfer.target, rewrite(transfer.condition))
    if isinstance(transfer, Call):
        return Call(transfer.procedure, tuple((slot, rewrite(code)) for slot, code in transfer.arguments))
    return transfer
