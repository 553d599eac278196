"""What one version of a file hands on to the next, so that a keystroke costs only what it changed.

The unit is the line: equal texts share one `CachedLine`, which remembers the statement last made of it.
Larger results, such as sub-procedures and scopes, are kept under a key made of all that they depend on.
"""

from collections.abc import Callable, Hashable
from functools import cache, partial
from typing import Any, TypeVar

from ellkit_grammar.kit.series import Versions
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.statements import Statement

Kept = TypeVar("Kept")


class CachedLine(Line):
    """`statement` was last found valid in `scope`. It is valid in any scope that gives the same `context`."""

    __slots__ = ("context", "scope", "statement")

    statement: Statement

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.scope: object = None
        self.context: object = None


class VersionCache:
    """The results of one file. One that a whole version does not ask for is dropped."""

    def __init__(self) -> None:
        self.lines = UnitCache(CachedLine)
        self.statements = Versions[Statement]()  # of the main body
        self.reviews = Versions[Any]()  # of those, for the checks
        self._older: dict[Hashable, Any] = {}
        self._newer: dict[Hashable, Any] = {}

    def begin_version(self) -> None:
        self._older, self._newer = self._newer, {}

    def keep(self, key: Hashable, make: Callable[..., Kept], *arguments: object) -> Kept:
        """The last version's result for this key, or else a new one."""
        known = self._older.get(key)
        kept = self._newer[key] = make(*arguments) if known is None else known
        return kept

    def update(self, key: Hashable, renew: Callable[..., Kept], *arguments: object) -> Kept:
        """Like `keep`, but `renew` always runs, and first gets the last version's result or None."""
        kept = self._newer[key] = renew(self._older.get(key), *arguments)
        return kept


@cache
def cache_maker(release: str | None) -> Callable[[], VersionCache]:
    """A line's meaning depends on the chosen release, so each has caches of its own."""
    return partial(VersionCache)
