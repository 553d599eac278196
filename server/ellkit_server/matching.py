"""Matches what a user has typed against names, as editors do: its letters in order, in any case."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")

_MAX_LETTERS = 100


def best_matches(typed: str, items: Iterable[Item], name_of: Callable[[Item], str], limit: int) -> list[Item]:
    """Names that start with the text, then the other matches, each in the order given."""
    typed = typed.lower()
    leading: list[Item] = []
    others: list[tuple[str, Item]] = []
    for item in items:
        name = name_of(item).lower()
        if name.startswith(typed):
            leading.append(item)
            if len(leading) == limit:
                return leading
        else:
            others.append((name, item))
    letters = [re.escape(letter) for letter in typed[:_MAX_LETTERS] if not letter.isspace()]
    in_order = re.compile("".join(f"[^{letter}]*+{letter}" for letter in letters)).match
    scattered = [(typed not in name, item) for name, item in others if in_order(name)]
    scattered.sort(key=lambda found: found[0])
    return leading + [item for _, item in scattered[: limit - len(leading)]]
