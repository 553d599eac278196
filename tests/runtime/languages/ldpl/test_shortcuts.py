"""The quick spellings and remembered conversions, against the plain statements on awkward values."""

import math
import random

import pytest

from ellkit_grammar.languages.ldpl.conversions import to_number
from ellkit_runtime.languages.ldpl import builtins
from tests.support.analysing import analyse
from tests.support.running import MODES, run_analysis, run_text

NUMBERS = ["0", "1", "2", "2.5", "3", "3.5", "0 - 0.5", "0 - 1", "big * big", "big * big - big * big"]
TEXTS = ['""', '" é "', '"1.5"', '"-"', '"abc"', f'"{"long" * 60}"']
STATEMENTS = [
    "GET CHARACTER AT n FROM t IN t",
    "GET CHARACTER AT l:1 FROM m:n IN m:t",
    "GET INDEX OF t FROM m:t IN l:n",
    "IN m:t JOIN m:t m:n l:n",
    "JOIN m:0 AND t IN m:0",
    "IN m:t JOIN m:t t t",
    "TRIM t IN m:t",
    "FLOOR n",
    "SUBSTRING t FROM n LENGTH l:2 IN t",
    "IN l:n SOLVE l:n + l:1",
    "STORE l:n IN n",
    "STORE t IN l:n",
    "CALL swap WITH l:n m:t",
]


def program(chance):
    steps = "".join(
        f"IN n SOLVE {chance.choice(NUMBERS)}\nSTORE {chance.choice(TEXTS)} IN t\n"
        f"{chance.choice(STATEMENTS)}\n"
        'DISPLAY n "|" t "|" l:0 l:1 l:2 l:3 m:t LF\n'
        for _ in range(5)
    )
    return f"""DATA:
        n IS NUMBER
        big IS NUMBER
        t IS TEXT
        l IS LIST OF NUMBER
        m IS MAP OF TEXT
        PROCEDURE:
        SUB swap
        PARAMETERS:
        a IS NUMBER
        b IS TEXT
        PROCEDURE:
        STORE a IN b
        STORE t IN a
        END SUB
        RAISE 10 TO 200 IN big
        FOR n FROM 0 TO 4 STEP 1 DO
        PUSH n TO l
        STORE "word" IN m:n
        REPEAT
        {steps}"""


@pytest.mark.parametrize("seed", range(60))
def test_every_mode_gives_what_single_steps_give(seed):
    analysis = analyse("ldpl", program(random.Random(seed)))
    assert len({run_analysis(analysis, mode=mode) for mode in MODES}) == 1


def test_remembered_conversions_stay_few_and_short():
    remembered = builtins._Remembered(to_number)
    assert [remembered[str(number)] for number in range(40_000)] == list(range(40_000))
    assert remembered["0" * 1000 + "7"] == 7
    assert len(remembered) < 20_000
    assert max(map(len, remembered)) == 5


@pytest.mark.parametrize("whole", [0.0, 1.0, -1.0, 2.0, 7.0, 1024.0, 2.0**26, 2.0**27, -1e9, 1e300])
def test_the_range_around_a_whole_number_is_exactly_what_is_equal_to_it(whole):
    low, high = builtins.equal_range(whole)
    around = math.nextafter(low, -math.inf), low, high, math.nextafter(high, math.inf)
    assert [builtins.equal(each, whole) for each in around] == [False, True, True, False]


def test_appending_in_a_map_creates_keys_in_order_and_keeps_long_texts():
    text = """DATA:
        m IS MAP OF TEXT
        keys IS LIST OF TEXT
        i IS NUMBER
        PROCEDURE:
        JOIN m:"b" AND m:"a" IN m:"b"
        FOR i FROM 0 TO 500 STEP 1 DO
        JOIN m:"c" AND "xy" IN m:"c"
        REPEAT
        GET KEYS OF m IN keys
        DISPLAY keys:0 keys:1 keys:2 m:"c"
        """
    assert run_text("ldpl", text).stdout == "bac" + "xy" * 500


def test_an_index_is_converted_again_once_its_variable_has_changed():
    text = """DATA:
        l IS LIST OF NUMBER
        i IS NUMBER
        PROCEDURE:
        PUSH 10 TO l
        PUSH 20 TO l
        INCREMENT l:i
        IF l:i > 0 THEN
        INCREMENT i
        END IF
        INCREMENT l:i
        INCREMENT l:i
        DISPLAY l:0 " " l:1"""
    assert run_text("ldpl", text).stdout == "11 22"


@pytest.mark.parametrize("early", ["DISPLAY n", "DIVIDE 1 BY n IN n", "DISPLAY spare"])
def test_locals_are_fresh_in_a_call_that_returns_or_fails_before_it_uses_them(early):
    text = f"""PROCEDURE:
        SUB count
        PARAMETERS:
        n IS NUMBER
        LOCAL DATA:
        less IS NUMBER
        spare IS NUMBER
        PROCEDURE:
        IF n < 1 THEN
        {early}
        RETURN
        END IF
        IN less SOLVE less + n - 1
        CALL count WITH less
        IN spare SOLVE spare + less
        DISPLAY spare
        END SUB
        CALL count WITH 9"""
    outcome = run_text("ldpl", text)
    assert (outcome.stdout, outcome.error_line) == (("", 10) if "DIVIDE" in early else ("0012345678", 0))
