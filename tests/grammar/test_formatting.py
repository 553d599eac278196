"""The formatter keeps the line ends with which a file was saved."""

import re

import pytest

from ellkit_grammar.formatting import format_edits, gap_edit
from ellkit_grammar.text import Edit, Source, Span, apply_edits
from tests.support.analysing import analyse, analyse_case
from tests.support.cases import RUNNABLE


def edits_for(case, text):
    analysis = analyse_case(case, text)
    return format_edits(analysis.main, analysis.language.indent)


@pytest.mark.parametrize("ending", ["\r\n", "\r"], ids=["CRLF", "CR"])
@pytest.mark.parametrize("case", [c for c in RUNNABLE[::3] if "\n" in c.text and "\r" not in c.text], ids=str)
def test_other_line_ends_are_formatted_as_line_feeds_are(case, ending):
    ragged = "\n \n" + case.text.lstrip() + " \n\n\n" if "<?xml" not in case.text else case.text + "\n\n"
    saved = ragged.replace("\n", ending)
    edits = edits_for(case, saved)
    assert apply_edits(saved, edits) == apply_edits(ragged, edits_for(case, ragged)).replace("\n", ending)
    inside_a_break = {found.start() + 1 for found in re.finditer("\r\n", saved)}
    assert inside_a_break.isdisjoint(offset for edit in edits for offset in edit.span)


@pytest.mark.parametrize(
    ("gap", "expected"),
    [(" \r\n", "\r\n>"), ("\r\n \r\n\r\n\r\n ", "\r\n\r\n\r\n>"), ("\r \n", "\r\n>"), ("\n\r\n", "\n\r\n>")],
)
def test_a_gap_keeps_its_line_ends(gap, expected):
    assert gap_edit(Source("", f"a{gap}b"), Span(1, 1 + len(gap)), " ", ">").text == expected


def test_the_last_line_gets_the_line_end_of_the_first():
    assert format_edits(analyse("lcl", "1\r\n2").main, "") == [Edit(Span(4, 4), "\r\n")]


@pytest.mark.parametrize(("old", "new"), [("\r\n", "\r"), ("\r", "\r\n"), ("\r\n", "\n"), ("\n", "\r\n")])
def test_an_edit_never_splits_a_line_break(old, new, monkeypatch):
    file = analyse("lcl", f"1{old}2").main
    monkeypatch.setattr(file, "layout", lambda indent: [Edit(file.source.whole, f"1{new}2")])
    assert format_edits(file, "") == [Edit(Span(1, 1 + len(old)), new)]
