"""Works out what sorts of value each variable may ever hold, without regard to the order of statements.

A refactoring asks this before it relies on a rule that holds for some values only: `a >= b` is the opposite
of `a < b` unless one is NaN.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

# The sorts, as bits. The last three qualify NUMBER.
NUMBER, TEXT, BOOLEAN, FRACTION, INFINITE, NAN = (1 << bit for bit in range(6))
ANY_NUMBER = NUMBER | FRACTION | INFINITE | NAN

# Adding so little never overflows, since the sum stops growing first.
_SMALL = 1e15


class Values(NamedTuple):
    """`constant` is the value of a number literal."""

    sorts: int
    constant: float | None = None


Lookup = Callable[[Hashable], Values]
#: A variable, and how to work out one of the values that it is given.
Assignment = tuple[Hashable, Callable[[Lookup], Values]]


def always(sorts: int) -> Callable[[Lookup], Values]:
    return lambda look_up: Values(sorts)


def number_literal(value: float) -> Values:
    if abs(value) > _SMALL:
        return Values(NUMBER | INFINITE)
    return Values(NUMBER if value.is_integer() else NUMBER | FRACTION, value)


def arithmetic(left: Values, operator: str, right: Values) -> Values:
    """The result of `+`, `-`, `*`, `/` or `%` on floats. `%` floors its operands."""
    either = NUMBER | (left.sorts | right.sorts) & ANY_NUMBER
    if operator in "+-":
        if left.constant is not None or right.constant is not None:
            return Values(either)
        return Values(either | INFINITE | (NAN if left.sorts & right.sorts & INFINITE else 0))
    undefined = NAN if either & INFINITE else 0
    if operator == "%":
        return Values(either & ~(FRACTION | INFINITE) | undefined)
    if operator == "*":
        return Values(either | INFINITE | (0 if left.constant or right.constant else undefined))
    if not right.constant:
        return Values(ANY_NUMBER)
    return Values(either | FRACTION | (INFINITE if abs(right.constant) < 1 else 0))


def solve(assignments: Iterable[Assignment]) -> Lookup:
    pending = list(assignments)
    sorts: dict[Hashable, int] = defaultdict(int)
    readers: dict[Hashable, set[Assignment]] = defaultdict(set)

    def look_up(key: Hashable) -> Values:
        readers[key].add(current)
        return Values(sorts[key])

    while pending:
        current = target, evaluate = pending.pop()
        if found := evaluate(look_up).sorts & ~sorts[target]:
            sorts[target] |= found
            pending += readers.pop(target, ())
    return lambda key: Values(sorts[key])
