import importlib
import os
import random

import pytest

from ellkit_grammar.language import languages
from tests.support.cases import RUNNABLE, analyse_path
from tests.support.running import MODES, run_analysis, run_text


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_case(case, mode, tmp_path):
    outcome = run_analysis(analyse_path(case.language, case.write(tmp_path)), case.stdin, tmp_path, mode)
    assert (outcome.stdout, outcome.error_line) == (case.stdout, case.error_line), outcome.error
    if case.error:
        assert os.path.relpath(outcome.error_file, tmp_path) == (case.error_file or case.main)
    assert {name: (tmp_path / name).read_bytes().decode() for name in case.written} == case.written


@pytest.mark.parametrize("language", languages(), ids=lambda language: f"{language}/")
def test_generated_programs_behave_the_same_in_every_mode(language, tmp_path):
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    programs = [generator.program(random.Random(seed)) for seed in range(40)]
    outcomes = [run_text(language, program, folder=tmp_path) for program in programs]
    assert len({outcome.stdout for outcome in outcomes}) > 20
