"""What the operators of expressions mean, unless a language says otherwise."""

import math
import operator
from collections.abc import Callable
from typing import Any, NoReturn

from ellkit_grammar.problems import quoted
from ellkit_runtime.values import Refusal

_KINDS = {int: "a number", float: "a number", str: "text", bool: "a truth value"}
_NUMBERS = (int, float)


def truth(value: Any) -> bool:
    if type(value) is str:
        raise Refusal("text is neither true nor false; compare it with something")
    return bool(value)


def unset(name: str) -> NoReturn:
    raise Refusal(f"{quoted(name)} has no value yet")


def _checked(sign: str, apply: Callable[[Any, Any], Any], *, text: bool) -> Callable[[Any, Any], Any]:
    def operation(left: Any, right: Any) -> Any:
        if (type(left) in _NUMBERS and type(right) in _NUMBERS) or (
            text and type(left) is type(right) is str
        ):
            return apply(left, right)
        raise Refusal(f"`{sign}` cannot combine {_KINDS[type(left)]} and {_KINDS[type(right)]}")

    return operation


def _divide(left: Any, right: Any) -> Any:
    """Whole numbers divide toward zero."""
    if type(left) is type(right) is int:
        return left // right if (left < 0) == (right < 0) else -(-left // right)
    return left / right


def _remainder(left: Any, right: Any) -> Any:
    if type(left) is type(right) is int or not right:
        return left - _divide(left, right) * right
    return math.fmod(left, right)


def _equal(left: object, right: object) -> bool:
    return left == right and (type(left) is bool) == (type(right) is bool)


OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": _equal,
    "!=": lambda left, right: not _equal(left, right),
    "+": _checked("+", operator.add, text=True),
    "-": _checked("-", operator.sub, text=False),
    "*": _checked("*", operator.mul, text=False),
    "/": _checked("/", _divide, text=False),
    "%": _checked("%", _remainder, text=False),
    "<": _checked("<", operator.lt, text=True),
    "<=": _checked("<=", operator.le, text=True),
    ">": _checked(">", operator.gt, text=True),
    ">=": _checked(">=", operator.ge, text=True),
}
