"""Data breakpoints: makes fragments report their writes, and tells which of those touch a watched place."""

import ast
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.inspection import Inspection, Place
from ellkit_runtime.debugging.snapshots import CONTAINERS
from ellkit_runtime.machine import SLOT
from ellkit_runtime.program import Program
from ellkit_runtime.values import Inspector

_CHANGING_METHODS = {"append", "clear", "extend", "insert", "pop", "remove", "setdefault", "update"}
_ANY_KEY = object()
_SEARCHED_CALLERS = 100


class Watch:
    """A place, tied to the call that owns it."""

    def __init__(self, inspection: Inspection, inspector: Inspector, place: Place) -> None:
        machine = inspection.machine
        self.pc = machine.pc_at(place.depth)
        self.name = inspection.spelling(place)
        place = place._replace(depth=inspection.owner(place.variable, place.depth))
        self.place = _referent(inspection, inspector, place)
        procedure = machine.procedure_at(self.place.depth)
        self._entry = procedure.entry.pc if procedure else None
        self.slot = SLOT.findall(self.place.variable.place)[0]

    def exists(self, machine: ClockedMachine) -> bool:
        if self.place.depth > len(machine.frames):
            return False
        procedure = machine.procedure_at(self.place.depth)
        return (procedure.entry.pc if procedure else None) == self._entry


def _referent(inspection: Inspection, inspector: Inspector, place: Place) -> Place:
    """The caller's variable, where the place is in a parameter passed by reference. It lives longer."""

    def storage(candidate: Place) -> tuple[int, Any] | None:
        steps, value = inspection.route(candidate._replace(keys=()))
        if isinstance(value, CONTAINERS):
            return id(value), None
        return (id(steps[0][0]), steps[0][1]) if steps else None

    wanted = storage(place)
    for depth in range(place.depth) if wanted else ():
        if depth == 0 or depth >= place.depth - _SEARCHED_CALLERS:
            for variable in inspector.variables(inspection.machine.pc_at(depth)):
                if storage(Place(depth, variable)) == wanted:
                    return Place(inspection.owner(variable, depth), variable, place.keys)
    return place


class WriteTracker:
    """A write interrupts the machine, which rests before the next statement. `take` names the watches."""

    def __init__(self, machine: ClockedMachine, inspection: Inspection) -> None:
        self._machine = machine
        self._inspection = inspection
        self._watches: Sequence[Watch] = ()
        self._written: set[Watch] = set()
        self._values_before: dict[Watch, Any] = {}
        self._rewriters: dict[frozenset[str], Callable[[str], str]] = {}
        #: The depth of calls at which the latest write was made.
        self.depth = 0
        machine.namespace.update(wrote=self._wrote, changing=self._changing, storing=self._storing)
        machine.namespace.update(keyed=self._keyed)

    def follow(self, watches: Sequence[Watch]) -> Callable[[str], str] | None:
        """Track these watches from now on. Returns the rewriting that regions need for it."""
        self._watches = watches
        self._written, self._values_before = set(), {}
        slots = frozenset(watch.slot for watch in watches)
        if slots and slots not in self._rewriters:
            self._rewriters[slots] = cache(_Rewriter(self._machine.program, slots).rewrite)
        return self._rewriters.get(slots)

    def take(self) -> set[Watch]:
        """The watches that the last statement wrote."""
        return self._written | {
            watch
            for watch, before in self._values_before.items()
            if watch.exists(self._machine) and self._inspection.read(watch.place) != before
        }

    def _note(self, watch: Watch) -> None:
        self._written.add(watch)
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
            if _holds(value, container) or (keys and _covers(container, key, keys[0])):
                self._note(watch)
            elif keys and (key is _ANY_KEY or isinstance(container, bytearray)):
                # The change may or may not reach the element, so its value decides.
                self._values_before.setdefault(watch, value)
                self.depth = len(self._machine.frames)
                self._machine.interrupt()
        return container

    def _storing(self, container: Any) -> "_Storing":
        return _Storing(container, self._changing)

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


def _holds(value: Any, container: Any) -> bool:
    """Whether `value` is the container or has it inside."""
    if value is container:
        return True
    elements = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    nested = isinstance(next(iter(elements), None), CONTAINERS)
    return nested and any(_holds(element, container) for element in elements)


def _covers(container: Any, key: Any, watched: Any) -> bool:
    if not isinstance(container, list):
        return bool(key == watched)
    watched += len(container) * (watched < 0)
    if isinstance(key, slice):
        return watched in range(*key.indices(len(container)))
    return isinstance(key, int) and key + len(container) * (key < 0) == watched


class _Rewriter(ast.NodeTransformer):
    def __init__(self, program: Program, slots: frozenset[str]) -> None:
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
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in _CHANGING_METHODS:
            node.func.value = _call("changing", node.func.value)
        elif isinstance(node.func, ast.Name) and (writes := self._helpers.get(node.func.id)):
            if writes == "element":
                node.args[:2] = [ast.Starred(_call("keyed", *node.args[:2]), ast.Load())]
            else:
                node.args[0] = _call("changing", node.args[0])
        return node


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])
