import pytest

from tests.benchmarks.documents.rlc import document
from tests.support.analysing import analyse, fixed, marked, problems_of

LIB = {"lib.rlc": "tag | show;\nprint | 1;\ntag | spare;"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("printc | two words;", [("blanks-in-text", "two words")]),
        ("let | n | 99999999999; print | n;", [("text-as-number", "99999999999")]),
        ("let | x | 1; let | y | x; add | x | y;", [("name-as-literal", "x")]),
        ("let | n | 5; arr | a | n; print | a.0;", [("name-as-literal", "n")]),
        ("let | n |\u00a00; print | n;", [("look-alike", "\u00a0")]),
        ("printc |\u00a0@hi;", [("look-alike", "\u00a0")]),
        ("let |\u00a0n | 0;", [("look-alike", "\u00a0")]),
        ("let | c | 'a'; print | c;", [("quoted-text", "'a'")]),
        ("let n 0; print | n;", [("unknown-statement", "let n 0")]),
        ("let | n | 0; add | n, 1;", [("operand-count", "add | n, 1;")]),
        ("let | 7 | 1; print | 7;", [("confusing-name", "7")]),
        ("let | i | 50; printc | h; printc | i;", [("name-hides-text", "i")]),
        ("import | lib; skip;", [("unused-name", "lib")]),
        ("skip; tag | never;", [("unused-name", "never")]),
        ("goto | on; print | 1; print | 2; tag | on;", [("unreachable-code", "print | 1; print | 2;")]),
        ("tag | loop; printnl | 1; if | 1 | loop; break;", [("break-without-call", "break;")]),
        ("tag | a; goto | b; tag | b; goto | a;", [("endless-loop", "goto | a;")]),
        ("tag | loop; goto | lop;", [("unknown-name", "lop")]),
        ("tag | draw; printnl | 1; break;", [("uncalled-routine", "draw")]),
    ],
)
def test_found(text, expected):
    assert marked("rlc", text, LIB) == expected


@pytest.mark.parametrize(
    "text",
    [
        "let | a | a; printc | a;",
        "printcnl | @one\\_ two\n   three;",
        "print | 1 000;",
        "printc | one\u00a0two; printc | \u00a0; printc | @\u00a05;",
        'printc | @"quoted";',
        "arr | word | cart; set | word.3 | e;",
        "tag | main; print | 1;",
        "import | lib; goto | lib.show; print | 2;",
        "let | n | 0; tag | loop; goto | step.push; goto | loop;"
        "tag | step; if | n | out; break; tag | out; exit;",
        "goto | run.push; tag | helper; break; tag | run; goto | helper.push; exit;",
        document(200),
    ],
    ids=range(11),
)
def test_no_warning(text):
    assert [p.message for p in problems_of(analyse("rlc", text, LIB).main) if p.code.severity != "hint"] == []


def test_a_library_may_have_tags_that_this_program_does_not_use():
    files = analyse("rlc", "import | lib; goto | lib.show;", LIB).files.values()
    assert [problems_of(file) for file in files] == [[], []]


def test_a_routine_of_a_library_that_runs_into_the_next():
    _, library = analyse("rlc", "import | lib; goto | lib.show; goto | lib.spare;", LIB).files.values()
    assert [(p.code.name, library.source[p.span]) for p in problems_of(library)] == [
        ("falls-through", "spare")
    ]


def test_keeping_spaces_does_not_change_the_dialect():
    assert fixed("rlc", "printc | a b;", "Write the spaces") == ";; dialect: 1\nprintc | @a\\_b;"


def test_the_statement_that_chose_the_dialect_is_not_offered_for_removal():
    [problem] = problems_of(analyse("rlc", "printc | 33; exit; printnl | 2;").main)
    assert (problem.code.name, list(problem.fixes())) == ("unreachable-code", [])


def test_a_doubtful_dialect_can_be_pinned():
    text = "let | n | 2; sub | n | 1; print | n;"
    assert fixed("rlc", text, "Pin dialect 3") == ";; dialect: 3\n" + text
