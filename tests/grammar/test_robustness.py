import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

from ellkit_grammar.language import languages
from tests.support.cases import CASES
from tests.support.mutations import mutate
from tests.support.robustness import exercise


@pytest.mark.parametrize("language", languages())
@settings(
    derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)
@given(data=st.data())
def test_mutated_programs_never_crash_analysis(language, data):
    case = data.draw(st.sampled_from([case for case in CASES if case.language == language]))
    chance = data.draw(st.randoms(use_true_random=True))
    text = case.files[case.main]
    for _ in range(data.draw(st.integers(1, 6))):
        text = mutate(text, chance)
    cut = chance.randint(0, len(text))
    exercise(
        language, text[:cut] + data.draw(st.text(st.characters(min_codepoint=1), max_size=3)) + text[cut:]
    )


@pytest.mark.parametrize(("language", "text"), [("l", "g n <- { n || g(n - 1@) \v<- { n }")])
def test_what_fuzzing_found(language, text):
    exercise(language, text)
