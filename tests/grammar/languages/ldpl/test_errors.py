import pytest

from ellkit_grammar.languages.ldpl.forms import FORMS
from ellkit_grammar.languages.ldpl.operand_kinds import ABBREVIATIONS
from ellkit_grammar.languages.ldpl.syntax.formulas import GRAMMAR
from ellkit_grammar.languages.ldpl.vocabulary import entry_of
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse, fixed

HEAD = "DATA:\nn IS NUMBER\nname IS TEXT\nl IS NUMBER LIST\nm IS TEXT MAP\nPROCEDURE:\n"
ABBREVIATION_OF = {kind: abbreviation for abbreviation, kind in ABBREVIATIONS.items()}
TAKES_NUMBER = "SUB f|PARAMETERS:|a IS NUMBER|PROCEDURE:|END SUB|"


def program(body):
    return HEAD + body.replace("|", "\n") + "\n"


def errors(text, others=None):
    return [
        (problem.code.name, source[problem.span])
        for source, problem in analyse("ldpl", text, others).errors()
    ]


def test_the_grammar_has_no_conflicts():
    assert GRAMMAR.build(strict=True)


@pytest.mark.parametrize("form", FORMS, ids=lambda form: entry_of(form).form)
def test_every_form_matches_a_line_of_its_own_shape(form):
    samples = {"t": "name", "v": "name", "X": "n", "map": "m", "TM": "m", "TL": "ARGV", "cond...": "n = 1"}
    samples |= dict.fromkeys(["list", "LIST", "coll", "COLL"], "l") | {"T": "name", "pattern": '"GO"'}
    special = {"push": {"v": "n"}, "push-list": {"LIST": "rows"}, "push-map": {"LIST": "maps"}}
    samples |= special.get(form.action, {})
    words = list(form.words)
    for at, kind in form.slots:
        words[at] = samples.get(ABBREVIATION_OF[kind], "n")
    text = HEAD.replace("PROC", "rows IS LIST OF LISTS OF TEXT\nmaps IS TEXT MAP LIST\nPROC") + " ".join(
        words
    )
    bound = analyse("ldpl", text).models[0].bound
    assert bound.statement_at(len(bound.lines) - 1).form is form


