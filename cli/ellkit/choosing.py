"""Finds the files that the paths on a command line stand for."""

import glob
import os
import sys
from collections.abc import Sequence

from ellkit.loading import named_language
from ellkit.misuse import Misuse
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import real_path, relative_path
from ellkit_grammar.language import is_linked, languages, languages_for
from ellkit_grammar.problems import Problem, Related
from ellkit_grammar.programs import BadChoice, Choices, unknown_extension
from ellkit_grammar.project.discovery import sources_under
from ellkit_grammar.project.program_entries import ProgramEntry
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Location, Source


class Choice:
    """The chosen files, each once, in a workspace that also knows the importers near them.

    `--language` applies to files that are named. Those found in folders go by their extensions.
    """

    def __init__(self, paths: Sequence[str], language_name: str | None) -> None:
        language = named_language(language_name)
        paths = [path for given in paths for path in _expanded(given)]
        self.workspace = Workspace()
        self._shown: dict[str, str] = {}
        self._named = {real_path(path) for path in paths}
        self._absolute = all(map(os.path.isabs, paths))
        for given in paths:
            if os.path.isdir(given):
                for found in sources_under(given):
                    self._shown.setdefault(self.workspace.add(found), found.removeprefix("." + os.sep))
            elif not os.path.exists(given):
                raise Misuse(f"{given} does not exist")
            elif language or languages_for(given) or languages_for(os.path.realpath(given)):
                self._shown.setdefault(self.workspace.add(given, language), given)
            else:
                raise Misuse(f"{unknown_extension(given)}; name the language with --language")
        self.paths = self.workspace.chosen = list(self._shown)
        self.workspace.look_around(*self.paths)

    def apply(self, choices: Choices) -> None:
        """Let the flags overrule ellkit.toml."""
        workspace = self.workspace
        if choices == Choices():
            return
        possible = {path: workspace.possible_languages(path) for path in self.paths}
        found = dict.fromkeys(language for each in possible.values() for language in each)
        include = [path for path in choices.include or () if not is_linked(path)]
        try:
            choices.check(list(found or languages().values()))
            for path in include:
                workspace.files.read(path)
        except (BadChoice, SourceError) as error:
            raise Misuse(str(error)) from None
        workspace.release_chosen = choices.release
        if choices.include is not None:
            workspace.declared.overrule(())
            self._include(
                include, [path for path in self.paths if any(each.compiler for each in possible[path])]
            )

    def _include(self, include: list[str], candidates: list[str]) -> None:
        """The main files are those that were named, and those in folders that nothing imports."""
        graph = self.workspace.graph
        members = graph.below(*map(self.workspace.add, include))
        mains = [path for path in candidates if path not in members] or candidates[-1:]
        self.workspace.declared.overrule(
            ProgramEntry(main, tuple(map(os.path.abspath, include)))
            for main in mains
            if main in self._named or not graph.importers(main)
        )

    def shown(self, source: Source) -> Source:
        """The source under the path that the user would write."""
        name = self._shown.get(source.path) or self._spelt(self.workspace.spelling(source.path))
        return source if name == source.shown else Source(source.path, source.text, name)

    def with_paths_shown(self, problem: Problem) -> Problem:
        related = (
            Related(Location(self.shown(other), span), note) for (other, span), note in problem.related
        )
        return problem._replace(related=tuple(related))

    def _spelt(self, path: str) -> str:
        return path if self._absolute else relative_path(path)


def _expanded(given: str) -> list[str]:
    """The shells of Windows leave wildcards to the program. Brackets are no wildcards there."""
    if sys.platform == "win32" and ("*" in given or "?" in given):
        found = sorted(glob.glob(given.replace("[", "[[]"), recursive=True))
        return [path for path in found if os.path.isdir(path) or languages_for(path)] or found or [given]
    return [given]
