"""Weaves an observer's code into a program, which then runs as fast as any other.

A tap sees the code of each instruction and shortcut when the engine first wants it, and returns the code to
run in its place. Loops, inlined calls and fused statements all stay. The names that a tap adds begin with
`tap`, so that they meet no temporary.
"""

from collections.abc import Sequence
from typing import Any

from ellkit_runtime.engine.shortcuts import MadeOnDemand
from ellkit_runtime.program import Call, Fusing, Instruction, Jump, Program, Return, Shortcut

#: In a tap's code: the moment of the last statement that the instruction or shortcut has begun or is part of.
MOMENT = "tap_moment"
#: In a tap's code: the depth of calls, those that are inlined included.
DEPTH = "tap_depth"
#: What MOMENT is worked out from: the clock, as the engine has it where the code stands.
CLOCK = "tap_clock"
#: A shortcut that has changed nothing yet may do this, and its instructions then run one by one.
UNFUSE = "raise InterruptedError"

_Transfer = Jump | Call | Return | None


class Tap:
    """The code that it is given ends by evaluating the transfer's condition or arguments; see `passed`."""

    def reach(self, span: range) -> int:
        """Where a shortcut over these instructions must end, at the latest."""
        return span.stop

    def plain(self, pc: int, code: str) -> str:
        return code

    def fused(self, span: range, code: str) -> str | None:
        """None leaves the shortcut out. If the code fails, `plain` sees the same instructions again."""
        return code


def passed(index: int) -> str:
    """The name that holds an argument of a call, at the end of the code that a tap is given."""
    return f"tap_passed{index}"


def lines(*parts: str) -> str:
    return "\n".join(filter(None, parts))


def woven(program: Program, tap: Tap) -> Program:
    return program._replace(
        instructions=_Instructions(program.instructions, tap), shortcuts=_Shortcuts(program, tap)
    )


def hoisted(code: str, transfer: _Transfer) -> tuple[str, Any]:
    """The same instruction, with nothing left in its transfer that could fail or change anything."""
    if isinstance(transfer, Jump) and transfer.condition:
        return lines(code, f"tap_taken = {transfer.condition}"), Jump(transfer.target, "tap_taken")
    if isinstance(transfer, Call):
        numbered = list(enumerate(transfer.arguments))
        code = lines(code, *(f"{passed(index)} = {value}" for index, (_, value) in numbered))
        return code, Call(transfer.procedure, tuple((slot, passed(index)) for index, (slot, _) in numbered))
    return code, transfer


def _joined(code: str, transfer: _Transfer, tapped: str, statements: int) -> tuple[str, Any]:
    """`statements` is how many the code begins that the clock does not show yet."""
    whole, simple = hoisted(code, transfer)
    if tapped.endswith(whole) and whole:
        # Nothing follows the transfer's expressions, which are quicker where they were.
        tapped, simple = tapped.removesuffix(whole) + code, transfer
    return tapped.replace(MOMENT, f"({CLOCK} + {statements - 1}.0)").rstrip("\n"), simple


class _Instructions(Sequence[Instruction]):
    def __init__(self, instructions: Sequence[Instruction], tap: Tap) -> None:
        self._instructions = instructions
        self._tap = tap
        self._made: dict[int, Instruction] = {}

    def __len__(self) -> int:
        return len(self._instructions)

    def __getitem__(self, pc: Any) -> Any:
        if isinstance(pc, slice):
            return [self[each] for each in range(len(self))[pc]]
        if pc not in self._made:
            instruction = self._instructions[pc]
            tapped = self._tap.plain(pc, hoisted(instruction.code, instruction.transfer)[0])
            code, transfer = _joined(instruction.code, instruction.transfer, tapped, 0)
            self._made[pc] = instruction._replace(code=code, transfer=transfer)
        return self._made[pc]


class _Shortcuts(MadeOnDemand):
    def __init__(self, program: Program, tap: Tap) -> None:
        super().__init__(len(program.instructions))
        self._program = program
        self._tap = tap

    def _make(self, pc: int) -> Shortcut | None:
        shortcuts = self._program.shortcuts
        shortcut = shortcuts.get(pc)
        if shortcut and (end := self._tap.reach(range(pc, shortcut.end))) < shortcut.end:
            shortcut = shortcuts.within(range(pc, end)) if isinstance(shortcuts, Fusing) else None
        if shortcut is None:
            return None
        tapped = self._tap.fused(range(pc, shortcut.end), hoisted(shortcut.code, shortcut.jump)[0])
        if tapped is None:
            return None
        statements = sum(each.stop for each in self._program.instructions[pc : shortcut.end])
        code, jump = _joined(shortcut.code, shortcut.jump, tapped, statements)
        return shortcut._replace(code=code, jump=jump)
