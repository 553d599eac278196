"""The slots of a program's names, and the calls between its functions."""

from collections.abc import Sequence

from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import DEFAULT_OUTPUT, OUTPUT_FILE
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.l.booleans import boolean_holders
from ellkit_runtime.languages.l.numbers import rounding_cell
from ellkit_runtime.languages.l.operations import Stored
from ellkit_runtime.program import Call, Label, Procedure


class Linker:
    """Bodies go by their numbers. A function's slot holds the number of the declaration in force."""

    def __init__(self, file: LFile) -> None:
        self.file = file
        self.parsed = parsed = file.parsed
        self.builder = Builder()
        self.entries = [Label() for _ in parsed.bodies]
        self.booleans = boolean_holders(parsed)
        self.result = self.builder.slot()
        self.rounding_cell = self.builder.constant(rounding_cell())
        self.variables: dict[str, Stored] = {}
        self.writes: set[int] = set()  # the instructions that write output
        self._temporaries: list[str] = []
        self._procedures: dict[int, Procedure] = {}
        self._calls: list[tuple[int, int, Sequence[str]]] = []
        # For each body, the functions that it declares; the first of a name wins.
        self.declared: list[dict[str, int]] = [
            {parsed.headings[child.number][0]: child.number for child in reversed(body.children)}
            for body in parsed.bodies
        ]
        inner = dict.fromkeys(name for names in self.declared[1:] for name in names)
        self.function_slots = {name: self.builder.slot(self.declared[0].get(name)) for name in inner}
        self.variable(OUTPUT_FILE)

    def variable(self, name: str) -> Stored:
        if name not in self.variables:
            slot = self.builder.slot(DEFAULT_OUTPUT if name == OUTPUT_FILE else None)
            self.variables[name] = Stored(slot, name, "", name in self.booleans)
        return self.variables[name]

    def temporary(self, number: int) -> str:
        """All bodies share these slots, and each function saves those that it uses."""
        while number >= len(self._temporaries):
            self._temporaries.append(self.builder.slot())
        return self._temporaries[number]

    def bound_names(self, number: int) -> list[str]:
        """A body's parameters, and then the names that it assigns."""
        parsed = self.parsed
        targets = (parsed.phrases[place].target for place in parsed.own_places(parsed.bodies[number]))
        return list(dict.fromkeys([*parsed.headings[number][1:], *filter(None, targets)]))

    def targets(self, number: int, name: str) -> tuple[Sequence[int], bool]:
        """The functions that a call may reach, and whether it certainly reaches the only one."""
        if name in self.declared[number]:
            return [self.declared[number][name]], True
        if name in self.function_slots:
            return self.file.graph.targets(number, name), False
        return ([self.declared[0][name]], True) if name in self.declared[0] else ((), False)

    def call_from_last_instruction(self, number: int, arguments: Sequence[str]) -> None:
        """What a call saves is known only once its function is lowered, so `link` completes it."""
        self._calls.append((self.builder.pc - 1, number, arguments))

    def close(self, number: int, temporaries: int) -> tuple[str, ...]:
        """Note that a function is lowered, and return the slots that a call of it saves."""
        saves = (
            *(self.variable(name).slot for name in self.bound_names(number)),
            *(self.function_slots[name] for name in self.declared[number]),
            *self._temporaries[:temporaries],
        )
        parsed = self.parsed
        calls = any(parsed.phrases[place].calls for place in parsed.own_places(parsed.bodies[number]))
        self._procedures[number] = Procedure(parsed.headings[number][0], self.entries[number], saves, calls)
        return saves

    def link(self) -> None:
        instructions = self.builder.instructions
        for pc, number, arguments in self._calls:
            passed: dict[str, str] = {}
            for name, argument in zip(self.parsed.headings[number][1:], arguments, strict=False):
                passed.setdefault(self.variable(name).slot, argument)
            passed.update(
                (self.function_slots[name], str(inner)) for name, inner in self.declared[number].items()
            )
            call = Call(self._procedures[number], tuple(passed.items()))
            instructions[pc] = instructions[pc]._replace(transfer=call)
