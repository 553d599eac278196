import random

import pytest

from ellkit_grammar.text import Edit, apply_edits
from tests.conformance.generators.l import program
from tests.support.analysing import analyse, at_cursor, formatted, labels
from tests.support.running import ordinary, run_analysis

DEFINITION = "»"


@pytest.mark.parametrize(
    "text",
    [
        "»x := 1 x := 2 write $0x",
        "x := 1 f »x <- { x := 2 $0x }",
        "x := 1 f a <- { »x := a $0x } f(1)",
        "f a <- { $0x := x + a } »x := 1 f(1)",
        "peek a <- { $0x } wrap »x <- { peek(0) } wrap(1)",
        "x := 0 outer »x <- { inner a <- { $0x } inner(1) } outer(1)",
        "f a <- { if a then { »x := 1 } else { x := 2 } $0x } x := 1 f(True)",
        "g a <- { 1 } f a <- { »g b <- { $0g(b) } g(a) } f(1)",
        "f := 1 »f a <- { a } write $0f f",
        "add\n  a\n  »b\n<- { a + $0b }",
        "»x := 1\nwrite ($0x + ",
    ],
)
def test_go_to_definition(text):
    file, offset = at_cursor("l", text.replace(DEFINITION, ""))
    assert file.reference_at(offset).symbol.span.start == text.replace("$0", "").index(DEFINITION)


def obstacle(text, new_name):
    analysis = analyse("l", text.replace("$0", ""))
    return analysis.rename_obstacle(analysis.main.reference_at(text.index("$0")).symbol, new_name)


@pytest.mark.parametrize(
    ("text", "new_name", "reason"),
    [
        ('$0outputFile := "a"', None, "part of the language"),
        ("$0x := 1", "do", "reserved"),
        ("$0x := 1", "a_b", "not a name"),
        ("peek a <- { x } wrap $0x <- { peek(0) } x := 1 peek(0) wrap(1)", None, "dynamic"),
        ("pair a $0b <- { b } b := 1 pair(1)", None, "dynamic"),
        ("peek a <- { x } wrap $0y <- { peek(y) } x := 1 wrap(1)", "x", "dynamic"),
        ("peek a <- { x } wrap y <- { peek(y) } $0x := 1 wrap(1)", "y", "dynamic"),
        ("$0g a <- { 1 } ask a <- { g(a) } f a <- { g b <- { 2 } ask(a) } f(ask(1))", None, "dynamic"),
        ("$0f a <- { 1 } f a <- { 2 }", None, "declared twice"),
    ],
)
def test_rename_is_refused(text, new_name, reason):
    assert reason in obstacle(text, new_name)


def test_namesakes_in_separate_functions_can_be_renamed():
    text = "f n <- { go a <- { n + go(a) } go(n) } g $0n <- { go a <- { n * go(a) } go(n) } f(g(1))"
    assert obstacle(text, "m") is None


def behaviour(text):
    outcome = run_analysis(analyse("l", text), mode=ordinary)
    return outcome.stdout, bool(outcome.error)


@pytest.mark.parametrize("seed", range(8))
def test_renaming_and_formatting_keep_behaviour(seed):
    text = program(random.Random(seed))
    analysis, expected = analyse("l", text), behaviour(text)
    references = list(analysis.main.references(analysis.main.source.whole))
    for symbol in analysis.main.symbols():
        for name in [name for name in ("fresh", "n") if analysis.rename_obstacle(symbol, name) is None]:
            edits = [Edit(found.span, name) for found in references if found.symbol == symbol]
            assert behaviour(apply_edits(text, edits)) == expected, (symbol.name, name)
    tidy = formatted("l", text)
    assert (behaviour(tidy), formatted("l", tidy)) == (expected, tidy)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x := 1 f a <- { b := 2 write $0 }", ["a", "b", "x", "f", "outputFile", "True", "False"]),
        ("f a <- { b := 2 }\nwrite 1 + t$0", ["f", "outputFile", "True", "False"]),
        ("if 1 < 2 $0", ["then"]),
        ("while 1 < 2 d$0", ["do"]),
        ("if 1 < 2 then { skip }\nel$0", ["else"]),
        ('outputFile := "$0"', ["str.out", "output.txt"]),
        ('write "a$0"', []),
        ("f a$0 <- { 1 }", []),
    ],
)
def test_completion(text, expected):
    assert labels("l", text) == expected


def test_declarations_are_offered_only_outside_blocks():
    assert labels("l", "f a <- {\n  $0\n}")[:7] == ["if", "while", "write", "read", "skip", "function", "a"]
    assert "function" not in labels("l", "while True do {\n  $0\n}")


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("add($0", "a"),
        ("add(1, (2 + $0", "b"),
        ("add(neg($0), 2)", "n"),
        ("add(neg(1)$0, 2)", "a"),
        ("add $0", "a"),
        ("add 1 $0", "b"),
        ("add 1 2 + $0", None),
        ("add(1, 2)$0", None),
    ],
)
def test_signature_help(call, expected):
    file, offset = at_cursor("l", "add a b <- { a + b } neg n <- { -n }\nwrite " + call)
    signature = file.signature(offset)
    assert (signature and signature.parameters[signature.active]) == expected


def test_inlay_hints_name_parameters_unless_the_argument_does():
    file = analyse("l", "add a b <- { a + b } input p <- { read } write add(a, input(0))").main
    assert [(hint.text, file.source.text[hint.offset :]) for hint in file.hints(file.source.whole)] == [
        ("b:", "input(0))")
    ]


def test_hover_names_the_callers_that_may_provide_a_variable():
    file, offset = at_cursor("l", "peek a <- { $0x } wrap x <- { peek(0) } x := 1 wrap(peek(0))")
    assert "the program or `wrap`" in file.note_at(offset).text


def test_formatting():
    text = '\n f a  b<-{\r\nif(a<-1)then{write"x \n  y"}else{\r\n\t- f (a ,- b)*f 1 (2)\r\n}\r\n}  '
    assert formatted("l", text) == (
        'f a b <- {\r\n    if (a < -1) then { write "x \n  y" } else {\r\n'
        "        -f(a, -b) * f 1 (2)\r\n    }\r\n}\n"
    )


@pytest.mark.parametrize("text", ["wr$0\ng b <- { b }", "f a <- {\n  wr$0\n  g b <- { b }\n  g(a)\n}"])
def test_a_statement_typed_above_a_declaration_completes(text):
    assert "write" in labels("l", text)
