"""Records which file imports which. A changed file is scanned again only when an answer depends on it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple


class Scan(NamedTuple):
    """The files that one file imports, and every path whose coming or going could change that."""

    imports: frozenset[str] = frozenset()
    tried: frozenset[str] = frozenset()


class ImportGraph:
    def __init__(self, scan: Callable[[str], Scan]) -> None:
        self._scan = scan
        self._scans: dict[str, Scan] = {}
        self._stale: set[str] = set()
        self._importers: defaultdict[str, set[str]] = defaultdict(set)
        self._mains: dict[str, list[list[str]]] = {}  # kept until an import comes or goes

    def add(self, path: str) -> None:
        if path not in self._scans:
            self._stale.add(path)

    def edited(self, path: str) -> None:
        if path in self._scans:
            self._stale.add(path)

    def came_or_went(self, paths: set[str]) -> None:
        self._stale.update(path for path, scan in self._scans.items() if not scan.tried.isdisjoint(paths))

    def tried(self) -> set[str]:
        return set(self._scans).union(*(scan.tried for scan in self._scans.values()))

    def is_stale(self, path: str) -> bool:
        return path in self._stale or path not in self._scans

    def imports(self, path: str) -> frozenset[str]:
        if self.is_stale(path):
            self._rescan(path)
        return self._scans[path].imports

    def importers(self, path: str) -> set[str]:
        # A file's own imports do not matter here, which spares the file being typed in a scan.
        while others := self._stale - {path}:
            for other in others:
                self._rescan(other)
        return self._importers.get(path, set())

    def below(self, *paths: str) -> set[str]:
        """The files and all that they import, directly or not."""
        return _reachable(paths, self.imports)

    def mains(self, path: str) -> list[list[str]]:
        """For each program that holds the file, what could be its main file.

        That is one file that nothing imports, or all the files of a cycle that nothing else imports.
        """
        if self.importers(path):
            self.imports(path)  # They may close a cycle, so its own imports must be up to date too.
            self.importers(path)
        if path not in self._mains:
            self._mains[path] = self._find_mains(path)
        return self._mains[path]

    def _find_mains(self, path: str) -> list[list[str]]:
        above = _reachable([path], self.importers)
        roots = sorted(file for file in above if not self.importers(file))
        groups = [[root] for root in roots]
        rest = above - self.below(*roots) if len(above) > 1 else set()
        while rest:
            outside = rest
            while outside:
                member = min(outside)
                cycle, below = _reachable([member], self.importers), self.below(member)
                outside = cycle - below
            groups.append(sorted(cycle))
            rest -= below
        return groups

    def _rescan(self, path: str) -> None:
        self._stale.discard(path)
        before = self._scans.get(path, Scan())
        scan = self._scans[path] = self._scan(path)
        if scan.imports != before.imports:
            self._mains.clear()
        for imported in before.imports:
            self._importers[imported].discard(path)
        for imported in scan.imports - {path}:
            self._importers[imported].add(path)
            self.add(imported)


def _reachable(starts: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    found = set(starts)
    waiting = list(found)
    while waiting:
        fresh = set(neighbours(waiting.pop())) - found
        found |= fresh
        waiting += fresh
    return found
