"""Puts a proposed program into the one error that stands for all the unknown names that it would supply."""

import os
from collections.abc import Collection, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.files import SETTINGS_FILE
from ellkit_grammar.kit.codes import UNKNOWN_NAME
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.problems import Fix, Problem, Related, counted, quoted
from ellkit_grammar.project.neighbours import Neighbours, Supply
from ellkit_grammar.project.settings import Settings
from ellkit_grammar.project.settings_edits import Addition, addition_for
from ellkit_grammar.project.toml_places import toml_string
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Source

_MOST_PATHS_SHOWN = 20


class Remedy(NamedTuple):
    """An explanation of unknown names, and what to write in ellkit.toml so that they become known."""

    problem: Problem
    addition: Addition
    names: Collection[str]

    def errors(self, file: FileAnalysis) -> Iterator[Problem]:
        return chain([self.problem], file.errors_apart_from(self.names))


def remedy_for(file: FileAnalysis, supply: Supply, settings: Settings) -> Remedy:
    """`settings` are those of the proposal's main file."""
    unknown, declarations = file.unknown_names(), supply.declarations
    first = next(name for name in unknown if name in declarations)
    span, name = unknown[first], quoted(file.source[unknown[first]])
    others, other_homes = len(declarations) - 1, len({each.source.path for each in declarations.values()}) - 1
    subject = f"{name} and {counted(others, 'other name')} are" if others else f"{name} is"
    where = quoted(os.path.basename(declarations[first].source.path))
    where += f" and {counted(other_homes, 'other file')}" if other_homes else ""
    related = [Related(declarations[first], "declared here")]
    if supply.proposal.origin:
        related.append(Related(supply.proposal.origin, "the files are compiled together here"))

    def ordinary_fixes() -> Iterator[Fix]:
        """The name may have been meant as a new one after all."""
        for problem in file.errors():
            if problem.span.meets(span):
                yield from problem.fixes()
            if problem.span.start >= span.start:
                return

    addition = addition_for(supply.proposal, settings)
    message = f"{subject} declared in {where}, but nothing says that the files form one program"
    problem = Problem(UNKNOWN_NAME, span, message, _advice(addition), ordinary_fixes, tuple(related))
    return Remedy(problem, addition, declarations)


def explained_errors(analysis: Analysis) -> Iterator[tuple[Source, Problem]]:
    """The errors of a program that was analysed outside any workspace."""
    workspace = Workspace()
    neighbours = Neighbours(workspace)
    for file in analysis.files.values():
        errors = file.errors()
        if supply := neighbours.find(analysis, list(file.unknown_names())):
            remedy = remedy_for(file, supply, workspace.settings(supply.proposal.main))
            errors = remedy.errors(file)
        for problem in sorted(islice(errors, MAX_PROBLEMS_PER_FILE), key=lambda problem: problem.span):
            yield file.source, problem


def _advice(addition: Addition) -> str:
    paths = list(map(toml_string, addition.include))
    shown = ", ".join(paths[:_MOST_PATHS_SHOWN] + ["…"] * (len(paths) > _MOST_PATHS_SHOWN))
    file = f"{SETTINGS_FILE}, in the folder {quoted(os.path.basename(os.path.dirname(addition.file)))}"
    if addition.entry:
        return f"add `{shown}` to the `include` of {quoted(addition.main)} in {file}"
    return f"write `[[program]]`, `main = {toml_string(addition.main)}` and `include = [{shown}]` in {file}"
