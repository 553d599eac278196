"""The place that a data breakpoint watches."""

from typing import Any

from ellkit_runtime.debugging.inspection import FrameSlots, Inspection, VariablePath, split_place
from ellkit_runtime.debugging.snapshots import CONTAINERS
from ellkit_runtime.engine.regions import SLOT
from ellkit_runtime.machine import Machine
from ellkit_runtime.values import ContainerType, Inspector, ValueType

_SEARCHED_CALLERS = 100


class Watch:
    """A place, tied to the call that owns it. `pc` is where the user named it."""

    def __init__(self, inspection: Inspection, inspector: Inspector, place: VariablePath) -> None:
        machine = inspection.machine
        self.pc = machine.pc_at(place.depth)
        self.name = inspection.spelling(place)
        self._named = place
        self._naming_call = _call_at(machine, place.depth)
        place = place._replace(depth=inspection.owner(place.variable, place.depth))
        self.place = referent(inspection, inspector, place)
        self._owning_call = _call_at(machine, self.place.depth)
        self._owning_frame: object = None
        self.slot = SLOT.findall(self.place.variable.place)[0]
        #: Whether the user named the place itself, and not a parameter that refers to it.
        self.is_named_directly = self._named.variable == self.place.variable
        #: What the slot held at the latest write, which may have been the last act of the owning call.
        self.held: object = None

    def exists(self, machine: Machine) -> bool:
        depth, frames = self.place.depth, machine.frames
        if depth == 0 or (depth <= len(frames) and frames[depth - 1] is self._owning_frame):
            return True
        if exists := _call_at(machine, depth) == self._owning_call:
            self._owning_frame = frames[depth - 1]
        return exists

    def is_named_in(self, machine: Machine) -> bool:
        """Whether `frame` is the innermost one, given that the place exists."""
        return len(machine.frames) == self._named.depth == self.place.depth

    def frame(self, inspection: Inspection) -> FrameSlots:
        """Where its condition and message are evaluated: in the call that named it, while there is one."""
        machine, named = inspection.machine, self._named
        if _call_at(machine, named.depth) == self._naming_call:
            frame = FrameSlots(inspection, named.depth)
        else:
            frame = FrameSlots(inspection, min(self.place.depth, len(machine.frames)))
        if not self.exists(machine):
            frame.stand_ins[self.slot] = self.held
        elif named.variable != self.place.variable:
            referent = self.place._replace(keys=self.place.keys[: len(self.place.keys) - len(named.keys)])
            value, slots = inspection.read(referent), split_place(named.variable.place)
            frame.stand_ins |= {slots[0]: [value], slots[1]: 0} if slots else {named.variable.place: value}
        return frame


def _call_at(machine: Machine, depth: int) -> int | None:
    """The entry of the procedure that runs at a depth; -1 for the main program, and None if none does."""
    if depth > len(machine.frames):
        return None
    procedure = machine.procedure_at(depth)
    return procedure.entry.pc if procedure else -1


def referent(inspection: Inspection, inspector: Inspector, place: VariablePath) -> VariablePath:
    """The caller's variable or element, where the place is in a parameter passed by reference."""
    steps, value = inspection.route(place._replace(keys=()))
    if not steps and not isinstance(value, CONTAINERS):
        return place
    container, *keys = steps[0] if steps else (value,)
    for depth in range(place.depth):
        if depth == 0 or depth >= place.depth - _SEARCHED_CALLERS:
            for variable in inspector.variables(inspection.machine.pc_at(depth)):
                candidate = VariablePath(inspection.owner(variable, depth), variable)
                route, found = inspection.route(candidate)
                if steps and route and route[0][0] is container and route[0][1] == keys[0]:
                    return candidate._replace(keys=place.keys)
                if (path := path_to(container, found)) is not None:
                    return candidate._replace(keys=(*path, *keys, *place.keys))
    return place


def path_to(container: Any, value: Any) -> tuple[Any, ...] | None:
    """The keys that lead from `value` to the container, if it is that or has it inside."""
    if value is container:
        return ()
    if isinstance(value, list | dict):
        for key, element in value.items() if isinstance(value, dict) else enumerate(value):
            if not isinstance(element, CONTAINERS):
                break
            if (path := path_to(container, element)) is not None:
                return (key, *path)
    return None


def inner_containers(type_: ValueType, value: Any) -> list[Any]:
    if value is None or not (isinstance(type_, ContainerType) and isinstance(type_.element, ContainerType)):
        return []
    elements = list(value.values() if isinstance(value, dict) else value)
    if not isinstance(type_.element.element, ContainerType):
        return elements
    return elements + [inner for each in elements for inner in inner_containers(type_.element, each)]
