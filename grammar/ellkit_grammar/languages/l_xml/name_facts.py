"""Facts: the things that an element can do with a name, such as setting the variable `total`.

Each element keeps the facts of all that is in it. So the checks of a whole program are a few set operations,
and a search enters only the elements that hold what it looks for. usage.py works the facts out.
"""

from collections.abc import Iterable, Set as AbstractSet
from enum import IntEnum, auto


class FactKind(IntEnum):
    """An IntEnum, because a plain Enum is slow to hash."""

    SETS = auto()
    READS = auto()
    COMPUTES = auto()  # reads a variable for arithmetic or a comparison
    DECLARES = auto()
    PUSHES = auto()
    POPS = auto()
    DEFINES = auto()
    CALLS = auto()
    SETS_TO_TEXT = auto()
    SETS_TO_NUMBER = auto()
    SETS_TO_ANYTHING = auto()
    MEETS_FLOAT = auto()  # sets a variable to a float literal, or computes with one
    # The name of these is empty.
    COMPUTES_WITH_TEXT = auto()  # arithmetic or a comparison with a string literal
    MAY_HAVE_WARNING = auto()  # one of those in element_checks.py
    LOOPS_WITHOUT_BREAK = auto()  # a loop that does not itself call `break`


Fact = tuple[FactKind, str]

NO_FACTS: frozenset[Fact] = frozenset()

# What must have happened before each use of a name.
NEEDED = {
    FactKind.READS: FactKind.SETS,
    FactKind.COMPUTES: FactKind.SETS,
    FactKind.POPS: FactKind.PUSHES,
    FactKind.CALLS: FactKind.DEFINES,
}

# The uses of each kind of symbol.
NAME_USES = {
    "variable": (FactKind.SETS, FactKind.READS, FactKind.COMPUTES),
    "container": (FactKind.DECLARES, FactKind.PUSHES, FactKind.POPS),
    "function": (FactKind.DEFINES, FactKind.CALLS),
}

TYPINGS = (FactKind.SETS_TO_NUMBER, FactKind.SETS_TO_TEXT, FactKind.SETS_TO_ANYTHING)

NO_CALLS: frozenset[str] = frozenset()


class NameUsage:
    """What one element, with all that is in it, does with names."""

    __slots__ = ("always_breaks", "calls", "facts", "functions", "needs")

    def __init__(self, facts: AbstractSet[Fact], needs: AbstractSet[Fact] = NO_FACTS) -> None:
        self.facts = facts
        # The facts that must come from earlier code, or the element fails when it is reached.
        self.needs = needs
        # What it calls outside loops and functions of its own, so that a `break` there would leave it.
        self.calls: AbstractSet[str] = NO_CALLS
        self.always_breaks = False
        # The name and the body of each function that it defines, at any depth.
        self.functions: tuple[tuple[str, NameUsage], ...] = ()


class NameIndex:
    """Sorts a file's names by what is done with them. It starts from those of the last version."""

    def __init__(self) -> None:
        self._facts: AbstractSet[Fact] = NO_FACTS
        self._names: dict[FactKind, set[str]] = {kind: set() for kind in FactKind}

    def of(self, facts: AbstractSet[Fact]) -> dict[FactKind, set[str]]:
        changed: dict[FactKind, set[str]] = {}
        for kind, name in facts ^ self._facts:
            changed.setdefault(kind, set()).add(name)
        self._facts = facts
        self._names = self._names | {kind: self._names[kind] ^ names for kind, names in changed.items()}
        return self._names


def facts_about(kind: FactKind, names: Iterable[str]) -> set[Fact]:
    return {(kind, name) for name in names}
