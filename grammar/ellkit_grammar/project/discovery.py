"""Finds source files. Hidden names and node_modules are skipped, and no folder is entered twice."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ellkit_grammar.files import folders_above, real_path
from ellkit_grammar.language import languages

NEARBY_LEVELS = 3
_NEARBY_FOLDERS = 50
_ENTRIES_BESIDE = 50
NEARBY_ENTRIES = 5000


class Listing(NamedTuple):
    folder: str
    sources: list[str]
    folders: list[str]


def list_folder(folder: str, limit: int | None = None) -> Listing:
    """The source files and the folders among the first `limit` entries. An unreadable folder is empty."""
    extensions = tuple(extension for language in languages().values() for extension in language.extensions)
    listing = Listing(folder, [], [])
    try:
        with os.scandir(folder) as found:
            entries = sorted(islice(found, limit), key=lambda entry: entry.name)
    except (OSError, ValueError):
        return listing
    for entry in entries:
        if entry.name.startswith(".") or entry.name == "node_modules":
            continue
        try:
            if entry.is_dir():
                listing.folders.append(entry.path)
            elif entry.name.lower().endswith(extensions) and entry.is_file():
                listing.sources.append(entry.path)
        except OSError:
            continue  # A link that leads to itself.
    return listing


def sources_under(folder: str) -> Iterator[str]:
    """Every source file in the folder and below it, spelt from `folder`."""
    waiting = deque([folder])
    entered = set()
    while waiting:
        folder = waiting.popleft()
        if (real := real_path(folder)) not in entered:
            entered.add(real)
            listing = list_folder(folder)
            yield from listing.sources
            waiting += listing.folders


def nearby(paths: Iterable[str]) -> list[Listing]:
    """Where importers are likely: a file's folder, a few parents, and the folders in the nearest two."""
    above: dict[str, Listing] = {}
    beside: dict[str, None] = {}
    for path in {os.path.dirname(path): path for path in paths}.values():
        for level, folder in enumerate(islice(folders_above(path), NEARBY_LEVELS + 1)):
            if folder not in above:
                above[folder] = list_folder(folder, NEARBY_ENTRIES)
            if level < 2:
                beside |= dict.fromkeys(above[folder].folders[:_NEARBY_FOLDERS])
    return [
        *above.values(),
        *(list_folder(folder, _ENTRIES_BESIDE) for folder in beside if folder not in above),
    ]
