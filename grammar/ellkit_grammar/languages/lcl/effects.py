"""What a stretch of words does to the stack, as far as counting can tell."""

from math import inf
from typing import NamedTuple

from ellkit_grammar.languages.lcl.primitives import ARITIES, COMPARISONS, REGISTERS


class StackEffect(NamedTuple):
    """The depth changes by `least` to `most`, which are infinite where a loop leaves them open.

    `takes` values are needed on some path, and `surely_takes` on every path. `spoils` has a bit for each
    register that the original compiler's code would overwrite.
    """

    takes: float
    surely_takes: float
    least: float
    most: float
    returns: bool = False  # as the last word of a function
    prints: bool = False
    spoils: int = 0

    @property
    def exact(self) -> bool:
        return self.least == self.most

    def shown(self) -> str:
        """How many values go in and come out, as `( 2 -- 1 )`."""
        takes = amount(self.takes, self.takes) if self.least > -inf else "?"
        return f"( {takes} -- {amount(self.takes + self.least, self.takes + self.most)} )"


def amount(least: float, most: float) -> str:
    """A number of values, which may be known only within bounds."""
    least, most = max(least, 0), max(most, 0)
    if least >= _TOO_MANY:
        return "many"
    if most >= _TOO_MANY:
        return f"{least:.0f} or more" if least else "?"
    return f"{least:.0f}" if least == most else f"{least:.0f} to {most:.0f}"


def bounded(effect: StackEffect) -> StackEffect:
    """UNKNOWN in place of an effect with huge counts, which inlines that use inlines can reach."""
    return effect if effect.takes < _TOO_MANY and not _is_huge(effect.least, effect.most) else UNKNOWN


def _is_huge(*counts: float) -> bool:
    return any(_TOO_MANY <= abs(count) < inf for count in counts)


def _bits(*registers: str) -> int:
    return sum(1 << REGISTERS.index(name) for name in registers)


def _spoils(word: str) -> int:
    if word == "mem" or word in REGISTER_BITS:
        return 0
    if word in COMPARISONS:
        return _bits(*REGISTERS)
    if word in ("dup", "drop"):
        return _bits("r1")
    return {".": _bits("r1", "r3", "r4"), "rot": _bits("r1", "r2", "r3")}.get(word, _bits("r1", "r2"))


_TOO_MANY = 10**9
REGISTER_BITS = {sign + name: _bits(name) for name in REGISTERS for sign in "!@"}
PUSH = StackEffect(0, 0, 1, 1, returns=True, spoils=_bits("r1"))
TEST = StackEffect(1, 1, -1, -1, spoils=_bits("r1"))  # of `if`, and of the `do` of a loop
UNKNOWN = StackEffect(0, 0, -inf, inf, returns=True, prints=True)
BUILT_IN = {
    word: StackEffect(takes, takes, leaves - takes, leaves - takes, leaves > 0, word == ".", _spoils(word))
    for word, (takes, leaves) in ARITIES.items()
}
