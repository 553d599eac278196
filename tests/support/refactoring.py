"""Asks for refactorings as an editor does, in text that is never saved. `«...»` or `$0` selects."""

import os
import re
import textwrap

import pytest

from ellkit_grammar.kit.refactoring import CannotRefactor
from ellkit_grammar.kit.steps import finished
from ellkit_grammar.language import languages
from ellkit_grammar.project.refactoring import offers, refactor
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Source, Span, apply_edits
from tests.support.analysing import FOLDER

_MARKS = re.compile(r"[«»]|\$0")


class Project:
    """`files` maps names to text."""

    def __init__(self, language, files, release=None):
        self.workspace = Workspace([FOLDER])
        self.workspace.release_chosen = release
        for name, text in files.items():
            self.workspace.edit(Source(self.path(name), text), languages()[language])

    def path(self, name):
        return os.path.join(FOLDER, *name.split("/"))

    def program(self, name):
        return self.workspace.programs(self.path(name))[0]

    def offers(self, name, span):
        return offers(self.workspace, self.program(name), self.path(name), span)

    def changed(self, name, span, title):
        """The new sources. Raises CannotRefactor."""
        sources = []
        for old, edits in finished(refactor(self.workspace, self.path(name), span, title)).items():
            ends = [offset for edit in edits for offset in edit.span]
            assert ends == sorted(ends), "the edits overlap"
            assert "\r\n" not in [old.text[offset - 1 : offset + 1] for offset in ends]
            sources.append(Source(old.path, apply_edits(old.text, edits), old.shown))
        return sources


def refactored_files(language, title, files, release=None):
    """The text of each file that changes, after the one offer whose title starts with `title`."""
    files = {name: textwrap.dedent(text).removeprefix("\n") for name, text in files.items()}
    project = Project(language, {name: _MARKS.sub("", text) for name, text in files.items()}, release)
    ((name, text),) = [(name, text) for name, text in files.items() if _MARKS.search(text)]
    offsets = [len(_MARKS.sub("", text[: mark.start()])) for mark in _MARKS.finditer(text)]
    span = Span(offsets[0], offsets[-1])
    (offer,) = [each for each in project.offers(name, span) if each.title.startswith(title)]
    return {os.path.relpath(new.path, FOLDER): new.text for new in project.changed(name, span, offer.title)}


def refactored(language, title, text):
    (result,) = refactored_files(
        language, title, {"main" + languages()[language].extensions[0]: text}
    ).values()
    return result


def check(language, title, before, after):
    assert refactored(language, title, before) == textwrap.dedent(after).removeprefix("\n")


def check_refused(language, title, text, reason):
    with pytest.raises(CannotRefactor, match=re.escape(reason)):
        refactored(language, title, text)
