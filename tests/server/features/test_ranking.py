"""What an editor shows first after a word's first characters."""

import pytest

from ellkit_grammar.facts import Candidate
from ellkit_grammar.language import languages
from ellkit_server.features.completion import filter_text
from tests.benchmarks.guessing import shown_first
from tests.support.analysing import at_cursor

DATA = "DATA:\n    total IS NUMBER\n    top IS NUMBER\n    title IS TEXT\nPROCEDURE:\n"
SET_C = "<var><name>c</name><value><int>65</int></value></var>"


@pytest.mark.parametrize(
    ("language", "text", "first"),
    [
        # What may stand here
        ("ldpl", "DATA:\n    w IS NUMBER\nPR$0", "PROCEDURE:"),
        (
            "ldpl",
            "PROCEDURE:\nSUB show\n    PARAMETERS:\n        w IS NUMBER\n    PR$0\nEND SUB",
            "PROCEDURE:",
        ),
        (
            "ldpl",
            "PROCEDURE:\nSUB show\n    LOCAL DATA:\n        w IS NUMBER\n    P$0\nEND SUB",
            "PROCEDURE:",
        ),
        ("ldpl", "DATA:\n    w i$0", "IS"),
        ("ldpl", "PROCEDURE:\nSUB f\n    LOCAL D$0", "DATA:"),
        ("ldpl", "data:\n    line is text\nprocedure:\ndisplay line l$0", "LF"),
        ("ldpl", "d$0", "DATA:"),
        ("ldpl", DATA + "IF top = 1 THEN\n    EXIT\nE$0", "END IF"),
        ("ldpl", DATA + "IF top = 1 THEN\n    EXIT\nE$0\n    EXIT\nEND IF", "ELSE"),
        ("ldpl", DATA + "WHILE top = 1 DO\n    EXIT\n    R$0", "REPEAT"),
        ("ldpl", DATA + "SUB f\n    EXIT\nEND S$0", "SUB"),
        ("ldpl", DATA + "SUB-PROCEDURE f\n    EXIT\nEND S$0", "SUB-PROCEDURE"),
        ("ldpl", DATA + "SUB f\n    EXIT\n\nE$0\nCALL f", "END SUB"),
        ("rlc", "let | n | 1;\na$0\nlet | m | 2;", "arr"),
        ("rlc", "let | n | 1;\nskip;\na$0", "add"),
        ("rlc", "goto | done;\ntag | d$0", "done"),
        ("rlc", "goto | later.p$0", "push"),
        ("lcl", "i$0", "inline"),
        ("lcl", "1 2 < i$0", "if"),
        ("lcl", "1 if\n    2 .\ne$0\n    3 .\nend", "else"),
        ("l", "n := 1\nw$0\n    n := 2\n}", "while"),
        ("l", "n := 1\nw$0", "write"),
        ("l-xml", f"<root>{SET_C}<exec>p$0</exec></root>", "putc"),
        # Type
        ("ldpl", DATA + 'STORE "a" IN title\nSTORE 1 IN total\nADD 1 AND t$0', "total"),
        # Nearness and use
        ("ldpl", DATA + "INCREMENT top\n" + "EXIT\n" * 20 + "INCREMENT total\nDISPLAY t$0", "total"),
        ("ldpl", DATA + "INCREMENT total\n" + "EXIT\n" * 20 + "INCREMENT top\nDISPLAY t$0", "top"),
        ("ldpl", DATA + "STORE 1 IN top\nDISPLAY total\nSTORE 2 IN t$0", "top"),
        ("ldpl", DATA + "IN top ADD 1 AND 2\nIN top ADD 1 AND 2\nIN top A$0", "ADD … AND"),
        ("rlc", "printcnl | a;\nprintcnl | b;\np$0", "printcnl"),
        ("l", "Count := 1\ncounter := 2\nwrite Count\nwrite c$0", "counter"),
    ],
)
def test_the_likeliest_word_is_first(language, text, first):
    assert shown_first(languages()[language], *at_cursor(language, text)) == first


def test_letter_case_cannot_reorder_the_list_in_an_editor():
    assert filter_text(Candidate("STORE … IN", "snippet"), "st") == "stORE … IN"
    assert filter_text(Candidate("is_stale", "variable"), "st") == "is_stale"


def test_a_name_that_is_used_nearby_is_not_lost_to_the_cap():
    text = "".join(f"let | v{n} | 0;\n" for n in range(500)) + "add | v400 | 1;\nprint | v$0"
    assert shown_first(languages()["rlc"], *at_cursor("rlc", text)) == "v400"
