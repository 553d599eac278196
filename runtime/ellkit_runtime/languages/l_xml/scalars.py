"""The three types of value: how they print and convert."""

import math

from ellkit_runtime.program import Fault
from ellkit_runtime.values import quote

Value = int | float | str

# Python may refuse to print longer ints, and is slow at it.
_PLAIN_BITS = 2000
_LONGEST_IN_MESSAGE = 40


def show(value: Value) -> str:
    if isinstance(value, str):
        return value
    return _show_int(value) if isinstance(value, int) else _show_float(value)


def type_name(value: Value) -> str:
    return "string" if isinstance(value, str) else "int" if isinstance(value, int) else "float"


def described(value: Value) -> str:
    """A value for an error message."""
    text = quote(value[:_LONGEST_IN_MESSAGE]) if isinstance(value, str) else show(value)
    return f"the {type_name(value)} {text[:_LONGEST_IN_MESSAGE]}{'…' * (len(text) > _LONGEST_IN_MESSAGE)}"


def as_float(number: int | float) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def truncated(number: int | float, purpose: str) -> int:
    if isinstance(number, float) and not math.isfinite(number):
        raise Fault(f"{described(number)} cannot be {purpose}")
    return int(number)


def _show_int(number: int) -> str:
    if number.bit_length() <= _PLAIN_BITS:
        return str(number)
    import decimal

    def converted(part: int, bits: int) -> decimal.Decimal:
        if bits <= _PLAIN_BITS:
            return decimal.Decimal(part)
        low = bits // 2
        high = converted(part >> low, bits - low)
        return high * decimal.Decimal(2) ** low + converted(part & ((1 << low) - 1), low)

    with decimal.localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
        return "-" * (number < 0) + str(converted(abs(number), number.bit_length()))


def _show_float(number: float) -> str:
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"
    text = repr(number)
    if 1e15 <= abs(number) < 1e16 and number.is_integer():
        digits = text.lstrip("-").removesuffix(".0").rstrip("0")
        return f"{'-' * (number < 0)}{digits[0]}.{digits[1:] or '0'}e+15"
    return text if "." in text else text.replace("e", ".0e")
