import pytest

from tests.benchmarks.documents.ldpl import document
from tests.support.analysing import analyse, marked, problems_of

HEAD = "DATA:\nn IS NUMBER\nt IS TEXT\nl IS NUMBER LIST\nm IS TEXT MAP\nPROCEDURE:\nDISPLAY n t l:0 m:0\n"


def found(body):
    return marked("ldpl", HEAD + body.replace("|", "\n") + "\n")


@pytest.mark.parametrize(
    ("body", "code", "text"),
    [
        ("EXIT|DISPLAY 1|DISPLAY 2", "unreachable-code", "DISPLAY 1\nDISPLAY 2"),
        ("IF n IS LESS THAN 1 THEN|EXIT|ELSE|EXIT|END IF|DISPLAY 1", "unreachable-code", "DISPLAY 1"),
        ("FOR EACH n IN l DO|BREAK|DISPLAY 1|REPEAT", "unreachable-code", "DISPLAY 1"),
        ("LABEL a|FLOOR n|GOTO a", "endless-loop", "LABEL a"),
        ("WHILE n IS LESS THAN 3 DO|DISPLAY n|REPEAT", "endless-loop", "WHILE n IS LESS THAN 3 DO"),
        ("LABEL a", "unused-name", "a"),
        ("SUB f|CALL f|END SUB", "unused-name", "f"),
        ("SUB f|LOCAL DATA:|x IS TEXT|PROCEDURE:|END SUB|CALL f", "unused-name", "x"),
        ("SUB f|LOCAL DATA:|N IS TEXT|PROCEDURE:|DISPLAY n|END SUB|CALL f", "hidden-global", "N"),
        ("FOR n FROM 5 TO 1 STEP 1 DO|REPEAT", "loop-never-runs", "5 TO 1 STEP 1"),
        ("FOR n FROM 0 TO 5 STEP 0 DO|REPEAT", "zero-step", "0"),
        ("IN n SOLVE 1 + n / 0", "division-by-zero", "0"),
        ("MODULO n BY 0.5 IN n", "division-by-zero", "0.5"),
        ('STORE "12a" IN n', "not-a-number", '"12a"'),
        ("DISPLAY l:t", "text-index", "l:t"),
        ("FOR EACH n IN l DO|PUSH 1 TO l|REPEAT", "changed-while-visited", "PUSH 1 TO l"),
        ("IN n SOLVE n + 7 / 2", "literal-division", "7 / 2"),
        ("FOR EACH t IN m DO|DISPLAY t|REPEAT", "map-order", "m"),
        ("INCR n|INCR n|GET YEAR IN n|GET DAY IN n", "mixed-releases", "GET YEAR IN n"),
    ],
)
def test_a_doubtful_statement_is_marked(body, code, text):
    assert found(body) == [(code, text)]


@pytest.mark.parametrize(
    "body",
    [
        "GOTO b|LABEL a|EXIT|LABEL b|GOTO a",
        "IF n IS LESS THAN 1 THEN|EXIT|ELSE IF n IS LESS THAN 2 THEN|EXIT|END IF|DISPLAY 1",
        "WHILE 1 IS EQUAL TO 1 DO|DISPLAY 1|REPEAT",
        "WHILE n IS EQUAL TO 0 DO|ACCEPT t|REPEAT",
        "WHILE l:n IS EQUAL TO 0 DO|IN n SOLVE n + 1|REPEAT",
        "SUB f|FLOOR n|END SUB|WHILE n IS LESS THAN 3 DO|CALL f|REPEAT",
        "FOR n FROM 5 TO 1 STEP -1 DO|REPEAT",
        'STORE "0.0" IN n|IN n SOLVE n * 7 / 2 + 7.0 / 2 + 6 / 2',
        "FOR EACH n IN l DO|CLEAR l|BREAK|REPEAT",
        "FOR EACH t IN m DO|STORE 1 IN m:t|REPEAT",
        "EXTERNAL SUB f|END SUB",
    ],
)
def test_ordinary_code_is_left_alone(body):
    assert found(body) == []


def test_the_closing_return_is_not_dead_code():
    assert found("CALL SUB-PROCEDURE f|SUB-PROCEDURE f|RETURN|RETURN") == []


def test_a_return_that_closes_beside_an_end_is_suspect():
    assert ("forgotten-end", "SUB-PROCEDURE f") in found("SUB-PROCEDURE f|RETURN|SUB g|END SUB|CALL f|CALL g")


def test_a_library_need_not_be_used_in_full():
    library = "DATA:\nspare IS TEXT\nPROCEDURE:\nSUB f\nEND SUB\n"
    program = analyse("ldpl", 'INCLUDE "lib.ldpl"\nPROCEDURE:\n', {"lib.ldpl": library})
    assert [problem for file in program.files.values() for problem in problems_of(file)] == []
    assert marked("ldpl", library) == []


def test_a_label_may_be_reached_from_another_file():
    others = {"lib.ldpl": "PROCEDURE:\nGOTO late\n"}
    assert marked("ldpl", 'INCLUDE "lib.ldpl"\nPROCEDURE:\nEXIT\nLABEL late\nDISPLAY 1\n', others) == []


def test_the_benchmark_document_is_clean():
    assert marked("ldpl", document(300)) == []


def test_a_loop_that_reads_for_ever_is_only_a_hint():
    assert found("LABEL a|ACCEPT t|GOTO a") == [("loop-without-exit", "LABEL a")]
