import pytest

from ellkit_runtime.engine.reusing import are_needed

PURE = "pure_a = k0(v1)"


@pytest.mark.parametrize(
    "between", ["", "v2[pure_a] = v1", "v11 = 0", "if v1 >= 2:\n v2 = v1", "v2 = v1 == 3", "pure_b = k0(v2)"]
)
def test_a_value_that_still_holds_is_not_worked_out_again(between):
    *others, last = are_needed([PURE, *between.splitlines(), PURE])
    assert all(others)
    assert not last


@pytest.mark.parametrize(
    "between",
    [
        *("v1 = 0", "v1 += 1", "v1 >>= 1", "back, v1, v2 = frames.pop()", "v2 = v1 = 0", "if v2: v1 = 0"),
        *("if v2:\n v1 = 0", "pure_a = k0(v1_0)", "if v2:\n pure_a = k0(v1_0)"),
    ],
)
def test_a_value_is_lost(between):
    assert all(are_needed([PURE, *between.splitlines(), PURE]))


@pytest.mark.parametrize(
    "region", ["if v2:\n {0}\n{0}", "if v2:\n {0}\nelse:\n {0}", "{0}\nwhile True:\n {0}\n v1 += 1"]
)
def test_a_value_must_hold_on_every_path(region):
    assert all(are_needed(region.format(PURE).splitlines()))
