"""The storage that a variable or an element stands for, named so that every replay finds it again."""

from typing import Any, NamedTuple

from ellkit_runtime.debugging.inspection import FrameSlots, Inspection, VariablePath, peek, split_place
from ellkit_runtime.debugging.watching import referent
from ellkit_runtime.values import ContainerType, Inspector, MapType, ValueType, Variable


class StorageStep(NamedTuple):
    """`container` is None for the cell in which a language keeps a variable that is passed by reference."""

    key: Any
    container: ContainerType | None


class WriteTarget(NamedTuple):
    """What `steps` lead to from a slot of the call at `depth`."""

    variable: Variable
    slot: str
    depth: int
    steps: tuple[StorageStep, ...] = ()

    @property
    def type(self) -> ValueType:
        last = self.steps[-1].container if self.steps else None
        return last.element if last else self.variable.type

    @property
    def is_in_map(self) -> bool:
        return any(isinstance(step.container, MapType) for step in self.steps)

    def root(self, inspection: Inspection) -> Any:
        """What the slot holds."""
        return FrameSlots(inspection, self.depth)[self.slot]

    def route(self, root: Any) -> list[Any]:
        """The containers on the way, and last the value. Each is None if there is none."""
        found = [root]
        for key, container in self.steps:
            if found[-1] is None or container is None:
                found.append(peek(found[-1], key))
            elif isinstance(found[-1], list) and key >= len(found[-1]):
                found.append(None)
            else:
                found.append(container.get(found[-1], key))
        return found


def target_of(inspection: Inspection, inspector: Inspector, place: VariablePath) -> WriteTarget:
    """A parameter that is passed by reference stands for the caller's variable or element."""
    place = referent(inspection, inspector, _in_its_stack(inspection, inspector, place))
    variable, steps = place.variable, []
    slot = variable.place
    if parts := split_place(variable.place):
        slot = parts[0]
        steps.append(StorageStep(FrameSlots(inspection, place.depth).evaluate(parts[1]), None))
    for count, key in enumerate(place.keys):
        container = place._replace(keys=place.keys[:count]).type
        assert isinstance(container, ContainerType)
        steps.append(StorageStep(key, container))
    return WriteTarget(variable, slot, inspection.owner(variable, place.depth), tuple(steps))


def _in_its_stack(inspection: Inspection, inspector: Inspector, place: VariablePath) -> VariablePath:
    """A name for the top of a stack means the element that is there now."""
    slot, key = split_place(place.variable.place) or ("", "")
    if key != "-1":
        return place
    variables = inspector.variables(inspection.machine.pc_at(place.depth))
    stack = VariablePath(place.depth, next(each for each in variables if each.place == slot))
    return stack.element(max(len(inspection.read(stack)) - 1, 0))
