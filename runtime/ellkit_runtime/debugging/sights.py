"""What the tracker of writes knows of one watch, so that judging a write takes no search.

That is the containers on the way to the watched place and those inside its value, by their identities. It is
kept up to date from the writes themselves. A change is announced before it is made, so its effect is taken in
once the statement is over.
"""

from itertools import islice
from typing import Any

from ellkit_runtime.debugging.expressions import Expression
from ellkit_runtime.debugging.inspection import Inspection
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.values import ContainerType, ValueType

#: In place of the key of a change: it may be anywhere in the container, or it appends.
ANY_KEY, AT_END = object(), object()


class Sight:
    """A write does not count while `condition` is false."""

    def __init__(self, inspection: Inspection, watch: Watch, condition: Expression | None) -> None:
        self.watch = watch
        #: Whether any assignment to the slot is a write to the watch.
        self.is_global = not watch.place.depth and watch.slot not in inspection.saved_slots
        #: For each container on the way, the key that leads on.
        self.keys: dict[int, Any] = {}
        #: For the value and each container in it, how many levels of containers it holds.
        self.inside: dict[int, int] = {}
        #: Whether those two need a `look` before they are used, and whether they will after this statement.
        self.is_stale = True
        self.is_behind = False
        self._inspection = inspection
        self._machine = inspection.machine
        self._levels = _levels(watch.place.type)
        self._steps: list[tuple[Any, Any]] = []
        self._container: Any = None
        self._growing: dict[int, tuple[Any, int]] = {}
        self._is_rearranged = False
        self._condition = condition
        self._holds_here = condition and self._machine.reader(condition.quick_condition)
        self._is_same_in_all_frames = not (condition and condition.slots & inspection.saved_slots)
        self._is_always_plain = self._is_same_in_all_frames and watch.is_named_directly and self.is_global
        # A condition on nothing but the variable can be tested at each store, without waiting for the rest.
        is_screened = bool(condition and condition.slots == {watch.slot} and watch.is_named_directly)
        place = watch.place.variable.place if is_screened and not (self._levels or watch.place.keys) else ""
        #: That condition, for a variable in a slot; or whether there is one, for a variable in a box.
        self.screen = condition.quick_condition if condition and place == watch.slot else ""
        self.screens_a_box = place == f"{watch.slot}[0]"

    def value(self) -> Any:
        return self._inspection.read(self.watch.place)

    def differs_from(self, before: Any) -> bool:
        return self.watch.exists(self._machine) and self.value() != before

    def may_count(self) -> bool:
        """A condition that fails counts too; its breakpoint finds out why."""
        if not (self._condition and self._holds_here):
            return True
        try:
            if self._is_always_plain or self._reads_plain_slots():
                return bool(self._holds_here())
            return self._condition.holds(self.watch.frame(self._inspection))
        except Exception:
            return True

    def look(self) -> None:
        exists = self.watch.exists(self._machine)
        self._steps, value = self._inspection.route(self.watch.place) if exists else ([], None)
        self.keys = {id(container): key for container, key in self._steps}
        if (container := value if self._levels else None) is not self._container:
            self._container, self.inside = container, {}
            self._take_in([] if container is None else [container], self._levels - 1)
        # Reading a key that a map lacks creates the container there, and that may go unreported.
        to_containers = self._steps if self._levels else self._steps[:-1]
        self.is_stale = any(isinstance(outer, dict) and key not in outer for outer, key in to_containers)

    def forget(self) -> None:
        self._container, self.inside, self._growing = None, {}, {}
        self.is_stale, self.is_behind, self._is_rearranged = True, False, False

    def expect_change(self, container: Any, key: Any) -> None:
        """The container is one of those `inside`."""
        if self.inside[id(container)]:
            self.is_behind = True
            if key is AT_END or (isinstance(container, dict) and key is not ANY_KEY and key not in container):
                self._growing.setdefault(id(container), (container, len(container)))
            else:
                self._is_rearranged = True

    def expect_move(self, container: Any) -> None:
        """The container is one of those on the way, and what its key leads to may be replaced."""
        if (
            self._levels
            or container is not self._steps[-1][0]
            or len(self._steps) < len(self.watch.place.keys)
        ):
            self.is_behind = True

    def catch_up(self) -> None:
        if self._is_rearranged:
            self.forget()
        for identity, (container, length) in self._growing.items():
            if identity in self.inside:
                newest_first = reversed(container.values() if isinstance(container, dict) else container)
                self._take_in(list(islice(newest_first, len(container) - length)), self.inside[identity] - 1)
        self.is_stale |= self.is_behind
        self._growing, self.is_behind = {}, False

    def _take_in(self, containers: list[Any], levels: int) -> None:
        self.inside.update(dict.fromkeys(map(id, containers), levels))
        if levels > 0:
            elements = (each.values() if isinstance(each, dict) else each for each in containers)
            self._take_in([inner for some in elements for inner in some], levels - 1)

    def _reads_plain_slots(self) -> bool:
        """Whether the condition's frame has the slots as the machine does."""
        watch, machine = self.watch, self._machine
        in_its_frame = self._is_same_in_all_frames or watch.is_named_in(machine)
        return in_its_frame and watch.is_named_directly and watch.exists(machine)


def _levels(type_: ValueType) -> int:
    return 1 + _levels(type_.element) if isinstance(type_, ContainerType) else 0
