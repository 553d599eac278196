"""Single-precision numbers, held in Python floats."""

import math

_EXACT_DIGITS = 7  # a single holds every whole number of so many
_MOST_DIGITS = 39  # a longer whole number is beyond the largest single


def rounding_cell() -> "memoryview[float]":
    """Storing a float in its element 0 and loading it again is Python's quickest way to round to single."""
    return memoryview(bytearray(4)).cast("f")


def single(value: float) -> float:
    cell = rounding_cell()
    cell[0] = value
    return cell[0]


def divide(dividend: float, divisor: float) -> float:
    """IEEE division, not yet rounded. Anything but numbers raises TypeError."""
    if +divisor:
        return dividend / divisor
    return dividend * math.copysign(math.inf, divisor)


def literal(text: str) -> float:
    """The whole part and the fraction are rounded separately, and then their sum."""
    whole, _, fraction = text.partition(".")
    if not fraction:
        return _whole(whole)
    return single(_whole(whole) + single(_whole(fraction) / _whole("1" + "0" * len(fraction))))


def _whole(digits: str) -> float:
    if 0 < len(digits) <= _EXACT_DIGITS:
        return float(digits)
    digits = digits.lstrip("0") or "0"
    if len(digits) > _MOST_DIGITS:
        return math.inf
    number = int(digits)
    # Bits that a double would round away are kept as one low bit, so that the number is rounded only once.
    excess = max(number.bit_length() - 50, 0)
    return single(math.ldexp(number >> excess | bool(number & (1 << excess) - 1), excess))


def show_number(value: float) -> str:
    size = abs(value)
    if size < 1e7 and size.is_integer():
        return repr(value)
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
    digits, point = _shortest_digits(size)
    sign = "-" if value < 0 else ""
    if 0 <= point <= 7:
        return f"{sign}{digits[:point] or 0}.{digits[point:]}"
    return f"{sign}{digits[0]}.{digits[1:] or 0}e{point - 1}"


def _shortest_digits(size: float) -> tuple[str, int]:
    """The fewest digits strictly between the midpoints to both neighbours, and how many precede the point."""
    exponent = max(math.frexp(size)[1] - 24, -149)
    mantissa = int(math.ldexp(size, -exponent))
    # Everything is counted in quarters of the last bit. Below a power of two the neighbour is twice as near.
    below = 1 if mantissa == 1 << 23 and exponent > -149 else 2
    scale, unit = (1 << exponent - 2, 1) if exponent >= 2 else (1, 1 << 2 - exponent)
    # A step of 10 ** power is wider than the gap between the midpoints, so at most one multiple lies in it.
    power = math.floor(exponent * math.log10(2)) + 1
    while True:
        factor, step = (scale, unit * 10**power) if power >= 0 else (scale * 10**-power, unit)
        quotient, rest = divmod(4 * mantissa * factor, step)
        down, up = rest < below * factor, step - rest < 2 * factor
        if down or up:
            digits = str(quotient + (up and (not down or 2 * rest >= step)))
            return digits.rstrip("0"), len(digits) + power
        power -= 1
