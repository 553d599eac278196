"""Reads and changes the variables of any frame.

The machine's slots hold the innermost call's values. An outer call's value is in the frame of the first later
call that saved the slot, if one did.
"""

from functools import cached_property
from typing import Any, NamedTuple

from ellkit_runtime.engine.regions import SLOT
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Call
from ellkit_runtime.values import ContainerType, Refusal, ValueType, Variable


class VariablePath(NamedTuple):
    """A variable as the frame at `depth` sees it, or the element that `keys` lead to within it.

    It is a path and not a reference, so it stays right when a replay makes the containers anew.
    """

    depth: int
    variable: Variable
    keys: tuple[Any, ...] = ()

    @property
    def type(self) -> ValueType:
        found = self.variable.type
        for _ in self.keys:
            assert isinstance(found, ContainerType)
            found = found.element
        return found

    def element(self, key: Any) -> "VariablePath":
        return self._replace(keys=(*self.keys, key))


def split_place(place: str) -> tuple[str, str] | None:
    """The fragments for container and key, if a variable's place is an element."""
    container, bracket, key = place.removesuffix("]").rpartition("[")
    return (container, key) if bracket else None


def peek(container: Any, key: Any) -> Any:
    """An element, or None if it is not there. Unlike indexing it never creates a key."""
    try:
        return container.get(key) if isinstance(container, dict) else container[key]
    except (LookupError, TypeError):
        return None


class FrameSlots:
    """The slots as one frame sees them: where a later call has saved a slot, the saved value."""

    def __init__(self, inspection: "Inspection", depth: int) -> None:
        self._inspection = inspection
        self._machine = inspection.machine
        self._depth = depth
        #: Values that are read in place of some slots.
        self.stand_ins: dict[str, object] = {}

    def __getitem__(self, slot: str) -> Any:
        if slot in self.stand_ins:
            return self.stand_ins[slot]
        if saved := self._saved(slot):
            frame = self._machine.frames[saved[0]]
            assert isinstance(frame, tuple)
            return frame[saved[1]]
        return self._machine.cells[slot].cell_contents

    def __setitem__(self, slot: str, value: object) -> None:
        if saved := self._saved(slot):
            frame, index = self._machine.frames[saved[0]], saved[1]
            assert isinstance(frame, tuple)
            self._machine.frames[saved[0]] = (*frame[:index], value, *frame[index + 1 :])
        else:
            self._machine.cells[slot].cell_contents = value

    def evaluate(self, fragment: Any, namespace: dict[str, Any] | None = None) -> Any:
        return eval(fragment, namespace or self._machine.namespace, self)  # type: ignore[arg-type]

    def _saved(self, slot: str) -> tuple[int, int] | None:
        """The frame that holds this frame's value of the slot, and its index there."""
        if slot in self._inspection.saved_slots:
            for depth in range(self._depth, len(self._machine.frames)):
                if slot in (saves := self._inspection.saves_at(depth + 1)):
                    return depth, saves.index(slot) + 1
        return None


class Inspection:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    @cached_property
    def saved_slots(self) -> frozenset[str]:
        transfers = (instruction.transfer for instruction in self.machine.program.instructions)
        return frozenset(
            slot for call in transfers if isinstance(call, Call) for slot in call.procedure.saves
        )

    def saves_at(self, depth: int) -> tuple[str, ...]:
        procedure = self.machine.procedure_at(depth)
        return procedure.saves if procedure else ()

    def owner(self, variable: Variable, depth: int) -> int:
        """The depth of the call to which a variable belongs, as seen from `depth`; 0 for a global."""
        slots = self.saved_slots.intersection(SLOT.findall(variable.place))
        depths = range(depth, 0, -1) if slots else ()
        return next((found for found in depths if not slots.isdisjoint(self.saves_at(found))), 0)

    def route(self, place: VariablePath) -> tuple[list[tuple[Any, Any]], Any]:
        """Each container and key on the way to a place, and the value there; None if there is none."""
        slots = FrameSlots(self, place.depth)
        steps = []
        if parts := split_place(place.variable.place):
            steps.append((slots.evaluate(parts[0]), slots.evaluate(parts[1])))
            value = peek(*steps[0])
        else:
            value = slots[place.variable.place]
        type_ = place.variable.type
        for key in place.keys:
            assert isinstance(type_, ContainerType)
            if value is None:
                break
            steps.append((value, key))
            try:
                value, type_ = type_.get(value, key), type_.element
            except LookupError:
                return steps, None
        return steps, value

    def read(self, place: VariablePath) -> Any:
        return self.route(place)[1]

    def write(self, place: VariablePath, value: object) -> None:
        """`value` must be one that the place's type has accepted."""
        steps, old = self.route(place)
        if not steps:
            FrameSlots(self, place.depth)[place.variable.place] = value
            return
        if old is None:
            raise Refusal("that element does not exist now")
        # A missing key on the way was read as a fresh default, which must now join its map.
        for (outer, key), (inner, _) in zip(steps, steps[1:], strict=False):  # noqa: RUF007
            if isinstance(outer, dict):
                outer[key] = inner
        container, key = steps[-1]
        parent = place._replace(keys=place.keys[:-1]).type if place.keys else None
        if isinstance(parent, ContainerType):
            parent.put(container, key, value)
        else:
            container[key] = value

    def spelling(self, place: VariablePath, element_form: str = "[{}]") -> str:
        """An expression for the place."""
        name = place.variable.name
        text = name if name.isidentifier() or "`" in name else f"`{name}`"
        for count, key in enumerate(place.keys):
            parent = place._replace(keys=place.keys[:count])
            assert isinstance(parent.type, ContainerType)
            text += element_form.format(parent.type.index_text(self.read(parent), key))
        return text
