import pytest

from tests.support.analysing import fixed, marked

INPUT = "input p <- { read }\n"


def found(text):
    return [problem for problem in marked("l", text) if problem[0] != "output-to-file"]


@pytest.mark.parametrize(
    "text",
    [
        "peek a <- { x } wrap x <- { peek(0) } write wrap(1)",
        "ask a <- { name(a) } wrap w <- { name b <- { b } ask(w) } write wrap(1)",
        "show a <- { write x } run a <- { x := a show(0) } run(1)",
        "i := 0 while i < 2 do { if i > 0 then { write last } else { skip } last := i i := i + 1 }",
        'v := "" i := 0 while i < 2 do { w := v i == 0 || write1(w + 1) v := i i := i + 1 }'
        " write1 n <- { write n }",
        'v := 1 write v + 1 v := "a" write v + "b"',
        'if 1 < 2 then { v := 1 write v + 1 } else { v := "a" write v + "b" }',
        'write 1 > 2 || "fallback"',
        "f a <- { i := a i * 2 } i := 1 write f(i)",
        'log t <- { outputFile := "log" write t } log(1)',
        "f a <- { if a then { 1 } else { a == False } } write f(True)",
        INPUT + 'while input(0) != "" do { skip }',
    ],
)
def test_sound_programs_get_no_warning(text):
    assert found(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("write true", ("undefined-name", "true")),
        ('print "a" write 1', ("undefined-name", "print")),
        ("f a <- { return a } f(1)", ("undefined-name", "return")),
        ("f a <- { a } write f", ("undefined-name", "f")),
        ("f a <- { b := a b } write f(1) + b", ("undefined-name", "b")),
        ("f a <- { b } g b <- { b } f(g(1))", ("undefined-name", "b")),
        ("f a <- { g b <- { b } g(a) } f(1) g(1)", ("undefined-name", "g")),
        ("write x x := 1", ("use-before-set", "x")),
        ("f a <- { n := n + a n } f(1)", ("use-before-set", "n")),
        ("f a <- { a } f(1, 2)", ("argument-count", "f")),
        ("f a a <- { a } f(1, 2)", ("ignored-duplicate", "a")),
        ("f a b <- { a } f(1, 2)", ("unused-name", "b")),
        ("f a <- { f(a) }", ("unused-name", "f")),
        ("f a <- { x := a } x := 1 f(2) write x", ("lost-assignment", "x")),
        ("f a <- { x := x + a } x := 1 x := f(2) write x", ("local-copy", "x")),
        ('n := 1 write "n = " + n', ("type-clash", "+")),
        (INPUT + "ask p <- { write p input(p) } n := ask(1) write n * 2", ("type-clash", "*")),
        (
            'f a <- { a } x := 0 i := 0 while i < 2 do { write "i" + i x := f(x) i := 1 - i }',
            ("type-clash", "+"),
        ),
        ("write 1 < 2 <= 3", ("type-clash", "<=")),
        ("n := 1 if n then { skip } else { skip }", ("type-clash", "n")),
        ("f a <- { a } i := 0 while i < 3 do { f(i) }", ("endless-loop", "while i < 3")),
        ("while True do { read }", ("loop-without-exit", "while True")),
        ("if True then { write 1 } else { write 2 }", ("unreachable-code", "write 2")),
        ("i := 0 while i < 3 do { i := i + 1 i == 5 }", ("dropped-value", "i == 5")),
        ("outputFile := 1 write 1", ("type-clash", "1")),
        ('outputfile := "str.out" write 1', ("misspelt-output", "outputfile")),
        ('outputFile := "std.out" write 1', ("misspelt-output", '"std.out"')),
        ('write "a\\"', ("no-escapes", '\\"')),
    ],
)
def test_mistakes(text, expected):
    assert found(text) == [expected]


@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        ("total := 1 write totl", "Change", "total := 1 write total"),
        ("f a <- {\n  write a + n\n}\nf(1)", "Set", "f a <- {\n  n := 0\n  write a + n\n}\nf(1)"),
        ("x := 1 g(x, 2)", "Create", "g x value2 <- {\n    skip\n}\n\nx := 1 g(x, 2)"),
        ("x := 1\nskip\n", "Remove", "skip\n"),
        ("f a <- { write a }\nf(1)", "Write", 'f a <- { write a }\noutputFile := "str.out"\nf(1)'),
    ],
)
def test_fixes(text, title, expected):
    assert fixed("l", text, title) == expected
