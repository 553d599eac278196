"""Finds the files that the paths on a command line stand for."""

import os
from collections.abc import Sequence

from ellkit.loading import named_language
from ellkit.misuse import Misuse
from ellkit_grammar.language import languages_for
from ellkit_grammar.problems import Problem, Related
from ellkit_grammar.programs import unknown_extension
from ellkit_grammar.project.discovery import sources_under
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Location, Source


class Choice:
    """The chosen files, each once, in a workspace that also knows the importers near them.

    `--language` applies to files that are named. Those found in folders go by their extensions.
    """

    def __init__(self, paths: Sequence[str], language_name: str | None) -> None:
        language = named_language(language_name)
        self.workspace = Workspace()
        self._shown: dict[str, str] = {}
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
        try:
            return path if self._absolute else os.path.relpath(path)
        except (ValueError, OSError):
            return path  # It is on another drive, or the working folder is gone.
