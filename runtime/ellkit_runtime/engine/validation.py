"""Checks that a Program keeps the rules which program.py states and on which the engine relies.

The engine itself checks nothing, for speed, and a broken rule tends to show only in hot code or under the
debugger. So the tests validate every program that they lower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from graphlib import CycleError, TopologicalSorter
from typing import Literal

from ellkit_grammar.rendering import place
from ellkit_runtime.engine.fragment_rules import BrokenRule, FragmentNames, read_fragment
from ellkit_runtime.program import Call, Instruction, Jump, Label, Program, Return, Shortcut

_CONTAINERS = (list, dict, bytearray)
_IMMUTABLES = (type(None), bool, int, float, str, bytes, tuple, frozenset)


class InvalidProgram(Exception):
    """A bug in a lowering, never in the user's program."""


def validate(program: Program) -> None:
    """Raises InvalidProgram, naming the instruction and the first rule that it breaks."""
    checker = _Checker(program)
    for number, value in enumerate(program.slots):
        if not _is_plain_data(value):
            raise InvalidProgram(f"slot v{number} starts with {value!r:.60}, which a snapshot cannot copy")
    for pc, instruction in enumerate(program.instructions):
        with _blaming(program, pc, "instruction"):
            checker.check_instruction(instruction)
    for pc, shortcut in program.shortcuts.items():
        with _blaming(program, pc, "the shortcut at instruction"):
            checker.check_shortcut(pc, shortcut)
    if (looping := _loop_without_stop(program)) is not None:
        with _blaming(program, looping, "instruction"):
            raise BrokenRule("it lies in a loop that passes no stop, so the debugger could not pause it")


@contextmanager
def _blaming(program: Program, pc: int, noun: str) -> Iterator[None]:
    try:
        yield
    except BrokenRule as broken:
        raise InvalidProgram(f"{place(program.instructions[pc].location)}: {noun} {pc}: {broken}") from None


class _Checker:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._slots = {f"v{number}" for number in range(len(program.slots))}
        self._known = self._slots | set(program.constants)

    def check_instruction(self, instruction: Instruction) -> None:
        code = self._fragment(instruction.code, "exec")
        touched = code.touches | self._transfer(instruction.transfer, code.leaves)
        if instruction.explain:
            self._fragment(instruction.explain, "eval", touched | {"error"})

    def check_shortcut(self, pc: int, shortcut: Shortcut) -> None:
        if not pc < shortcut.end <= len(self._program.instructions):
            raise BrokenRule(f"it ends at {shortcut.end}")
        if any(each.transfer for each in self._program.instructions[pc : shortcut.end - 1]):
            raise BrokenRule("it replaces a jump that is not its last instruction")
        self._transfer(shortcut.jump, self._fragment(shortcut.code, "exec").leaves)

    def _transfer(self, transfer: Jump | Call | Return | None, available: frozenset[str]) -> frozenset[str]:
        """Returns the temporaries that its expressions may set."""
        expressions = []
        match transfer:
            case Jump(target, condition):
                self._label(target)
                expressions = [condition] if condition else []
            case Call(procedure, arguments):
                self._label(procedure.entry)
                self._saved(procedure.saves)
                if unsaved := dict(arguments).keys() - set(procedure.saves):
                    raise BrokenRule(f"it passes an argument to {min(unsaved)}, which the call does not save")
                expressions = [expression for _, expression in arguments]
            case Return(saves):
                self._saved(saves)
        touched: frozenset[str] = frozenset()
        for expression in expressions:
            names = self._fragment(expression, "eval", available)
            available, touched = available | names.leaves, touched | names.touches
        return touched

    def _label(self, label: Label) -> None:
        if not 0 <= label.pc <= len(self._program.instructions):
            raise BrokenRule("it leads to a label that was never placed")

    def _saved(self, saves: tuple[str, ...]) -> None:
        if len(self._slots.intersection(saves)) < len(saves):
            raise BrokenRule(f"it saves {', '.join(saves)}, which are not distinct slots")

    def _fragment(
        self, text: str, mode: Literal["exec", "eval"], available: frozenset[str] = frozenset()
    ) -> FragmentNames:
        try:
            names = read_fragment(text, mode)
            if unknown := (names.slots_and_constants - self._known) | (names.needs - available):
                raise BrokenRule(f"reads `{min(unknown)}`, which may have no value there")
        except BrokenRule as broken:
            raise BrokenRule(f"the fragment {text!r} {broken}") from None
        return names


def _is_plain_data(value: object) -> bool:
    if not isinstance(value, list | dict):
        return isinstance(value, (bytearray, *_IMMUTABLES))
    elements = value.values() if isinstance(value, dict) else value
    types = set(map(type, elements))
    if all(issubclass(each, _IMMUTABLES) for each in types):
        return True
    return all(issubclass(each, _CONTAINERS) for each in types) and all(map(_is_plain_data, elements))


def _loop_without_stop(program: Program) -> int | None:
    """The first of a cycle of instructions that are no stops, if there is such a cycle."""
    successors = {
        pc: _successors(pc, instruction)
        for pc, instruction in enumerate(program.instructions)
        if not instruction.stop
    }
    try:
        TopologicalSorter(successors).prepare()
    except CycleError as error:
        return int(min(error.args[1]))
    return None


def _successors(pc: int, instruction: Instruction) -> list[int]:
    """A call counts as leading into its procedure only: what follows it is reached through a return."""
    match instruction.transfer:
        case Jump(target, condition):
            return [target.pc, pc + 1] if condition else [target.pc]
        case Call(procedure):
            return [procedure.entry.pc]
        case Return():
            return []
    return [pc + 1]
