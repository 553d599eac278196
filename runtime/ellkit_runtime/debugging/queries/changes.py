"""Reads from a fragment what it changes: the same writes that data breakpoints see."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ellkit_runtime.engine.fragment_rules import CHANGING_METHODS
from ellkit_runtime.program import Program


class ContainerChange(NamedTuple):
    """The expression `box` is the container, and `key` that of an element which is stored."""

    kind: Literal["store", "append", "remove", "clear", "rebuild"]
    box: ast.expr
    key: ast.expr | None = None


class StackWrites(NamedTuple):
    """What a run of instructions does to a stack.

    `changes` of them change it. `stores` has how many store to each position, counted from the height that
    the stack had before the first.
    """

    changes: int
    stores: Counter[int]


def assigned_names(statement: ast.AST) -> list[str]:
    return [n.id for n in ast.walk(statement) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]


def container_changes(statement: ast.AST, program: Program) -> Iterator[ContainerChange]:
    for node in ast.walk(statement):
        match node:
            case ast.Subscript(value=box, slice=key, ctx=ast.Store()):
                whole = isinstance(key, ast.Slice)
                yield ContainerChange("rebuild", box) if whole else ContainerChange("store", box, key)
            case ast.Subscript(value=box, slice=key, ctx=ast.Del()):
                at_end = isinstance(key, ast.Slice) and key.upper is None
                yield ContainerChange("remove", box, key) if at_end else ContainerChange("rebuild", box)
            case ast.Call(func=ast.Attribute(value=box, attr=method), args=given) if (
                method in CHANGING_METHODS
            ):
                yield ContainerChange(_METHODS.get((method, len(given)), "rebuild"), box)
            case ast.Call(func=ast.Name(id=name), args=given) if name in program.writing_helpers:
                one = program.writing_helpers[name] == "element"
                yield ContainerChange("store", *given[:2]) if one else ContainerChange("rebuild", given[0])


_METHODS: dict[tuple[str, int], Literal["append", "remove", "clear"]] = {
    ("append", 1): "append",
    ("pop", 0): "remove",
    ("clear", 0): "clear",
}


def stack_writes(instructions: Sequence[Sequence[ContainerChange]]) -> dict[str, StackWrites] | None:
    """Given each instruction's changes: the effect on each slot's stack, if that is all they do."""
    heights: dict[str, int | None] = defaultdict(int)
    changes = Counter[str]()
    stores: dict[str, Counter[int]] = defaultdict(Counter)
    for instruction in instructions:
        stored = set()
        for kind, box, key in instruction:
            offset = _from_the_top(key)
            if not isinstance(box, ast.Name) or (height := heights[box.id]) is None:
                return None
            if kind == "rebuild" or offset is None:
                return None
            if kind in ("store", "append"):
                stored.add((box.id, height + offset))
            growth = {"store": 0, "append": 1, "remove": offset or -1}.get(kind)
            heights[box.id] = None if growth is None else height + growth
        changes.update({ast.unparse(change.box) for change in instruction})
        for slot, position in stored:
            stores[slot][position] += 1
    return {slot: StackWrites(count, stores[slot]) for slot, count in changes.items()}


def _from_the_top(key: ast.expr | None) -> int | None:
    """The negative number that a key is, or that a slice starts at; 0 without a key."""
    match key.lower if isinstance(key, ast.Slice) else key:
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int(distance))):
            return -distance
    return 0 if key is None else None
