import math
import random
import struct
from fractions import Fraction

import pytest

from ellkit_runtime.languages.l.numbers import divide, literal, show_number, single


def from_bits(bits):
    return struct.unpack("f", struct.pack("I", bits))[0]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2097151.25, "2097151.3"),
        (33554448, "3.3554448e7"),
        (0.1, "0.1"),
        (0.099999994, "9.9999994e-2"),
        (9999999, "9999999.0"),
        (1e7, "1.0e7"),
        (-0.0, "-0.0"),
        (3.4028235e38, "3.4028235e38"),
        (1e-45, "1.0e-45"),
        (1.17549435e-38, "1.1754944e-38"),
        (1e39, "Infinity"),
        (-1e300, "-Infinity"),
    ],
)
def test_printing(value, text):
    assert show_number(single(value)) == text


def test_digits_are_the_fewest_strictly_between_the_midpoints():
    chance = random.Random(1)
    for bits in [*(chance.randrange(2, 0x7F7FFFFF) for _ in range(500)), *(e << 23 for e in range(1, 255))]:
        below, value, above = (Fraction(from_bits(bits + step)) for step in (-1, 0, 1))
        low, high = (below + value) / 2, (value + above) / 2
        step = Fraction(10) ** (math.floor(math.log10(value)) + 2)
        while not (
            fitting := [n * step for n in (value // step + 1, value // step) if low < n * step < high]
        ):
            step /= 10
        assert Fraction(show_number(float(value))) == min(fitting, key=lambda each: abs(each - value))


def test_a_long_literal_is_rounded_once():
    assert literal(str(2**70 + 2**46 + 1)) == 2**70 + 2**47
    assert literal("9" * 5000) == math.inf
    assert literal("0" * 5000 + "7") == 7


def test_dividing_by_zero_minds_both_signs():
    assert [divide(1.0, -0.0), divide(-1.0, -0.0)] == [-math.inf, math.inf]
    assert math.isnan(divide(0.0, 0.0))
