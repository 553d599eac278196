"""Finds the files that a path with `*`, `?`, `[…]` or `**` stands for."""

import os
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase

from ellkit_grammar.files import Loader, real_path

_MOST_FOLDERS = 2000


def is_pattern(written: str) -> bool:
    return re.search(r"[*?]|\[.+\]", written) is not None


def parts_of(written: str) -> list[str]:
    return [part for part in written.replace(os.sep, "/").split("/") if part not in ("", ".")]


def split_pattern(written: str) -> tuple[str, list[str]]:
    """The path before the first part with a wildcard, and the parts from there on."""
    drive, rest = os.path.splitdrive(written.replace(os.sep, "/"))
    parts = parts_of(rest)
    fixed = next((at for at, part in enumerate(parts) if is_pattern(part)), len(parts))
    return drive + "/" * rest.startswith("/") + "/".join(parts[:fixed]), parts[fixed:]


def matching_files(loader: Loader, folder: str, pattern: str, extensions: tuple[str, ...]) -> list[str]:
    """Sorted, and spelt from `folder`. The loader notes each folder that was looked into."""
    fixed, parts = split_pattern(pattern)
    found = _matches(loader, os.path.normpath(os.path.join(folder, fixed)), tuple(parts), set())
    sources = {path for path in found if path.lower().endswith(extensions) and loader.exists(path)}
    return sorted(sources, key=lambda path: path.replace(os.sep, "/"))


def fits(names: Sequence[str], parts: Sequence[str]) -> bool:
    """Whether the names on a path, which need not exist, match the parts of a pattern."""
    if not parts or not names:
        return not parts and not names
    if parts[0] == "**":
        below = _name_fits(names[0], "*") and (len(parts) == 1 or fits(names[1:], parts))
        return below or fits(names, parts[1:])
    return _name_fits(names[0], parts[0]) and fits(names[1:], parts[1:])


def _name_fits(name: str, part: str) -> bool:
    """As in a shell, a wildcard does not stand for a leading dot. On Windows, letter case does not count."""
    name, part = os.path.normcase(name), os.path.normcase(part)
    return name == part or (fnmatchcase(name, part) and (name[0] != "." or part[0] == "."))


def _matches(loader: Loader, path: str, parts: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    if not parts:
        yield path
        return
    if os.path.isfile(path) or (visit := (real_path(path), parts)) in seen or len(seen) >= _MOST_FOLDERS:
        return
    seen.add(visit)
    deep = parts[0] == "**"
    if deep:
        yield from _matches(loader, path, parts[1:] or ("*",), seen)
    for name in loader.list_folder(path):
        if _name_fits(name, parts[0]) and not (deep and name == "node_modules"):
            yield from _matches(loader, os.path.join(path, name), parts if deep else parts[1:], seen)
