"""Tells which variables hold whole numbers only. A container counts as one with all its elements."""

from collections.abc import Hashable, Iterator
from functools import cached_property, partial

from ellkit_grammar.kit import value_flow
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.value_flow import ANY_NUMBER, FRACTION, NAN, Assignment, Lookup, Values
from ellkit_grammar.languages.ldpl.datatypes import NUMBER
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Statement

_OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "modulo": "%"}
_COPYING = ("store", "push", "copy", "abs", "increment", "decrement", "floor", "ceil")
_COUNTING = ("length", "size", "bytes", "code", "index", "count", "status")
_CLOCK = ("year", "month", "day", "hour", "minutes", "seconds", "epoch", "elapsed")
_RESHAPING = ("clear", "delete-last", "remove", "push-list", "push-map")


class WholeNumbers:
    def __init__(self, outline: LdplOutline) -> None:
        self._outline = outline

    def is_whole(self, body: LdplOutline, operand: Operand) -> bool:
        return not _operand(body, operand, self._look_up).sorts & (FRACTION | NAN)

    @cached_property
    def _look_up(self) -> Lookup:
        return value_flow.solve(each for body in self._outline.all_bodies() for each in _assignments(body))


def _assignments(body: LdplOutline) -> Iterator[Assignment]:
    for name, at in body.bound.sections.variables.items() if not body.sub else ():
        if "EXTERNAL" in body.bound.lines[at].keys[2:]:
            yield name, value_flow.always(ANY_NUMBER)
    for line, statement in body.statements():
        if statement.action == "call":
            callee = body.of_sub(statement.name)
            for name, argument in zip(callee.parameters, statement.operands, strict=True):
                yield _key(callee, name), partial(_operand, body, argument)
                if argument.name:
                    yield _key(body, argument.name), partial(_operand, callee, Operand(NUMBER, name, NUMBER))
        else:
            for target in body.changed(line):
                if target.type.levels[-1] is NUMBER:
                    yield _key(body, target.name), partial(_result, body, statement)


def _key(body: LdplOutline, name: str) -> Hashable:
    return (body.sub.name, name) if body.sub and name in body.locals else name


def _operand(body: LdplOutline, operand: Operand, look_up: Lookup) -> Values:
    if operand.type.levels[-1] is not NUMBER:
        return Values(ANY_NUMBER)
    return (
        look_up(_key(body, operand.name)) if operand.name else value_flow.number_literal(float(operand.value))
    )


def _result(body: LdplOutline, statement: Statement, look_up: Lookup) -> Values:
    action = statement.action
    if statement.formula:
        return _expression(body, statement.formula, statement.formula.tree, look_up)
    values = [_operand(body, each, look_up) for each in statement.operands]
    if action in _OPERATORS:
        return value_flow.arithmetic(values[0], _OPERATORS[action], values[1])
    if action in _COPYING:
        return Values(values[0].sorts & ~(FRACTION if action in ("floor", "ceil") else 0))
    if action in ("for", "for-inclusive"):
        step = value_flow.arithmetic(values[0], "+", values[3]) if values[3:] else values[0]
        return Values(values[1].sorts | step.sorts)
    if action == "each":
        return values[1]
    return Values(value_flow.NUMBER if action in (*_COUNTING, *_CLOCK, *_RESHAPING) else ANY_NUMBER)


def _expression(body: LdplOutline, formula: Formula, tree: Node | int, look_up: Lookup) -> Values:
    if not isinstance(tree, Node):
        return _operand(body, formula.operand(tree), look_up)
    if tree.rule == "signed":
        return _expression(body, formula, tree.children[-1], look_up)
    result, *others = [_expression(body, formula, child, look_up) for child in tree.children[::2]]
    for operator, right in zip(tree.children[1::2], others, strict=True):
        result = value_flow.arithmetic(result, formula.operator(operator), right)
    return result
