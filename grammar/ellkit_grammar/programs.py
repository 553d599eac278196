"""Analyses the program that a user asked to run. Every way of starting one comes through here."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.files import SETTINGS_FILE, Loader, folders_above, real_path, relative_path
from ellkit_grammar.language import Language, detect_language, is_linked, languages, languages_for
from ellkit_grammar.problems import Problem, listed, quoted
from ellkit_grammar.rendering import render_problem
from ellkit_grammar.text import Source


class UnknownLanguage(Exception):
    pass


class BadChoice(Exception):
    """The message says why a chosen release or included file does not fit the program."""


class Choices(NamedTuple):
    """What flags or launch options ask for. None leaves the matter to ellkit.toml."""

    include: Sequence[str] | None = None
    release: str | None = None

    def check(self, candidates: Sequence[Language]) -> None:
        """Raises BadChoice unless each choice suits one of the languages."""
        names = listed([each.name for each in candidates], "and")
        if self.release is not None:
            _check_release(self.release, [release for each in candidates for release in each.releases], names)
        if self.include and not any(each.compiler for each in candidates):
            others = listed(each.name for each in languages().values() if each.compiler)
            raise BadChoice(f"files can be included in this way in {others}, but not in {names}")
        for path in self.include or ():
            if languages_for(path) and not any(each.compiler for each in languages_for(path)):
                raise BadChoice(f"{path} cannot be included: it is in another language")


def _check_release(release: str, possible: list[str], language_names: str) -> None:
    if not possible:
        others = listed(each.name for each in languages().values() if each.releases)
        raise BadChoice(f"a release can be chosen for {others}, but not for {language_names}")
    if release not in possible:
        raise BadChoice(f"{quoted(release)} is no release that can be chosen; choose {listed(possible)}")


class Start(NamedTuple):
    """A program that is ready to be analysed, and what its user should be told first, in whole lines."""

    main: Source
    language: Language
    loader: Loader
    notices: Sequence[str] = ()

    def analyse(self) -> Analysis:
        return self.language.analyse(self.main, self.loader)


def language_named(name: str) -> Language:
    if name.lower() not in languages():
        raise UnknownLanguage(f"{quoted(name)} is no language; choose {listed(languages())}")
    return languages()[name.lower()]


def unknown_extension(path: str) -> str:
    extensions = sorted({extension for each in languages().values() for extension in each.extensions})
    return f"{path} does not end in {listed(extensions)}"


def analyse_file(path: str, language: Language | None = None, working_folder: str | None = None) -> Analysis:
    """Raises SourceError and UnknownLanguage."""
    return prepare_start(path, language, working_folder, Choices()).analyse()


def prepare_start(
    path: str, language: Language | None, working_folder: str | None, choices: Choices
) -> Start:
    """Raises SourceError, UnknownLanguage and BadChoice."""
    loader = Loader(working_folder=working_folder, release=choices.release)
    source = loader.files.read(path)
    language = language or detect_language(path, source.text) or detect_language(source.path, source.text)
    if language is None:
        raise UnknownLanguage(unknown_extension(path))
    choices.check([language])
    loader.included = [loader.read(each) for each in choices.include or () if not is_linked(each)]
    start = Start(source, language, loader)
    if (language.compiler or language.releases) and None in choices:
        for folder in folders_above(source.path):
            if os.path.exists(file := os.path.join(folder, SETTINGS_FILE)):
                return _with_settings(start, file, choices)
    return start


def _with_settings(start: Start, file: str, choices: Choices) -> Start:
    """What is wrong in ellkit.toml is told, and keeps nothing from starting."""
    # Only a program that has settings waits for the TOML reader to load.
    from ellkit_grammar.project.settings import read_settings

    asked, language, loader, _ = start

    def spelt(path: str) -> str:
        return path if os.path.isabs(asked.shown) else relative_path(path)

    settings = read_settings(file)
    shown = Source(file, settings.source.text if settings.source else "", spelt(file))
    notices = [render_problem(shown, problem, severity="warning") for problem in settings.run_problems]
    loader.release = choices.release or settings.release(language)
    main = asked
    if choices.include is None and language.compiler and (entry := settings.launched_from(asked.path)):
        loader.included = [loader.read(spelt(path)) for path in entry.include]
        if real_path(entry.main) != asked.path:
            main = loader.read(spelt(entry.main))
            notices.append(f"{asked.shown} is part of a program in {shown.shown}; starting {main.shown}\n")
    return Start(main, language, loader, notices)


def start_errors(analysis: Analysis) -> list[tuple[Source, Problem]]:
    """What keeps a program from starting, with names that its neighbours declare explained as by `check`."""
    errors = list(analysis.errors())
    if not errors or not analysis.language.compiler:
        return errors
    # Only a program that cannot start waits for this to load.
    from ellkit_grammar.project.remedies import explained_errors

    return list(explained_errors(analysis))
