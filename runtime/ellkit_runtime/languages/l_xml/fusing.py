"""Joins the statements that work on one variable in turn, which is how L-XML spells a formula."""

import re

from ellkit_runtime.builder import Builder
from ellkit_runtime.program import Shortcut

_LONGEST_CHAIN = 8
_STEP = r"(v\d+) = \1 (\S+) (\S+)"


class Chains:
    """One for each block, since nothing jumps into the middle of a run of plain statements."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._first = -1

    def add(self, shortcut: Shortcut) -> None:
        """The statement that is emitted next has this shortcut. It may also lengthen an earlier one."""
        shortcuts, pc = self._builder.shortcuts, self._builder.pc
        shortcuts[pc] = shortcut
        chain = shortcuts.get(self._first)
        if (
            chain
            and chain.end == pc < self._first + _LONGEST_CHAIN
            and (step := re.fullmatch(_STEP, shortcut.code))
        ):
            slot, sign, operand = step.groups()
            target, _, so_far = chain.code.partition(" = ")
            if target == slot != operand and "\n" not in so_far:
                code = f"{slot} = ({so_far}) {sign} {operand}"
                shortcuts[self._first] = Shortcut(pc + 1, code, inferred=chain.inferred or shortcut.inferred)
                return
        self._first = pc
