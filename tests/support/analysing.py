"""Analyses text that is never saved, and shows the results in a form that reads well in a test."""

import os

from ellkit_grammar.files import Loader, real_path
from ellkit_grammar.formatting import format_edits
from ellkit_grammar.language import languages
from ellkit_grammar.text import Source, apply_edits

FOLDER = real_path(os.path.join(os.sep, "unsaved"))
CURSOR = "$0"


def analyse(language, text, others=None, loader=None, name=None):
    """The program whose main file holds `text`. `others` maps the names of further files to their text."""
    language = languages()[language]
    loader = loader or Loader()
    name = name or "main" + language.extensions[0]
    paths = []
    for file, content in [*(others or {}).items(), (name, text)]:
        paths.append(os.path.join(FOLDER, *file.split("/")))
        loader.files.unsaved[paths[-1]] = Source(paths[-1], content)
    return language.analyse(loader.files.read(paths[-1]), loader)


def analyse_case(case, text=None, loader=None):
    """A conformance case, perhaps with another text for its main file."""
    return analyse(case.language, case.text if text is None else text, case.files, loader, case.main)


def at_cursor(language, text, others=None):
    """The main file's analysis and the offset of `$0`."""
    return analyse(language, text.replace(CURSOR, ""), others).main, text.index(CURSOR)


def problems_of(file):
    return [*file.errors(), *file.warnings()]


def marked(language, text, others=None):
    """The code of each problem in the main file, with the text that it marks."""
    file = analyse(language, text, others).main
    return [(problem.code.name, file.source[problem.span]) for problem in problems_of(file)]


def labels(language, text, others=None):
    """The completions at `$0`, not yet filtered by what is typed."""
    file, offset = at_cursor(language, text, others)
    completions = file.completions(offset)
    return [candidate.label for candidate in completions.candidates] if completions else []


def fixed(language, text, title, others=None):
    """The text after the first quick fix whose title starts with `title`."""
    file = analyse(language, text, others).main
    fix = next(fix for problem in problems_of(file) for fix in problem.fixes() if fix.title.startswith(title))
    return apply_edits(text, fix.edits)


def formatted(language, text, others=None, name=None):
    analysis = analyse(language, text, others, name=name)
    return apply_edits(text, format_edits(analysis.main, analysis.language.indent))
