"""Arithmetic, comparisons and output on values of any type, with their errors."""

import math
import operator
from collections.abc import Callable
from typing import Any, NoReturn

from ellkit_runtime.languages.l_xml.patterns import formatted
from ellkit_runtime.languages.l_xml.scalars import Value, as_float, described, show, truncated
from ellkit_runtime.program import Fault

# How the world writes each raw byte.
BYTES = tuple(chr(byte if byte < 128 else 0xDC00 + byte) for byte in range(256))


def _numbers(left: Value, right: Value, failure: str) -> tuple[Any, Any]:
    """Two ints or two floats. `failure` has `{0}` and `{1}` for the operands."""
    if isinstance(left, str) or isinstance(right, str):
        raise Fault(failure.format(described(left), described(right)))
    return (left, right) if type(left) is type(right) else (as_float(left), as_float(right))


def add(left: Value, right: Value) -> Any:
    if isinstance(left, str) and isinstance(right, str):
        return left + right
    a, b = _numbers(left, right, "cannot add {1} to {0}; `<mod>` with a pattern turns a number into a string")
    return a + b


def subtract(left: Value, right: Value) -> Any:
    a, b = _numbers(left, right, "cannot subtract {1} from {0}")
    return a - b


def multiply(left: Value, right: Value) -> Any:
    if isinstance(left, str) and not isinstance(right, str):
        count = truncated(right, "a number of repeats")
        if count < 0:
            raise Fault(f"cannot repeat {described(left)} a negative number of times, {described(right)}")
        try:
            return left and left * count
        except OverflowError:
            raise MemoryError from None
    a, b = _numbers(left, right, "cannot multiply {0} by {1}")
    return a * b


def divide(left: Value, right: Value) -> Any:
    a, b = _numbers(left, right, "cannot divide {0} by {1}")
    if isinstance(a, float):
        return a / b if b else a * math.copysign(math.inf, b)
    if not b:
        raise Fault(f"cannot divide {described(a)} by zero")
    return a // b


def modulo(left: Value, right: Value) -> Any:
    if isinstance(left, str):
        return formatted(left, right)
    a, b = _numbers(left, right, "cannot take the remainder of {0} by {1}")
    if not b:
        raise Fault(f"cannot take the remainder of {described(left)} by zero")
    return a % b if isinstance(a, int) else a % b or math.copysign(0.0, a)


def _ordering(holds: Callable[[Any, Any], bool]) -> Callable[[Value, Value], bool]:
    def compare(left: Value, right: Value) -> bool:
        if isinstance(left, str) != isinstance(right, str):
            raise Fault(f"cannot tell the order of {described(left)} and {described(right)}")
        return holds(left, right)

    return compare


# Each element's sign in Python and in the debugger's expressions, and its meaning.
OPERATIONS: dict[str, tuple[str, Callable[[Any, Any], Any]]] = {
    "add": ("+", add),
    "sub": ("-", subtract),
    "mul": ("*", multiply),
    "div": ("/", divide),
    "mod": ("%", modulo),
    "eq": ("==", operator.eq),
    "ls": ("<", _ordering(operator.lt)),
    "gr": (">", _ordering(operator.gt)),
    "le": ("<=", _ordering(operator.le)),
    "ge": (">=", _ordering(operator.ge)),
}


def line_of(value: Value) -> str:
    """What `puts` writes."""
    text = show(value)
    return text if text.endswith("\n") else text + "\n"


def character_of(value: Value) -> str:
    """What `putc` writes."""
    return value[:1] if isinstance(value, str) else BYTES[truncated(value, "written as a byte") % 256]


def fail(message: str) -> NoReturn:
    raise Fault(message)