@pytest.mark.parametrize(
    ("body", "code", "marked", "words"),
    [
        ("ADD name AND 1 IN n", "wrong-operand", "name", "ADD needs a number here, and `name` is TEXT"),
        ("ADD 1 AND 2 IN 3", "wrong-operand", "3", "is a literal"),
        ("ADD 1 TO n", "syntax", "TO", "ADD needs AND here"),
        ("STORE n + 1 IN n", "syntax", "+", "only in SOLVE"),
        ("STORE l IN l", "wrong-operand", "l", "COPY"),
        ('STORE "a" IN nam', "unknown-name", "nam", "did you mean `name`?"),
        ("DISPLAY l", "wrong-operand", "l", "`l:0`"),
        ('DISPLAY "a"CRLF', "syntax", "CRLF", "glued"),
        ("DISPLAY n, n", "syntax", ",", "not commas"),
        ("DISPLAY l : 0", "syntax", "l : 0", "`l:0`"),
        ("DISPLAY l:0:1", "wrong-operand", ":1", "takes no index"),
        ("DISPLAY m:l", "wrong-operand", "l", "cannot be an index"),
        ("DISPLAY “hi there”", "pasted-character", "“", "curly quote"),
        ('DISPLAY "a\\qb"', "bad-literal", "\\q", "not an escape"),
        ('IF "a""b = name THEN|END IF', "unclosed-text", '"b = name THEN', "no closing quote"),
        ("DISPLAY .5", "bad-literal", ".5", "`0.5`"),
        ("DISPLYA n", "unknown-statement", "DISPLYA", "did you mean DISPLAY?"),
        ("GET LENGTH OF m IN n", "wrong-operand", "m", "GET KEY COUNT OF"),
        ('PUSH "a" TO m', "wrong-operand", "m", "needs a list"),
        ("IN n SOLVE n+1", "syntax", "n+1", "`n + 1`"),
        ("IN n SOLVE (n + 1", "syntax", "(", "never closed"),
        ("IN n SOLVE", "syntax", "SOLVE", "an expression is missing"),
        ("IF (n = 1) THEN|END IF", "syntax", "(n", "`( n`"),
        ("IF n == 1 THEN|END IF", "syntax", "==", "write `=`"),
        ("IF n = 1|END IF", "syntax", "1", "THEN is missing"),
        ("IF n THEN|END IF", "syntax", "n", "not a condition"),
        ("IF n IS GRATER THAN 1 THEN|END IF", "syntax", "IS GRATER THAN", "IS GREATER THAN?"),
        ("IF l < l THEN|END IF", "wrong-operand", "l < l", "no order"),
        ("IF n = 1 THEN|ENDIF", "unknown-statement", "ENDIF", "write END IF"),
        (
            "IF n = 1 THEN|ELSE|ELSE IF n = 2 THEN|END IF",
            "unmatched-closer",
            "ELSE IF n = 2 THEN",
            "follow ELSE",
        ),
        ("WHILE n < 1 DO|END IF", "unmatched-closer", "END IF", "ends with REPEAT"),
        ("WHILE n < 1 DO|IF n = 1 THEN|REPEAT", "unclosed-block", "IF n = 1 THEN", "end it with END IF"),
        ("FOREVER DO|IF n = 1 THEN|END IF", "unclosed-block", "FOREVER DO", "never closed"),
        ("SUB f|STORE QUOTE IN name|END SUB", "unclosed-block", "STORE QUOTE IN name", "END QUOTE"),
        ("x IS NUMBER|STORE 1 IN x", "misplaced-declaration", "x IS NUMBER", "among the statements"),
        ("DATA:|x IS NUMBER|PROCEDURE:|STORE 1 IN x", "misplaced-section", "DATA:", "twice"),
        ("SUB f|LOCAL DATA:|a IS TEXT|DISPLAY a|END SUB", "missing-section", "DISPLAY a", "must follow"),
        ("SUB f|SUB g|END SUB|END SUB", "unclosed-block", "SUB g", "cannot start inside"),
        ("SUB f|END SBU", "unknown-statement", "END SBU", "END SUB"),
        ("SUB-PROCEDURE f|DISPLAY 1", "unclosed-block", "SUB-PROCEDURE f", "never closed"),
        ("SUB f|END SUB|SUB F|END SUB", "duplicate-name", "F", "already"),
        (TAKES_NUMBER + "CALL f 1", "syntax", "f", "WITH is missing"),
        (TAKES_NUMBER + "CALL f", "wrong-arguments", "CALL f", "takes 1 argument"),
        (
            TAKES_NUMBER + 'GO 1|CREATE STATEMENT "GO $" EXECUTING f',
            "unknown-statement",
            "GO 1",
            "before it is",
        ),
        (TAKES_NUMBER + 'CREATE STATEMENT "GO $" EXECUTING f|GO name', "wrong-operand", "name", "GO needs"),
        (TAKES_NUMBER + 'CREATE STATEMENT "GO" EXECUTING f|GO', "bad-pattern", '"GO"', "one `$` for each"),
        ("GOTO in|FOR EACH n IN l DO|LABEL in|REPEAT", "bad-jump", "in", "cannot enter"),
        ("LABEL a|LABEL A", "duplicate-name", "A", "already"),
        ("DISPLAY l:(n + 1 + n)", "syntax", "+", "only in SOLVE"),
    ],
)
def test_one_mistake_gets_one_error(body, code, marked, words):
    [(source, problem)] = analyse("ldpl", program(body)).errors()
    assert (problem.code.name, source[problem.span]) == (code, marked)
    assert words in f"{problem.message} {problem.help}"


