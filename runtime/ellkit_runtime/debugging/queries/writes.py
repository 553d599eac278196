"""Every write to one variable or element.

Each statement of a fragment that may write the target is followed by a test of whether it did, which sets
`tap_hit`. An instruction counts once, however often it writes. A shortcut over several instructions works out
beforehand how many of them write, so it stays fused until one of those belongs on the page.
"""

import ast
from collections.abc import Callable
from typing import Any

from ellkit_runtime.debugging.queries.ancestry import Ancestry
from ellkit_runtime.debugging.queries.changes import (
    ContainerChange,
    assigned_names,
    container_changes,
    stack_writes,
)
from ellkit_runtime.debugging.queries.listing import RunListing
from ellkit_runtime.debugging.queries.replay import Replay
from ellkit_runtime.debugging.queries.targets import WriteTarget
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.debugging.watching import inner_containers
from ellkit_runtime.engine.regions import SLOT
from ellkit_runtime.engine.weaving import DEPTH, MOMENT, hoisted, lines
from ellkit_runtime.program import Fusing
from ellkit_runtime.values import ContainerType, ValueType

_NOT_REBUILT = object()


class WriteListing(RunListing):
    """Taking an element away is no write to it. Rebuilding its container is one if the element changes."""

    def __init__(
        self, replay: Replay, ancestry: Ancestry, target: WriteTarget, first: int, floor: int = -1
    ) -> None:
        super().__init__(replay, ancestry, first, floor)
        self.target = target
        self.keys = [step.key for step in target.steps]
        self.root: object = None
        self.tables: list[dict[int, float]] = []
        self._is_saved = target.slot in replay.inspection.saved_slots
        self._is_container = isinstance(target.type, ContainerType)
        self._reaches_containers = self._is_container or bool(target.steps)
        # A later call may hide the slot, but never replaces the container in it.
        self._root = "tap.root" if self._is_saved and self._reaches_containers else target.slot
        self._before: Any = _NOT_REBUILT
        self._contents = _Contents(target.type)

    def before_slice(self) -> None:
        self._before, self._contents = _NOT_REBUILT, _Contents(self.target.type)
        self.root = self.target.root(self.replay.inspection)

    def around_edit(self, adopt: Callable[[], None]) -> None:
        machine, inspection = self.replay.machine, self.replay.inspection
        before = repr(self._value(self.target.root(inspection)))
        adopt()
        if repr(value := self._value(self.target.root(inspection))) != before:
            self._skip.cell_contents -= 1.0
            if self._skip.cell_contents < 0.0:
                pc = min(machine.pc, len(self.layout.instructions) - 1)
                details = {"value": self.shown(value), "edited": True}
                self.add(pc, len(machine.frames), machine.tick, details)

    def plain(self, pc: int, code: str) -> str:
        counted = self.counted(f"tap.wrote({pc}, {DEPTH}, {MOMENT}, {self._root})")
        return super().plain(pc, self._testing(code, counted))

    def fused(self, span: range, code: str) -> str | None:
        if len(span) == 1 and not isinstance(self.replay.program.shortcuts, Fusing):
            counted = self.counted(f"tap.wrote({span.start}, {DEPTH}, {MOMENT}, {self._root})")
            return super().fused(span, self._testing(code, counted))
        tested = (
            self._storing_in_memory(code) if self._is_memory(self.target.slot) else self._forecast(span, code)
        )
        return None if tested is None else super().fused(span, tested)

    def shown(self, value: Any) -> str:
        return show_value(self.replay.debugger.inspector, self.target.type, value)

    def wrote(self, pc: int, depth: int, reading: float, root: object) -> None:
        self.add(pc, depth, reading, {"value": self.shown(self._value(root))})

    def holds(self, root: object, box: object) -> bool:
        """Whether the container is the target, or lies inside it."""
        return id(box) in self._contents.found or self._contents.find(self._value(root), box)

    def rebuilding(self, root: object, box: Any) -> Any:
        *containers, value = self.target.route(root)
        if any(box is container for container in containers):
            self._before, self._contents = value, _Contents(self.target.type)
        return box

    def rebuilt(self, root: object) -> bool:
        if self._before is _NOT_REBUILT:
            return False
        before, self._before, value = self._before, _NOT_REBUILT, self._value(root)
        return value is not None and value is not before and value != before

    def _value(self, root: object) -> Any:
        return self.target.route(root)[-1]

    def _is_memory(self, slot: str) -> bool:
        memory = self.replay.debugger.inspector.memory
        return memory is not None and memory.slot == slot

    def _testing(self, code: str, counted: str) -> str:
        """The code with its tests, and then `counted` if one of them held."""
        if not self._reaches_containers and self.target.slot not in SLOT.findall(code):
            return code
        tree = ast.parse(code)
        self._add_tests(tree)
        if "tap_hit" not in (tested := ast.unparse(tree)):
            return code
        return lines("tap_hit = False", tested, "if tap_hit:", " " + counted.replace("\n", "\n "))

    def _add_tests(self, parent: ast.AST) -> None:
        for name in ("body", "orelse", "finalbody", "handlers"):
            block = []
            for statement in getattr(parent, name, ()):
                block.append(statement)
                if hasattr(statement, "body"):
                    self._add_tests(statement)
                elif tests := self._tests(statement):
                    block += ast.parse(f"if {' or '.join(tests)}: tap_hit = True").body
            setattr(parent, name, block)

    def _tests(self, statement: ast.stmt) -> list[str]:
        """Whether the statement has written the target. It is changed to keep what the tests need."""
        target, tests = self.target, []
        if not target.steps and target.slot in assigned_names(statement):
            tests.append(f"{DEPTH} == {target.depth}" if self._is_saved else "True")
        changes = container_changes(statement, self.replay.program) if self._reaches_containers else ()
        for number, change in enumerate(list(filter(self._may_reach, changes))):
            base = _base_name(change.box)
            box = _kept(statement, change.box, f"tap_box{number}")
            if self._is_container:
                tests.append(self._is_within(ast.unparse(box), base))
            if target.steps and (test := self._element_test(statement, change, box, number)):
                tests.append(test)
        return tests

    def _may_reach(self, change: ContainerChange) -> bool:
        """A slot that is filled before the run starts shares its containers with no other such slot."""
        base, program = _base_name(change.box), self.replay.program
        if not SLOT.fullmatch(base) or base == self.target.slot:
            return base not in program.constants
        return program.slots[int(base[1:])] is None and not self._is_memory(self.target.slot)

    def _is_within(self, box: str, base: str) -> str:
        steps = self.target.steps
        if _levels(self.target.type) == 1:
            return f"({self._is_at(box, len(steps))})"
        is_surely = base == self._root and not steps
        return "True" if is_surely else f"tap.holds({self._root}, {box})"

    def _is_at(self, box: str, steps: int) -> str:
        """A test that the container is the one that so many steps lead to. It creates no key."""
        tests, container = [], self._root
        for number, key in enumerate(self.keys[:steps]):
            exists = (
                f"{self._key(number)} in {container}" if type(key) is str else f"len({container}) > {key}"
            )
            tests.append(exists)
            container += f"[{self._key(number)}]"
        return " and ".join([*tests, f"{box} is {container}"])

    def _key(self, step: int) -> str:
        return f"tap.keys[{step}]" if type(self.keys[step]) is str else str(self.keys[step])

    def _element_test(self, statement: ast.stmt, change: ContainerChange, kept: ast.expr, number: int) -> str:
        box = ast.unparse(kept)
        if change.kind == "store" and change.key:
            return self._is_element(box, ast.unparse(_kept(statement, change.key, f"tap_key{number}")))
        if change.kind == "append":
            return self._is_element(box, "-1")
        if change.kind in ("remove", "clear") and not self.target.is_in_map:
            return ""
        named = next(
            (n for n in ast.walk(statement) if isinstance(n, ast.NamedExpr) and n.target is kept), kept
        )
        call = ast.parse(f"tap.rebuilding({self._root}, None)", mode="eval").body
        assert isinstance(call, ast.Call)
        _replace(statement, named, call)
        call.args[1] = named
        return f"tap.rebuilt({self._root})"

    def _is_element(self, box: str, key: str) -> str:
        last, container = len(self.keys) - 1, self.target.steps[-1].container
        key = f"len({box}) {key}" if key.startswith("-") else key
        width = container.key_width if container else 1
        same = (
            f"{key} == {self._key(last)}" if width == 1 else f"{-width} < {key} - {self._key(last)} < {width}"
        )
        return f"({self._is_at(box, last)} and {same})"

    def _forecast(self, span: range, code: str) -> str | None:
        """For a shortcut whose instructions assign to slots, and push, pop and shuffle stacks."""
        trees = [ast.parse(hoisted(*self.layout.instructions[pc][2:4])[0]) for pc in span]
        assigning = sum(self.target.slot in assigned_names(tree) for tree in trees)
        if assigning and (self._is_saved or self._reaches_containers):
            return None
        terms = [f"{assigning}.0"] if assigning else []
        if self._reaches_containers:
            changes = (container_changes(tree, self.replay.program) for tree in trees)
            effects = stack_writes([list(filter(self._may_reach, each)) for each in changes])
            if effects is None:
                return None
            for slot, effect in effects.items():
                hits = f"{effect.changes}.0"
                if self.target.steps:
                    self.tables.append(
                        {self.keys[-1] - at: float(count) for at, count in effect.stores.items()}
                    )
                    hits = f"tap.tables[{len(self.tables) - 1}].get(len({slot}), 0.0)"
                terms.append(hits if slot == self._root else f"({hits} if {slot} is {self._root} else 0.0)")
        if not terms:
            return code
        return lines(
            f"tap_hits = {' + '.join(terms)}", self.unfuse_for("tap_hits"), code, f"{self.skip} -= tap_hits"
        )

    def _storing_in_memory(self, code: str) -> str:
        """For a shortcut whose first change is a store, perhaps through a view of the memory."""
        constants, parts = self.replay.program.constants, []
        for statement in ast.parse(code).body:
            for _, box, key in container_changes(statement, self.replay.program):
                view = constants.get(ast.unparse(box))
                if key and (isinstance(view, memoryview) or ast.unparse(box) == self.target.slot):
                    offset = f"({ast.unparse(key)}) * {view.itemsize if isinstance(view, memoryview) else 1}"
                    test = self._is_element(self._root, offset) if self.target.steps else "True"
                    parts.append(f"tap_hit = {test}\nif tap_hit:\n {self.unfuse_for('1.0')}")
            parts.append(ast.unparse(statement))
        stores = any(part.startswith("tap_hit") for part in parts)
        return lines(*parts, f"if tap_hit: {self.skip} -= 1.0") if stores else code


