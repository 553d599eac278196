"""Edits ellkit.toml: adds a program, and keeps its paths right when files move. All else stays as written."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ellkit_grammar.files import SETTINGS_FILE, real_path, relative_path
from ellkit_grammar.kit.moves import Moves, moved
from ellkit_grammar.project.patterns import fits, parts_of, split_pattern
from ellkit_grammar.project.program_entries import ProgramEntry
from ellkit_grammar.project.settings import Settings
from ellkit_grammar.project.surroundings import ProposedProgram
from ellkit_grammar.project.toml_places import Route, TomlPlace, find_places, parse_toml, toml_string
from ellkit_grammar.text import Edit, Source, Span, apply_edits

_LINE_WIDTH = 100


class Addition(NamedTuple):
    """What must be written in `file`, with paths that start there. `entry` is the one that it extends."""

    file: str
    main: str
    include: list[str]
    entry: ProgramEntry | None


def addition_for(proposal: ProposedProgram, settings: Settings) -> Addition:
    """`settings` are those of the proposal's main file."""
    if settings.source:
        folder = os.path.dirname(settings.source.shown)
    else:
        spanned = [proposal.origin.source.path] if proposal.origin else proposal.files
        drive = os.path.splitdrive(proposal.main)[0]
        near = [path for path in (proposal.main, *spanned) if os.path.splitdrive(path)[0] == drive]
        folder = os.path.commonpath(list(map(os.path.dirname, near)))
    entry = next((each for each in settings.programs if _is_extended(each, proposal)), None)
    include = (
        [path for path in proposal.files if path not in entry.real_paths()] if entry else proposal.include
    )
    paths = [_relative(path, folder) for path in dict.fromkeys(include)]
    return Addition(os.path.join(folder, SETTINGS_FILE), _relative(proposal.main, folder), paths, entry)


def _is_extended(entry: ProgramEntry, proposal: ProposedProgram) -> bool:
    """A build file may make two programs from one main file."""
    same_main = real_path(entry.main) == real_path(proposal.main)
    return same_main and (not proposal.origin or entry.real_paths().issubset(proposal.files))


def edit_for(addition: Addition, source: Source) -> Edit | None:
    """None if the file would not be valid TOML afterwards."""
    entry = addition.entry
    try:
        parse_toml(source.text)
        edit = _extension(addition, entry, source) if entry else _new_entry(addition, source)
        parse_toml(apply_edits(source.text, [edit]))
    except (ValueError, RecursionError):
        return None
    return edit


def _new_entry(addition: Addition, source: Source) -> Edit:
    main, items = f"main = {toml_string(addition.main)}", list(map(toml_string, addition.include))
    include, places = f"include = [{', '.join(items)}]", find_places(source.text)
    if (place := places.get(("program",))) and place.key != place.value:
        return _appended(places, ("program",), [f"{{ {main}, {include} }}"])
    newline, text = _newline(source), source.text
    if len(include) > _LINE_WIDTH:
        include = newline.join(["include = [", *(f"    {item}," for item in items), "]"])
    gap = newline * (2 - text.endswith(("\n", "\r"))) if text.strip() else ""
    return Edit(Span(len(text), len(text)), gap + newline.join(["[[program]]", main, include, ""]))


def _extension(addition: Addition, entry: ProgramEntry, source: Source) -> Edit:
    places, items = find_places(source.text), list(map(toml_string, addition.include))
    route = ("program", entry.number)
    if (*route, "include") in places:
        return _appended(places, (*route, "include"), items)
    end, include = places[(*route, "main")].value.end, f"include = [{', '.join(items)}]"
    if source[places[route].value].startswith("{"):
        return Edit(Span(end, end), f", {include}")
    end = source.line_span(source.line_of(end)).end
    return Edit(Span(end, end), _newline(source) + include)


def _appended(places: dict[Route, TomlPlace], route: Route, items: list[str]) -> Edit:
    ends = [place.value.end for key, place in places.items() if key[:-1] == route]
    at = max(ends, default=places[route].value.start + 1)
    return Edit(Span(at, at), ", " * bool(ends) + ", ".join(items))


def _newline(source: Source) -> str:
    found = re.search(r"\r\n?|\n", source.text)
    return found[0] if found else "\n"


def edits_for_moves(settings: Settings, moves: Moves) -> Iterator[Edit]:
    if not settings.source or not settings.programs:
        return
    text, file = settings.source.text, settings.source.shown
    tables, places = parse_toml(text)["program"], find_places(text)
    for entry in settings.programs:
        table = tables[entry.number]
        written: dict[Route, object] = {("main",): table["main"]}
        if isinstance(include := table.get("include"), list):
            written |= {("include", at): each for at, each in enumerate(include)}
        for route, old in written.items():
            if isinstance(old, str) and (new := _after_moves(old, file, entry.include, moves)) != [old]:
                yield Edit(places["program", entry.number, *route].value, ", ".join(map(toml_string, new)))


def _after_moves(written: str, file: str, members: Sequence[str], moves: Moves) -> list[str]:
    """The path or pattern as it must then read, followed by each file that has left the pattern."""
    folder = os.path.dirname(file)
    new_folder = moved(folder, moves)
    fixed, parts = split_pattern(written)
    old = os.path.normpath(os.path.join(folder, fixed))
    new = moved(old, moves)
    if os.path.normpath(os.path.join(new_folder, fixed)) != new:
        start = new.replace(os.sep, "/") if os.path.isabs(written) else _relative(new, new_folder)
        written = "/".join([start, *parts]).removeprefix("./")
    matched = (path for path in members if parts and fits(parts_of(_relative(path, old)), parts))
    targets = (moved(path, moves) for path in matched)
    left = [path for path in targets if not fits(parts_of(_relative(path, new)), parts)]
    return [written, *(_relative(path, new_folder) for path in left)]


def _relative(path: str, folder: str) -> str:
    return relative_path(path, folder).replace(os.sep, "/")