@pytest.mark.parametrize(
    ("body", "mended"),
    [
        ("FOR n FROM 0 TO 5 STEP 1 DO|NEXT n", "FOR n FROM 0 TO 5 STEP 1 DO|REPEAT"),
        ("DISPLAY n // the total", "DISPLAY n # the total"),
        ("// the total", "# the total"),
        ('DISPLAY "a";', 'DISPLAY "a"'),
        ("DISPLAY l[n]", "DISPLAY l:n"),
        ('DISPLAY "a" + n + name', 'DISPLAY "a" n name'),
        ("n = 5", "STORE 5 IN n"),
        ("n := n + 1", "IN n SOLVE n + 1"),
        ('SET name TO "a b"', 'STORE "a b" IN name'),
        ("SOLVE n * 2 IN n", "IN n SOLVE n * 2"),
        ("STORE LENGTH OF l IN n", "GET LENGTH OF l IN n"),
        ("DISPLAY “a # b” LF", 'DISPLAY "a # b" LF'),
        ("STORE\u00a01 IN n", "STORE 1 IN n"),
        (TAKES_NUMBER + "CALL f(n)", TAKES_NUMBER + "CALL f WITH n"),
        (TAKES_NUMBER + "f n", TAKES_NUMBER + "CALL f WITH n"),
        ("SUB f|END SUB|CALL f ()", "SUB f|END SUB|CALL f"),
        ("SUB f|DATA:|PROCEDURE:|END SUB|CALL f", "SUB f|LOCAL DATA:|PROCEDURE:|END SUB|CALL f"),
    ],
)
def test_syntax_from_another_language_is_one_error_with_a_fix(body, mended):
    file = analyse("ldpl", program(body)).main
    [problem] = file.errors()
    [fix] = problem.fixes()
    assert apply_edits(program(body), fix.edits) == program(mended)
    assert not [each for each in file.warnings() if "sub-procedure" in each.message]


@pytest.mark.parametrize(
    "text",
    [
        "DATA:|x~IS NUMBER|PROCEDURE:|DISPLAY x",
        "DATA:|~~x IS NUMBER|PROCEDURE:|DISPLAY x",
        "DATA:|~|PROCEDURE:",
        "DATA:|x IS NUMBER|PROCEDURE:~|DISPLAY x",
        "PROCEDURE:|SUB~f|RETURN|END SUB|CALL f",
        "PROCEDURE:|SUB f~|END SUB|CALL f",
        "PROCEDURE:|SUB f|END~SUB|CALL f",
        "PROCEDURE:|LABEL a|GOTO a~",
        "PROCEDURE:|STORE QUOTE IN ERRORTEXT|a\u00a0b|END~QUOTE",
        'PROCEDURE:|DISPLAY~"a\u00a0b" # c\u00a0d',
    ],
)
def test_a_no_break_space_is_blamed_wherever_it_does_harm(text):
    text = text.replace("|", "\n")
    pasted = text.replace("~", "\u00a0")
    assert errors(pasted) == [("pasted-character", "\u00a0")]
    assert fixed("ldpl", pasted, "Replace") == text.replace("~", " ")


def test_pasted_indentation_is_mended_at_once():
    text = "DATA:\n  x IS NUMBER\nPROCEDURE:\n  FLOOR x\n"
    assert fixed("ldpl", text.replace("  ", "\u00a0 "), "Replace all") == text


def test_a_pasted_space_hides_no_independent_mistake():
    assert [marked for _, marked in errors(program("FLOOR\u00a0n|FLOOR x"))] == ["\u00a0", "x"]


def test_names_declared_together_are_not_unknown_as_well():
    text = "DATA:\n x, y IS NUMBER\nPROCEDURE:\nDISPLAY x y z\n"
    assert [marked for _, marked in errors(text)] == ["x, y IS NUMBER", "z"]
    assert fixed("ldpl", text, "Declare each").startswith("DATA:\n x IS NUMBER\n y IS NUMBER\nPROC")


def test_a_first_local_brings_its_sections():
    text = fixed("ldpl", "PROCEDURE:\nSUB f\n FLOOR x\nEND SUB\n", "Declare `x` as NUMBER in LOCAL")
    assert text == "PROCEDURE:\nSUB f\n LOCAL DATA:\n  x IS NUMBER\n PROCEDURE:\n FLOOR x\nEND SUB\n"


def test_independent_mistakes_are_all_reported():
    text = "DATA:\nn IS NUMBR\nPROCEDURE:\nADD n AND x IN y\nIF n > 1\nBREAK\nEND IF\n"
    assert [marked for _, marked in errors(text)] == ["NUMBR", "x", "y", "1", "BREAK"]


def test_no_word_is_reserved():
    names = ["if", "then", "or", "is", "sub", "quote", "list", "(", "end", "include", "to"]
    text = "DATA:\n" + "".join(f"{name} IS NUMBER\n" for name in names) + "l IS NUMBER LIST\nPROCEDURE:\n"
    text += "IF if IS LESS THAN or OR ( = then THEN\nSTORE quote IN is\nPUSH list TO l\nEND IF\n"
    assert errors(text) == []


