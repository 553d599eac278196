import re

import pytest

from ellkit.main import main
from ellkit_grammar.explanations import all_explanations, explanation_of
from ellkit_grammar.language import languages
from tests.support.cases import ROOT


@pytest.fixture
def explain(capsys):
    return lambda *arguments: (main(["explain", *arguments]), *capsys.readouterr())


def test_a_code_is_explained_for_each_language_that_has_it(explain):
    status, out, _ = explain("unknown-name")
    owners = [each for each in languages().values() if "unknown-name" in [code.name for code in each.codes()]]
    assert status == 0
    assert re.findall(r"(?m)^unknown-name in (.*)", out) == [language.name for language in owners]


def test_one_language_can_be_picked(explain):
    _, out, _ = explain("[unknown-statement]", "--language", "rlc")
    assert out.startswith("unknown-statement in RLC\n")
    assert "Wrong:\n\n    prnt | 7;\n\nRight:\n\n    print | 7;\n" in out
    assert "LDPL" not in out


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["unknwon-name"], "did you mean `unknown-name`?"),
        (["semicolon"], "did you mean `missing-semicolon`?"),
        (["lost-capitals", "--language", "lcl"], "LCL has no code `lost-capitals`; it is one of RLC"),
        (["../l"], "shows each problem's code in brackets"),
    ],
)
def test_an_unknown_code_gets_advice(explain, arguments, advice):
    status, out, error = explain(*arguments)
    assert (status, out) == (2, "")
    assert advice in error


def test_every_code_has_an_explanation():
    sources = [path.read_text("utf-8") for path in ROOT.glob("*/ellkit*/**/*.py")]
    defined = {name for text in sources for name in re.findall(r'\bCode\(\s*"(.*?)"', text)}
    assert defined == {each.code for each in all_explanations()}
    for language in languages().values():
        assert [code for code in language.codes() if not explanation_of(code.name, language.id)] == []


def test_no_markup_that_needs_the_manual_is_left():
    for each in all_explanations():
        assert not re.search(r"```|\]\(|(Wrong|Right):\s+\1:", each.as_text(80)), each.title
