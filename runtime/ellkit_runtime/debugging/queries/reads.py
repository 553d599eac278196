"""Follows the flow of values through one statement, to learn what went into one of its writes.

The statement's fragments are rewritten to report what they read. Whatever a line of Python stores is then
made of what that line read; a temporary or a stack slot passes on what it was made of. So of the two values
that `swap` reads, each slot gets the one that was moved there.
"""

import ast
from typing import Any, NamedTuple

from ellkit_runtime.debugging.expressions import visible_variables
from ellkit_runtime.debugging.inspection import VariablePath, split_place
from ellkit_runtime.debugging.queries.changes import assigned_names
from ellkit_runtime.debugging.queries.replay import Observer, Replay
from ellkit_runtime.debugging.snapshots import CONTAINERS
from ellkit_runtime.debugging.watching import path_to
from ellkit_runtime.engine.fragment_rules import CHANGING_METHODS, CONSTANT
from ellkit_runtime.engine.weaving import passed
from ellkit_runtime.program import Call, Program
from ellkit_runtime.values import ContainerType, Variable


class CallResult(NamedTuple):
    """What the call with this moment gave back."""

    moment: int
    name: str
    value: str


#: What a value was made of; True for those parts that only chose an element.
Ingredients = dict[VariablePath | CallResult, bool]


