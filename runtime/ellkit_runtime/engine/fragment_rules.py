"""The rules for one fragment of Python, which `validate` applies to all the fragments of a program.

The engine pastes fragments into functions of its own, renames slots in them as plain text, and rewrites
them for data breakpoints. Each rule here keeps one of those three from going wrong in silence.
"""

import ast
import builtins
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from ellkit_runtime.engine.regions import SLOT, SLOT_OR_FRAMES

#: What the engine and the debugger call their own variables and helpers.
ENGINE_NAMES = frozenset(
    "appending back called changing engine_cells engine_names engine_text error floor frames fuel Halt heat "  # noqa: SIM905
    "keyed noticed probe reading storing too_deep wanted warmed written wrote".split()
)
#: The methods of lists, dicts and bytearrays whose calls data breakpoints see.
CHANGING_METHODS = frozenset(
    "append clear extend insert pop popitem remove reverse setdefault sort update".split()  # noqa: SIM905
)
CONSTANT = re.compile(r"k\d+")

_SHADOWED_SLOT = re.compile(r"v\d+_\d+")
_BUILTINS = frozenset(vars(builtins))
#: These reach the outside, or change values where data breakpoints cannot see it.
_FORBIDDEN_BUILTINS = {"__import__", "delattr", "eval", "exec", "getattr", "globals", "input", "locals"}
_FORBIDDEN_BUILTINS |= {"open", "print", "setattr", "vars"}
_STATEMENTS = (
    ast.Assign,
    ast.AugAssign,
    ast.Delete,
    ast.Expr,
    ast.For,
    ast.If,
    ast.Pass,
    ast.Raise,
    ast.Try,
    ast.While,
)
_FORBIDDEN_EXPRESSIONS = (ast.Await, ast.Yield, ast.YieldFrom, ast.Lambda)


class BrokenRule(Exception):
    """The message completes a sentence that starts with the fragment."""


class FragmentNames(NamedTuple):
    slots_and_constants: frozenset[str]
    #: The temporaries that it reads without setting them first, and those that it leaves set.
    needs: frozenset[str]
    leaves: frozenset[str]
    #: Those that it may leave set, which is all that an explanation of its failure can count on.
    touches: frozenset[str]


@lru_cache(maxsize=1 << 14)
def read_fragment(text: str, mode: Literal["exec", "eval"]) -> FragmentNames:
    """Raises BrokenRule."""
    if mode == "eval" and "\n" in text:
        raise BrokenRule("is an expression of several lines")
    try:
        tree = ast.parse(text, mode=mode)
    except SyntaxError as error:
        raise BrokenRule(f"is not valid Python: {error.msg}") from None
    _check_shape(tree)
    reader = _NameReader()
    reader.visit(tree)
    return FragmentNames(*map(frozenset, (reader.shared, reader.needs, reader.set, reader.touches)))


def _check_shape(tree: ast.AST) -> None:
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    for node, parent in parents.items():
        match node:
            case ast.stmt() if not isinstance(node, _STATEMENTS):
                raise BrokenRule(f"has a `{type(node).__name__.lower()}` statement")
            case ast.expr() if isinstance(node, _FORBIDDEN_EXPRESSIONS):
                raise BrokenRule(f"has a `{type(node).__name__.lower()}` expression")
            case ast.Constant(value=str() | bytes()):
                _check_literal(node)
            case ast.Attribute():
                _check_attribute(node, parent)
            case ast.Name(id="frames") if not _is_truth_test(node, parent):
                raise BrokenRule("uses `frames` for more than asking whether it is empty")
            case ast.Name(ctx=ast.Store() | ast.Del()) if SLOT.fullmatch(node.id):
                _check_slot_write(node, parents)


def _check_literal(node: ast.Constant) -> None:
    if found := SLOT_OR_FRAMES.search(repr(node.value)):
        raise BrokenRule(f"has `{found[0]}` in a literal, where the engine would rename it")
    if node.end_lineno != node.lineno:
        raise BrokenRule("has a literal of several lines, which the engine would indent")


