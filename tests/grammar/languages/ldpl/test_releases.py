import pytest

from ellkit_grammar.files import Files, Loader
from ellkit_grammar.text import Source, apply_edits
from tests.support.analysing import analyse, problems_of

HEAD = "DATA:\nn IS NUMBER\ni IS NUMBER\nt IS TEXT\nm IS NUMBER VECTOR\ntm IS TEXT VECTOR\nPROCEDURE:\n"


def source(body):
    """A body that starts with `!` is a whole program."""
    return (body[1:] if body[0] == "!" else HEAD + body).replace("|", "\n") + "\n"


def read(release, text, files=None, others=None):
    return analyse("ldpl", text, others, Loader(files, release=release)).main


def errors(release, body, others=None):
    return list(read(release, source(body), others=others).errors())


@pytest.mark.parametrize(
    ("release", "wrong", "right"),
    [
        ("4.4", "ADD n AND 1 IN i # more", "IN i SOLVE n + 1 # more"),
        ("4.4", "IN i SUBTRACT 1 FROM n", "IN i SOLVE n - 1"),
        ("4.4", "DIVIDE 7 BY 2 IN n", "IN n SOLVE 7.0 / 2"),
        ("4.4", "STORE INDEX COUNT OF m IN n", "GET KEY COUNT OF m IN n"),
        ("4.4", "INCR m:t", "IN m:t SOLVE m:t + 1"),
        ("4.4", "  CEIL n", "  IN n SOLVE 0 - n|  FLOOR n|  IN n SOLVE 0 - n"),
        ("4.4", "ABS n", "IF n IS LESS THAN 0 THEN|    IN n SOLVE 0 - n|END IF"),
        ("4.4", 'PRINT "{0}" n', 'DISPLAY "{0}" n LF'),
        ("4.4", "IN n SOLVE i % 2", "MODULO i BY 2 IN n"),
        ("4.4", 'REPLACE "a" WITH "b" FROM t IN t', 'REPLACE "a" FROM t WITH "b" IN t'),
        ("4.4", "IF n <> 1 THEN|END IF", "IF n IS NOT EQUAL TO 1 THEN|END IF"),
        ("4.4", "FOR i FROM 3 TO 0 DO|REPEAT", "FOR i FROM 3 TO 0 STEP -1 DO|REPEAT"),
        ("4.4", "FOREVER DO|BREAK|REPEAT", "WHILE 1 IS EQUAL TO 1 DO|BREAK|REPEAT"),
        ("4.4", 'STORE "12" IN n', "STORE 12.0 IN n"),
        ("4.4", "COUNT 1 FROM t IN n", 'COUNT "1" FROM t IN n'),
        ("4.4", "DISPLAY ASCII_ESC", 'DISPLAY "\\033"'),
        ("4.4", "SUB-PROCEDURE f|RETURN", "SUB-PROCEDURE f|END SUB-PROCEDURE"),
        ("4.4", "!procedure|print 1", "!procedure:|display 1 lf"),
        ("4.4", "!DATA:|a IS LIST OF TEXTS|PROCEDURE:", "!DATA:|a IS TEXT LIST|PROCEDURE:"),
        ("4.4", "!DATA:|é IS TEXT|PROCEDURE:|DISPLAY É", "!DATA:|é IS TEXT|PROCEDURE:|DISPLAY é"),
        ("5.1", "INCREMENT n", "ADD n AND 1 IN n"),
        ("5.1", "IN t STORE QUOTE|a|END QUOTE", "STORE QUOTE IN t|a|END QUOTE"),
        ("5.1", "STORE LENGTH OF t IN n", "GET LENGTH OF t IN n"),
        ("5.1", "CEIL n IN i", "IN i SOLVE 0 - n|FLOOR i|IN i SOLVE 0 - i"),
        ("3.0.5", "GET KEY COUNT OF m IN n", "STORE INDEX COUNT OF m IN n"),
        ("3.0.5", "DISPLAY LF", 'DISPLAY "\\n"'),
        ("3.0.5", "SUB f|END SUB", "SUB-PROCEDURE f|END SUB-PROCEDURE"),
        ("3.0.5", "STORE QUOTE IN t|a|  END QUOTE", "STORE QUOTE IN t|a|END QUOTE"),
        ("3.0.5", "!DATA:|a IS MAP OF TEXT|PROCEDURE:", "!DATA:|a IS TEXT VECTOR|PROCEDURE:"),
        ("standard", "IF n = 1 THEN|END IF", "IF n IS EQUAL TO 1 THEN|END-IF"),
        ("standard", "IN n SOLVE i * 2", "MULTIPLY i BY 2 IN n"),
        ("standard", "DISPLAY LF 1e3", "DISPLAY CRLF 1000"),
        ("standard", 'IN t JOIN "a" n "b"', 'JOIN "a" AND n IN t|JOIN t AND "b" IN t'),
        ("standard", "SUB f|END SUB|CALL f", "SUB-PROCEDURE f|RETURN|CALL SUB-PROCEDURE f"),
    ],
)
def test_fixes_lead_to_the_form_that_the_release_has(release, wrong, right):
    text = source(wrong)
    for _ in range(5):
        if problem := next(iter(read(release, text).errors()), None):
            assert problem.code.name == "not-in-release"
            text = apply_edits(text, next(iter(problem.fixes())).edits)
    assert text == source(right)


