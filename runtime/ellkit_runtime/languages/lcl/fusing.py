"""Fuses a straight run of words into one shortcut, by running it on symbols.

Shuffles then cost nothing, and sums are wrapped to 64 bits only where their value is needed. The code reads
and tests all that it must before it changes anything, so on any failure the plain words can take over.
"""

import sys
from collections.abc import Mapping
from typing import NamedTuple

from ellkit_grammar.languages.lcl.primitives import CELL, COMPARISONS, MEMORY_START, SHUFFLES, wrapped
from ellkit_runtime.engine.shortcuts import MadeOnDemand
from ellkit_runtime.languages.lcl.builtins import wrapping
from ellkit_runtime.languages.lcl.depths import StackDepths
from ellkit_runtime.languages.lcl.steps import STACK_LIMIT, FlatProgram, Step
from ellkit_runtime.languages.lcl.storage import LclStorage
from ellkit_runtime.program import Fusing, Jump, Label, Shortcut

_LONGEST_RUN = 64
_SMALL = 2**30 - 1  # Python compares integers up to here fastest


class Shortcuts(MadeOnDemand, Fusing):
    """One can start at any step. With `infers`, they rely on how deep the stack is there."""

    def __init__(
        self, flattened: FlatProgram, storage: LclStorage, labels: Mapping[int, Label], *, infers: bool = True
    ) -> None:
        super().__init__(len(flattened.steps))
        self._flattened = flattened
        self._storage = storage
        self._labels = labels
        self._depths = StackDepths(flattened) if infers else None

    def without_inferences(self) -> "Shortcuts":
        return Shortcuts(self._flattened, self._storage, self._labels, infers=False) if self._depths else self

    def _make(self, pc: int) -> Shortcut | None:
        return self.within(range(pc, pc + _LONGEST_RUN))

    def within(self, span: range) -> Shortcut | None:
        start, steps = span.start, self._flattened.steps[span.start : span.stop]
        if not steps:
            return None
        depth = self._depths.before(start) if self._depths else None
        run = _FusedRun(steps[0], depth, self._flattened, self._storage)
        end, jump = start, None
        for step in steps:
            if (end > start and end in self._labels) or not run.accepts(step):
                break
            end += 1
            if step.action == "test":
                jump = Jump(self._labels[step.operand], run.pop_falsehood())
                break
            run.perform(step)
        return Shortcut(end, run.code(), jump, inferred=depth is not None) if end > start else None


class _Sum(NamedTuple):
    """Modulo 2**64: the constant, plus each variable times its factor."""

    terms: tuple[tuple[str, int], ...]
    constant: int = 0

    @property
    def variable(self) -> str | None:
        """The variable, if the sum is nothing more."""
        return self.terms[0][0] if len(self.terms) == 1 == self.terms[0][1] and not self.constant else None

    def plus(self, other: "_Sum", sign: int) -> "_Sum":
        factors = dict(self.terms)
        for name, factor in other.terms:
            factors[name] = wrapped(factors.get(name, 0) + sign * factor)
        terms = tuple((name, factor) for name, factor in factors.items() if factor)
        return _Sum(terms, wrapped(self.constant + sign * other.constant))


def _only(name: str) -> _Sum:
    return _Sum(((name, 1),))


