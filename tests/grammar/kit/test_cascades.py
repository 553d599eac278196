"""One slip shows as one error, on its own line, and an unclosed block on its opener."""

import pytest

from tests.support.analysing import analyse, at_cursor, labels, marked, shown

SHOW = """\
PROCEDURE:
SUB show
    PARAMETERS:
        w IS NUMBER
        h IS NUMBER
    PROCEDURE:
        IF w > 0 THEN
            IF h > 0 THEN
                DISPLAY w h CRLF
            END IF
        END IF
        RETURN
END SUB
CREATE STATEMENT "SHOW $ $" EXECUTING show
CALL show WITH 1 2
"""
LOOPS = "<root>\n  <loop>\n    <loop>\n      <exec>break</exec>\n    <exec>break</exec>\n  </loop>\n</root>\n"


@pytest.mark.parametrize(
    ("language", "text", "line", "code"),
    [
        ("rlc", "tag | ;b printc | @B;\n", 1, "wrong-operand"),
        ("rlc", "goto | out;\ntag | ;\ngoto | out;\n", 2, "wrong-operand"),
        ("rlc", "let | dicss | 3;\nprint | discs;\nprint | discs;\n", 1, "unknown-name"),
        ("rlc", "let | se\ntag | tick;\ngoto | tick;\ngoto | tick;\n", 1, "missing-semicolon"),
        ("lcl", "fn fn odd n do n end\n1 odd .\n", 1, "syntax"),
        ("lcl", "ffn odd n do\n  n\nend\n1 odd .\n", 1, "syntax"),
        ("lcl", "fn n do n n + end\n1 twice twice .\n", 1, "unknown-name"),
        ("lcl", "fn gcd a do b\n  a b +\nend\n", 1, "unknown-name"),
        ("ldpl", SHOW.replace('$ $"', "$ $") + "SHOW 1 2\n", 14, "unclosed-text"),
        ("lcl", "fn half n\nfn next n do n end\n", 1, "syntax"),
        ("lcl", "fn one do 1\nfn two do 2 end\none two + .\n", 1, "nested-definition"),
        ("lcl", "fn down n do\n    n while dup do\n    n .\nend\n3 down\n", 2, "unclosed-block"),
        ("lcl", "1 while dup do\n  1 if\n    2 .\n  1 -\nend\n", 2, "unclosed-block"),
        ("lcl", "1 if\n2 if\n3 .\nend\n", 1, "unclosed-block"),
        ("l", "size v <- { if v < 0 then { 0 - v else { v } }\nwrite size(2)\n", 1, "syntax"),
        (
            "l",
            'f v <- {\n    if v then { 1 } else {\n        if v then { "a } else { "b" } }\n}\n',
            3,
            "unclosed-text",
        ),
        ("l", "f v <- {\n    while v do {\n    v := 1\n}\nwrite f(1)\n", 2, "unclosed-block"),
        (
            "l-xml",
            "<root>\n  <var><name>k</name><value><int>3\n  <exec>puts</exec>\n</root>\n",
            2,
            "unclosed-block",
        ),
        (
            "l-xml",
            "<root>\n  <var><name>k</name><value><int>3</value></int></var>\n</root>\n",
            2,
            "unclosed-block",
        ),
        ("l-xml", "<root>\n  <lop>\n    <exec>break</exec>\n  </loop>\n</root>\n", 2, "mismatched-tag"),
        ("l-xml", LOOPS, 3, "unclosed-block"),
        ("ldpl", SHOW.replace("PARAMETERS:", "PARAMTERS:"), 3, "syntax"),
        ("ldpl", SHOW.replace("PARAMETERS:", "PARA"), 3, "unknown-statement"),
        ("ldpl", "PROCEDURE:\nFOREVER DO\n    FOREVER DO\n        BREAK\nREPEAT\n", 3, "unclosed-block"),
        ("ldpl", SHOW.replace("w IS", "IS"), 4, "syntax"),
        ("ldpl", SHOW.replace("SUB show", "SBU show"), 2, "syntax"),
        ("ldpl", SHOW.replace("SUB show", "show SUB"), 2, "syntax"),
        ("ldpl", SHOW.replace("END SUB\n", ""), 2, "unclosed-block"),
        ("ldpl", SHOW.replace("END SUB", "EDN SUB"), 13, "unknown-statement"),
        ("ldpl", SHOW.replace("            END IF\n", ""), 8, "unclosed-block"),
        ("ldpl", SHOW.replace("\n        END IF", ""), 7, "unclosed-block"),
        ("ldpl", SHOW.replace("            END IF", "            IF"), 10, "syntax"),
        ("ldpl", SHOW.replace("IF w > 0 THEN", "w > 0"), 7, "unknown-statement"),
    ],
)
def test_one_slip_is_one_error_on_its_line(language, text, line, code):
    assert shown(language, text) == [(line, code)]


@pytest.mark.parametrize(
    ("language", "text", "lines"),
    [
        ("rlc", "print | one | 1;\nprint | two;\nprint | two;\nprnit | 1;\n", [1, 2, 3, 4]),
        ("rlc", "let | total | 0;\nprint | total;\nprint | totl;\nprint | totl;\n", [3, 4]),
        ("lcl", "one two\n", [1, 1]),
    ],
)
def test_independent_mistakes_all_show(language, text, lines):
    assert [line for line, _ in shown(language, text)] == lines


@pytest.mark.parametrize("filler", ["", "1 .\n" * 300], ids=["short", "cut into chunks"])
@pytest.mark.parametrize("body", ["    n while dup do\n    n .\nend\n", "    n .\n"])
def test_names_below_an_unclosed_block_keep_their_meaning(body, filler):
    file, offset = at_cursor("lcl", f"{filler}fn down n do\n{body}3 do$0wn\n{filler}")
    assert file.reference_at(offset).symbol.span.start == len(filler) + 3


def test_names_below_an_unclosed_sub_procedure_are_not_its_own():
    text = "DATA:\n n IS TEXT\nPROCEDURE:\nSUB a\n LOCAL DATA:\n  n IS NUMBER\n PROCEDURE:\n  DISPLAY n\n"
    text += "DISPLAY $0n\n"
    file, offset = at_cursor("ldpl", text)
    assert file.reference_at(offset).symbol.span.start == text.index("n IS TEXT")


def test_a_sub_procedure_with_a_misspelt_header_keeps_its_name():
    file, offset = at_cursor("ldpl", SHOW.replace("SUB show", "SBU sh$0ow"))
    assert file.reference_at(offset).symbol.name == "show"
    assert "DISPLAY" in " ".join(
        labels("ldpl", SHOW.replace("SUB show", "EXTERNAL").replace("RETURN", "D$0"))
    )


def test_a_declaration_without_a_name_says_so():
    (error,) = analyse("ldpl", "DATA:\n    IS NUMBER\nPROCEDURE:\n    DISPLAY 1\n").main.errors()
    assert (error.message, list(error.fixes())) == ("the name is missing before `IS`", [])


def test_a_statement_that_runs_into_the_next_brings_no_warnings_about_jumps():
    text = "goto | show.push;\nprintc | @Do\nexit;\ntag | show;\n    print | 1;\n    break;\n"
    assert [code for code, _ in marked("rlc", text)] == ["fused-statements"]
