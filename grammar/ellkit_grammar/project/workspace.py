"""Works out which programs a set of files makes up, and keeps their analyses up to date as the files change.

A program is a main file with all that it imports, or is declared in ellkit.toml. A file is analysed as
part of each program that holds it. Paths here are real paths, or any other unique text for a document that
has none. Callers report changes with `edit`, `close` and `changed_on_disk`, or let `poll` find them by
comparing stamps: a file's time of change, size and inode.
"""

import copy
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from weakref import WeakKeyDictionary

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Files, Loader, Stamp, disk_stamp, folders_above, real_path
from ellkit_grammar.language import Language, detect_language, languages_for
from ellkit_grammar.project.declared import Declared, is_declared
from ellkit_grammar.project.discovery import NEARBY_LEVELS, nearby
from ellkit_grammar.project.import_graph import ImportGraph, Scan
from ellkit_grammar.project.settings import Settings
from ellkit_grammar.text import Source

# A keystroke in a shared file analyses no more programs than this.
PROGRAMS_KEPT_PER_FILE = 4
_CYCLE_MEMBERS_TRIED = 8


class _CachedProgram:
    """An analysis, and the paths whose change would make it out of date."""

    def __init__(self, analysis: Analysis, tried: Iterable[str]) -> None:
        self.analysis = analysis
        self.tried = {*tried, *analysis.files}

    @cached_property
    def error_count(self) -> int:
        return sum(1 for _ in self.analysis.errors())


