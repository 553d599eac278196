"""Guesses from their outlines which files make up a program, where no build file says so.

A folder of separate programs often has the same names in each, and a forgotten declaration there must stay
an ordinary error. So files that declare the same name never go together, and a file that is a program by
itself joins another only on good evidence.
"""

import os
from collections.abc import Collection, Iterable, Mapping

from ellkit_grammar.facts import Outline

_NAMES_BEYOND_CHANCE = 3


class FileGroup:
    """Grows from the files of `start`, the main one first. The nearest outlines come first."""

    def __init__(self, outlines: Mapping[str, Outline], start: Iterable[str]) -> None:
        self._outlines = outlines
        self.members = list(start)
        self.main = self.members[0]
        self._folder = os.path.join(os.path.dirname(self.main), "")
        self._given = len(self.members)

    @property
    def acts(self) -> bool:
        return self._outlines[self.main].acts

    def supply(self, names: Collection[str]) -> bool:
        """Take in the files that declare the names, and those that they need. False if there is none."""
        count = len(self.members)
        wanted = set(names)
        while provider := self._provider(wanted):
            self.members.append(provider)
            self.main = provider if self._outlines[provider].acts and not self.acts else self.main
            wanted |= self._outlines[provider].needs
        return len(self.members) > count

    def find_main(self) -> None:
        """Take in the files that use a group of libraries, and then those that use its main file."""
        while True:
            offered = self._outlines[self.main].offers.keys() if self.acts else self._offered()
            users = [path for path in self._outsiders() if not self._outlines[path].needs.isdisjoint(offered)]
            if not users:
                return
            user = max(users, key=lambda path: self._outlines[path].acts)
            self.members.append(user)
            self.main = user if self._outlines[user].acts else self.main
            self.supply(self._outlines[user].needs)

    def in_order(self) -> list[str]:
        """Each file after those whose names it needs, and the main file as late as that allows."""
        waiting = sorted(self.members, key=lambda path: (path == self.main, path))
        outlines, order = self._outlines, []
        while waiting:
            unread = {name for path in waiting for name in outlines[path].offers}
            order.append(min(waiting, key=lambda path: len(outlines[path].needs_earlier & unread)))
            waiting.remove(order[-1])
        return order

    def _offered(self) -> set[str]:
        return {name for path in self.members for name in self._outlines[path].offers}

    def _outsiders(self) -> list[str]:
        taken = {name for path in self.members for name in self._outlines[path].exclusive}
        fitting = (path for path, outline in self._outlines.items() if taken.isdisjoint(outline.exclusive))
        return [path for path in fitting if path not in self.members]

    def _provider(self, wanted: set[str]) -> str | None:
        offered = self._offered()
        missing = wanted - offered
        supplied = {path: missing.intersection(self._outlines[path].offers) for path in self._outsiders()}
        is_part = self._is_part()
        likely = (path for path, names in supplied.items() if names and self._is_likely(path, names, is_part))
        return max(likely, key=lambda path: len(supplied[path]), default=None)

    def _is_part(self) -> bool:
        """Whether more than the variables that it lacks shows the group to be part of a program."""
        routines = {name for path in self.members for name in self._outlines[path].routines}
        if len(self.members) > self._given or (routines and not self.acts):
            return True
        return any(not self._outlines[path].needs.isdisjoint(routines) for path in self._outsiders())

    def _is_likely(self, path: str, supplied: set[str], is_part: bool) -> bool:
        provider = self._outlines[path]
        if len(supplied) >= _NAMES_BEYOND_CHANCE or not supplied.isdisjoint(provider.routines):
            return True
        # A variable or two may have the same name by chance.
        if not provider.acts:
            return is_part or path.startswith(self._folder)
        is_mutual = not provider.needs.isdisjoint(self._offered())
        return is_mutual or (is_part and not supplied.isdisjoint(provider.unused))
