"""Finds the writes to what is watched.

While something is watched, the program's fragments are rewritten so that they report each write. The tracker
tells which of those writes touch a watched variable or element. Before the next statement it tests their
conditions, and only one that holds interrupts the machine.
"""

import ast
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.expressions import Expression
from ellkit_runtime.debugging.inspection import FrameSlots, Inspection, split_place
from ellkit_runtime.debugging.sights import ANY_KEY, AT_END, Sight
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.engine.fragment_rules import CHANGING_METHODS
from ellkit_runtime.engine.regions import SLOT, setting_wanted
from ellkit_runtime.program import Program
from ellkit_runtime.values import ContainerType, MapType, ValueType

#: Each watch, with the condition without which a write to it does not count.
Watches = Mapping[Watch, Expression | None]
#: Each watched slot, with a condition without which an assignment to it need not be reported, or "".
_Screens = frozenset[tuple[str, str]]
_SURE = object()


def _has_map(type_: ValueType) -> bool:
    return isinstance(type_, MapType) or (isinstance(type_, ContainerType) and _has_map(type_.element))


class WriteTracker:
    """A write that counts has the machine rest before the next statement. `take` names the watches."""

    def __init__(self, machine: ClockedMachine, inspection: Inspection) -> None:
        self._machine = machine
        self._inspection = inspection
        self._frames = machine.frames
        self._watches: Watches = {}
        self._sights: list[Sight] = []
        #: What the running statement wrote; or may have, and then with the value before it.
        self._written: dict[Sight, Any] = {}
        self._box: _ScreenedBox | None = None
        self._rewriters: dict[tuple[_Screens, bool, bool], Callable[[str], str]] = {}
        self._rewrite: Callable[[str], str] | None = None
        #: The depth of calls at which the latest write was made.
        self.depth = 0
        machine.on_statement = self._noticed
        machine.namespace.update(wrote=self._wrote, changing=self._changing, storing=self._storing)
        machine.namespace.update(keyed=self._keyed, reading=self._reading, appending=self._appending)
        machine.namespace.update(written=self._written, noticed=self._noticed)

    def follow(self, watches: Watches, *, resuming: bool) -> Callable[[str], str] | None:
        """Track these watches from now on. Returns the rewriting that regions need for it.

        `resuming` says that the state is just as it was at the last `take`.
        """
        self._written.clear()
        self._box = None
        if watches is not self._watches:
            self._watches = watches
            self._sights = [Sight(self._inspection, *each) for each in watches.items()]
            self._rewrite = self._rewriter(watches) if watches else None
        elif not resuming:
            for sight in self._sights:
                sight.forget()
        return self._rewrite

    def take(self) -> set[Watch]:
        """The watches that the last statement wrote."""
        for sight in self._written:
            sight.catch_up()
        noted = self._written.items()
        return {sight.watch for sight, before in noted if before is _SURE or sight.differs_from(before)}

    def _rewriter(self, watches: Watches) -> Callable[[str], str]:
        places = [watch.place for watch in watches]
        screens: dict[str, str] = {}
        for sight in self._sights:
            screens[sight.watch.slot] = "" if sight.watch.slot in screens else sight.screen
        needs = (
            frozenset(screens.items()),
            any(isinstance(p.variable.type, ContainerType) or split_place(p.variable.place) for p in places),
            any(_has_map(place.type) for place in places),
        )
        if needs not in self._rewriters:
            self._rewriters[needs] = cache(_Rewriter(self._machine.program, *needs).rewrite)
        return self._rewriters[needs]

    def _noticed(self) -> bool:
        """Whether a write by the statement before needs judging."""
        for sight, before in self._written.items():
            if (before is _SURE or sight.differs_from(before)) and sight.may_count():
                self._machine.interrupt()
                return True
            if sight.is_behind:
                sight.catch_up()
        self._written.clear()
        return False

    def _note(self, sight: Sight) -> None:
        self._written[sight] = _SURE
        self.depth = len(self._frames)
        if (watch := sight.watch).place.depth:
            innermost = watch.place.depth == self.depth
            slots = FrameSlots(self._inspection, watch.place.depth)
            watch.held = self._machine.cells[watch.slot].cell_contents if innermost else slots[watch.slot]

    def _wrote(self, slot: str) -> None:
        for sight in self._sights:
            if (watch := sight.watch).slot == slot:
                sight.is_stale = True
                if sight.is_global or (watch.exists(self._machine) and self._owns(watch)):
                    self._note(sight)

    def _owns(self, watch: Watch) -> bool:
        depth, place = len(self._frames), watch.place
        return depth == place.depth or self._inspection.owner(place.variable, depth) == place.depth

    def _changing(self, container: Any, key: Any = ANY_KEY) -> Any:
        """Called before the change."""
        identity = id(container)
        for sight in self._sights:
            if sight.is_stale:
                sight.look()
            if identity in sight.inside and not sight.watch.exists(self._machine):
                sight.forget()
            elif identity in sight.inside:
                self._note(sight)
                sight.expect_change(container, key)
            elif identity in sight.keys:
                self._changing_on_the_way(sight, container, key)
        return container

    def _changing_on_the_way(self, sight: Sight, container: Any, key: Any) -> None:
        is_sure = _covers(container, key, sight.keys[id(container)])
        is_possible = is_sure or key is ANY_KEY or key is AT_END or type(container) is bytearray
        if not is_possible or not sight.watch.exists(self._machine):
            return
        sight.expect_move(container)
        if is_sure:
            self._note(sight)
        elif sight not in self._written:
            # The change may or may not reach the element, so its value decides.
            self._written[sight] = sight.value()
            self.depth = len(self._frames)

    def _storing(self, container: Any) -> Any:
        if (box := self._box) and container is box.container:
            return box
        identity = id(container)
        for sight in self._sights:
            if sight.screens_a_box and identity in sight.keys and len(self._sights) == 1:
                self._box = _ScreenedBox(container, sight, self._changing)
            if sight.is_stale or identity in sight.inside or identity in sight.keys:
                return _Storing(container, self._changing)
        return container

    def _appending(self, container: Any) -> Any:
        return self._changing(container, AT_END)

    def _reading(self, container: Any, key: Any) -> Any:
        """Reading a key that a map lacks adds it."""
        if isinstance(container, dict) and key not in container:
            self._changing(container, key)
        return container[key]

    def _keyed(self, container: Any, key: Any) -> tuple[Any, Any]:
        return self._changing(container, key), key