def _check_attribute(node: ast.Attribute, parent: ast.AST) -> None:
    if SLOT_OR_FRAMES.fullmatch(node.attr):
        raise BrokenRule(f"has the attribute `{node.attr}`, which the engine would rename")
    called = isinstance(parent, ast.Call) and parent.func is node
    unseen = node.attr.startswith("__") or (node.attr in CHANGING_METHODS and not called)
    if unseen or not isinstance(node.ctx, ast.Load):
        raise BrokenRule(f"uses `.{node.attr}` in a way that data breakpoints do not see")


def _check_slot_write(node: ast.Name, parents: dict[ast.AST, ast.AST]) -> None:
    writer = parents[node]
    while isinstance(writer, ast.Tuple | ast.List | ast.Starred):
        writer = parents[writer]
    if not isinstance(writer, ast.Assign | ast.AugAssign):
        raise BrokenRule(f"changes `{node.id}` without an assignment statement, unseen by data breakpoints")


def _is_truth_test(node: ast.Name, parent: ast.AST) -> bool:
    if isinstance(parent, ast.UnaryOp):
        return isinstance(parent.op, ast.Not)
    return isinstance(parent, ast.Expression) or getattr(parent, "test", None) is node


class _NameReader(ast.NodeVisitor):
    """Visits names in the order of evaluation, keeping the temporaries that every path has set."""

    def __init__(self) -> None:
        self.shared: set[str] = set()
        self.needs: set[str] = set()
        self.set: set[str] = set()
        self.touches: set[str] = set()

    def visit_Name(self, node: ast.Name) -> None:
        name = node.id
        if isinstance(node.ctx, ast.Store) and not SLOT.fullmatch(name):
            self._set_temporary(name)
        elif SLOT.fullmatch(name) or CONSTANT.fullmatch(name):
            self.shared.add(name)
        elif name in _FORBIDDEN_BUILTINS:
            raise BrokenRule(f"uses `{name}`, which the debugger can neither see nor replay")
        elif name not in _BUILTINS and name != "frames" and name not in self.set:
            self.needs.add(name)
        if isinstance(node.ctx, ast.Del):
            self.set.discard(name)

    def visit_Assign(self, node: ast.Assign) -> None:
        self._visit_all([node.value, *node.targets])

    def visit_NamedExpr(self, node: ast.NamedExpr) -> None:
        self._visit_all([node.value, node.target])

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        read = ast.Name(node.target.id, ast.Load()) if isinstance(node.target, ast.Name) else node.target
        self._visit_all([read, node.value, node.target])

    def visit_If(self, node: ast.If | ast.While) -> None:
        self.visit(node.test)
        self._visit_alternatives(node.body, node.orelse)

    def visit_While(self, node: ast.While) -> None:
        self.visit_If(node)

    def visit_IfExp(self, node: ast.IfExp) -> None:
        self.visit(node.test)
        self._visit_alternatives([node.body], [node.orelse])

    def visit_For(self, node: ast.For) -> None:
        self.visit(node.iter)
        self._visit_alternatives([node.target, *node.body], node.orelse)

    def visit_Try(self, node: ast.Try) -> None:
        self._visit_alternatives([*node.body, *node.orelse], *([handler] for handler in node.handlers))
        self._visit_all(node.finalbody)

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> None:
        if node.name:
            self._set_temporary(node.name)
        self.generic_visit(node)

    def visit_GeneratorExp(self, node: ast.GeneratorExp | ast.ListComp) -> None:
        clauses = [part for clause in node.generators for part in (clause.iter, clause.target, *clause.ifs)]
        self._visit_alternatives([*clauses, node.elt], [])

    def visit_ListComp(self, node: ast.ListComp) -> None:
        self.visit_GeneratorExp(node)

    def _set_temporary(self, name: str) -> None:
        # A temporary is a local of the whole region, so it would hide the name from other fragments too.
        if (
            name in ENGINE_NAMES
            or name in _BUILTINS
            or CONSTANT.fullmatch(name)
            or _SHADOWED_SLOT.match(name)
        ):
            raise BrokenRule(f"has a temporary called `{name}`, a name that is taken")
        self.set.add(name)
        self.touches.add(name)

    def _visit_all(self, nodes: Iterable[ast.AST]) -> None:
        for node in nodes:
            self.visit(node)

    def _visit_alternatives(self, *paths: Iterable[ast.AST]) -> None:
        before, outcomes = self.set, []
        for path in paths:
            self.set = set(before)
            self._visit_all(path)
            outcomes.append(self.set)
        self.set = set.intersection(*outcomes)
