"""Where the dialect changes a result or causes an error, a diagnostic names the statement that chose it."""

import pytest

from tests.support.analysing import analyse, fixed, problems_of
from tests.support.running import run_text


def surprises(text, others=None):
    files = analyse("rlc", text, others).files.values()
    return [each for file in files for each in problems_of(file) if each.code.name == "inferred-dialect"]


@pytest.mark.parametrize(
    ("text", "effect", "chooser"),
    [
        ("print | 1;\nprint | 2;\nprintnl | 3;", "next output joins", "`printnl | 3;` at main.rlc:3"),
        ("print | 1; print | 2; printnl | 3; printnl | 4;", "next output joins", "`printnl | 3;`"),
        ("printc | one; printc | two; printc | @a\\_b;", "next output joins", "`printc | @a\\_b;`"),
        ("let | i | 3; tag | a; print | i; sub | i | 1; if | i | a; break;", "anything but 0", "`break;`"),
        ("let|i|3; tag|a; print|i; sub|i|1; greater|i|0|a; printcnl|@.;", "next output joins", "`printcnl"),
        ("printcnl | sum; print | 3;", "last line", "`printcnl | sum;`"),
        ("let | N | 3; printnl | n;", "`n` is a literal", "`printnl | n;`"),
    ],
)
def test_a_changed_result_is_told(text, effect, chooser):
    assert [each for each in surprises(text) if effect in each.message and chooser in each.help]
    assert surprises(";; dialect: 3\n" + text) == []


@pytest.mark.parametrize(
    "text",
    [
        "printc | @Sum:\\_; printnl | 3;",
        "printc | @Sum:\\_; print | 3;",
        "print | 1; printc | 32; printnl | 2;",
        "let | n | 0; printc | number; input | n; printnl | n;",
        "print | 0; printnl | 7; printnl | 8;",
        "let | total | 1; printcnl | Total; printnl | total;",
        "let | done | 0; invert | done; if | done | a.push; exit; tag | a;",
        "let | n | 2; if | n | a.push; exit; tag | a; break;",
        "print | 1; print | 2;",
    ],
)
def test_a_program_that_is_written_for_its_dialect_is_left_alone(text):
    assert surprises(text) == []


def test_the_statement_may_be_in_another_file():
    [found] = surprises(
        "import | lib;\nprint | 1;\nprint | 2;\ngoto | lib.f;", {"lib.rlc": "tag | f;\nprintnl | 3;"}
    )
    [((source, span), _)] = found.related
    assert "at lib.rlc:2" in found.help
    assert source[span] == "printnl | 3"


@pytest.mark.parametrize(("number", "output"), [(1, "1\n2\n3\n"), (2, "123\n")])
def test_either_dialect_can_be_pinned(number, output):
    text = fixed("rlc", "print | 1;\nprint | 2;\nprintnl | 3;\n", f"Pin dialect {number}")
    assert run_text("rlc", text).stdout == output


def test_errors_of_letter_case_name_the_statement():
    text = "let | Total | 2;\nadd | total | 1;\nadd | other | 1;\nbreak;\n"
    cased, unknown = analyse("rlc", text).main.errors()
    assert "dialect 3, chosen by `break;` at main.rlc:4 (statement 4), so letter case matters" in cased.help
    assert "dialect" not in unknown.help
    assert [
        each.span.start for each in analyse("rlc", fixed("rlc", text, "Pin dialect 1")).main.errors()
    ] == [text.index("other") + len(";; dialect: 1\n")]


def test_names_that_dialect_1_joins_say_so():
    [joined] = analyse("rlc", "let | a | 1; let | A | 2;").main.errors()
    [repeated] = analyse("rlc", "let | a | 1; let | a | 2;").main.errors()
    assert "so names are lower-cased" in joined.help
    assert "dialect" not in repeated.help


def test_a_jump_that_no_longer_comes_back_names_the_statement():
    file = analyse("rlc", "import | lib;\ngoto | lib.f;\nprintnl | 1;", {"lib.rlc": "tag | f;\nbreak;"}).main
    [hint] = [each for each in file.warnings() if each.code.name == "one-way-jump"]
    assert "chosen by `break;` at lib.rlc:2" in hint.help
