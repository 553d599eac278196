import pytest

from ellkit_grammar.kit.limits import MAX_IMPORT_DEPTH
from ellkit_grammar.languages.rlc.syntax.parser import GRAMMAR, shape
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from tests.support.analysing import analyse, fixed

LIB = {"lib.rlc": "let | secret | 1;\ntag | show;\nprint | secret;"}


def errors(text, others=None):
    return [(p.code.name, source[p.span]) for source, p in analyse("rlc", text, others).errors()]


def test_the_grammar_has_no_conflicts():
    assert GRAMMAR.build(strict=True).rules


@pytest.mark.parametrize("word", FORMS)
def test_grammar_and_vocabulary_agree(word):
    form = FORMS[word]
    accepted = {count: shape(word, count)[1] for count in range(5) if shape(word, count)[0]}
    assert accepted == {count: form.roles[:count] for count in (form.required, len(form.roles))}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("skip;;; note\nskip;", [("missing-semicolon", "skip")]),
        ("let | n | 1\nlet | m | 2;\nadd | n | m;", [("missing-semicolon", "let | n | 1")]),
        ("printc | hi\ntag | on;\ngoto | on;", [("missing-semicolon", "printc | hi")]),
        ("let | n | 1; add | n | 1 print | n;", [("missing-semicolon", "add | n | 1")]),
        ("go\ntag | on;\ngoto | on;", [("unknown-statement", "go")]),
        ("lte | total | 1;\nlet | n | 2;\nadd | total | n;", [("unknown-statement", "lte")]),
        ("let | total;\nadd | total | 1;", [("operand-count", "let | total;")]),
        ("arr | cells | -1;\nprint | cells.4;", [("bad-literal", "-1")]),
        ("import | gone;\ngoto | gone.any;", [("bad-import", "gone")]),
        ("// one; two\n# three\nskip;", [("foreign-comment", "// one; two"), ("foreign-comment", "# three")]),
        ("; one\n; two\nskip; ; three", [("foreign-comment", f"; {n}") for n in ("one", "two", "three")]),
        ("/* one;\ntwo */\nskip;", [("foreign-comment", "/* one;\ntwo */")]),
        ("let total = 1;\nadd | total | 1;", [("unknown-statement", "let total = 1")]),
        ("again:\ngoto | again;", [("unknown-statement", "again:")]),
        ("import | lbi;\ngoto | lib.show;", [("bad-import", "lbi")]),
        ('import | "lib";\ngoto | lib.show;', [("bad-import", '"lib"')]),
        ("let | n | 1; tag | t; if | n == 1 | t;", [("wrong-operand", "n == 1")]),
        ("skip; ; ; skip;", [("empty-statement", "; ;")]),
        ("set | 4 | nothing;", [("wrong-operand", "4"), ("unknown-name", "nothing")]),
        ("print |\n  nothing;", [("unknown-name", "print |\n  nothing")]),
        ("print | 1 // one\n;", [("foreign-comment", "// one")]),
        ("let | n | 1; set | n | -n;", [("wrong-operand", "-n")]),
        ('printc | "Bye.";', [("bad-literal", '"Bye."')]),
        ("skip" + "|" * 40, [("operand-count", "|" * 40)]),
        ("print | 1.5;", [("bad-literal", "1.5")]),
        ("print | 2147483648;", [("bad-literal", "2147483648")]),
        ("print | 1 | 2;", [("wrong-operand", "2")]),
        ("print | 1 | -1;", [("wrong-operand", "-1")]),
        ("let | 1 | 1; print | 2 | 1;", [("wrong-operand", "1")]),
        ("arr | a | 2; print | a.0.0;", [("wrong-operand", "a.0.0")]),
        ("arr | a | 2; print | a.-1;", [("out-of-range", "-1")]),
        ("arr | a | 2; set | a.length | 1;", [("wrong-operand", "a.length")]),
        ("arr | a | 2; setarr | a | abc;", [("out-of-range", "abc")]),
        ("arr | a | abc | 1;", [("bad-literal", "1")]),
        ("arr | a | 2 | x;", [("bad-literal", "x")]),
        ("let | n | 1; random | n | 1;", [("operand-count", "random | n | 1;")]),
        ("tag | t; goto | t.pull;", [("wrong-operand", "t.pull")]),
        ("tag | done; printc | done;", [("wrong-operand", "done")]),
        ("import | lib; print | lib.secret;", [("wrong-operand", "secret")]),
        ("import | lib; import | lib.rlc;", [("bad-import", "lib.rlc")]),
        ("import | main;", [("bad-import", "main")]),
        ("\u00a0skip;", [("pasted-character", "\u00a0")]),
    ],
)
def test_each_mistake_is_reported_once(text, expected):
    assert errors(text, LIB) == expected


