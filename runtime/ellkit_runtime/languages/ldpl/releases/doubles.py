"""Numbers as C computes and prints them: all those of releases 3.0.5 and 4.4, and the literals of 5.1."""

import math
import operator
from collections.abc import Callable

from ellkit_grammar.languages.ldpl.c_numbers import INT, CNumber, truncated, wrapped
from ellkit_grammar.languages.ldpl.conversions import to_number
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.program import Fault

#: What x86 makes of an invalid operation.
INVALID = math.copysign(math.nan, -1.0)


def _spelt(number: float, style: str) -> str:
    return "-nan" if math.isnan(number) and math.copysign(1.0, number) < 0 else format(number, style)


def with_digits(number: float, digits: int = 15) -> str:
    return _spelt(number, f".{digits}g")


def with_decimals(number: float, decimals: int = 10) -> str:
    return _spelt(number, f".{decimals}f").rstrip("0").rstrip(".")


def from_text(text: str) -> float:
    number = to_number(text)
    if math.isinf(number):
        raise Fault("this text spells a number that is too large")
    return number


NOTATION = library.Notation(float, with_digits, with_decimals, from_text)


def divide(dividend: float, divisor: float) -> float:
    if divisor:
        return dividend / divisor
    return dividend * math.copysign(math.inf, divisor) if dividend else INVALID


def floor(number: float) -> float:
    return math.copysign(library.floor(number), number)


def ceil(number: float) -> float:
    return math.copysign(library.ceil(number), number)


def equal(left: float, right: float) -> bool:
    return abs(left - right) < library.TOLERANCE


def whole_remainder(dividend: int, divisor: int) -> int:
    if not divisor:
        raise Fault("there is no remainder of a division by zero")
    rest = abs(dividend) % abs(divisor)
    return -rest if dividend < 0 else rest


def modulo(dividend: float, divisor: float) -> float:
    left, right = truncated(floor(dividend), INT), truncated(floor(divisor), INT)
    if (left, right) == (-1 << INT - 1, -1):
        raise Fault(f"MODULO of {with_digits(dividend)} by -1 overflows 32 bits")
    return float(whole_remainder(left, right))


def _whole_quotient(dividend: int, divisor: int) -> int:
    if not divisor:
        raise Fault(f"the whole literal {dividend} cannot be divided by the whole literal 0")
    return (dividend - whole_remainder(dividend, divisor)) // divisor


OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
}
_WHOLE_OPERATORS: dict[str, Callable[[int, int], float]] = {
    **OPERATORS,
    "/": _whole_quotient,
    "%": whole_remainder,
}


def combined(left: CNumber, sign: str, right: CNumber) -> CNumber:
    """What the C++ compiler makes of two literals."""
    if not (left.bits and right.bits):
        return CNumber(OPERATORS[sign](float(left.value), float(right.value)))
    bits = max(left.bits, right.bits)
    return CNumber(wrapped(int(_WHOLE_OPERATORS[sign](int(left.value), int(right.value))), bits), bits)


def from_c_library(function: Callable[..., float]) -> Callable[..., float]:
    def call(*numbers: float) -> float:
        result = function(*map(float, numbers))
        return INVALID if math.isnan(result) else result

    return call
