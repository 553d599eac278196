"""Keeps a workspace's settings, and the programs that they declare, equal to the ellkit.toml files.

Each declared program is a node of the import graph that imports its files and that nothing imports. Its
name is no path, so it never clashes with a file's.
"""

import os
from collections.abc import Callable, Iterable
from typing import NamedTuple

from ellkit_grammar.files import SETTINGS_FILE, Files, Loader, folders_above, real_path
from ellkit_grammar.project.import_graph import ImportGraph
from ellkit_grammar.project.program_entries import ProgramEntry
from ellkit_grammar.project.settings import Settings, read_settings

_NODE = "\0program "


class _Reading(NamedTuple):
    settings: Settings
    file: str  # the real path of the ellkit.toml
    tried: frozenset[str]


def is_declared(node: str) -> bool:
    return node.startswith(_NODE)


class Declared:
    """`watch` is given each loader that has read settings."""

    def __init__(self, files: Files, graph: ImportGraph, watch: Callable[[Loader], None]) -> None:
        self.entries: dict[str, ProgramEntry] = {}  # by node
        self._files = files
        self._graph = graph
        self._watch = watch
        self._readings: dict[str, _Reading] = {}  # by folder
        self._nodes: dict[str, list[str]] = {}  # by folder
        self._overruled = False

    def settings(self, path: str) -> Settings:
        """The settings in the nearest ellkit.toml above a file."""
        for folder in folders_above(path):
            if folder not in self._readings:
                self._read(folder)
            if self._readings[folder].settings.source:
                return self._readings[folder].settings
        return Settings()

    def all_settings(self) -> list[Settings]:
        return [reading.settings for reading in self._readings.values() if reading.settings.source]

    def tried(self) -> set[str]:
        return set().union(*(reading.tried for reading in self._readings.values()))

    def overrule(self, entries: Iterable[ProgramEntry]) -> None:
        """Declare these programs in place of those in any ellkit.toml."""
        for folder in self._nodes:
            self._declare(folder, ())
        self._declare("", entries)
        self._overruled = True

    def take_in(self, path: str, came_or_went: set[str]) -> bool:
        """Follow the change of a file or folder. Tells whether programs or releases are now others."""
        differs = False
        for folder, (old, file, tried) in list(self._readings.items()):
            mended = old.run_problems and path in tried
            if path == file or mended or not tried.isdisjoint(came_or_went):
                new = self._read(folder)
                # A new ellkit.toml hides the releases of one above it.
                differs |= bool(old.source) != bool(new.source)
                differs |= (old.programs, old.releases) != (new.programs, new.releases)
        return differs

    def _read(self, folder: str) -> Settings:
        loader, file = Loader(self._files), os.path.join(folder, SETTINGS_FILE)
        settings = read_settings(file, loader)
        self._readings[folder] = _Reading(settings, real_path(file), frozenset(loader.tried))
        self._watch(loader)
        if not self._overruled:
            self._declare(folder, settings.programs)
        return settings

    def _declare(self, folder: str, entries: Iterable[ProgramEntry]) -> None:
        for node in self._nodes.get(folder, ()):
            del self.entries[node]
            self._graph.edited(node)
        new = {f"{_NODE}{folder} {number:06}": entry for number, entry in enumerate(entries)}
        self._nodes[folder] = list(new)
        self.entries |= new
        for node in new:
            self._graph.add(node)
            self._graph.edited(node)