class Workspace:
    """`roots` are an editor's folders. Without them, programs are taken to run from the working folder."""

    def __init__(self, roots: Sequence[str] | None = None) -> None:
        self.roots = roots
        self.files = Files()
        self.graph = ImportGraph(self._scan)
        self.declared = Declared(self.files, self.graph, self._note)
        self.release_chosen: str | None = None  # by a flag, which overrules ellkit.toml
        self.revision = 0  # grows with every change that could alter an answer
        self.file_changes = 0  # grows with those that concern a file, and not a folder's listing
        self.disk_changes = 0  # grows with those on disk, saves of open documents included
        self.chosen: Sequence[str] = ()  # the files that a user named, which are likely to be main ones
        self.stamps: dict[str, Stamp] = {}
        self.neighbourhood: set[str] = set()  # the folders in which importers were looked for
        self._spellings: dict[str, str] = {}
        self._hints: dict[str, Language] = {}
        self._forced: dict[str, Language] = {}
        self._programs: dict[str, _CachedProgram] = {}
        self._included: WeakKeyDictionary[Analysis, Sequence[str]] = WeakKeyDictionary()
        self._read: set[str] = set()

    def add(self, shown: str, language: Language | None = None) -> str:
        """Make a file on disk known, in `language` whatever its extension. Returns its real path."""
        path = real_path(shown)
        self._spellings.setdefault(path, shown)
        if language:
            self._forced[path] = language
        self.graph.add(path)
        return path

    def index(self, shown: str) -> str:
        """Add a file and scan its imports now. Returns its real path."""
        path = self.add(shown)
        if self.graph.is_stale(path) and self.graph.imports(path):
            self.revision += 1
        return path

    def set_roots(self, roots: Sequence[str]) -> None:
        self.roots = roots
        self.graph.came_or_went(self.graph.tried())
        self._programs.clear()
        self.revision += 1

    def look_around(self, *paths: str, also_near: Iterable[str] = ()) -> None:
        """Find the files' importers that lie near them, or near the other paths."""
        importing = {path: found for path in paths if (found := self._importing_languages(path))}
        extensions = tuple({end for found in importing.values() for each in found for end in each.extensions})
        for listing in nearby([*importing, *also_near] if importing else ()):
            self.watch(folder := real_path(listing.folder))
            self.neighbourhood.add(folder)
            for shown in listing.sources:
                if shown.lower().endswith(extensions) and shown not in self._spellings:
                    self.revision += self.graph.is_stale(self.add(shown))

    def edit(self, source: Source, hint: Language | None = None) -> None:
        """Read unsaved text in place of the disk's. `hint` is its language, unless the extension tells."""
        opened = source.path not in self.files.unsaved
        self.files.unsaved[source.path] = source
        if hint:
            self._hints[source.path] = hint
        self.graph.add(source.path)
        self._changed(source.path, came_or_went=opened and disk_stamp(source.path) is None)

    def close(self, path: str) -> None:
        self.files.unsaved.pop(path, None)
        self.changed_on_disk(path)

    def changed_on_disk(self, path: str) -> None:
        before, now = self.stamps.get(path), disk_stamp(path)
        self.disk_changes += before != now
        if path in self.stamps:
            self.stamps[path] = now
        if path in self.files.unsaved:
            return
        self.files.forget(path)
        self._changed(path, came_or_went=before is None or now is None or os.path.isdir(path))

    def watch(self, path: str) -> None:
        if path not in self.stamps:
            self.stamps[path] = disk_stamp(path)

    def poll(self, paths: Iterable[str]) -> list[str]:
        """Take in the changes on disk among watched paths, and return the paths that changed."""
        changed = [path for path in paths if path in self.stamps and self.stamps[path] != disk_stamp(path)]
        for path in changed:
            self.changed_on_disk(path)
        return changed

    def in_use(self) -> set[str]:
        """The paths that the present programs and settings depend on."""
        return self.declared.tried().union(*(program.tried for program in self._programs.values()))

    def release(self) -> None:
        """Free all but the first programs of each open document, with the text and caches of their files."""
        opened = self.files.unsaved.keys()
        held = {
            path for program in self._programs.values() for path in program.analysis.files if path in opened
        }
        kept = {analysis for path in held for analysis in self.programs(path, PROGRAMS_KEPT_PER_FILE)}
        self._programs = {
            main: program for main, program in self._programs.items() if program.analysis in kept
        }
        unused = self._read - self.in_use() - opened
        self._read -= unused
        for path in unused:
            self.files.forget(path)

    def forget_missing(self) -> None:
        """Stop watching for files that nothing asks for any more, such as half-typed imports."""
        missing = {path for path, stamp in self.stamps.items() if stamp is None}
        for path in missing and missing - self.in_use() - self.graph.tried():
            del self.stamps[path]

    def source(self, path: str) -> Source:
        """Raises SourceError."""
        self.watch(path)
        self._read.add(path)
        shown = self._spellings.get(path, path)
        return self.files.read(shown if shown != path and real_path(shown) == path else path)

    def spelling(self, path: str) -> str:
        """A real path as the user knows it: through the link by which it was imported or found, if any.

        A file in an editor's folder has a path of its own there, which only an import of that file overrules.
        """
        inside = any(folder in (self.roots or ()) for folder in folders_above(path))
        for real in (path,) if inside else (path, *folders_above(path)):
            link = self.files.links.get(real)
            if link and real_path(link) == real:
                return link + path[len(real) :]
        return path

    def settings(self, path: str) -> Settings:
        """The settings in the nearest ellkit.toml above a file."""
        return self.declared.settings(path)

    def programs(self, path: str, limit: int | None = None) -> list[Analysis]:
        """The programs that hold a file: open ones first, then the nearest. None if it is not source."""
        return list(islice(self.each_program(path), limit))

    def each_program(self, path: str) -> Iterator[Analysis]:
        """Those programs, each analysed only when its turn comes."""
        folder, opened, entries = os.path.dirname(path), self.files.unsaved.keys(), self.declared.entries

        def remoteness(group: list[str]) -> tuple[bool, int]:
            mains = [real_path(entries[node].main) if node in entries else node for node in group]
            return opened.isdisjoint(mains), _distance(folder, mains[0].rpartition(os.sep)[0])

        self.settings(path)  # They may declare its program.
        held, forced = False, self._forced.get(path)
        for program in map(self._likeliest, sorted(self.graph.mains(path), key=remoteness)):
            if program and path in program.analysis.files and forced in (None, program.analysis.language):
                held = True
                yield program.analysis
        if not held and (alone := self._program(path)):
            yield alone.analysis

    def analyse_changed(self, analysis: Analysis, sources: Iterable[Source], apart: bool = False) -> Analysis:
        """The program as it would be if some files had other text. The workspace stays as it is.

        `apart` is for many such trials, which would push the real text out of the caches.
        """
        scratch = copy.copy(self.files)
        if apart:
            scratch.remember_apart()
        scratch.unsaved = {**self.files.unsaved, **{source.path: source for source in sources}}
        main = analysis.main.source
        loader = self._loader(scratch, main.path, analysis.language, self._included.get(analysis, ()))
        return analysis.language.analyse(scratch.unsaved.get(main.path, main), loader)

    def _changed(self, path: str, came_or_went: bool) -> None:
        self.revision += 1
        self.file_changes += path in self.files.unsaved or not os.path.isdir(path)
        self.graph.edited(path)
        paths = {path, os.path.dirname(path)} if came_or_went else {path}
        if came_or_went:
            self.graph.came_or_went(paths)
        if self.declared.take_in(path, paths if came_or_went else set()):
            self._programs.clear()
        self._programs = {
            main: program for main, program in self._programs.items() if program.tried.isdisjoint(paths)
        }

    def _likeliest(self, mains: list[str]) -> _CachedProgram | None:
        """Any file of an import cycle could be the main one, so take the one that gives the fewest errors.

        The choice must not depend on which file asks, or each could leave the cycle's error to another.
        """
        if len(mains) == 1:
            return self._program(mains[0])
        members = set(mains)
        order = dict.fromkeys(path for path in (*self.chosen, *self.files.unsaved, *mains) if path in members)
        programs = filter(None, map(self._program, islice(order, _CYCLE_MEMBERS_TRIED)))
        return min(programs, key=lambda program: program.error_count, default=None)

    def _program(self, node: str) -> _CachedProgram | None:
        if node not in self._programs:
            entry = self.declared.entries.get(node)
            main, include = (self.add(entry.main), entry.include) if entry else (node, ())
            try:
                source = self.source(main)
            except SourceError:
                return None
            if (language := self.language_of(source)) is None:
                return None
            loader = self._loader(self.files, main, language, include)
            program = self._programs[node] = _CachedProgram(language.analyse(source, loader), loader.tried)
            self._included[program.analysis] = include
            self._note(loader)
        return self._programs[node]

    def _loader(self, files: Files, main: str, language: Language, include: Sequence[str]) -> Loader:
        loader = _Loader(files, self._working_folders(main, 1))
        if language.releases:
            loader.release = self.release_chosen or self.settings(main).release(language)
        for path in include:
            with suppress(SourceError):  # The entry in ellkit.toml gets the error.
                loader.included.append(loader.read(path))
        return loader

    def _scan(self, path: str) -> Scan:
        if is_declared(path):
            entry = self.declared.entries.get(path)
            return Scan(entry.real_paths()) if entry else Scan()
        if not self._importing_languages(path):
            return Scan()
        try:
            source = self.source(path)
        except SourceError:
            return Scan()
        if (language := self.language_of(source)) is None:
            return Scan()
        if language.compiler:
            self.settings(path)  # Its program may hold files that lie far from the ellkit.toml.
        # The main file, and so the working folder, is not known yet. An import too many is harmless:
        # a program counts as holding a file only if its analysis loads it.
        loader = _Loader(self.files, self._working_folders(path, NEARBY_LEVELS + 1))
        imports = frozenset(imported.path for imported in language.imports(source, loader))
        self._note(loader)
        needed = path in self.files.unsaved or any(path in each.tried for each in self._programs.values())
        if self.roots is not None and not needed:
            self.files.forget(path)  # An editor scans many files that it will never analyse.
        for imported in imports:
            if not languages_for(imported):
                self._hints.setdefault(imported, language)
        return Scan(imports, frozenset(loader.tried))

    def _note(self, loader: Loader) -> None:
        self._read.update(loader.tried)
        for path, stamp in loader.tried.items():
            self.stamps.setdefault(path, stamp)

    def language_of(self, source: Source) -> Language | None:
        name = source.shown if languages_for(source.shown) else source.path
        return self._forced.get(source.path) or detect_language(
            name, source.text, self._hints.get(source.path)
        )

    def _importing_languages(self, path: str) -> list[Language]:
        return [language for language in self.possible_languages(path) if language.has_imports]

    def possible_languages(self, path: str) -> list[Language]:
        """The languages that the file may be in, told without reading it."""
        shown = (
            self.files.unsaved[path].shown if path in self.files.unsaved else self._spellings.get(path, path)
        )
        candidates = [
            self._forced.get(path),
            self._hints.get(path),
            *languages_for(shown),
            *languages_for(path),
        ]
        return [language for language in candidates if language]

    def _working_folders(self, path: str, levels: int) -> list[str]:
        """An editor cannot know where a program will be started: in its own folder, or in the project's."""
        if self.roots is None:
            return [""]
        above = list(folders_above(path))
        return list(dict.fromkeys([*above[:levels], *(folder for folder in above if folder in self.roots)]))


@lru_cache(maxsize=4096)
def _distance(folder: str, other: str) -> int:
    """The steps up and down that lead from one folder to the other."""
    ways_up = [set(folders_above(os.path.join(each, "file"))) for each in (folder, other)]
    return len(ways_up[0] ^ ways_up[1])


class _Loader(Loader):
    """Tries several working folders in turn."""

    def __init__(self, files: Files, working_folders: Sequence[str]) -> None:
        super().__init__(files)
        self._working_folders = working_folders

    def load(
        self, importer: Source, relative: str, *, any_case: bool = False, from_working_folder: bool = False
    ) -> Source:
        for folder in self._working_folders if from_working_folder else ():
            self.working_folder = folder
            try:
                return super().load(importer, relative, any_case=any_case, from_working_folder=True)
            except SourceError as error:
                if not error.missing:
                    raise
        return super().load(importer, relative, any_case=any_case)
