"""Reads the source and build files of the project around a file, as they are saved and within limits.

What is read depends on the files alone, not on the working folder or an editor's, so all tools say the same.
"""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from ellkit_grammar.analysis import Language
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.facts import Outline
from ellkit_grammar.files import (
    SETTINGS_FILE,
    Files,
    Loader,
    disk_stamp,
    folders_above,
    real_path,
    relative_path,
)
from ellkit_grammar.project.build_lines import BuildFile, is_build_file, is_makefile
from ellkit_grammar.project.discovery import NEARBY_LEVELS, list_folder
from ellkit_grammar.project.patterns import is_pattern, matching_files
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Location, Source

_MOST_FOLDERS = 60
_MOST_ENTRIES = 500  # in each folder
_MOST_FILES = 200
_MOST_BYTES = 1_000_000
_LONGEST_BUILD_FILE = 100_000
_SCRIPT_FOLDERS = ("bin", "build", "scripts", "tools")


class ProposedProgram(NamedTuple):
    """A program that could be declared. Its paths are absolute."""

    main: str
    include: tuple[str, ...]  # as they are to be written, patterns too
    files: tuple[str, ...]  # the real paths that all of those stand for
    origin: Location | None = None  # the line of a build file that says so


class Area(NamedTuple):
    outlines: dict[str, Outline]  # of the files that a guess may take, the nearest first
    offered: set[str]
    built: list[ProposedProgram]


class Surroundings:
    """The workspace watches all that is read here."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._saved = Files()

    def area(self, folder: str, language: Language) -> Area:
        above = self._project_folders(folder)
        top = self._top(above, language)
        folders = self._folders_under(top, folder)
        paths = self._paths_in(dict.fromkeys([*folders, *above, *self._script_folders(above)]))
        build_files = (path for path in paths if is_build_file(os.path.basename(path)))
        built = [proposal for path in build_files for proposal in self._built_by(path, top, language)]
        sources = [file for proposal in built for file in proposal.files]
        own = self._paths_in(each for each, is_foreign in folders.items() if not is_foreign)
        nearest = dict.fromkeys(real_path(path) for path in own if path.lower().endswith(language.extensions))
        outlines = dict(self._outlines([*nearest, *sources], language))
        offered = {name for each in outlines.values() for name in each.offers}
        return Area({path: each for path, each in outlines.items() if path in nearest}, offered, built)

    def outline(self, path: str, language: Language) -> tuple[Source, Outline] | None:
        if (source := self._read(path)) is None:
            return None
        known: dict[Source, Outline | None] = self._saved.memo(path, dict)
        if source not in known:
            known.clear()
            known[source] = language.outline(source)
        return (source, outline) if (outline := known[source]) else None

    def _outlines(self, paths: Iterable[str], language: Language) -> Iterator[tuple[str, Outline]]:
        size = 0
        for path in islice(dict.fromkeys(paths), _MOST_FILES):
            size += (disk_stamp(path) or (0, 0))[1]
            if size < _MOST_BYTES and (found := self.outline(path, language)):
                yield path, found[1]

    def _read(self, path: str) -> Source | None:
        self._workspace.watch(real_path(path))
        with suppress(SourceError):
            return self._saved.read(path)
        return None

    def _names_in(self, folder: str) -> list[str]:
        self._workspace.watch(real_path(folder))
        with suppress(OSError), os.scandir(folder) as entries:
            return sorted(entry.name for entry in islice(entries, _MOST_ENTRIES))
        return []

    def _paths_in(self, folders: Iterable[str]) -> Iterator[str]:
        return (
            os.path.join(each, name) for each in folders for name in self._names_in(each) if name[0] != "."
        )

    def _script_folders(self, folders: Iterable[str]) -> Iterator[str]:
        return (path for path in self._paths_in(folders) if os.path.basename(path) in _SCRIPT_FOLDERS)

    def _is_project(self, folder: str) -> bool:
        return any(name in (SETTINGS_FILE, ".git") or is_makefile(name) for name in self._names_in(folder))

    def _project_folders(self, start: str) -> list[str]:
        """The folder and a few above it, ending at the first that is marked as a project's."""
        above = [start, *islice(folders_above(start), NEARBY_LEVELS)]
        count = next((at + 1 for at, folder in enumerate(above) if self._is_project(folder)), None)
        return above[:count]

    def _top(self, above: list[str], language: Language) -> str:
        """The project's folder: the marked one, or else as far up as the language's files go."""
        if self._is_project(above[-1]):
            return above[-1]
        for folder, parent in pairwise(above):
            if not any(name.lower().endswith(language.extensions) for name in self._names_in(parent)):
                return folder
        return above[-1]

    def _folders_under(self, top: str, start: str) -> dict[str, bool]:
        """The nearest first, each with whether it belongs to another project."""
        own = [start, *(folder for folder in folders_above(start) if len(folder) >= len(top))]
        waiting = deque(own)
        entered: dict[str, bool] = {}
        while waiting and len(entered) < _MOST_FOLDERS:
            if (folder := waiting.popleft()) not in entered:
                entered[folder] = folder not in own and (
                    entered[os.path.dirname(folder)] or self._is_project(folder)
                )
                waiting += list_folder(folder, _MOST_ENTRIES).folders
        return entered

    def _built_by(self, path: str, top: str, language: Language) -> Iterator[ProposedProgram]:
        source = self._read(path)
        if source is None or len(source.text) > _LONGEST_BUILD_FILE or language.compiler not in source.text:
            return
        own, name = os.path.split(path)

        def matches(written: str) -> list[str]:
            found = matching_files(Loader(), own, written, language.extensions)
            return [relative_path(each, own) for each in found]

        lines = BuildFile(name, source.text, matches).build_lines(language.compiler, language.extensions)
        for span, paths in lines:
            # A script may be meant to be started in its own folder, or in the project's.
            project = os.path.dirname(own) if os.path.basename(own) in _SCRIPT_FOLDERS else top
            proposals = (
                _proposal(each, paths, language, Location(source, span)) for each in (own, project, top)
            )
            yield from islice(filter(None, proposals), 1)


def _proposal(
    folder: str, paths: tuple[str, ...], language: Language, origin: Location
) -> ProposedProgram | None:
    """A file that is not there, perhaps because the build makes it, is left out."""
    found = [matching_files(Loader(), folder, path, language.extensions) for path in paths]
    files = tuple(dict.fromkeys(real_path(file) for each in found for file in each))
    if len(files) < 2 or not found[-1]:
        return None
    kept = (path for path, matched in zip(paths, found, strict=True) if matched or is_pattern(path))
    include = dict.fromkeys(os.path.normpath(os.path.join(folder, path)) for path in kept)
    main = found[-1][-1]
    return ProposedProgram(main, tuple(path for path in include if path != main), files, origin)
