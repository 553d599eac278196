"""What holds for every language, over the conformance programs and seeded damage to them."""

import random
from collections import Counter
from itertools import islice

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse, analyse_case, problems_of
from tests.support.cases import CASES
from tests.support.mutations import mutate
from tests.support.questions import everything

each_case = pytest.mark.parametrize("case", CASES, ids=str)


def version(case, text, loader=None):
    return analyse_case(case, text, loader).main


def some_offsets(text, chance):
    return [len(text), *(chance.randint(0, len(text)) for _ in range(3))]


@each_case
def test_analysis_after_edits_equals_analysis_from_scratch(case):
    chance = random.Random(str(case))
    loader = Loader()
    text = case.text
    for _ in range(12):
        offsets = some_offsets(text, chance)
        edited = everything(version(case, text, loader), offsets)
        assert edited == everything(version(case, text), offsets), text
        text = mutate(text if chance.random() < 0.6 else case.text, chance)


@each_case
def test_prefixes_report_only_declared_codes(case):
    chance = random.Random(str(case))
    codes = set(analyse(case.language, "").language.codes())
    for end in some_offsets(case.text, chance) + some_offsets(case.text, chance):
        prefix = case.text[:end]
        file = version(case, prefix)
        everything(file, some_offsets(prefix, chance))
        assert {problem.code for problem in problems_of(file)} <= codes, prefix
        assert all(problem.code.severity != "error" for problem in file.warnings()), prefix


@pytest.mark.parametrize("case", [case for case in CASES if case.text.strip()], ids=str)
def test_a_query_at_a_place_agrees_with_the_query_of_the_whole_file(case):
    file = version(case, case.text)
    answers = [
        (ask, found.span) for ask in (file.references, file.tokens) for found in ask(file.source.whole)
    ]
    assert answers
    assert [span for ask, span in answers if span not in [near.span for near in ask(span)]] == []


@each_case
def test_a_quick_fix_removes_its_problem(case):
    """The problem's message is gone, or at least occurs less often than before."""
    chance = random.Random(str(case))
    texts = [case.text, *(mutate(case.text, chance) for _ in range(100))]
    analysed = ((text, problems_of(version(case, text))) for text in texts)
    fixable = list(islice((each for each in analysed if any(any(p.fixes()) for p in each[1])), 3))
    assert fixable
    for text, problems in fixable:
        before = Counter((problem.code, problem.message) for problem in problems)
        for problem in problems:
            for fix in problem.fixes():
                after = problems_of(version(case, apply_edits(text, fix.edits)))
                key = problem.code, problem.message
                assert sum((p.code, p.message) == key for p in after) < before[key], (fix.title, text)