def test_a_created_statement_may_start_like_a_block():
    body = (
        TAKES_NUMBER + 'CREATE STATEMENT "IF $ BEEP" EXECUTING f|CREATE STATEMENT "SUB $ TWICE" EXECUTING f|'
    )
    assert errors(program(body + "IF n BEEP|SUB 1 TWICE")) == []


def test_a_file_sees_the_globals_of_files_read_before_it():
    others = {"data.ldpl": "DATA:\nn IS NUMBER\n", "use.ldpl": "PROCEDURE:\nDISPLAY n\nCALL later\n"}
    tail = "PROCEDURE:\nSUB later\nEND SUB\n"
    assert errors('INCLUDE "data.ldpl"\nINCLUDE "use.ldpl"\n' + tail, others) == []
    assert errors('INCLUDE "use.ldpl"\nINCLUDE "data.ldpl"\n' + tail, others) == [("unknown-name", "n")]


def test_a_file_is_read_once():
    others = {"a.ldpl": 'INCLUDE "main.ldpl"\nDATA:\nn IS NUMBER\n'}
    assert errors('INCLUDE "a.ldpl"\nINCLUDE "./a.ldpl"\nPROCEDURE:\n', others) == []


def test_a_missing_file_hides_the_errors_that_follow_from_it():
    assert errors('INCLUDE "gone.ldpl"\nPROCEDURE:\nDISPLAY x\nGREET x\nCALL f\n') == [
        ("bad-import", '"gone.ldpl"')
    ]


@pytest.mark.parametrize(
    "body",
    [
        "FOREVER DO|" * 3000 + "REPEAT|" * 3000,
        "IN n SOLVE " + "(" * 3000 + "1" + ")" * 3000,
        "IF " + "( " * 3000 + "n = 1" + " )" * 3000 + " THEN|END IF",
        "DISPLAY " + "l:" * 3000 + "0",
    ],
    ids=["blocks", "expression", "condition", "indexes"],
)
def test_too_deep_is_said_once(body):
    assert [code for code, _ in errors(program(body))] == ["too-deep"]


@pytest.mark.parametrize(
    ("text", "title", "result"),
    [
        ('procedure:\n  store "a" in s\n', "Declare", 'data:\n  s is text\nprocedure:\n  store "a" in s\n'),
        ("DATA:\r\nPROCEDURE:\r\n  x IS TEXT\r\n", "Move", "DATA:\r\n  x IS TEXT\r\nPROCEDURE:\r\n"),
        ("PROCEDURE:\nFOREVER DO\n  EXIT\nEXIT", "Close", "PROCEDURE:\nFOREVER DO\n  EXIT\nREPEAT\nEXIT"),
        ("DISPLAY 1\n", "Add", "PROCEDURE:\nDISPLAY 1\n"),
        ("PROCEDURE:\n GOTO x\n", "Create", "PROCEDURE:\n GOTO x\n LABEL x\n"),
        ("PROCEDURE:\nCALL greet\n", "Include", 'INCLUDE "lib.ldpl"\nPROCEDURE:\nCALL greet\n'),
        (
            "PROCEDURE:\n CALL f WITH 1\n",
            "Create",
            "PROCEDURE:\n CALL f WITH 1\n\n SUB-PROCEDURE f\n  PARAMETERS:\n   value1 IS NUMBER\n"
            "  PROCEDURE:\n END SUB-PROCEDURE\n",
        ),
    ],
)
def test_quick_fixes(text, title, result):
    assert fixed("ldpl", text, title, {"lib.ldpl": "PROCEDURE:\nSUB greet\nEND SUB\n"}) == result


def test_a_created_statement_that_starts_with_sub_takes_no_later_end():
    creating = TAKES_NUMBER + 'CREATE STATEMENT "SUB $ TIMES" EXECUTING f|'
    assert errors(program(creating + "SUB 3 TIMES|SUB g|END SUB")) == []


def test_the_uses_of_a_pattern_with_a_sign_are_no_further_errors():
    text = program(TAKES_NUMBER + 'CREATE STATEMENT "SCORE = $" EXECUTING f|SCORE = 3')
    assert errors(text) == [("bad-pattern", '"SCORE = $"')]
