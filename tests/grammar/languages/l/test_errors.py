import pytest

from ellkit_grammar.formatting import CannotFormat
from ellkit_grammar.language import detect_language
from ellkit_grammar.languages.l.syntax.parser import GRAMMAR
from tests.support.analysing import analyse, fixed, formatted, marked


def errors(text):
    file = analyse("l", text).main
    return [(p.code.name, file.source.line_of(p.span.start) + 1, file.source[p.span]) for p in file.errors()]


def test_the_grammar_has_no_conflicts():
    assert GRAMMAR.build(strict=True).rules


@pytest.mark.parametrize("text", ["", "x := 1", "\n%%"])
def test_a_dot_l_file_is_l_unless_it_starts_with_a_tag(text):
    assert detect_language("a.l", text).id == "l"
    assert detect_language("a.l", " \n<" + text).id == "l-xml"


@pytest.mark.parametrize(
    "text",
    [
        "x := 1 y := 2 write x",
        "write x<-1",
        "f\na\nb\n<-\n{ a }\nwrite (f 1 2)",
        "x := 1\nf a\n<- { a }\nwrite (f 1)",
        "outer a <- {\n  inner\n  b <- { b }\n  (inner a)\n}",
        "x := 1 write x f a <- { a }",
        "if\nTrue\nthen\n{ skip }\nelse\n{ read }",
        "skip -1 read (2) 3 (4)",
        "f a <- { a } write f (1) + f 1 x (2) f(3) * 2",
        'write "\n%%\n# { \n"',
        'write "\n/* a\n" write "\n*/"',
        "ready := done1 + Trueish",
    ],
)
def test_valid_corners(text):
    assert errors(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if x = 5 then { 1 } else { 2 }", ("syntax", 1, "=")),
        ("write 1 <> 2", ("syntax", 1, "<>")),
        ("write 1 =< 2", ("syntax", 1, "=<")),
        ("if not a then { 1 } else { 2 }", ("syntax", 1, "not")),
        ("for i := 1 to 5 do { write i }", ("syntax", 1, "for")),
        ("/* if it's {\n * so\n */ skip", ("foreign-comment", 1, "/* if it's {\n * so\n */")),
        ("x += 1", ("syntax", 1, "=")),
        ("write 5 % 2", ("syntax", 1, "%")),
        ("write !True", ("syntax", 1, "!")),
        ("write True || ...", ("syntax", 1, "...")),
        ("write 1e3", ("bad-literal", 1, "1e3")),
        ("write 5x", ("bad-literal", 1, "5x")),
        ("write function", ("bad-name", 1, "function")),
        ("f skip <- { 1 }", ("bad-name", 1, "skip")),
        ("write f(1,\n 2)", ("syntax", 1, ",")),
        ("x :=\n2", ("syntax", 1, ":=")),
        ("x\n:= 2", ("syntax", 2, ":=")),
        ("x := 1\nf\na <- { a }", ("no-parameters", 3, "a")),
        ("f\n<- { 1 }", ("no-parameters", 1, "f")),
        ("f a <- { g b <- { b } }", ("empty-block", 1, "}")),
        ("if a then write 1 else write 2", ("syntax", 1, "then")),
        ("if a then\n  1\n} else {\n  2\n}", ("syntax", 1, "then")),
        ("if a then {\n  1\n}\nwrite 2", ("missing-else", 3, "}")),
        ("f a <- {\n  while a do {\n    a := 1\n  a\n}\ng b <- { b }", ("unclosed-block", 2, "{")),
        ("if a then {\n  1\nelse {\n  2\n}", ("unclosed-block", 1, "{")),
        ('write "a\nwrite "b"\nwrite "c"', ("unclosed-text", 1, '"a')),
        ('write "say \\"hi\\""', ("syntax", 1, "\\")),
        ("write " + "(" * 300 + "1" + ")" * 300, ("too-deep", 1, "write")),
        ("while a do {" * 300 + "1" + "}" * 300, ("too-deep", 1, "{")),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_one_mistake_gives_one_error(text, expected):
    assert errors(text) == [expected]


@pytest.mark.parametrize("split", ["x := 1 +\n2", "x\n:= 2", "x :=\n\n2", "x := 1\n* 2"])
def test_the_other_half_of_a_split_statement_gets_no_warning(split):
    assert [code for code, _ in marked("l", f"{split}\nskip")] == ["syntax"]


def test_independent_mistakes_are_all_reported():
    assert [line for _, line, _ in errors("a = 1\nwrite a +\nif a then { }\nelse { 1 } # c")] == [1, 2, 4, 3]


@pytest.mark.parametrize("heading", ["function f a", "f(a)"])
def test_a_broken_heading_still_declares(heading):
    assert [code for code, _ in marked("l", heading + " <- { a }\nf(1)")] == ["syntax"]


@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        ("a_b := 1\nwrite a_b", "Change", "aB := 1\nwrite aB"),
        ("write 1 => 2", "Change", "write 1 >= 2"),
        ("write 1 === 2", "Remove", "write 1 == 2"),
        ("f(a, b) <- { a }", "Change", "f a b <- { a }"),
        (
            "if a then { 1 } else if b then { 2 } else { 3 }",
            "Put",
            "if a then { 1 } else { if b then { 2 } else { 3 } }",
        ),
        ("f a <- {\n  a\nf(1)\n", "Close", "f a <- {\n  a\n}\nf(1)\n"),
        ("write “a b” – 1", "Replace", 'write "a b" - 1'),
    ],
)
def test_fixes(text, title, expected):
    assert fixed("l", text, title) == expected


def test_a_lex_file_gets_one_notice_and_is_left_alone():
    text = '%option noyywrap\n%{\n#include "a.h"\n%}\n%%\n\\" { return \'"\'; }\n'
    assert marked("l", text) == [("lex-file", "%{")]
    with pytest.raises(CannotFormat):
        formatted("l", text)
