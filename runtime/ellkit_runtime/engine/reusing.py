"""Leaves out of a region the lines that would work out again what a `pure` temporary still holds."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_PURE = re.compile(r"(pure\w*) = ")
_SLOT_OR_LOCAL = re.compile(r"\bv\d+(?:_\d+)?\b")
#: A line up to its last assignment sign, which has all that it assigns to.
_TARGETS = re.compile(r".*(?:(?<![=!<>])|<<|>>)=(?!=)")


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
        if not (pure := _PURE.match(line)):
            yield True
        elif pure[1] in held and held[pure[1]].line == line:
            yield False
        else:
            held[pure[1]] = _Held(line, indent, frozenset(_SLOT_OR_LOCAL.findall(line)))
            yield True


def _surviving(held: dict[str, _Held], line: str, indent: int) -> dict[str, _Held]:
    """A value is lost when its block ends or its slots change, as they may anywhere in a loop."""
    if line.startswith(("while ", "for ")):
        return {}
    targets = _TARGETS.match(line)
    changed = _SLOT_OR_LOCAL.findall(targets[0]) if targets else ()
    return {
        name: each for name, each in held.items() if each.indent <= indent and each.slots.isdisjoint(changed)
    }
