"""The calls that one call, or the main program, made directly.

A call's moment is that of the last statement begun before it. That is the calling statement, unless the same
statement has made a call already; so no two calls that run a statement share a moment.
"""

from typing import Any

from ellkit_runtime.debugging.inspection import FrameSlots, peek, split_place
from ellkit_runtime.debugging.queries.ancestry import Ancestry
from ellkit_runtime.debugging.queries.listing import RunEvent, RunListing
from ellkit_runtime.debugging.queries.replay import Replay, tick_of
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.engine.weaving import DEPTH, MOMENT, lines, passed
from ellkit_runtime.program import Call, Return
from ellkit_runtime.values import Inspector, Variable

_LONGEST_ARGUMENT = 200


def parameters_of(inspector: Inspector, call: Call) -> list[Variable]:
    """Those that the language lists as such, or else the variables that the call gives values to."""
    entry = call.procedure.entry.pc
    for scope in inspector.scopes(entry):
        if scope.hint == "arguments":
            return list(scope.variables)
    by_slot = {variable.place: variable for variable in inspector.variables(entry)}
    return [by_slot[slot] for slot, _ in call.arguments if slot in by_slot]


class CallListing(RunListing):
    """Of the frame at `depth`. The spare counter has the calls that its callees have made."""

    def __init__(self, replay: Replay, ancestry: Ancestry, first: int, depth: int) -> None:
        super().__init__(replay, ancestry, first, floor=depth - 1)
        #: The call on the page that has not returned yet.
        self.open: RunEvent | None = None
        self._depth = depth
        self._parameters: dict[int, list[Variable]] = {}

    def plain(self, pc: int, code: str) -> str:
        if isinstance(self.layout.instructions[pc].transfer, Return):
            return lines(code, f"if tap.open and {DEPTH} == {self._depth + 1}: tap.returning({MOMENT})")
        return self.fused(range(pc, pc + 1), code)

    def fused(self, span: range, code: str) -> str:
        if not (call := self.layout.call_at(span[-1])):
            return code
        arguments = ", ".join([str(span[-1]), MOMENT, *map(passed, range(len(call.arguments)))])
        counted = self.counted(f"tap.calling({arguments})").replace("\n", "\n ")
        return lines(
            code,
            f"tap_level = {DEPTH}",
            f"if tap_level == {self._depth}:\n {counted}",
            f"elif tap_level == {self._depth + 1}: {self.spare} += 1.0",
        )

    def calling(self, pc: int, reading: float, *values: object) -> None:
        call, inspector = self.layout.call_at(pc), self.replay.debugger.inspector
        assert call
        if pc not in self._parameters:
            self._parameters[pc] = parameters_of(inspector, call)
        frame = FrameSlots(self.replay.inspection, self._depth)
        frame.stand_ins = {slot: value for (slot, _), value in zip(call.arguments, values, strict=True)}
        details = {
            "name": call.procedure.name,
            "parameters": [each.name for each in self._parameters[pc]],
            "arguments": [
                show_value(inspector, each.type, _value_in(frame, each), limit=_LONGEST_ARGUMENT)
                for each in self._parameters[pc]
            ],
        }
        self.open = self.add(pc, self._depth, reading, details)
        self._spare.cell_contents = 0.0

    def returning(self, reading: float, *, returned: bool = True) -> None:
        assert self.open
        statements, calls = tick_of(reading) + 1 - self.open.tick, int(self._spare.cell_contents)
        self.open.details |= {"statements": statements, "calls": calls, "returned": returned}
        self.open = None

    @property
    def _page_is_ready(self) -> bool:
        return super()._page_is_ready and not self.open

    def _statement_start(self, pc: int, depth: int, reading: float) -> float | None:
        return reading

    def _begin_scan(self, carried: Any) -> None:
        self.open = None

    def _end_scan(self) -> None:
        if self.open:
            self.returning(self.replay.machine.tick - 1, returned=False)


def _value_in(frame: FrameSlots, variable: Variable) -> Any:
    parts = split_place(variable.place)
    return peek(*map(frame.evaluate, parts)) if parts else frame[variable.place]