class ReadTracer(Observer):
    """For the statement at which the replay rests. It must be run one instruction at a time."""

    #: Stands among the ids of containers for all of them.
    ANYTHING = 0

    def __init__(self, replay: Replay) -> None:
        self._replay = replay
        self._depth = len(replay.machine.frames)
        visible = visible_variables(replay.debugger.inspector, replay.machine.pc).values()
        self._variables: dict[str, Variable] = {each.place: each for each in visible}
        for variable in visible:
            if parts := split_place(variable.place):
                self._variables.setdefault(parts[0], variable)
        self._reading: Ingredients = {}
        self._storing: list[object] = []
        self._made_of: dict[object, Ingredients] = {}
        # Each container is kept alive beside its path, so that its id stays its own.
        self._paths: dict[int, tuple[object, VariablePath]] = {}
        self._not_read_whole: set[VariablePath] = set()
        self._callees_own: dict[str, int] = {}
        self._passed: Ingredients = {}
        self._has_called = False
        self._shortened: object = None
        #: Whether the statement has stored in a variable's container since one of its calls returned.
        self.stores_after_call = False

    def plain(self, pc: int, code: str) -> str:
        return ast.unparse(_Rewriter(self._replay.program).visit(ast.parse(code)))

    def made_of(self, *keys: object) -> list[VariablePath | CallResult]:
        """For the first of these that was stored: a name, a container's id, or such an id and a key."""
        found = next((self._made_of[key] for key in keys if key in self._made_of), {})
        # An element of a list that lost one has moved up from the next place.
        moved = [key[1] for key in keys if isinstance(key, tuple) and key[0] == id(self._shortened)]
        if moved and (place := self._place_of(self._shortened)):
            found = {place.element(moved[0] + 1): False, **dict.fromkeys(found, True)}
        return sorted((each for each in found if each not in self._not_read_whole), key=found.__getitem__)

    def called(self, call: Call) -> None:
        depth = len(self._replay.machine.frames)
        for index, (slot, _) in enumerate(call.arguments):
            self._callees_own.setdefault(slot, depth)
            if depth == self._depth + 1:
                _merge(self._passed, self._made_of.get(passed(index), {}))

    def returned(self) -> None:
        """A callee's instruction has run, which may have ended a call."""
        depth = len(self._replay.machine.frames)
        self._callees_own = {slot: own for slot, own in self._callees_own.items() if own <= depth}

    def finished(self, result: CallResult) -> None:
        """A result is made of the call's arguments, and of the caller's variables that the callee read."""
        self._made_of[self._replay.debugger.inspector.result] = {**self._passed, result: False}
        self._passed, self._callees_own, self._has_called = {}, {}, True

    def got(self, name: str, value: Any, chooses: bool) -> Any:
        variable = self._variables.get(name)
        if self._is_in_callee:
            if variable and name not in self._callees_own and not isinstance(value, CONTAINERS):
                self._passed.setdefault(VariablePath(self._depth, variable), False)
        elif name in self._made_of:
            _merge(self._reading, self._made_of[name], chooses)
        elif variable:
            self._read(VariablePath(self._depth, variable), value, chooses)
        return value

    def at(self, container: Any, chooses: bool) -> Any:
        return container if self._is_in_callee else _Traced(self, container, chooses)

    def element(self, container: Any, key: Any, value: Any, chooses: bool) -> Any:
        place = self._place_of(container)
        if (stored := self._made_of.get((id(container), _position(container, key)))) is not None:
            _merge(self._reading, stored, chooses)
        elif place and isinstance(place.type, ContainerType):
            self._read(place.element(_position(container, key)), value, chooses)
        elif place:  # the cell of a variable that is passed by reference
            _merge(self._reading, {place: chooses})
        return value

    def storing(self, container: Any, *key: Any) -> None:
        if self._place_of(container) and self._has_called:
            self.stores_after_call = True
        self._storing += [
            self.ANYTHING,
            id(container),
            *((id(container), _position(container, each)) for each in key),
        ]

    def method(self, container: Any, name: str, *arguments: Any) -> Any:
        if not self._is_in_callee:
            if name == "pop" and container and not arguments:
                self.element(container, -1, container[-1], False)
            self.storing(container, *[len(container)] * (name == "append"))
        return getattr(container, name)(*arguments)

    def helper(self, name: str, *arguments: Any) -> Any:
        program = self._replay.program
        if not self._is_in_callee and name in program.writing_helpers:
            self.storing(*arguments[: 1 + (program.writing_helpers[name] == "element")])
        elif not self._is_in_callee and len(arguments) == 2 and isinstance(arguments[0], bytearray):
            self._reading = dict.fromkeys(self._reading, True)
            self.element(*arguments, None, False)
        lists = [each for each in arguments if isinstance(each, list)]
        length = len(lists[0]) if len(lists) == 1 and name in program.writing_helpers else 0
        result = self._replay.machine.namespace[name](*arguments)
        if length and len(lists[0]) == length - 1 and not self._is_in_callee:
            self._shortened = lists[0]
        return result

    def commit(self, *names: str) -> None:
        """A line of Python is over, which assigned to these names."""
        if self._is_in_callee:
            for name in names:
                self._callees_own.setdefault(name, len(self._replay.machine.frames))
            return
        for key in (*names, *self._storing):
            whole = self._made_of.get(key, {}) if type(key) is int else {}
            self._made_of[key] = _merge(dict(whole), self._reading)
        self._reading, self._storing = {}, []

    @property
    def _is_in_callee(self) -> bool:
        return len(self._replay.machine.frames) > self._depth

    def _read(self, place: VariablePath, value: Any, chooses: bool) -> None:
        if isinstance(value, CONTAINERS):
            self._paths[id(value)] = value, place
        if isinstance(place.type, ContainerType) or not isinstance(value, CONTAINERS):
            _merge(self._reading, {place: chooses})

    def _place_of(self, container: Any) -> VariablePath | None:
        """For a container that is indexed or changed, and so is not read as a whole."""
        if id(container) not in self._paths and isinstance(container, CONTAINERS):
            for variable in self._variables.values():
                whole = VariablePath(self._depth, variable)
                if (keys := path_to(container, self._replay.inspection.read(whole))) is not None:
                    self._paths[id(container)] = container, whole._replace(keys=keys)
                    break
        _, place = self._paths.get(id(container), (None, None))
        if place and isinstance(place.type, ContainerType):
            self._not_read_whole.add(place)
        return place


