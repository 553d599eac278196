"""Turns what the user typed into a language and a program."""

import sys

from ellkit.misuse import Misuse
from ellkit.report import paint_for
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.language import Language
from ellkit_grammar.programs import (
    BadChoice,
    Choices,
    Start,
    UnknownLanguage,
    language_named,
    prepare_start,
    start_errors,
)
from ellkit_grammar.rendering import render_as_errors


def named_language(name: str | None) -> Language | None:
    """The language that `--language` names, if it was given."""
    try:
        return None if name is None else language_named(name)
    except UnknownLanguage as error:
        raise Misuse(str(error)) from None


def load_program(path: str, language: str | None, choices: Choices) -> Analysis | None:
    loaded = load_start(path, language, choices)
    return loaded[1] if loaded else None


def load_start(path: str, language: str | None, choices: Choices) -> tuple[Start, Analysis] | None:
    """The program that starts at `path`; or None, after printing the errors that keep it from starting."""
    try:
        start = prepare_start(path, named_language(language), None, choices)
    except BadChoice as error:
        raise Misuse(str(error)) from None
    except UnknownLanguage as error:
        raise Misuse(f"{error}; name the language with --language") from None
    except SourceError as error:
        if error.missing:
            raise Misuse(str(error)) from None
        print(f"{error.path}:1:1: error: this file {error.reason}", file=sys.stderr)
        return None
    print(*start.notices, sep="", end="", file=sys.stderr)
    analysis = start.analyse()
    if report := render_as_errors(start_errors(analysis), paint_for(sys.stderr)):
        print(report, end="", file=sys.stderr)
        return None
    return start, analysis
