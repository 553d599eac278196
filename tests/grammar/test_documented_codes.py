import tomllib

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.kit.codes import TOO_DEEP, UNUSABLE_FILE
from ellkit_grammar.language import languages
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse, problems_of
from tests.support.manual import documented_codes

EXAMPLES = list(documented_codes())


def analysed(example, text):
    settings = tomllib.loads(example.others.get("ellkit.toml", ""))
    loader = Loader(release=settings.get(example.language, {}).get("release"))
    return analyse(example.language, text, example.others, loader)


def problems(example, text):
    analysis = analysed(example, text)
    return [problem for file in analysis.files.values() for problem in problems_of(file)]


@pytest.mark.parametrize("language", languages())
def test_every_code_is_documented(language):
    documented = {(example.code, example.severity) for example in EXAMPLES if example.language == language}
    # Examples of these two would not fit a page; docs/diagnostics/general.md describes them.
    codes = set(languages()[language].codes()) - {TOO_DEEP, UNUSABLE_FILE}
    assert documented == {(code.name, code.severity) for code in codes}


@pytest.mark.parametrize("example", EXAMPLES, ids=str)
def test_only_the_wrong_example_has_the_problem(example):
    assert example.code in [problem.code.name for problem in problems(example, example.wrong)]
    remaining = problems(example, example.right)
    assert [p.message for p in remaining if p.code.name == example.code or p.code.severity != "hint"] == []


def occurrences(example, text):
    file = analysed(example, text).main
    return [problem for problem in problems_of(file) if problem.code.name == example.code]


def fixes(example):
    return [fix for problem in occurrences(example, example.wrong) for fix in problem.fixes()]


FIXABLE = [example for example in EXAMPLES if fixes(example)]


@pytest.mark.parametrize("language", languages())
def test_each_language_has_examples_with_fixes(language):
    assert sum(example.language == language for example in FIXABLE) >= 10


@pytest.mark.parametrize("example", FIXABLE, ids=str)
def test_fixes_of_the_wrong_example_remove_the_problem(example):
    remaining = [len(occurrences(example, apply_edits(example.wrong, fix.edits))) for fix in fixes(example)]
    assert max(remaining) < len(occurrences(example, example.wrong))
