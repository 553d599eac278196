"""Renames names and files, in all languages.

The edits for a name are first made in a scratch copy, and refused if anything but the name has changed there.
"""

import os
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import NamedTuple

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.facts import Reference, Symbol
from ellkit_grammar.files import real_path
from ellkit_grammar.kit.moves import entry_path
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import quoted
from ellkit_grammar.project.declared import is_declared
from ellkit_grammar.project.discovery import sources_under
from ellkit_grammar.project.settings_edits import edits_for_moves
from ellkit_grammar.project.usages import find_usages
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Edit, Source, apply_edits

Move = Callable[[str, int], int]
Meanings = dict[tuple[object, ...], tuple[Source, Reference]]


class CannotRename(Exception):
    """The message gives the reason."""


def check_renamable(program: Analysis, symbol: Symbol, new_name: str | None = None) -> None:
    """Raise CannotRename for what the language itself rules out."""
    if obstacle := program.rename_obstacle(symbol, new_name):
        raise CannotRename(obstacle)
    if symbol.predeclared:
        raise CannotRename(f"{quoted(symbol.name)} is a name that {program.language.name} provides")
    if symbol.kind == "file":
        raise CannotRename(
            f"{quoted(symbol.name)} is the name of a file; rename the file, and imports follow"
        )


def rename(workspace: Workspace, path: str, symbol: Symbol, new_name: str) -> Steps[dict[Source, list[Edit]]]:
    """The edits that rename a symbol that was met in the file at `path`. Raises CannotRename."""
    if not new_name.strip() or not new_name.isprintable():
        raise CannotRename("a name must be visible text on one line")
    usages = yield from find_usages(workspace, path, symbol)
    for program, seen in usages.symbols:
        check_renamable(program, seen)
        check_renamable(program, seen, new_name)
        yield
    spelt = usages.programs[0].language.spell(new_name)
    sources: dict[str, Source] = {}
    edits: dict[Source, list[Edit]] = {}
    for file, reference in usages.found:
        if not reference.implicit:
            source = sources.setdefault(file.source.path, file.source)
            edits.setdefault(source, []).append(Edit(reference.span, spelt))
    changed = {old.path: Source(old.path, apply_edits(old.text, edits[old]), old.shown) for old in edits}
    move = _mover(edits)
    for program in usages.programs:
        if own := [changed[file] for file in program.files if file in changed]:
            yield
            renamed = workspace.analyse_changed(program, own)
            _refuse_new_errors(program, renamed, new_name)
            _refuse_new_meanings(_meanings(program, move), _meanings(renamed, _stay), new_name)
    return edits


class MovePlan(NamedTuple):
    """The edits that keep imports right, and a sentence on each import that no edit can."""

    edits: dict[Source, list[Edit]]
    obstacles: list[str]


def plan_moves(workspace: Workspace, renamed: Mapping[str, str]) -> Steps[MovePlan]:
    """What follows when files, folders or links get new paths."""
    moves = {entry_path(os.path.normpath(old)): os.path.normpath(new) for old, new in renamed.items()}
    moved = {path for old in moves for path in _files_at(workspace, old)}
    # An importer may lie near a link, and far from the file that it leads to.
    workspace.look_around(*moved, also_near=renamed)
    plan = MovePlan({}, [])
    for path in sorted(moved.union(*map(workspace.graph.importers, moved))):
        if not is_declared(path) and workspace.graph.imports(path):
            yield
            for program in workspace.programs(path, limit=1):
                file = program.files[path]
                if edits := [
                    edit for edit in file.edits_for_moves(moves) if file.source[edit.span] != edit.text
                ]:
                    plan.edits[file.source] = edits
                plan.obstacles.extend(
                    f"{file_name(file.source)}: {each}" for each in file.move_obstacles(moves)
                )
    for path in moved:
        workspace.settings(path)
    for settings in workspace.declared.all_settings():
        if settings.source and (edits := list(edits_for_moves(settings, moves))):
            plan.edits[settings.source] = edits
    return plan


def _files_at(workspace: Workspace, path: str) -> set[str]:
    """The real path of a file, or of each file in a folder that is source or is imported."""
    real = real_path(path)
    if not os.path.isdir(real):
        return {real}
    known = (each for each in workspace.stamps if each.startswith(real + os.sep))
    return {*map(real_path, sources_under(real)), *known}


def _stay(path: str, offset: int) -> int:
    return offset


def _mover(edits: dict[Source, list[Edit]]) -> Move:
    """Tells where an offset lies once the edits, which are in source order, have been made."""
    ends = {source.path: [edit.span.end for edit in found] for source, found in edits.items()}
    growth = {
        source.path: list(accumulate((len(text) - (end - start) for (start, end), text in found), initial=0))
        for source, found in edits.items()
    }

    def move(path: str, offset: int) -> int:
        return offset + growth[path][bisect_right(ends[path], offset)] if path in ends else offset

    return move


def _refuse_new_errors(before: Analysis, after: Analysis, new_name: str) -> None:
    """Errors are compared by line, since their words and spans may hold the name."""
    known = Counter(
        (source.path, source.line_of(problem.span.start), problem.code) for source, problem in before.errors()
    )
    for source, problem in after.errors():
        key = source.path, source.line_of(problem.span.start), problem.code
        known[key] -= 1
        if known[key] < 0:
            place = place_in_words(source, problem.span.start)
            raise CannotRename(f"the name {quoted(new_name)} would cause an error {place}: {problem.message}")


def _meanings(program: Analysis, move: Move) -> Meanings:
    """Each name in the program, keyed by where it stands and where its declaration does."""
    meanings: Meanings = {}
    for path, file in program.files.items():
        for reference in file.references(file.source.whole):
            symbol, (start, end) = reference.symbol, reference.span
            home = symbol.source.path
            declared = symbol.name if symbol.predeclared else (home, move(home, symbol.span.start))
            meanings[path, move(path, start), move(path, end), symbol.kind, declared] = file.source, reference
    return meanings


def _refuse_new_meanings(before: Meanings, after: Meanings, new_name: str) -> None:
    for key, (source, reference) in after.items():
        if key not in before:
            symbol = reference.symbol
            meant = f"the {symbol.noun} {quoted(symbol.name)}"
            if not symbol.predeclared:
                meant += f" {place_in_words(symbol.source, symbol.span.start)}"
            text = f"{quoted(source[reference.span])} {place_in_words(source, reference.span.start)}"
            raise CannotRename(f"that would change the program's meaning: {text} would stand for {meant}")
    for key, (source, reference) in before.items():
        if key not in after:
            place = place_in_words(source, reference.span.start)
            raise CannotRename(f"{quoted(new_name)} would not be read as the {reference.symbol.noun} {place}")


def place_in_words(source: Source, offset: int) -> str:
    return f"on line {source.line_of(offset) + 1} of {file_name(source)}"


def file_name(source: Source) -> str:
    return source.shown.replace("\\", "/").rpartition("/")[2]
