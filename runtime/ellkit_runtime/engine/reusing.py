"""Leaves out of a region the lines that would work out again what a `pure` temporary still holds."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

# The patterns are compiled on first use, since most programs have no such line.
_SLOT_OR_LOCAL = r"\bv\d+(?:_\d+)?\b"
#: A line up to its last assignment sign, which has all that it assigns to.
_TARGETS = r".*(?:(?<![=!<>])|<<|>>)=(?!=)"


class _Held(NamedTuple):
    line: str
    indent: int
    slots: frozenset[str]


def are_needed(lines: Sequence[str]) -> Iterator[bool]:
    held: dict[str, _Held] = {}
    for indented in lines:
        line = indented.lstrip(" ")
        indent = len(indented) - len(line)
        if held:
            held = _surviving(held, line, indent)
        name = line.partition(" = ")[0]
        if not (name.startswith("pure") and name.isidentifier()):
            yield True
        elif name in held and held[name].line == line:
            yield False
        else:
            held[name] = _Held(line, indent, frozenset(re.findall(_SLOT_OR_LOCAL, line)))
            yield True


def _surviving(held: dict[str, _Held], line: str, indent: int) -> dict[str, _Held]:
    """A value is lost when its block ends or its slots change, as they may anywhere in a loop."""
    if line.startswith(("while ", "for ")):
        return {}
    targets = re.match(_TARGETS, line)
    changed = re.findall(_SLOT_OR_LOCAL, targets[0]) if targets else ()
    return {
        name: each for name, each in held.items() if each.indent <= indent and each.slots.isdisjoint(changed)
    }
