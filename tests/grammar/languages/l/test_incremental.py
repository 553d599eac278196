"""What is kept between the versions of a file saves work, stays small, and never shows in an answer."""

import pytest

from ellkit_grammar.files import Loader
from tests.support.analysing import analyse, marked, offers
from tests.support.questions import everything


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        pytest.param("if True then { skip } else { skip }", "then", "do", id="as many phrases"),
        pytest.param("f a <-\n{\na\n}\nf(1)\n", "f a", "f b", id="a parameter"),
        pytest.param("f a <- {\n1\n}\nwrite f(0) + 1\n", "\n1\n", '\n"one"\n', id="a result's type"),
        pytest.param("x := 1\nwrite x + 1\n", "x := 1", 'x := "one"', id="a variable's type"),
        pytest.param("g a <- { a }\nwrite f 1\n", "g a", "f a", id="a name that becomes a function"),
        pytest.param(
            "while True do {\n  skip\n  write 1\n", "  write", "write", id="a missing brace's place"
        ),
        pytest.param('write "a\nb := 1\nwrite b\n', "write b", 'b"', id="a string's end"),
    ],
)
def test_an_edit_reaches_the_lines_that_depend_on_it(text, old, new):
    versions = [text, text.replace(old, new)]
    expected = [everything(analyse("l", version).main, [0]) for version in versions]
    assert expected[0][0] != expected[1][0]
    loader = Loader()
    for number in (0, 1, 0):
        assert everything(analyse("l", versions[number], loader=loader).main, [0]) == expected[number]


def test_summaries_are_kept_for_one_version_only():
    loader = Loader()

    def summaries(value):
        text = f"f a <- {{ a }}\ng a <- {{ {value} }}\n"
        return analyse("l", text, loader=loader).models[0].graph.summaries[1:]

    first, second, third = summaries(1), summaries(2), summaries(1)
    assert first[0] is second[0] is third[0]
    assert first[1] is not third[1]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_an_unclosed_string_stops_before_any_line_end(newline):
    text = f'write "a{newline}skip{newline}'
    assert marked("l", text)[0] == ("unclosed-text", '"a')
    assert offers("l", text)[0][2] == text.replace('"a', '"a"')
