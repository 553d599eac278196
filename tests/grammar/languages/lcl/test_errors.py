import pytest

from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.languages.lcl.syntax.parser import GRAMMAR
from tests.support.analysing import analyse, fixed


def errors(text):
    file = analyse("lcl", text).main
    return [(problem.code.name, file.source[problem.span]) for problem in file.errors()]


def test_grammar_has_no_conflicts():
    assert GRAMMAR.build(strict=True).rules


@pytest.mark.parametrize(
    "text",
    [
        "/*/ 1 /**//* */. // end",
        "1\u00a02\u2028+\u3000.",
        "!-5 +7 !+0 " + "0" * 5000 + "1",
        "fn\nf\na a\ndo a end inline /* */ fn g do end",
        "fn größe? x//y do x//y end fn f f do f end",
        "while do end if else end",
        "fn r1 then do then end // comment\r1 r1",
        "1 if " * 200 + "end " * 200,
        "1 " * 100_000,
    ],
    ids=lambda text: text[:20],
)
def test_valid(text):
    assert errors(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "1 2 <= 3 * 1.5 @5",
            [
                ("unknown-word", "<="),
                ("reserved-operator", "*"),
                ("bad-literal", "1.5"),
                ("unknown-word", "@5"),
            ],
        ),
        ("1\x1c2", [("unknown-word", "1\x1c2")]),
        ("9" * 5000, [("bad-literal", "9" * 5000)]),
        ("# print it if you can\n1 .", [("unknown-word", "#")]),
        ("1 dup// copy it while there\n", [("unknown-name", "dup//")]),
        ("1 dup/* copy\nit */ .", [("unknown-name", "dup/*")]),
        ("1 if 2 . ned", [("unknown-name", "ned")]),
        ("1 if 2 .end", [("unknown-word", ".end")]),
        ("3 whlie dup do 1 - end", [("unknown-name", "whlie")]),
        ("func twice n do n n + end 2 twice", [("syntax", "func")]),
        ("fn dup n do n end", [("syntax", "dup")]),
        ("fn span start end do start end 1 2 span", [("syntax", "end")]),
        ("fn do 1 end", [("syntax", "fn")]),
        ("fn f n\n  n 1 +\nend 1 f", [("syntax", "n")]),
        ("inline f n do n end 1 f", [("syntax", "n")]),
        ("fn f n do fn g do 1 end n end f g", [("nested-definition", "fn")]),
        ("1 if 1 else 2 else 3 end", [("unmatched-closer", "else")]),
        ("while 1 do else end", [("unmatched-closer", "else")]),
        ("while 1 do 1 do end", [("unmatched-closer", "do")]),
        ("while 1 if 1 do end", [("unclosed-block", "if")]),
        ("while 1 do\n1 if", [("unclosed-block", "while"), ("unclosed-block", "if")]),
        ("1 IF 2 . END", [("unknown-name", "IF"), ("unknown-name", "END")]),
        ('"wait for the end" 1 .', [("unknown-word", '"wait for the end"')]),
        ("( a b -- c ) 1 .", [("unknown-word", "( a b -- c )")]),
        ("\\ if all is well\n1 .", [("unknown-word", "\\ if all is well")]),
        ("-- the start\n1 -- dup", [("unknown-word", "-- the start"), ("unknown-word", "--")]),
        ("fn f n do\n  n if 1 .\nend\n1 f", [("unclosed-block", "if")]),
        ("fn f n do\n  n .\n1 f\nfn g do end", [("unclosed-block", "fn")]),
        ("fn f n", [("unclosed-block", "fn")]),
        ("fn f n do 1 end inline g do n end", [("unknown-name", "n")]),
        ("1 if\n" * (MAX_NESTING + 50) + "end\n" * (MAX_NESTING + 50), [("too-deep", "if")]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_each_mistake_is_reported_once(text, expected):
    assert errors(text) == expected


@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        ("1 dup.", "Change", "1 dup ."),
        ("1 2 >= .", "Change", "1 2 < 0 = ."),
        ("1 if then 2 . end", "Remove", "1 if  2 . end"),
        ("1 if 2 . then", "Change", "1 if 2 . end"),
        ("1 if\r\n  2 .\r\n3 .\r\n", "Add", "1 if\r\n  2 .\r\nend\r\n3 .\r\n"),
        ("fn f do\n  1 if\n    2 .\n  3 .\nend\nf", "Add", "fn f do\n  1 if\n    2 .\n  end\n  3 .\nend\nf"),
        (
            "fn f do\n  1 if\n    2 .\nend\nfn g do end",
            "Add",
            "fn f do\n  1 if\n    2 .\n  end\nend\nfn g do end",
        ),
        ("while 1", "Add", "while 1 do end"),
        ("1 IF 2 . END", "Change", "1 if 2 . END"),
        ("1 2 !== .", "Change", "1 2 != ."),
        ("( n -- ) 1 .", "Change", "/* n -- */ 1 ."),
        ("fn f do size end f .", "Add the parameter", "fn f size do size end f ."),
        (
            "1 .\n// Go.\n1 if\n  launch\nend",
            "Create",
            "1 .\nfn launch do\nend\n\n// Go.\n1 if\n  launch\nend",
        ),
        ("one .\nfn one do 1 end\n", "Move", "fn one do 1 end\n\none .\n"),
        ("fn one do 1 end\n2 .\n", "Remove", "2 .\n"),
        ("5 mem @", "Change", "5 mem swap @"),
    ],
)
def test_fix(text, title, expected):
    assert fixed("lcl", text, title) == expected
