"""Works out what the path in an import must become when files, folders or links get new paths.

The path is followed as the user wrote it, through any links, and only the part that moves is changed.
`Moves` maps the `entry_path` of each thing that moves to its new absolute path.
"""

import os
from collections.abc import Iterator, Mapping

from ellkit_grammar.files import Loader, folders_above, real_path, stored_spelling
from ellkit_grammar.text import Source

Moves = Mapping[str, str]


def entry_path(path: str) -> str:
    """Like the real path, but a link at the end is not followed: a link that moves takes no file along."""
    folder, name = os.path.split(path)
    return stored_spelling(os.path.join(real_path(folder), name))


def path_after_moves(importer: Source, written: str, target: Source, moves: Moves) -> str | None:
    """What must stand, with `/`, for the path `written` that leads to `target`. None if it may stay."""
    old_importer, old_target = _as_spelt(importer, written, target)
    new_importer, new_target = moved(old_importer, moves), moved(old_target, moves)
    if os.path.isabs(written):
        return None if new_target == old_target else new_target.replace(os.sep, "/")
    route = _route(new_importer, new_target)
    still_leads_there = os.path.normpath(os.path.join(os.path.dirname(new_importer), written)) == new_target
    return None if still_leads_there or route == _route(old_importer, old_target) else route


def _as_spelt(importer: Source, written: str, target: Source) -> tuple[str, str]:
    """The importer's and the target's absolute paths, in the spelling by which the one finds the other."""
    for join in (os.path.join, Loader().join_in_any_case):
        for start in (os.path.abspath(importer.shown), importer.path):
            path = os.path.normpath(join(os.path.dirname(start), written))
            if real_path(path) == target.path:
                return start, path
    return importer.path, target.path  # It was found from the working folder.


def moved(path: str, moves: Moves) -> str:
    """Where an absolute path leads after the moves."""
    folder, name = os.path.split(path)
    if not name:
        return path
    entry, new_folder = entry_path(path), moved(folder, moves)
    if entry in moves:
        destination, new_name = os.path.split(moves[entry])
        stays_in_folder = real_path(destination) == os.path.dirname(entry)
        return os.path.join(new_folder, new_name) if stays_in_folder else moves[entry]
    real = real_path(path)
    if real != entry and new_folder == folder and (followed := moved(real, moves)) != real:
        return followed  # A link that stays behind will lead nowhere.
    return os.path.join(new_folder, name)


def _route(importer: str, target: str) -> str:
    """Up to the nearest folder that is also on the target's path, under any spelling, and down from there."""
    ways_down = dict(_ways_down(target))
    for steps_up, folder in enumerate(folders_above(importer)):
        if way_down := ways_down.get(real_path(folder)):
            return "../" * steps_up + way_down
    return target.replace(os.sep, "/")  # It is on another drive.


def _ways_down(target: str) -> Iterator[tuple[str, str]]:
    """The real path of each folder above the target with the way from there, the shortest last."""
    for folder in reversed(list(folders_above(target))):
        yield real_path(folder), os.path.relpath(target, folder).replace(os.sep, "/")
