"""What the debugger shows of an LCL program."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, cast

from ellkit_grammar.languages.lcl.primitives import (
    CELL,
    LARGEST,
    LAST_ADDRESS,
    MEMORY_SIZE,
    MEMORY_START,
    SMALLEST,
    wrapped,
)
from ellkit_runtime.debugging.packing import used_pages
from ellkit_runtime.languages.lcl.steps import FlatProgram
from ellkit_runtime.languages.lcl.storage import CELL_FORMAT, LclStorage
from ellkit_runtime.values import (
    ContainerType,
    Inspector,
    Memory,
    Refusal,
    Scope,
    StackType,
    ValueType,
    Variable,
)

_EMPTY_PAGE = bytes(4096)


class _Integer(ValueType):
    def name(self, value: Any) -> str:
        return "integer"

    def show(self, value: Any) -> str:
        return str(value)

    def accept(self, value: Any) -> int:
        if not isinstance(value, int | float) or value % 1:
            raise Refusal("LCL has only integers")
        if not SMALLEST <= value <= LARGEST:
            raise Refusal("that number does not fit in 64 bits")
        return int(value)


class _Cells(ContainerType):
    """It lists the cells that are not 0. An index counts bytes from `mem`, or is itself an address."""

    key_width = CELL

    def length(self, container: bytearray) -> int:
        pages = [memoryview(page).cast("q").tolist() for _, page in used_pages(container, _EMPTY_PAGE)]
        return sum(len(cells) - cells.count(0) for cells in pages)

    def entries(self, container: bytearray, start: int, count: int) -> Iterable[tuple[str, Any]]:
        offsets: list[int] = []
        for first, page in used_pages(container, _EMPTY_PAGE):
            offsets += [first + CELL * index for index, cell in enumerate(memoryview(page).cast("q")) if cell]
            if len(offsets) >= start + count:
                break
        return [(f"[{offset}]", offset) for offset in offsets[start : start + count]]

    def show(self, value: bytearray) -> str:
        length = self.length(value)
        shown = [f"{label}: {self.get(value, key)}" for label, key in self.entries(value, 0, 6)]
        return f"({length} in use) {{{', '.join(shown + ['…'] * (length > len(shown)))}}}"

    def key(self, container: bytearray, index: Any) -> int:
        number = _INTEGER.accept(index)
        offset = number - MEMORY_START if number >= MEMORY_START else number
        if not 0 <= offset <= MEMORY_SIZE - CELL:
            raise Refusal(
                f"{number} is neither an offset from 0 to {MEMORY_SIZE - CELL} "
                f"nor an address from {MEMORY_START} to {LAST_ADDRESS}"
            )
        return offset

    def get(self, container: bytearray, key: int) -> int:
        return cast(int, CELL_FORMAT.unpack_from(container, key)[0])

    def put(self, container: bytearray, key: int, value: object) -> None:
        CELL_FORMAT.pack_into(container, key, value)

    def contains(self, container: bytearray, value: Any) -> bool:
        return any(value == cell for (cell,) in CELL_FORMAT.iter_unpack(container))


def _wrapping(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], object]:
    return lambda left, right: wrapped(operation(_INTEGER.accept(left), _INTEGER.accept(right)))


_INTEGER = _Integer()
_STACK = StackType("stack", _INTEGER)
_CELLS = _Cells("memory", _INTEGER)


class LclInspector(Inspector):
    scalar = _INTEGER
    truth_names = ("0", "1")

    def __init__(self, flattened: FlatProgram, storage: LclStorage) -> None:
        self._flattened = flattened
        self._storage = storage
        self.operators = {"+": _wrapping(operator.add), "-": _wrapping(operator.sub)}
        self.result = storage.result
        self.memory = Memory(storage.memory, MEMORY_START)

    def scopes(self, pc: int) -> Sequence[Scope]:
        storage, body = self._storage, self._flattened.bodies[self.body_of(pc)]
        stack = storage.stacks[body.number]
        slots = dict(zip(body.parameters, storage.parameters[body.number], strict=True))
        parameters = [Variable(name, slot, _INTEGER) for name, slot in slots.items()]
        registers = [Variable(name, slot, _INTEGER) for name, slot in storage.registers.items()]
        return [
            Scope("Stack", [Variable("stack", stack, _STACK)], "locals"),
            *([Scope("Parameters", parameters, "arguments")] if parameters else []),
            Scope("Registers", registers, "registers"),
            Scope("Memory", [Variable("mem", storage.memory, _CELLS)]),
        ]

    def variables(self, pc: int) -> Iterable[Variable]:
        """A parameter called `top`, `stack` or `r1` hides the debugger's own name."""
        scopes = sorted(self.scopes(pc), key=lambda scope: scope.hint != "arguments")
        top = Variable("top", f"{self._storage.stacks[self.body_of(pc)]}[-1]", _INTEGER)
        return [*(variable for scope in scopes for variable in scope.variables), top]

    def body_of(self, pc: int) -> int:
        steps = self._flattened.steps
        return steps[pc].body.number if pc < len(steps) else 0

    def entries(self, name: str) -> Iterable[int]:
        return [body.entry for body in self._flattened.bodies[1:] if body.name == name]
