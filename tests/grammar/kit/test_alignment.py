"""Columns that an author aligned survive formatting, and nothing else does."""

import json
import random
import re
from pathlib import Path

import pytest

from ellkit_grammar.formatting import format_edits
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse_case, formatted
from tests.support.cases import RUNNABLE
from tests.support.running import run_analysis

RELEASED = json.loads(Path(__file__).with_name("formatted-by-0.1.0.json").read_text("utf-8"))


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("ldpl", "DATA:\n    width IS NUMBER   # cells\n    h     IS TEXT     # rows\nPROCEDURE:\n"),
        ("ldpl", "DATA:\n    a     IS NUMBER\n\n    # more\n    width IS NUMBER\nPROCEDURE:\n"),
        ("ldpl", "DATA:\n    a   IS TEXT\n    far_too_long IS TEXT\n    abc IS TEXT\nPROCEDURE:\n"),
        ("ldpl", "DATA:\n    a   IS TEXT\n    b   IS TEXT\nPROCEDURE:\n"),
        ("ldpl", "DATA:\n    a\t\tIS TEXT\n    abcde\tIS TEXT\nPROCEDURE:\n"),
        ("ldpl", "DATA:\n    幅    IS TEXT\n    width IS TEXT\nPROCEDURE:\n"),
        ("ldpl", 'PROCEDURE:\n    DISPLAY   5  "a"\n    DISPLAY 120 "bc"\n'),
        ("rlc", "let | i     |   0; ;; counts\nlet | total | 100; ;; sums\nadd   | total | i;\nprint | i;\n"),
        ("lcl", "inline one   do 1 end\ninline three do 3 end\n"),
        ("l", "a     := 1\ntotal := 2\n"),
        ("l-xml", "<root>\n  <exec>a</exec>   <exec>b</exec>\n  <exec>abcd</exec><exec>b</exec>\n</root>\n"),
        ("l-xml", "<root>\n  <exec>a</exec>    <!-- one -->\n  <exec>abcd</exec> <!-- two -->\n</root>\n"),
    ],
)
def test_a_column_stays(language, text):
    assert formatted(language, text) == text


@pytest.mark.parametrize(
    ("language", "before", "after"),
    [
        (
            "ldpl",
            "DATA:\nx    IS NUMBER # across\nname IS TEXT   # shown\n"
            "PROCEDURE:\nSTORE   5 IN x\nSTORE 120 IN x\n",
            "DATA:\n    x    IS NUMBER # across\n    name IS TEXT   # shown\n"
            "PROCEDURE:\n    STORE   5 IN x\n    STORE 120 IN x\n",
        ),
        (
            "ldpl",
            "PROCEDURE:\nIF 1 = 1 THEN # a\nDISPLAY 12345  1\nEXIT          # b\nEND IF\n",
            "PROCEDURE:\n    IF 1 = 1 THEN # a\n        DISPLAY 12345 1\n        EXIT      # b\n    END IF\n",
        ),
        ("rlc", "let|i  |0; ;; a\nlet|sum|0; ;; b\n", "let | i   | 0; ;; a\nlet | sum | 0; ;; b\n"),
        ("rlc", "print|1; ;; a\nskip;    ;; b\n", "print | 1; ;; a\nskip;      ;; b\n"),
        ("lcl", "1   2 +  // a\ndrop     // b\n", "1 2 +  // a\ndrop   // b\n"),
        ("l", "a   :=1+2\nsum :=f( a )\n", "a   := 1 + 2\nsum := f(a)\n"),
    ],
)
def test_a_column_moves_with_the_text_before_it(language, before, after):
    assert formatted(language, before) == after


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("ldpl", "DATA:\n    a  IS TEXT\n    total  IS TEXT\nPROCEDURE:\n    DISPLAY a    total\n"),
        ("ldpl", "DATA:\n    a  IS  TEXT\n    b  IS  TEXT\nPROCEDURE:\n"),
        ("rlc", "let | a  | 1;\nlet | total |   2;\n"),
        ("lcl", "1     2\n10 20       +\n"),
        ("l", "a  := 1\ntotal :=   2\n"),
    ],
)
def test_blanks_that_align_with_nothing_collapse(language, text):
    assert formatted(language, text) == re.sub(r"(?<=\S)  +", " ", text)


@pytest.mark.parametrize(("language", "text"), RELEASED, ids=range(len(RELEASED)))
def test_what_0_1_0_formatted_stays(language, text):
    assert formatted(language, text) == text


def padded(text, chance):
    """Some blanks grow to a multiple of four columns, which lines many pieces up, and some by chance."""
    lines = []
    for line in text.split("\n"):
        first, *words = re.split(r"(?<=\S) (?=\S)", line)
        for word in words:
            first += " " * chance.choice([1, 1, 2, 4 - len(first) % 4, 8 - len(first) % 8]) + word
        lines.append(first)
    return "\n".join(lines)


@pytest.mark.parametrize("language", sorted({case.language for case in RUNNABLE}))
def test_formatting_once_is_enough_and_keeps_behaviour(language, tmp_path):
    chance, tried = random.Random(1), 0
    cases = [case for case in RUNNABLE if case.language == language and case.text.count("\n") > 4]
    for case in chance.choices([case for case in cases if not case.error and len(case.files) == 1], k=30):
        before = analyse_case(case, text := padded(case.text, chance))
        if not any(before.errors()):
            after = analyse_case(case, apply_edits(text, format_edits(before.main, "   ")))
            assert format_edits(after.main, "   ") == [], text
            assert len({run_analysis(each, case.stdin, tmp_path).stdout for each in (before, after)}) == 1
            tried += 1
    assert tried > 20
