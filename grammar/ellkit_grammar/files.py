"""The one way in which analysis reaches files. An editor's unsaved text is read in place of the disk's.

Links, and disks that ignore letter case, give one file many paths. It is known by just one, its real path.
"""

import os
import stat
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar, cast

from ellkit_grammar.decoding import SourceError, read_file, refuse_unusable
from ellkit_grammar.text import Source

SETTINGS_FILE = "ellkit.toml"

Memo = TypeVar("Memo")
Stamp = tuple[int, int, int] | None


def real_path(path: str) -> str:
    """The path by which a file is known, whatever links or spelling lead to it."""
    try:
        return stored_spelling(os.path.realpath(path))
    except (ValueError, OSError):
        return path


def is_same_file(first: str, second: str | int) -> bool:
    try:
        return os.path.samefile(first, second)
    except (OSError, ValueError):
        return False


def relative_path(path: str, folder: str = os.curdir) -> str:
    """The path as it is, if it is on another drive or the working folder is gone."""
    try:
        return os.path.relpath(path, folder)
    except (ValueError, OSError):
        return path


def open_draft(path: str) -> tuple[int, str]:
    """The descriptor and path of a new, private file beside `path`, to take its place once it is whole.

    `tempfile` would try name after name without end, in a folder that Windows protects.
    """
    draft = os.path.join(os.path.dirname(path), f".ellkit-{os.urandom(8).hex()}")
    return os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), draft


def stored_spelling(path: str) -> str:
    """An absolute path with its names as their folders list them, where other spellings reach them too."""
    folder, name = os.path.split(path)
    if not name:
        return path
    entry = _entry(path)
    if entry is None:
        return os.path.join(stored_spelling(folder), name)
    ignores_case = _is_entry(os.path.join(folder, name.swapcase()), entry)
    if ignores_case:
        folder = stored_spelling(folder)
    # Hard links whose names differ only in case are what a copy from such a disk needs, and count as one too.
    if ignores_case or (stat.S_ISREG(entry.st_mode) and entry.st_nlink > 1):
        alike = _names_by_folded(folder, disk_stamp(folder)).get(_folded(name), ())
        name = max((each for each in alike if _is_entry(os.path.join(folder, each), entry)), default=name)
    return os.path.join(folder, name)


def _entry(path: str) -> os.stat_result | None:
    try:
        return os.lstat(path)
    except (OSError, ValueError):
        return None


def _is_entry(path: str, entry: os.stat_result) -> bool:
    other = _entry(path)
    return other is not None and os.path.samestat(entry, other)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


@lru_cache(maxsize=256)
def _names_by_folded(folder: str, stamp: Stamp) -> dict[str, list[str]]:
    """The stamp is there so that a folder that has changed is listed again."""
    names: dict[str, list[str]] = {}
    with suppress(OSError):
        for name in os.listdir(folder):
            names.setdefault(_folded(name), []).append(name)
    return names


def folders_above(path: str) -> Iterator[str]:
    """The folder of an absolute path, then each of its parents."""
    while os.path.isabs(path) and (parent := os.path.dirname(path)) != path:
        yield (path := parent)


def disk_stamp(path: str) -> Stamp:
    """A value that changes when the file or folder does."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Files:
    """The current text of files, and what each language remembers about them between versions."""

    def __init__(self) -> None:
        self.unsaved: dict[str, Source] = {}
        self.links: dict[str, str] = {}  # for a real path, one that leads there through a link
        self._saved: dict[str, tuple[Stamp, Source]] = {}
        self._memos: dict[str, dict[object, Any]] = {}
        self._trial_memos: dict[str, dict[object, Any]] = {}

    def read(self, shown: str) -> Source:
        """The file's present text; the same object for as long as that is unchanged. Raises SourceError."""
        path = shown if shown in self.unsaved else real_path(shown)
        if source := self.unsaved.get(path):
            refuse_unusable(source.shown, source.text)
            return source
        stamp = disk_stamp(path)
        known = self._saved.get(path)
        if known is None or known[0] != stamp:
            known = self._saved[path] = stamp, Source(path, read_file(shown).text, shown)
        return known[1]

    def note_links(self, shown: str) -> None:
        """Remember the links on a path, so that what lies behind them can be named as the user does."""
        spelt = os.path.abspath(shown)
        for path in (spelt, *folders_above(spelt)):
            if os.path.normcase(os.path.realpath(path)) == os.path.normcase(path):
                return
            real = real_path(path)
            if real not in self.links or real_path(self.links[real]) != real:
                self.links[real] = path

    def memo(self, path: str, factory: Callable[[], Memo]) -> Memo:
        memos = self._memos.setdefault(path, {})
        if factory not in memos:
            memos[factory] = factory()
        return cast(Memo, memos[factory])

    def remember_apart(self) -> None:
        """Make this copy use a second set of memos, so that trying out edits leaves the first as it is."""
        self._memos = self._trial_memos

    def forget(self, path: str) -> None:
        """Drop all that is remembered about a file, apart from its unsaved text."""
        self._saved.pop(path, None)
        self._memos.pop(path, None)
        self._trial_memos.pop(path, None)