class _Storing:
    """Stands in for a container in a store to one of its elements."""

    __slots__ = ("_changing", "_container")

    def __init__(self, container: Any, changing: Callable[..., Any]) -> None:
        self._container = container
        self._changing = changing

    def __getitem__(self, key: Any) -> Any:
        return self._container[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._changing(self._container, key)[key] = value

    def __delitem__(self, key: Any) -> None:
        del self._changing(self._container)[key]


class _ScreenedBox:
    """As `_Storing`, for the box of the one variable that is watched. Most stores need no report."""

    def __init__(self, container: Any, sight: Sight, changing: Callable[..., Any]) -> None:
        self.container = container
        self._may_count = sight.may_count
        self._changing = changing

    def __getitem__(self, key: Any) -> Any:
        return self.container[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self.container[key] = value
        if self._may_count():
            self._changing(self.container, key)


def _covers(container: Any, key: Any, watched: Any) -> bool:
    if not isinstance(container, list):
        return bool(key == watched)
    watched += len(container) * (watched < 0)
    if isinstance(key, slice):
        return watched in range(*key.indices(len(container)))
    return isinstance(key, int) and key + len(container) * (key < 0) == watched


class _Rewriter(ast.NodeTransformer):
    def __init__(
        self, program: Program, screens: _Screens, follows_containers: bool, follows_reads: bool
    ) -> None:
        self._follows_containers = follows_containers
        self._follows_reads = follows_reads
        self._helpers = program.writing_helpers
        self._screens = dict(screens)
        self._slots = frozenset(self._screens)

    def rewrite(self, fragment: str) -> str:
        """A fragment that has nothing to report stays just as it is."""
        if not self._follows_containers and self._slots.isdisjoint(SLOT.findall(fragment)):
            return fragment
        plain = ast.unparse(tree := ast.parse(fragment))
        rewritten = ast.unparse(self.visit(tree))
        return fragment if rewritten == plain else rewritten

    def visit_Assign(self, node: ast.Assign | ast.AugAssign) -> list[ast.AST]:
        stored = (n for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
        slots = sorted(self._slots.intersection(name.id for name in stored))
        return [self.generic_visit(node), *(each for slot in slots for each in self._report(slot))]

    def _report(self, slot: str) -> list[ast.stmt]:
        report = f"wrote({slot!r})"
        if screen := self._screens[slot]:
            report = f"{setting_wanted(screen)}\nif wanted: {report}"
        return ast.parse(report).body

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.AST]:
        return self.visit_Assign(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        if not self._follows_containers:
            return node
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load):
            node.value = _call("storing", node.value)
        elif self._follows_reads and not isinstance(node.slice, ast.Slice):
            return _call("reading", node.value, node.slice)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if not self._follows_containers:
            return node
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in CHANGING_METHODS:
            node.func.value = _call(
                "appending" if node.func.attr == "append" else "changing", node.func.value
            )
        elif isinstance(node.func, ast.Name) and (writes := self._helpers.get(node.func.id)):
            if writes == "element":
                node.args[:2] = [ast.Starred(_call("keyed", *node.args[:2]), ast.Load())]
            else:
                node.args[0] = _call("changing", node.args[0])
        return node


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])
