"""The numbers of release 5.1: an `int` of any size, or a `float`.

Where the two meet, the release first makes the whole number a 64-bit one, and aborts if it does not fit.
"""

import math
import re
from collections.abc import Callable
from typing import Any

from ellkit_grammar.languages.ldpl.c_numbers import LONG, truncated
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.languages.ldpl.releases import doubles
from ellkit_runtime.program import Fault

_LIMIT = 1 << LONG - 1
_CHUNK_DIGITS = 600  # Python can be set to refuse longer conversions
_CHUNK = 10**_CHUNK_DIGITS


def to_text(number: float) -> str:
    if type(number) is not int:
        return doubles.with_decimals(number, 5)
    rest, chunks = abs(number), []
    while rest >= _CHUNK:
        rest, chunk = divmod(rest, _CHUNK)
        chunks.append(f"{chunk:0{_CHUNK_DIGITS}}")
    return "-" * (number < 0) + str(rest) + "".join(reversed(chunks))


def to_number(text: str) -> float:
    return doubles.from_text(text) if re.fullmatch(r"-?\.?[0-9][-.0-9]*", text) else 0


NOTATION = library.Notation(int, to_text, to_text, to_number)


def narrow(number: float) -> float:
    if type(number) is int and not -_LIMIT <= number < _LIMIT:
        raise Fault("a whole number beyond 64 bits cannot be divided, be a position, or meet a fraction")
    return number


def add(left: float, right: float) -> float:
    return left + right if type(left) is type(right) else narrow(left) + narrow(right)


def subtract(left: float, right: float) -> float:
    return left - right if type(left) is type(right) else narrow(left) - narrow(right)


def multiply(left: float, right: float) -> float:
    return left * right if type(left) is type(right) else narrow(left) * narrow(right)


def divide(left: float, right: float) -> float:
    return library.divide(float(narrow(left)), float(narrow(right)))


def floor(number: float) -> float:
    return number if type(number) is int else doubles.floor(number)


def _whole(number: float) -> int:
    return number if type(number) is int else truncated(doubles.floor(number), LONG)


def remainder(left: float, right: float) -> int:
    if type(left) is float and type(right) is int:
        return doubles.whole_remainder(truncated(left, LONG), int(narrow(right)))
    return doubles.whole_remainder(_whole(left), _whole(right))


def modulo(dividend: float, divisor: float) -> int:
    whole = floor(divisor)
    return remainder(add(remainder(floor(dividend), whole), whole), whole)


def equal(left: Any, right: Any) -> bool:
    """Of numbers, texts or containers."""
    if type(left) is not type(right):
        whole, fraction = (left, right) if type(left) is int else (right, left)
        return bool(fraction - doubles.floor(fraction) < library.TOLERANCE and whole == _whole(fraction))
    if isinstance(left, list):
        return len(left) == len(right) and all(map(equal, left, right))
    if isinstance(left, dict):
        return left.keys() == right.keys() and all(equal(left[key], right[key]) for key in left)
    return bool(left == right)


def less(left: float, right: float) -> bool:
    return left < right if type(left) is type(right) else float(narrow(left)) < float(narrow(right))


def at_most(left: float, right: float) -> bool:
    return less(left, right) or equal(left, right)


def is_element(number: float, numbers: list[float]) -> bool:
    return any(equal(each, number) for each in numbers)


OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": add,
    "-": subtract,
    "*": multiply,
    "/": divide,
    "%": remainder,
}
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": equal,
    "!=": lambda left, right: not equal(left, right),
    "<": less,
    "<=": at_most,
    ">": lambda left, right: not at_most(left, right),
    ">=": lambda left, right: not less(left, right) or equal(left, right),
}


def ascii_character(code: float) -> str:
    outside = less(code, 0) or not at_most(code, 127) or math.isnan(code)
    return "?" if outside else chr(int(code))
