"""The quick spellings and remembered conversions, against the plain statements on awkward values."""

import random

import pytest

from ellkit_grammar.languages.ldpl.conversions import to_number
from ellkit_runtime.languages.ldpl import builtins
from tests.support.analysing import analyse
from tests.support.running import MODES, run_analysis

NUMBERS = ["0", "1", "2", "2.5", "3", "3.5", "0 - 0.5", "0 - 1", "big * big", "big * big - big * big"]
TEXTS = ['""', '" é "', '"1.5"', '"-"', '"abc"', f'"{"long" * 60}"']
STATEMENTS = [
    "GET CHARACTER AT n FROM t IN t",
    "GET CHARACTER AT l:1 FROM m:n IN m:t",
    "GET INDEX OF t FROM m:t IN l:n",
    "IN m:t JOIN m:t m:n l:n",
    "JOIN m:0 AND t IN m:0",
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
