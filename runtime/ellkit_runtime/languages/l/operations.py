"""Expressions without calls, and what they mean.

The generated code only notices that an expression fails. `evaluate` then goes over it again to say why.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ellkit_grammar.languages.l.typing_rules import BOOLEAN, NUMBER, STRING, operand_problem
from ellkit_grammar.problems import quoted
from ellkit_runtime.languages.l.numbers import divide, show_number, single
from ellkit_runtime.program import Fault

Value = float | str | bool

TYPE_NAMES: dict[type, str] = {float: NUMBER, str: STRING, bool: BOOLEAN}
NEGATE = "negate"
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
LOGIC = ("&&", "||")
_ADDABLE = {NUMBER: NUMBER, STRING: STRING}
_MEANINGS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    NEGATE: operator.mul,
    "/": divide,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Constant(NamedTuple):
    value: Value


class Stored(NamedTuple):
    """A variable, or with no `name` an intermediate result, which is never unset."""

    slot: str
    name: str = ""
    type: str = ""
    may_be_boolean: bool = True


class Operation(NamedTuple):
    """`size` counts the operations in it, and `type` is that of its value if that is evident."""

    operator: str
    left: "Expression"
    right: "Expression"
    size: int
    type: str


Expression = Constant | Stored | Operation


def operation(sign: str, left: Expression, right: Expression) -> Operation:
    if sign in LOGIC:
        result = BOOLEAN if type_of(right) == BOOLEAN else ""
    elif sign == "+":
        result = _ADDABLE.get(type_of(left)) or _ADDABLE.get(type_of(right), "")
    else:
        result = BOOLEAN if sign in COMPARISONS else NUMBER
    return Operation(sign, left, right, size_of(left) + size_of(right) + 1, result)


def size_of(expression: Expression) -> int:
    return expression.size if isinstance(expression, Operation) else 0


def type_of(expression: Expression) -> str:
    return TYPE_NAMES[type(expression.value)] if isinstance(expression, Constant) else expression.type


def may_be_boolean(expression: Expression) -> bool:
    if isinstance(expression, Stored):
        return expression.may_be_boolean
    return type_of(expression) == BOOLEAN or (
        isinstance(expression, Operation) and expression.operator in LOGIC
    )


def show(value: Value) -> str:
    """The text that `write` emits, without the line break."""
    if isinstance(value, float):
        return show_number(value)
    return f'"{value}"' if isinstance(value, str) else str(value)


def described(value: Value) -> str:
    return f"the {TYPE_NAMES[type(value)]} {quoted(show(value))}"


def evaluate(expression: Expression, slots: Mapping[str, Value | None]) -> Value:
    if isinstance(expression, Constant):
        return expression.value
    if isinstance(expression, Stored):
        value = slots[expression.slot]
        if value is None:
            raise Fault(f"variable {quoted(expression.name)} is not set here or in any caller")
        return value
    left = evaluate(expression.left, slots)
    if expression.operator in LOGIC and left is (expression.operator == "||"):
        return left
    return apply(expression.operator, left, evaluate(expression.right, slots))


def apply(sign: str, left: Value, right: Value) -> Value:
    """For `&&` and `||`, the left operand must not have decided the result."""
    written = "-" if sign == NEGATE else sign
    if problem := operand_problem(written, TYPE_NAMES[type(left)], TYPE_NAMES[type(right)]):
        operands = [right] if sign == NEGATE else [left] if sign in LOGIC else [left, right]
        raise Fault(f"{problem}: it got {' and '.join(quoted(show(value)) for value in operands)}")
    result: Value = right if sign in LOGIC else _MEANINGS[sign](left, right)
    return single(result) if isinstance(result, float) else result
