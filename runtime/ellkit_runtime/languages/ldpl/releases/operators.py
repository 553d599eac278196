"""What literals and operators mean in the debugger's expressions, when a release is chosen."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from ellkit_grammar.languages.ldpl import differences
from ellkit_grammar.languages.ldpl.c_numbers import INT, LONG, CNumber, c_literal
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_runtime.languages.ldpl.releases import doubles, exact, texts
from ellkit_runtime.values import Refusal

Operator = Callable[[Any, Any], object]
_ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_NEAR: dict[str, Callable[[Any, Any], bool]] = _ORDERS | {
    "==": doubles.equal,
    "!=": lambda left, right: not doubles.equal(left, right),
    "<=": lambda left, right: left < right or doubles.equal(left, right),
    ">=": lambda left, right: left > right or doubles.equal(left, right),
}


class WholeLiteral(int):
    """It combines with another as in C, so that `7 / 2` is 3 in a watch as in the program."""

    def __neg__(self) -> "WholeLiteral":
        return WholeLiteral(-int(self))

    def as_c(self) -> CNumber:
        return CNumber(int(self), INT if -1 << INT - 1 <= self < 1 << INT - 1 else LONG)


def literal(text: str) -> float:
    """One too large for C++ is read exactly, since a variable can hold it."""
    if text[:2].lower() == "0x":
        return WholeLiteral(text, 16)
    if not text.isdigit():
        return float(text)
    return WholeLiteral(text) if len(text) < 20 and c_literal(text).bits <= LONG else int(text)


def operators_of(release: Release) -> dict[str, Operator]:
    is_exact = differences.NUMBERS.way(release) == "exact"
    notation = exact.NOTATION if is_exact else doubles.NOTATION
    arithmetic = exact.OPERATORS if is_exact else doubles.OPERATORS
    comparisons = exact.COMPARISONS if differences.EQUALITY.way(release) == "exact" else _NEAR
    text_order = differences.TEXT_ORDER.way(release)

    def calculate(sign: str, left: Any, right: Any) -> object:
        if sign not in arithmetic:
            raise Refusal(f"{release.title} has no `{sign}`")
        if type(left) is type(right) is WholeLiteral:
            return WholeLiteral(doubles.combined(left.as_c(), sign, right.as_c()).value)
        if sign == "+" and isinstance(left, str) and isinstance(right, str):
            return left + right
        return arithmetic[sign](notation.number(left), notation.number(right))

    def compare(sign: str, left: Any, right: Any) -> bool:
        if isinstance(left, str) != isinstance(right, str):
            raise Refusal("a NUMBER cannot be compared with TEXT")
        if not isinstance(left, str):
            return comparisons[sign](notation.number(left), notation.number(right))
        if sign[0] in "<>" and text_order == "none":
            raise Refusal(f"texts have no order in {release.title}")
        return _ORDERS[sign](
            *((texts.order_by_length(left, right), 0) if text_order == "length" else (left, right))
        )

    return {
        **{sign: partial(calculate, sign) for sign in "+-*/%"},
        **{sign: partial(compare, sign) for sign in _ORDERS},
    }
