"""Where a value came from: the last write to it, and what went into that write."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ellkit_grammar.text import Location
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.queries.ancestry import Ancestry, MadeCall, enter_call
from ellkit_runtime.debugging.queries.calls import parameters_of
from ellkit_runtime.debugging.queries.listing import RunEvent
from ellkit_runtime.debugging.queries.reads import CallResult, ReadTracer
from ellkit_runtime.debugging.queries.replay import Observer, Replay, Work
from ellkit_runtime.debugging.queries.targets import WriteTarget
from ellkit_runtime.debugging.queries.writes import WriteListing
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.engine.weaving import passed
from ellkit_runtime.values import ContainerType, Refusal, Variable

# A callee is traced for so many instructions, to see which of the caller's variables it reads.
_TRACED_IN_CALLEE = 5000


class OriginInput(NamedTuple):
    expression: str
    value: str


class ValueOrigin(NamedTuple):
    """`cause` is "edited" for the user's own change, and "outside" for input, chance, a file or the clock."""

    moment: int
    location: Location
    value: str
    inputs: tuple[OriginInput, ...] = ()
    results: tuple[CallResult, ...] = ()
    cause: str = ""


class OriginSearch:
    def __init__(self, replay: Replay, ancestry: Ancestry) -> None:
        self._replay = replay
        self._machine = replay.machine
        self._inspector = replay.debugger.inspector
        self._ancestry = ancestry
        self._unobserved = Observer()

    def of_target(self, target: WriteTarget, now: int) -> Work[ValueOrigin | None]:
        while True:
            call = yield from self.call_of(target, now)
            write = yield from self._last_write(target, call.entry if call else 0, now)
            if call and not write:
                write = yield from self.binding(target, call)
            if write or not call or self._argument_index(target) is not None:
                break
            # With dynamic scope, a variable that the call has not set yet is still its caller's.
            owner = self._replay.inspection.owner(target.variable, target.depth - 1)
            target, now = target._replace(depth=owner), call.entry
        return (yield from self._followed(target, write))

    def of_result(self, moment: int) -> Work[ValueOrigin | None]:
        """The origin of what the call with this moment gave back."""
        return (yield from self._followed(*(yield from self._result_write(moment))))

    def call_of(self, target: WriteTarget, now: int) -> Work[MadeCall | None]:
        """The call to which the target belongs; None for a global, or if it is older than history."""
        calls = yield from self._ancestry.calls_from([target.depth - 1] if target.depth else [], now)
        return calls.get(target.depth - 1)

    def binding(self, target: WriteTarget, call: MadeCall) -> Work[RunEvent | None]:
        """The call as a write, if the target is its parameter. Leaves the replay at the call's entry."""
        yield from self._replay.seek(call.entry)
        pc = self._machine.pc_at(target.depth - 1)
        transfer = self._replay.layout.call_at(pc)
        assert transfer
        value = target.route(target.root(self._replay.inspection))[-1]
        if value is None or target.variable not in parameters_of(self._inspector, transfer):
            return None
        details = {"value": show_value(self._inspector, target.type, value)}
        return RunEvent(pc, target.depth - 1, call.entry, call.statement, details)

    def _argument_index(self, target: WriteTarget) -> int | None:
        """Which argument of the call that is under way gave the target's slot its value."""
        transfer = self._replay.layout.call_at(self._machine.pc_at(target.depth - 1))
        slots = [slot for slot, _ in transfer.arguments] if transfer else []
        return slots.index(target.slot) if target.slot in slots else None

    def _last_write(
        self, target: WriteTarget, first: int, last: int, floor: int = -1
    ) -> Work[RunEvent | None]:
        """Searches one stretch between snapshots at a time, latest first."""
        history = self._replay.history
        listing = WriteListing(self._replay, self._ancestry, target, first)
        while last > max(first, history.oldest):
            start = max(history.snapshot_before(last), first)
            listing.cover(start, last, floor)
            if total := (yield from listing.page(0, 0)).total:
                return (yield from listing.page(total - 1, 1)).events[0]
            last = start
        return None

    def _result_write(self, moment: int) -> Work[tuple[WriteTarget, RunEvent | None]]:
        slot = self._inspector.result
        depth = yield from enter_call(self._replay, moment)
        yield from self._replay.run(self._unobserved, self._replay.end, depth - 1)
        if not slot or not self._machine.is_at_floor:
            raise Refusal(f"the call at moment {moment} has given no result")
        target = WriteTarget(Variable("", slot, self._inspector.scalar), slot, 0)
        return target, (yield from self._last_write(target, moment + 1, self._machine.tick, depth - 1))

    def _followed(self, target: WriteTarget, write: RunEvent | None) -> Work[ValueOrigin | None]:
        """A result that is merely pushed on the caller's stack has its origin inside the call."""
        origin = None
        while write:
            origin, pushed = yield from self._explained(target, write)
            if not (pushed and origin.results):
                break
            target, write = yield from self._result_write(origin.results[-1].moment)
        return origin

    def _explained(self, target: WriteTarget, write: RunEvent) -> Work[tuple[ValueOrigin, bool]]:
        """Also whether the statement went on to store in a container after a call."""
        replay, machine, value = self._replay, self._machine, write.details["value"]
        if "edited" in write.details:
            return ValueOrigin(write.moment, replay.layout.location(write.pc), value, cause="edited"), False
        yield from replay.seek(write.moment)
        origin = ValueOrigin(write.moment, replay.layout.location(write.pc), value)
        if len(machine.frames) != write.depth:  # history begins in the middle of the statement
            return origin, False
        origin = origin._replace(location=replay.layout.location(machine.pc))
        before, tracer = replay.save(), ReadTracer(replay)
        replay.observe(tracer)
        if (yield from self._trace(tracer, write)):
            return origin._replace(cause="outside"), False
        sources = tracer.made_of(*self._names_of(target, write))
        after = None if isinstance(target.type, ContainerType) else self._read(target)
        replay.restore(before)
        places = [self._narrowed(each, target, after) for each in sources if isinstance(each, VariablePath)]
        inputs = tuple(filter(None, map(self._input, dict.fromkeys(places))))
        results = tuple(each for each in sources if isinstance(each, CallResult))
        return origin._replace(inputs=inputs, results=results), tracer.stores_after_call

    def _trace(self, tracer: ReadTracer, write: RunEvent) -> Work[bool]:
        """Run the statement through its write. True if that took an answer from the outside."""
        replay, machine, world = self._replay, self._machine, self._replay.debugger.world
        while not (machine.finished or replay.failure):
            pc, answered = machine.pc, world.bookmark.results
            replay.step()
            if pc == write.pc and machine.tick >= write.tick:
                return world.bookmark.results > answered
            if call := replay.layout.call_at(pc):
                moment = machine.tick - 1
                tracer.called(call)
                yield from self._finish_call(tracer, write.depth)
                slot = self._inspector.result
                value = machine.cells[slot].cell_contents if slot else None
                shown = "" if value is None else show_value(self._inspector, self._inspector.scalar, value)
                tracer.finished(CallResult(moment, call.procedure.name, shown))
        return False

    def _finish_call(self, tracer: ReadTracer, depth: int) -> Iterator[None]:
        replay, machine = self._replay, self._machine
        for _ in range(_TRACED_IN_CALLEE):
            if len(machine.frames) == depth or replay.failure:
                return
            call = replay.layout.call_at(machine.pc)
            replay.step()
            tracer.called(call) if call else tracer.returned()
            yield
        yield from replay.run(self._unobserved, replay.end, depth)
        machine.floor = -1
        replay.observe(tracer)

    def _names_of(self, target: WriteTarget, write: RunEvent) -> list[object]:
        """How the tracer may know what was written, the most exact first."""
        if write.depth < target.depth:
            return [passed(self._argument_index(target) or 0)]
        *containers, value = target.route(target.root(self._replay.inspection))
        elements = [(id(each), step.key) for each, step in zip(containers, target.steps, strict=True)]
        exact: list[object] = [*reversed(elements)] if elements else [target.slot]
        return [*exact, id(value), *map(id, reversed(containers)), ReadTracer.ANYTHING]

    def _read(self, target: WriteTarget) -> object:
        return target.route(target.root(self._replay.inspection))[-1]

    def _narrowed(self, place: VariablePath, target: WriteTarget, value: object) -> VariablePath:
        """Of a container that was copied as a whole, the one element that became the target."""
        keys = [step.key for step in target.steps if step.container]
        for count in range(1, len(keys) + 1) if value is not None else ():
            element = place
            for key in keys[-count:]:
                if not isinstance(element.type, ContainerType) or element.type.indexed != (type(key) is int):
                    break
                element = element.element(key)
            else:
                if self._replay.inspection.read(element) == value:
                    return element
        return place

    def _input(self, place: VariablePath) -> OriginInput | None:
        """None for what has no value or no name at the statement's moment."""
        inspection = self._replay.inspection
        if (value := inspection.read(place)) is None:
            return None
        variables = visible_variables(self._inspector, self._machine.pc)
        native = inspection.spelling(place, self._inspector.element_form)
        for text in (native.replace("`", "", 2 * native.startswith("`")), native, inspection.spelling(place)):
            with suppress(Refusal):
                if Expression(text, self._inspector, variables).place(inspection, place.depth) == place:
                    return OriginInput(text, show_value(self._inspector, place.type, value))
        return None
