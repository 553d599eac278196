import random

from ellkit_grammar.kit.units import UnitCache, starts_of, units_meeting
from ellkit_grammar.text import Span


def counting_cache():
    made = []
    return UnitCache(lambda key: made.append(key) or [key]), made


def test_a_unit_is_made_once_wherever_it_stands():
    cache, made = counting_cache()
    assert cache.units(["a", "b", "a"]) == [["a"], ["b"], ["a"]]
    assert cache.units(["b", "c"]) == [["b"], ["c"]]
    assert made == ["a", "b", "c"]


def test_old_versions_are_dropped_and_the_latest_is_kept():
    cache, made = counting_cache()
    unchanged = [f"line {number}" for number in range(20)]
    for version in range(2000):
        keys = [*unchanged, version]
        assert cache.units(keys) == [[key] for key in keys]
        assert len(cache) < 300
    assert made == [*unchanged, *range(2000)]


def test_a_recent_version_is_still_there_after_an_undo():
    cache, made = counting_cache()
    for version in (1, 2, 3, 1):
        cache.units([version])
    assert made == [1, 2, 3]


def test_the_units_that_meet_a_span():
    chance = random.Random(1)
    texts = ["x" * chance.randint(1, 3) for _ in range(8)]
    starts, size = starts_of(texts), len("".join(texts))
    units = [Span(start, start + len(text)) for start, text in zip(starts, texts, strict=True)]
    for span in (Span(start, end) for end in range(size + 1) for start in range(end + 1)):
        assert list(units_meeting(starts, span)) == [n for n, unit in enumerate(units) if unit.meets(span)]