class _Contents:
    """The containers in a container of containers, by their ids, which holding them keeps their own."""

    def __init__(self, type_: ValueType) -> None:
        self.found: dict[int, object] = {}
        self._type = type_
        self._searched: tuple[int, int] | None = None

    def find(self, value: Any, box: object) -> bool:
        """Searches again only if the value has changed, and the container is not simply its newest."""
        if not value:
            return box is value
        newest = next(reversed(value.values() if isinstance(value, dict) else value))
        self.found |= {id(value): value, id(newest): newest}
        if id(box) not in self.found and self._searched != (len(value), id(newest)):
            inner = inner_containers(self._type, value)
            self.found |= {id(each): each for each in inner}
            # Deeper containers may come and go while the outer one looks the same.
            self._searched = (len(value), id(newest)) if _levels(self._type) == 2 else None
        return id(box) in self.found


def _levels(type_: ValueType) -> int:
    return 1 + _levels(type_.element) if isinstance(type_, ContainerType) else 0


def _base_name(container: ast.expr) -> str:
    """The name at the start of a chain of indexes; empty if something else is there."""
    while isinstance(container, ast.Subscript | ast.NamedExpr):
        container = container.value
    return container.id if isinstance(container, ast.Name) else ""


def _kept(statement: ast.stmt, expression: ast.expr, name: str) -> ast.expr:
    """An expression that has the same value after the statement as this one had in it."""
    is_number = isinstance(expression, ast.Constant) or (
        isinstance(expression, ast.UnaryOp) and isinstance(expression.operand, ast.Constant)
    )
    if is_number or (isinstance(expression, ast.Name) and expression.id not in assigned_names(statement)):
        return expression
    kept = ast.Name(name, ast.Store())
    _replace(statement, expression, ast.NamedExpr(kept, expression))
    return kept


def _replace(tree: ast.AST, old: ast.expr, new: ast.expr) -> None:
    for parent in ast.walk(tree):
        for name, child in ast.iter_fields(parent):
            if child is old:
                return setattr(parent, name, new)
            if isinstance(child, list) and any(each is old for each in child):
                return setattr(parent, name, [new if each is old else each for each in child])
    return None
