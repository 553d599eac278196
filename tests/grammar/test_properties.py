"""What holds for every language, over the conformance programs and seeded damage to them."""

import random
from collections import Counter

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse, problems_of
from tests.support.cases import CASES
from tests.support.mutations import mutate
from tests.support.questions import everything

each_case = pytest.mark.parametrize("case", CASES, ids=str)


def version(case, text, loader=None):
    return analyse(case.language, text, case.files, loader, case.main).main


def original(case):
    return case.files[case.main].removeprefix("\ufeff")


def some_offsets(text, chance):
    return [len(text), *(chance.randint(0, len(text)) for _ in range(3))]


@each_case
def test_analysis_after_edits_equals_analysis_from_scratch(case):
    chance = random.Random(str(case))
    loader = Loader()
    text = original(case)
    for _ in range(12):
        offsets = some_offsets(text, chance)
        edited = everything(version(case, text, loader), offsets)
        assert edited == everything(version(case, text), offsets), text
        text = mutate(text if chance.random() < 0.6 else original(case), chance)


@each_case
def test_prefixes_report_only_declared_codes(case):
    chance = random.Random(str(case))
    codes = set(analyse(case.language, "").language.codes())
    for end in some_offsets(original(case), chance) + some_offsets(original(case), chance):
        prefix = original(case)[:end]
        file = version(case, prefix)
        everything(file, some_offsets(prefix, chance))
        assert {problem.code for problem in problems_of(file)} <= codes, prefix
        assert all(problem.code.severity != "error" for problem in file.warnings()), prefix


@each_case
def test_a_query_at_a_place_agrees_with_the_query_of_the_whole_file(case):
    file = version(case, original(case))
    for ask in (file.references, file.tokens):
        for found in ask(file.source.whole):
            assert found.span in [near.span for near in ask(found.span)]


@each_case
def test_a_quick_fix_removes_its_problem(case):
    """The problem's message is gone, or at least occurs less often than before."""
    chance = random.Random(str(case))
    for text in [original(case), *(mutate(original(case), chance) for _ in range(4))]:
        problems = problems_of(version(case, text))
        before = Counter((problem.code, problem.message) for problem in problems)
        for problem in problems:
            for fix in problem.fixes():
                after = problems_of(version(case, apply_edits(text, fix.edits)))
                key = problem.code, problem.message
                assert sum((p.code, p.message) == key for p in after) < before[key], (fix.title, text)
