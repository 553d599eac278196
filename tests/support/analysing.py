"""Analyses text that is never saved, and shows the results in a form that reads well in a test."""

import os

from ellkit_grammar.files import Loader, real_path
from ellkit_grammar.formatting import format_edits
from ellkit_grammar.kit.steps import finished
from ellkit_grammar.language import languages
from ellkit_grammar.project.fixing import offered_fixes
from ellkit_grammar.project.reporting import Reporter
from ellkit_grammar.project.workspace import Workspace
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


def opened(language, text, others=None):
    """A workspace in which an editor has opened the files, and the path of the one that holds `text`."""
    workspace = Workspace([FOLDER])
    for name, content in [*(others or {}).items(), ("main" + languages()[language].extensions[0], text)]:
        workspace.edit(Source(path := os.path.join(FOLDER, name), content))
    return workspace, path


def shown(language, text, others=None):
    """The line, from 1, and the code of each error that a user is shown."""
    workspace, path = opened(language, text, others)
    source, problems = Reporter(workspace).report(path)
    return [(source.line_of(p.span.start) + 1, p.code.name) for p in problems if p.code.severity == "error"]


def offers(language, text, others=None):
    """For the first error: the title of each fix, whether it is preferred, and the text after it."""
    workspace, path = opened(language, text, others)
    error = Reporter(workspace).report(path).problems[0]
    found = finished(offered_fixes(workspace, path, error))
    return [(fix.title, preferred, apply_edits(text, fix.edits)) for fix, preferred in found]
