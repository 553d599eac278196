"""The state of calls whose code is written in line.

Such a call pushes no frame at first: the slots that it saves are shadowed by Python locals. Only if the
region is left, or fails, before the callee returns are the frames made real. A local that starts from a
literal is not even set until the callee first uses it, since many calls return early.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple


class Inlined(NamedTuple):
    """`names` has, for each slot that is shadowed there, its local; or its literal, while that is `unset`."""

    back: int
    saves: tuple[str, ...]
    names: Mapping[str, str]
    unset: tuple[str, ...] = ()

    def with_local(self, slot: str, local: str) -> "Inlined":
        unset = tuple(each for each in self.unset if each != slot)
        return self._replace(names={**self.names, slot: local}, unset=unset)


def is_literal(fragment: str) -> bool:
    return re.fullmatch(r"\[?(?:''|[\d.]+)\]?", fragment) is not None


def realise(calls: tuple[Inlined, ...]) -> Iterator[str]:
    """The statements that push the frames of inlined calls and move their locals into the slots."""
    names: Mapping[str, str] = {}
    for call in calls:
        yield f"frames.append(({', '.join([str(call.back), *(names.get(s, s) for s in call.saves)])}))"
        names = call.names
    yield from (f"{slot} = {local}" for slot, local in names.items())
