"""Data breakpoints.

While something is watched, the program's fragments are rewritten so that they report each write. The tracker
then tells which of those writes touch a watched variable or element.
"""

import ast
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.inspection import FrameSlots, Inspection, VariablePath, split_place
from ellkit_runtime.debugging.snapshots import CONTAINERS
from ellkit_runtime.engine.fragment_rules import CHANGING_METHODS
from ellkit_runtime.engine.regions import SLOT
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Program
from ellkit_runtime.values import ContainerType, Inspector, MapType, ValueType

_ANY_KEY = object()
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
        self.slot = SLOT.findall(self.place.variable.place)[0]
        #: What the slot held at the latest write, which may have been the last act of the owning call.
        self.held: object = None

    def exists(self, machine: Machine) -> bool:
        return _call_at(machine, self.place.depth) == self._owning_call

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


def _has_map(type_: ValueType) -> bool:
    return isinstance(type_, MapType) or (isinstance(type_, ContainerType) and _has_map(type_.element))


class WriteTracker:
    """A write interrupts the machine, which rests before the next statement. `take` names the watches."""

    def __init__(self, machine: ClockedMachine, inspection: Inspection) -> None:
        self._machine = machine
        self._inspection = inspection
        self._watches: Sequence[Watch] = ()
        self._written: set[Watch] = set()
        self._values_before: dict[Watch, Any] = {}
        # A write to a watched container ends the slice, so what is inside it stays the same for one.
        self._inside: dict[Watch, set[int]] = {}
        self._rewriters: dict[tuple[frozenset[str], bool], Callable[[str], str]] = {}
        #: The depth of calls at which the latest write was made.
        self.depth = 0
        machine.namespace.update(wrote=self._wrote, changing=self._changing, storing=self._storing)
        machine.namespace.update(keyed=self._keyed, reading=self._reading)

    def follow(self, watches: Sequence[Watch]) -> Callable[[str], str] | None:
        """Track these watches from now on. Returns the rewriting that regions need for it."""
        self._watches = watches
        self._written, self._values_before, self._inside = set(), {}, {}
        slots = frozenset(watch.slot for watch in watches)
        needs = slots, any(_has_map(watch.place.type) for watch in watches)
        if slots and needs not in self._rewriters:
            self._rewriters[needs] = cache(_Rewriter(self._machine.program, *needs).rewrite)
        return self._rewriters.get(needs)

    def take(self) -> set[Watch]:
        """The watches that the last statement wrote."""
        return self._written | {
            watch
            for watch, before in self._values_before.items()
            if watch.exists(self._machine) and self._inspection.read(watch.place) != before
        }

    def _note(self, watch: Watch) -> None:
        self._written.add(watch)
        watch.held = FrameSlots(self._inspection, watch.place.depth)[watch.slot]
        self.depth = len(self._machine.frames)
        self._machine.interrupt()

    def _wrote(self, slot: str) -> None:
        for watch in self._watches:
            if watch.slot == slot and watch.exists(self._machine):
                owner = self._inspection.owner(watch.place.variable, len(self._machine.frames))
                if owner == watch.place.depth:
                    self._note(watch)

    def _changing(self, container: Any, key: Any = _ANY_KEY) -> Any:
        """Called before the change."""
        for watch in self._watches:
            if not watch.exists(self._machine):
                continue
            steps, value = self._inspection.route(watch.place)
            keys = [watched for outer, watched in steps if outer is container]
            if self._holds(watch, value, container) or (keys and _covers(container, key, keys[0])):
                self._note(watch)
            elif keys and (key is _ANY_KEY or isinstance(container, bytearray)):
                # The change may or may not reach the element, so its value decides.
                self._values_before.setdefault(watch, value)
                self.depth = len(self._machine.frames)
                self._machine.interrupt()
        return container

    def _holds(self, watch: Watch, value: Any, container: Any) -> bool:
        """Whether the watch's value is the container or has it inside."""
        if value is container:
            return True
        if watch not in self._inside:
            self._inside[watch] = set(map(id, inner_containers(watch.place.type, value)))
        return id(container) in self._inside[watch]

    def _storing(self, container: Any) -> "_Storing":
        return _Storing(container, self._changing)

    def _reading(self, container: Any, key: Any) -> Any:
        """Reading a key that a map lacks adds it."""
        if isinstance(container, dict) and key not in container:
            self._changing(container, key)
        return container[key]

    def _keyed(self, container: Any, key: Any) -> tuple[Any, Any]:
        return self._changing(container, key), key


class _Storing:
    """Stands in for a container in a store to one of its elements."""

    def __init__(self, container: Any, changing: Callable[..., Any]) -> None:
        self._container = container
        self._changing = changing

    def __getitem__(self, key: Any) -> Any:
        return self._container[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._changing(self._container, key)[key] = value

    def __delitem__(self, key: Any) -> None:
        del self._changing(self._container)[key]


def _covers(container: Any, key: Any, watched: Any) -> bool:
    if not isinstance(container, list):
        return bool(key == watched)
    watched += len(container) * (watched < 0)
    if isinstance(key, slice):
        return watched in range(*key.indices(len(container)))
    return isinstance(key, int) and key + len(container) * (key < 0) == watched


class _Rewriter(ast.NodeTransformer):
    def __init__(self, program: Program, slots: frozenset[str], follows_reads: bool) -> None:
        self._follows_reads = follows_reads
        self._helpers = program.writing_helpers
        self._slots = slots

    def rewrite(self, fragment: str) -> str:
        return ast.unparse(self.visit(ast.parse(fragment)))

    def visit_Assign(self, node: ast.Assign | ast.AugAssign) -> list[ast.AST]:
        stored = (n for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
        slots = sorted(self._slots.intersection(name.id for name in stored))
        return [self.generic_visit(node), *(ast.Expr(_call("wrote", ast.Constant(slot))) for slot in slots)]

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.AST]:
        return self.visit_Assign(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            node.value = _call("storing", node.value)
        elif self._follows_reads and not isinstance(node.slice, ast.Slice):
            return _call("reading", node.value, node.slice)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in CHANGING_METHODS:
            node.func.value = _call("changing", node.func.value)
        elif isinstance(node.func, ast.Name) and (writes := self._helpers.get(node.func.id)):
            if writes == "element":
                node.args[:2] = [ast.Starred(_call("keyed", *node.args[:2]), ast.Load())]
            else:
                node.args[0] = _call("changing", node.args[0])
        return node


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])
