"""A pass over a series gives what a pass over all its units would, and looks only at those that changed."""

import random
from collections import Counter
from itertools import accumulate

import pytest

from ellkit_grammar.kit.series import Versions, change_between


def is_long(word):
    return len(word) > 1


@pytest.mark.parametrize("seed", range(20))
def test_passes_after_edits_equal_those_from_scratch(seed):
    chance, versions, words = random.Random(seed), Versions(), []
    for _ in range(60):
        start = chance.randint(0, len(words))
        come = chance.choices(["", "a", "b", "ab", "bba"], k=chance.choice([0, 1, 1, 3, 40]))
        words = [*words[:start], *come, *words[start + chance.choice([0, 1, 1, 20]) :]]
        series = versions.series(words)
        if chance.random() < 0.7:
            assert series.where(is_long) == [at for at, word in enumerate(words) if len(word) > 1]
            assert dict(series.counts(list)) == dict(Counter("".join(words)))
            assert series.joined(list) == (list("".join(words)), list(accumulate(map(len, words), initial=0)))


def test_only_the_units_that_changed_are_looked_at():
    seen, versions, numbers = [], Versions(), list(range(1000))
    test = seen.append
    versions.series(numbers).where(test)
    seen.clear()
    versions.series([*numbers[:400], -1, -2, *numbers[401:]]).where(test)
    assert seen == [-1, -2]


def test_units_that_are_replaced_far_apart_cost_only_their_surroundings():
    seen, versions, numbers = [], Versions(), list(range(1000))

    def signs(number):
        seen.append(number)
        return "--" * (number < 0)

    versions.series(numbers).joined(signs)
    seen.clear()
    joined, starts = versions.series([0, -1, *numbers[2:998], -2, 999]).joined(signs)
    assert (joined, starts) == (["-"] * 4, [0, 0, *[2] * 997, 4, 4])
    assert len(seen) <= 200


def test_a_unit_that_has_stopped_passing_is_not_asked_again():
    pending, asked, versions = {1, 2}, [], Versions()

    def test(number):
        asked.append(number)
        return number in pending

    assert versions.series([0, 1, 2]).still(test) == [1, 2]
    pending.remove(1)
    assert versions.series([0, 1, 2]).still(test) == [2]
    asked.clear()
    assert (versions.series([0, 1, 2]).still(test), asked) == ([2], [2])


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [("", "", (0, 0, 0)), ("aaa", "aaaa", (3, 3, 4)), ("abcd", "axyd", (1, 3, 3)), ("ab", "b", (0, 1, 0))],
)
def test_the_change_between_two_versions(old, new, change):
    assert change_between(old, new) == change