class _Traced:
    """Stands in for a container of which an element is read, stored or deleted."""

    def __init__(self, tracer: ReadTracer, container: Any, chooses: bool) -> None:
        self._tracer = tracer
        self._container = container
        self._chooses = chooses

    def __getitem__(self, key: Any) -> Any:
        value = self._container[key]
        return (
            value
            if isinstance(key, slice)
            else self._tracer.element(self._container, key, value, self._chooses)
        )

    def __setitem__(self, key: Any, value: Any) -> None:
        self._tracer.storing(self._container, *[key] * (not isinstance(key, slice)))
        self._container[key] = value

    def __delitem__(self, key: Any) -> None:
        self._tracer.storing(self._container)
        del self._container[key]


def _position(container: Any, key: Any) -> Any:
    return key + len(container) if isinstance(container, list) and key < 0 else key


def _merge(into: Ingredients, more: Ingredients, chooses: bool = False) -> Ingredients:
    for each, only_chooses in more.items():
        into[each] = into.get(each, True) and (chooses or only_chooses)
    return into


class _Rewriter(ast.NodeTransformer):
    def __init__(self, program: Program) -> None:
        self._helpers = program.writing_helpers
        self._choosing = False

    def visit_Assign(self, node: ast.Assign) -> list[ast.stmt]:
        match node:
            case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
                held = [f"tap_held{index}" for index in range(len(values))]
                pairs = [*zip(held, map(ast.unparse, values), strict=True)]
                pairs += zip(map(ast.unparse, targets), held, strict=True)
                steps = ast.parse("\n".join(f"{target} = {value}" for target, value in pairs)).body
                return [line for step in steps for line in self._committing(step)]
        return self._committing(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        if not isinstance(node.target, ast.Name):
            return self._committing(node)
        return [ast.Expr(self.visit(ast.Name(node.target.id, ast.Load()))), *self._committing(node)]

    def visit_Expr(self, node: ast.Expr) -> list[ast.stmt]:
        return self._committing(node)

    def visit_Delete(self, node: ast.Delete) -> list[ast.stmt]:
        return self._committing(node)

    def visit_If(self, node: ast.If) -> ast.AST:
        """What a mere guard reads goes into nothing."""
        return self.generic_visit(node) if assigned_names(node) else node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if not isinstance(node.ctx, ast.Load) or CONSTANT.fullmatch(node.id) or node.id == "frames":
            return node
        return _tap("got", ast.Constant(node.id), node, ast.Constant(self._choosing))

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        """A constant is no part of the state, but it may pass a value on, as L's rounding cell does."""
        node.value = _tap("at", self.visit(node.value), ast.Constant(self._choosing))
        node.slice = self._as_choice(node.slice)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node.func:
            case ast.Attribute(value=box, attr=method) if method in CHANGING_METHODS:
                return _tap("method", self.visit(box), ast.Constant(method), *map(self.visit, node.args))
            case ast.Name(id=name) if CONSTANT.fullmatch(name) and not node.keywords:
                is_key = [
                    index == 1 and self._helpers.get(name) == "element" for index in range(len(node.args))
                ]
                arguments = (
                    self._as_choice(each) if key else self.visit(each)
                    for each, key in zip(node.args, is_key, strict=True)
                )
                return _tap("helper", ast.Constant(name), *arguments)
        return self.generic_visit(node)

    def _as_choice(self, node: ast.expr) -> Any:
        outer, self._choosing = self._choosing, True
        visited, self._choosing = self.visit(node), outer
        return visited

    def _committing(self, node: ast.stmt) -> list[ast.stmt]:
        names = assigned_names(node)
        self.generic_visit(node)
        return [node, ast.Expr(_tap("commit", *map(ast.Constant, names)))]


def _tap(method: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Attribute(ast.Name("tap", ast.Load()), method, ast.Load()), list(arguments), [])
