"""Recognises a file whose unknown names are declared in its neighbours, and proposes their program.

Neighbours are read when a name is first unknown, and again only after a change on disk. A keystroke then
costs a few look-ups in sets.
"""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ellkit_grammar.analysis import Analysis, Language
from ellkit_grammar.files import real_path
from ellkit_grammar.project.grouping import FileGroup
from ellkit_grammar.project.surroundings import Area, ProposedProgram, Surroundings
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Location


class Supply(NamedTuple):
    """A program that would make unknown names known, and where it declares each."""

    proposal: ProposedProgram
    declarations: dict[str, Location]


class Neighbours:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._surroundings = Surroundings(workspace)
        self._state: object = None
        self._areas: dict[tuple[str, Language], Area] = {}
        self._found: dict[object, Supply | None] = {}

    def find(self, program: Analysis, names: Sequence[str]) -> Supply | None:
        """What would supply names that the program does not know."""
        workspace, main = self._workspace, program.main.source.path
        if not names or not os.path.isabs(main):
            return None
        if self._state != (state := workspace.disk_changes):
            self._state, self._areas, self._found = state, {}, {}
        if (place := (os.path.dirname(main), program.language)) not in self._areas:
            self._areas[place] = self._surroundings.area(*place)
        offered = frozenset(self._areas[place].offered.intersection(names))
        key = offered, tuple(program.files), workspace.settings(main).programs
        if offered and key not in self._found:
            proposals = self._proposals(self._areas[place], program, offered)
            supplies = (self._supply(each, program, offered) for each in proposals)
            self._found[key] = next(filter(None, supplies), None)
        return self._found.get(key)

    def _proposals(self, area: Area, program: Analysis, names: frozenset[str]) -> Iterator[ProposedProgram]:
        """The best first: what a build file says, a place in a declared program, a guess."""
        main = program.main.source.path
        yield from (each for each in area.built if main in each.files)
        own = {path: program.language.outline(file.source) for path, file in program.files.items()}
        group = FileGroup({path: each for path, each in (area.outlines | own).items() if each}, program.files)
        if not group.supply(names):
            return
        group.find_main()
        order = group.in_order()
        imported = {each for path in order for each in self._workspace.graph.imports(path)}
        *include, last = [path for path in order[:-1] if path not in imported] + order[-1:]
        for entry in () if group.acts else self._workspace.settings(main).programs:
            if not entry.real_paths().isdisjoint(order):
                yield ProposedProgram(entry.main, (*include, last), (*order, real_path(entry.main)))
        yield ProposedProgram(last, tuple(include), tuple(order))

    def _supply(self, proposal: ProposedProgram, program: Analysis, names: frozenset[str]) -> Supply | None:
        declarations: dict[str, Location] = {}
        for path in sorted(self._workspace.graph.below(*proposal.files) - program.files.keys()):
            if found := self._surroundings.outline(path, program.language):
                source, outline = found
                for name in names.intersection(outline.offers):
                    declarations.setdefault(name, Location(source, outline.offers[name]))
        return Supply(proposal, declarations) if declarations else None