@pytest.mark.parametrize(
    ("release", "body"),
    [
        ("4.4", "CEIL m:m:1"),
        ("4.4", "FOR i FROM 0 TO n DO|REPEAT"),
        ("4.4", "SUB f|END SUB|CALL PARALLEL f"),
        ("standard", 'IN t JOIN "a" "b" t'),
        ("standard", "IN n SOLVE i % 2"),
        ("standard", "SUB-PROCEDURE f|RETURN|DISPLAY 1|END SUB-PROCEDURE"),
        ("standard", "DISPLAY ARGC"),
        ("standard", 'DISPLAY "a\\n"'),
        ("standard", "STORE n IN t"),
        ("standard", "IF t IS LESS THAN t THEN|END-IF"),
    ],
)
def test_no_fix_is_offered_that_would_change_the_meaning(release, body):
    (problem,) = errors(release, body)
    assert (problem.code.name, list(problem.fixes())) == ("not-in-release", [])


def test_the_error_names_the_releases_that_have_the_form():
    (problem,) = errors("4.4", "GET YEAR IN n")
    assert problem.message == "release 4.4 does not accept `GET YEAR IN`; it is in releases 5.0 to 5.2"


def test_the_standard_accepts_its_own_forms():
    body = (
        'CALL SUB-PROCEDURE f|JOIN n AND "a" INTO t|WHILE t IS EQUAL TO "" THEN|REPEAT|EXECUTE "echo " n|'
        "ABS m:tm:t|DISPLAY -1.5 CRLF|SUB-PROCEDURE f:|IF n IS LESS THAN 1 THEN|RETURN|ELSE|END-IF|RETURN"
    )
    assert errors("standard", body) == []


def test_a_file_with_declarations_may_be_included_only_once():
    others = {"a.ldpl": "DATA:\nx IS NUMBER\n", "b.ldpl": "PROCEDURE:\nDISPLAY 1\n"}
    assert len(errors("4.4", '!INCLUDE "a.ldpl"|INCLUDE "a.ldpl"|PROCEDURE:', others)) == 1
    assert errors("4.4", '!INCLUDE "b.ldpl"|INCLUDE "b.ldpl"|PROCEDURE:', others) == []


def test_the_release_may_change_between_versions():
    files, text = Files(), source("SUB-PROCEDURE f|INCR n|STORE ARGV:t IN t|END SUB-PROCEDURE")
    counts = [len(list(read(each, text, files).errors())) for each in (None, "4.4", "3.0.5", "5.1", None)]
    assert counts == [0, 2, 0, 2, 0]


