"""Sets of releases of the original compiler, as bits. The Standard counts as one more release."""

from functools import cache

NAMES: tuple[str, ...] = ("Standard", "1.0", "1.1", "2.2", "3.0", "3.0.3", "3.0.4", "3.0.5")
NAMES += ("4.0", "4.1", "4.3", "4.4", "5.0", "5.1", "5.2")
EVERY = (1 << len(NAMES)) - 1


@cache
def releases(ranges: str) -> int:
    """Reads ranges such as "-3.0.5 5.0-" or "5.2"."""
    found = 0
    for part in ranges.split():
        first, dash, last = part.partition("-")
        low, high = NAMES.index(first or NAMES[0]), NAMES.index((last or NAMES[-1]) if dash else first)
        found |= (2 << high) - (1 << low)
    return found


def describe(found: int) -> str:
    """Words such as "releases 4.0 to 4.4"."""
    runs: list[list[str]] = []
    for bit, name in enumerate(NAMES[1:], 1):
        if found >> bit & 1:
            if bit == 1 or not found >> (bit - 1) & 1:
                runs.append([])
            runs[-1].append(name)
    parts = [run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    noun = "release " if sum(map(len, runs)) == 1 else "releases "
    return " and ".join(["the Standard"] * (found & 1) + [noun + " and ".join(parts)] * bool(runs))


class Release:
    """One that a user has chosen to hold a program to. `is_compiler` is false for the Standard."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.bit = releases(name.capitalize())
        self.title = describe(self.bit)
        self.is_compiler = name != "standard"


@cache
def chosen(name: str | None) -> Release | None:
    return None if name is None else Release(name)