class _FusedRun:
    def __init__(self, first: Step, depth: int | None, flattened: FlatProgram, storage: LclStorage) -> None:
        self._body = first.body
        self._depth = depth or 0
        self._flattened = flattened
        self._storage = storage
        self._list = storage.stacks[first.body.number]
        self._stack: list[_Sum] = []
        self._found: list[_Sum] = []  # the values that were on the list, from its top down
        self._peak = 0
        self._cleared = False
        self._temporaries = 0
        self._uncomputed: dict[str, str] = {}
        self._comparisons: dict[str, str] = {}
        self._computed: dict[_Sum, str] = {}
        self._registers: dict[str, _Sum] = {}
        self._reading: list[str] = []
        self._storing: list[str] = []
        self._printed: list[str] = []
        self._assigning: list[str] = []

    def accepts(self, step: Step) -> bool:
        """The store is made last, and is the only change that may fail."""
        if step.action == "builtin":
            return not (self._storing and step.word.plain in ("!", "@"))
        return step.action not in ("jump", "call", "return")

    def perform(self, step: Step) -> None:
        storage, stack = self._storage, self._stack
        taken = self._take(self._flattened.arity(step)[0])
        match step.action:
            case "number":
                stack.append(_Sum((), step.operand))
            case "parameter":
                stack.append(_only(storage.parameters[self._body.number][step.operand]))
            case "receive":
                stack.append(_only(storage.result))
            case "pass":
                if self._flattened.bodies[step.operand].is_inline:
                    self._assigning.append(f"{storage.stacks[step.operand]} = {self._list}")
                for slot, value in zip(storage.parameters[step.operand], reversed(taken), strict=True):
                    self._assigning.append(f"{slot} = {self._value(value)}")
            case "finish":
                self._cleared = True
                if taken and taken[0].variable != storage.result:
                    self._assigning.append(f"{storage.result} = {self._value(taken[0])}")
            case _:
                stack += self._built_in(step.word.plain, taken)
        self._peak = max(self._peak, len(stack) - len(self._found))

    def pop_falsehood(self) -> str:
        """A condition that holds if the popped value is 0."""
        [value] = self._take(1)
        return f"not ({self._comparisons.get(value.variable or '') or self._value(value)})"

    def code(self) -> str:
        registers = [f"{slot} = {self._value(value)}" for slot, value in self._registers.items()]
        updates = [f"{self._list}.clear()"] if self._cleared else self._updates()
        if len(self._found) > self._depth:
            self._value(self._found[-1])  # Reading the deepest value is the test for underflow.
        if self._peak and self._body.may_overflow:
            self._reading.append(f"if len({self._list}) > {STACK_LIMIT - self._peak}: raise OverflowError")
        printing = []
        if self._printed:
            form = "%d\n" * len(self._printed)
            printing.append(f"{self._storage.write}({form!r} % ({', '.join(self._printed)}))")
        return "\n".join([*self._reading, *self._storing, *printing, *updates, *registers, *self._assigning])

    def _updates(self) -> list[str]:
        found, stack = self._found[::-1], self._stack
        updates = [
            f"{self._element(len(found) - index)} = {self._value(value)}"
            for index, (old, value) in enumerate(zip(found, stack, strict=False))
            if value != old
        ]
        updates += [f"{self._list}.append({self._value(value)})" for value in stack[len(found) :]]
        return updates + [f"{self._list}.pop()"] * (len(found) - len(stack))

    def _element(self, from_top: int) -> str:
        """Python finds an element much sooner by an index that is not negative."""
        return f"{self._list}[{self._depth - from_top if from_top <= self._depth else -from_top}]"

    def _take(self, count: int) -> list[_Sum]:
        while len(self._stack) < count:
            self._found.append(self._later(self._element(len(self._found) + 1)))
            self._stack.insert(0, self._found[-1])
        return [self._stack.pop() for _ in range(count)][::-1]

    def _built_in(self, word: str, taken: list[_Sum]) -> list[_Sum]:
        if word in SHUFFLES:
            return [taken[index] for index in SHUFFLES[word][1]]
        if word in ("+", "-"):
            return [taken[0].plus(taken[1], 1 if word == "+" else -1)]
        if word in COMPARISONS:
            comparison = f"{self._value(taken[0])} {'==' if word == '=' else word} {self._value(taken[1])}"
            flag = self._later(f"1 if {comparison} else 0")
            self._comparisons[flag.terms[0][0]] = comparison
            return [flag]
        if word == "mem":
            return [_Sum((), MEMORY_START)]
        storage = self._storage
        if word == "!":
            cell, offset = self._locate(taken[0])
            return [_only(self._now(cell or f"{storage.load}({storage.memory}, {offset})[0]"))]
        if word == "@":
            (cell, offset), value = self._locate(taken[0]), self._value(taken[1])
            self._storing.append(
                f"{cell} = {value}" if cell else f"{storage.store}({storage.memory}, {offset}, {value})"
            )
        elif word == ".":
            self._printed.append(self._value(taken[0]))
        elif word[0] == "@":
            self._registers[storage.registers[word[1:]]] = taken[0]
        else:
            slot = storage.registers[word[1:]]
            return [self._registers.get(slot) or self._later(slot)]
        return []

    def _locate(self, address: _Sum) -> tuple[str, str]:
        """The cell as an element, if the address is surely aligned; otherwise its offset in bytes.

        Neither is wrapped: where that would matter it is out of range, and the plain words take over.
        """
        offset = address.plus(_Sum((), MEMORY_START), -1)
        numbers = [offset.constant, *(factor for _, factor in offset.terms)]
        aligned = sys.byteorder == "little" and not any(number % CELL for number in numbers)
        if aligned:
            offset = _Sum(
                tuple((name, factor // CELL) for name, factor in offset.terms), offset.constant // CELL
            )
        place = self._expression(offset)
        if offset.terms and not offset.variable:
            place = self._now(place)
        if offset.terms or offset.constant < 0:
            self._reading.append(f"if {place} < 0: raise IndexError")
        return (f"{self._storage.native_cells}[{place}]", "") if aligned else ("", place)

    def _value(self, value: _Sum) -> str:
        """A number or a variable that holds the wrapped value."""
        if not value.terms or value.variable:
            return self._expression(value)
        if value not in self._computed:
            name = self._computed[value] = self._now(self._expression(value))
            self._reading.append(f"if {name} > {_SMALL} or {name} < -{_SMALL}: {name} = {wrapping(name)}")
        return self._computed[value]

    def _expression(self, value: _Sum) -> str:
        text = ""
        for name, factor in value.terms:
            if name in self._uncomputed:
                self._reading.append(f"{name} = {self._uncomputed.pop(name)}")
            text += f" {'-' if factor < 0 else '+'} {name}" + (f" * {abs(factor)}" if abs(factor) > 1 else "")
        if value.constant or not text:
            text += f" {'-' if value.constant < 0 else '+'} {abs(value.constant)}"
        return text.removeprefix(" +").lstrip()

    def _later(self, expression: str) -> _Sum:
        """A variable that is computed only if it is needed."""
        self._temporaries += 1
        self._uncomputed[f"t{self._temporaries}"] = expression
        return _only(f"t{self._temporaries}")

    def _now(self, expression: str) -> str:
        return self._expression(self._later(expression))
