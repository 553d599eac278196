import pytest

from ellkit_grammar.programs import analyse_file
from tests.support.cases import ROOT
from tests.support.command import ellkit
from tests.support.running import run_analysis

EXPECTED = sorted((ROOT / "examples").rglob("*.out"))


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_example_prints_what_stands_beside_it(expected, tmp_path):
    [program] = (path for path in expected.parent.glob(expected.stem + ".*") if path != expected)
    outcome = run_analysis(analyse_file(str(program)), folder=tmp_path)
    assert (outcome.stdout, outcome.error) == (expected.read_text("utf-8"), "")


def test_examples_are_free_of_problems_and_formatted():
    assert ellkit("check", "--format", "json", ROOT / "examples").stdout.strip() == "[]"
    assert ellkit("fmt", "--check", ROOT / "examples").status == 0
