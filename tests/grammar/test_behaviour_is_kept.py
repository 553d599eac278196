"""Renaming and formatting leave what every conformance program does as it was."""

from contextlib import suppress

import pytest

from ellkit_grammar.formatting import format_edits
from ellkit_grammar.kit.steps import finished
from ellkit_grammar.language import languages
from ellkit_grammar.project.renaming import CannotRename, check_renamable, rename
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Source, apply_edits
from tests.support.analysing import analyse_case
from tests.support.cases import RUNNABLE
from tests.support.running import ordinary, run_analysis


class Subject:
    def __init__(self, case, folder):
        self.case = case
        self.folder = folder
        self.runs = 0
        self.workspace = Workspace([str(folder)])
        main = self.workspace.add(str(case.write(folder / "0")), languages()[case.language])
        (self.program,) = self.workspace.programs(main)

    def edited(self, edits):
        sources = [Source(old.path, apply_edits(old.text, edits[old]), old.shown) for old in edits]
        return self.workspace.analyse_changed(self.program, sources)

    def behaviour(self, program):
        """The output, whether it failed, and the files it left. An error's words and line may differ."""
        self.runs += 1
        folder = self.case.write(self.folder / str(self.runs)).parent
        outcome = run_analysis(program, self.case.stdin, folder, ordinary)
        left = {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        return outcome.stdout, bool(outcome.error), left


def renamable(program):
    for path, file in program.files.items():
        for symbol in file.symbols():
            with suppress(CannotRename):
                check_renamable(program, symbol)
                yield path, symbol


WITH_NAMES = [case for case in RUNNABLE if any(renamable(analyse_case(case)))]


@pytest.mark.parametrize("language", languages())
def test_each_language_has_cases_with_names_to_rename(language):
    assert sum(case.language == language for case in WITH_NAMES) >= 10


@pytest.mark.parametrize("case", WITH_NAMES, ids=str)
def test_renaming_any_symbol_to_a_fresh_name(case, tmp_path):
    subject = Subject(case, tmp_path.resolve())
    expected = subject.behaviour(subject.program)
    symbols = list(renamable(subject.program))
    assert symbols
    for path, symbol in symbols:
        renamed = subject.edited(finished(rename(subject.workspace, path, symbol, "zfresh")))
        assert "zfresh" in renamed.files[path].source.text
        assert subject.behaviour(renamed) == expected, symbol.name


def layout(program):
    return {file.source: format_edits(file, program.language.indent) for file in program.files.values()}


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_formatting_once_is_enough(case, tmp_path):
    subject = Subject(case, tmp_path.resolve())
    formatted = subject.edited(layout(subject.program))
    assert not any(layout(formatted).values())
    assert subject.behaviour(formatted) == subject.behaviour(subject.program)