@pytest.mark.parametrize(
    "text",
    [
        "let | x |\n  print;\nset |\n x | ;",
        "let | exit | 1;\nprint |\n  exit;",
        "arr | a | ; arr | b | @; setarr | a | b;",
        "tag | a.b; goto | a.b;",
        "goto | start.push;",
        "print | " + "0" * 5000 + "7;",
        "printc | " + "9" * 5000 + ";",
    ],
    ids=range(7),
)
def test_odd_programs_are_valid(text):
    assert errors(text) == []


def test_messages_give_the_ordinal():
    [(_, problem)] = analyse("rlc", "let | n | 1; ;; a; b\ntag | loop;\ngoto | lop;").errors()
    assert (problem.message, problem.help) == (
        "there is no tag called `lop` (statement 3)",
        "did you mean `loop`?",
    )


def test_two_files_cannot_share_a_name():
    others = {"a/util.rlc": "", "b/util.rlc": ""}
    assert errors("import | a/util; import | b\\util;", others) == [("bad-import", "b\\util")]


def test_imports_have_a_limited_depth():
    others = {f"f{n}.rlc": f"import | f{n + 1};" for n in range(MAX_IMPORT_DEPTH + 5)}
    assert errors("import | f0;", others) == [("bad-import", f"f{MAX_IMPORT_DEPTH}")]


@pytest.mark.parametrize(
    ("text", "title", "expected"),
    [
        ("skip;; note\nskip;", "Add the missing", "skip; ;; note\nskip;"),
        ("skip;;; note\nskip;", "Add the missing", "skip; ;; note\nskip;"),
        ("let | n | 1;\r\nset | sum | n;", "Declare", "let | n | 1;\r\nlet | sum | 0;\r\nset | sum | n;"),
        ("set | cells.12 | 1;", "Declare the array", "arr | cells | 13;\nset | cells.12 | 1;"),
        ("; note\nskip;", "Start the comment", ";; note\nskip;"),
        ("/* one\r\n two */\r\nskip;", "Start the comment", ";; one\r\n;; two\r\nskip;"),
        ("let n = 1;", "Change", "let | n | 1;"),
        ("again:\ngoto | again;", "Change", "tag | again;\ngoto | again;"),
        ("tag | t; jump | t;", "Change", "tag | t; goto | t;"),
        ("arr | a | 2; print | a[1];", "Change", "arr | a | 2; print | a.1;"),
        ('import | "lib";', "Remove the quotes", "import | lib;"),
        ("printc\u00a0|\u00a0a|@\u00a0;", "Replace", "printc | a|@\u00a0;"),
        ("tag |\u00a0t;\ngoto | t;", "Replace", "tag | t;\ngoto | t;"),
        ("goto | out", "Create the tag", "goto | out;\n\ntag | out;\n"),
        ("let | n | 1;\ngoto | lib.show;", "Import", "import | lib;\nlet | n | 1;\ngoto | lib.show;"),
        ("import | lib;\ngoto | show;", "Change", "import | lib;\ngoto | lib.show;"),
        ("import | lib;\ngoto | lib.shwo;", "Change", "import | lib;\ngoto | lib.show;"),
        ("skip;\nlet | n | 1;\nprint | n;", "Move", "let | n | 1;\nskip;\nprint | n;"),
    ],
)
def test_fixes(text, title, expected):
    assert fixed("rlc", text, title, LIB) == expected


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_each_line_end_ends_a_comment_and_shows_a_missing_semicolon(newline):
    text = newline.join([";; note", "let | n | 0;", "add | n | 1", "exit;"])
    assert errors(text) == [("missing-semicolon", "add | n | 1")]