def offered(release, body):
    text = source(body)
    found = read(release, text.replace("$0", "")).completions(text.index("$0"))
    return {candidate.label for candidate in found.candidates}


@pytest.mark.parametrize(
    ("release", "body", "present", "absent"),
    [
        ("4.4", "$0", {"GET LENGTH OF … IN", "SUB"}, {"PRINT", "ADD … AND … IN", "INCR"}),
        ("3.0.5", "$0", {"INCR", "STORE LENGTH OF … IN", "SUB-PROCEDURE"}, {"SUB", "PUSH … TO"}),
        ("5.1", "$0", {"ADD … AND … IN"}, {"CEIL", "GET YEAR IN", "PRINT"}),
        ("standard", "$0", {"END-IF", "ABS"}, {"END IF", "EXIT"}),
        ("4.4", "IF n $0", {"IS EQUAL TO"}, {"=", "IN"}),
        ("3.0.5", "IF n IS EQUAL TO 1 $0", {"THEN"}, {"AND"}),
        ("4.4", "IN n SOLVE n $0", {"+"}, {"%"}),
        ("4.4", "IN n $0", {"SOLVE"}, {"ADD … AND"}),
        ("4.4", "DISPLAY $0", {"LF", "ARGV"}, {"CR", "ARGC"}),
        ("3.0.5", "!DATA:|a IS $0|PROCEDURE:", {"TEXT VECTOR"}, {"LIST OF", "MAP OF TEXT"}),
        ("5.1", "!$0|PROCEDURE:", {"INCLUDE"}, {"USING PACKAGE"}),
    ],
)
def test_completion_offers_only_what_the_release_has(release, body, present, absent):
    labels = offered(release, body)
    assert present <= labels
    assert not absent & labels


def hover(release, line):
    entry = read(release, source(line)).token_at(len(HEAD) + 1).entry
    return entry and entry.help


def test_hover_describes_the_release():
    assert "dividend" in hover("4.4", "MODULO n BY 2 IN n")
    assert "divisor" in hover("5.1", "MODULO n BY 2 IN n")
    assert hover("4.4", "PRINT n") is None


def hints(body, release=None):
    return [each for each in problems_of(read(release, source(body))) if each.code.severity == "hint"]


def test_the_hint_about_a_mixture_names_both_forms_and_the_cures():
    body = "!DATA:|n IS NUMBER|PROCEDURE:|PRINT n"
    (hint,) = (each for each in hints(body) if each.code.name == "mixed-releases")
    assert hint.message.startswith("`PRINT` is in release 5.2, but `PROCEDURE:` on line 3 is in ")
    assert hint.help.endswith(
        "drop the colon after PROCEDURE on line 3, or change to `DISPLAY n LF` on line 4"
    )
    assert [hints("!" + apply_edits(source(body), fix.edits)) for fix in hint.fixes()] == [[], []]


@pytest.mark.parametrize("release", [None, "4.4"])
def test_a_missing_package_may_create_any_statement(release):
    text = source("!USING PACKAGE no-such|DATA:|l IS NUMBER LIST|PROCEDURE:|ABS l:0|PUSH 1 TO l")
    assert [each.code.name for each in problems_of(read(release, text))] == ["bad-import"]


def test_the_hint_on_a_map_of_text_tells_keys_from_values_until_a_release_is_chosen():
    loop = "FOR EACH t IN tm DO|DISPLAY t|REPEAT"
    assert ["visits the values" in each.message for each in hints(loop) + hints(loop, "4.4")] == [True, False]


@pytest.mark.parametrize(("release", "count"), [("3.0.5", 0), ("4.4", 1)])
def test_a_file_given_beside_the_main_one_may_need_a_procedure_section(release, count):
    loader = Loader(release=release)
    loader.included = [Source("/unsaved/data.ldpl", "DATA:\nx IS NUMBER\n")]
    analysis = analyse("ldpl", "PROCEDURE:\nDISPLAY x\n", loader=loader)
    assert len(list(analysis.errors())) == count