class Loader:
    """Finds the imports of one program, and notes every path that it tried so that they can be watched.

    `release` is the one of `Language.releases` that the user chose for the program, if any.
    `included` are the files to read before the main one, in a language that has a `compiler`.
    """

    def __init__(
        self, files: Files | None = None, working_folder: str | None = None, release: str | None = None
    ) -> None:
        self.files = files or Files()
        self.working_folder = working_folder
        self.release = release
        self.included: list[Source] = []
        self.tried: dict[str, Stamp] = {}
        #: What each import found, by the path of its file and the path that it asked for.
        self.found: dict[tuple[str, str], Source] = {}

    def memo(self, source: Source, factory: Callable[[], Memo]) -> Memo:
        """The cache that `factory` makes for this file, kept from one version of it to the next."""
        return self.files.memo(source.path, factory)

    def load(
        self, importer: Source, relative: str, *, any_case: bool = False, from_working_folder: bool = False
    ) -> Source:
        """The file at a path relative to the importer, or failing that to the working folder if asked.

        Raises SourceError.
        """
        folders = self._folders_of(importer)
        if from_working_folder:
            folders.append(self.working_folder or "")
        for spelling in (os.path.join, self.join_in_any_case) if any_case else (os.path.join,):
            for folder in folders:
                try:
                    source = self.read(os.path.normpath(spelling(folder, relative)))
                    self.found[importer.path, relative] = source
                    return source
                except SourceError as error:
                    if not error.missing:
                        raise
        raise SourceError(relative, "does not exist", missing=True)

    def entries(self, importer: Source, relative: str = "") -> list[tuple[str, bool]]:
        """The names in a folder relative to the importer, each with whether it is a folder."""
        folders = [os.path.join(folder, relative) for folder in self._folders_of(importer)[:1]]
        return [
            (name, os.path.isdir(os.path.join(folder, name)))
            for folder in folders
            for name in self._names_in(folder)
            if not name.startswith(".")
        ]

    def join_in_any_case(self, folder: str, relative: str) -> str:
        """The joined path, in which a name that is not there gives way to one that differs only in case."""
        path = os.path.join(folder, "/") if relative.startswith("/") else folder
        for part in filter(None, relative.split("/")):
            matches = [name for name in self.list_folder(path) if name.casefold() == part.casefold()]
            path = os.path.join(path, part if part in matches or not matches else matches[0])
        return path

    def list_folder(self, folder: str) -> list[str]:
        """Its names, those of unsaved files too."""
        self.tried[real_path(folder)] = disk_stamp(folder)
        return self._names_in(folder)

    def exists(self, shown: str) -> bool:
        """Whether there is such a file, saved or not."""
        path = real_path(shown)
        self.tried[path] = disk_stamp(path)
        return path in self.files.unsaved or os.path.isfile(path)

    def read(self, shown: str) -> Source:
        """Raises SourceError."""
        path = real_path(shown)
        self.tried[path] = disk_stamp(path)
        source = self.files.read(shown)
        if shown not in (path, self.files.links.get(path)):
            self.files.note_links(shown)
        return source

    @staticmethod
    def _folders_of(importer: Source) -> list[str]:
        """A link to a file imports from beside the link first, then from beside the file."""
        if not os.path.isabs(importer.path):
            return []
        shown, real = os.path.dirname(importer.shown), os.path.dirname(importer.path)
        return [shown] if real_path(shown) == real else [shown, real]

    def _names_in(self, folder: str) -> list[str]:
        real = real_path(folder)
        names = {os.path.basename(path) for path in self.files.unsaved if os.path.dirname(path) == real}
        try:
            return sorted(names.union(os.listdir(real)))
        except (OSError, ValueError):
            return sorted(names)
