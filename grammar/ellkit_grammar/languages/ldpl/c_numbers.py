"""Number literals as C++ sees them, since the compilers copy them into the code that they write."""

from typing import NamedTuple

INT, LONG, HUGE = 32, 64, 128


class CNumber(NamedTuple):
    """A whole number of so many `bits`, or else a double."""

    value: float
    bits: int = 0


def c_literal(spelling: str) -> CNumber:
    digits = spelling.removeprefix("-")
    if not digits.isdigit():
        return CNumber(float(spelling))
    size = int(digits[-LONG:]) % (1 << LONG)  # g++ keeps the lowest bits
    bits = INT if size < 1 << 31 else LONG if size < 1 << 63 else HUGE
    return CNumber(size if digits == spelling else -size, bits)


def wrapped(number: int, bits: int) -> int:
    half = 1 << bits - 1
    return (number + half) % (half << 1) - half


def truncated(number: float, bits: int) -> int:
    """A cast of a double to a whole number. On x86, all that does not fit becomes the lowest."""
    half = 1 << bits - 1
    return int(number) if -half <= number < half else -half
