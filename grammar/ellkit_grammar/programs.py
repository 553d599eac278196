"""Analyses the program that a user asked to run."""

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.files import Loader
from ellkit_grammar.language import Language, detect_language, languages
from ellkit_grammar.problems import listed, quoted


class UnknownLanguage(Exception):
    pass


def language_named(name: str) -> Language:
    if name.lower() not in languages():
        raise UnknownLanguage(f"{quoted(name)} is no language; choose {listed(languages())}")
    return languages()[name.lower()]


def unknown_extension(path: str) -> str:
    extensions = sorted({extension for each in languages().values() for extension in each.extensions})
    return f"{path} does not end in {listed(extensions)}"


def analyse_file(path: str, language: Language | None = None, working_folder: str | None = None) -> Analysis:
    """Raises SourceError and UnknownLanguage."""
    loader = Loader(working_folder=working_folder)
    source = loader.files.read(path)
    language = language or detect_language(path, source.text) or detect_language(source.path, source.text)
    if language is None:
        raise UnknownLanguage(unknown_extension(path))
    return language.analyse(source, loader)
