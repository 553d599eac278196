import pytest

from tests.support.running import run_text

HEAD = (
    "DATA:\nn IS NUMBER\ni IS NUMBER\nt IS TEXT\nl IS NUMBER LIST\nm IS NUMBER MAP\n"
    "g IS LIST OF LIST OF NUMBER\nPROCEDURE:\n"
)
BUMP = "SUB bump|PARAMETERS:|x IS NUMBER|PROCEDURE:|INCREMENT x|END SUB|"
KEYS = "|FOR EACH t IN m DO|DISPLAY t|REPEAT"


def run(body, **options):
    return run_text("ldpl", HEAD + body.replace("|", "\n") + "\n", **options)


@pytest.mark.parametrize(
    ("body", "output"),
    [
        ("MULTIPLY -1 BY 0 IN n|STORE -1e-12 IN t|DISPLAY n t", "00"),
        ("STORE 1e999 IN n|FLOOR n|IF n = n AND n >= n AND n <= n THEN|DISPLAY n|END IF", "inf"),
        ("RAISE -8 TO 0.5 IN n|RAISE -10 TO 999 IN i|DISPLAY n i", "nan-inf"),
        ("RAISE 0 TO -1 IN n|LOG 0 IN i|DISPLAY n i", "inf-inf"),
        ("MODULO 1e999 BY 2 IN n|SIN 1e999 IN i|DISPLAY n i", "nannan"),
        ("IN n SOLVE 10 -2 * - - 3|DISPLAY n", "4"),
        ('COUNT "" FROM "abc" IN n|REPLACE "" FROM "abc" WITH "x" IN t|DISPLAY n t', "4abc"),
        ('REPLACE "a" WITH "b" FROM "aca" IN t|DISPLAY t', "bcb"),
        ('SUBSTRING 12345 FROM "1" LENGTH 1e999 IN t|DISPLAY t', "2345"),
        ('DISPLAY "a\tb\\0\\0101\\e"', "a b\0\b1\x1b"),
        ("DISPLAY \"'''{n}\\\")\"", "'''{n}\")"),
        ('ADD m:"a" AND m:"b" IN m:"c"|SUBTRACT m:"d" FROM m:"e" IN m:"f"' + KEYS, "abcdef"),
        ('IF 1 IN m OR "x" IN m THEN|END IF' + KEYS, ""),
        (BUMP + 'SUB f|PARAMETERS:|x IS NUMBER|PROCEDURE:|END SUB|CALL f WITH m:"k"' + KEYS, "k"),
        (BUMP + "FOR i FROM 0 TO 2 DO|CALL bump WITH 5|CALL bump WITH n|REPEAT|DISPLAY n", "2"),
        (
            BUMP + "SUB twice|PARAMETERS:|y IS NUMBER|PROCEDURE:|CALL bump WITH y|CALL bump WITH y|END SUB|"
            "PUSH 1 TO l|CALL twice WITH l:0|CALL twice WITH n|CALL twice WITH 1|DISPLAY l:0 n",
            "32",
        ),
        (
            "SUB fill|PARAMETERS:|xs IS NUMBER LIST|PROCEDURE:|PUSH 7 TO xs|END SUB|"
            "PUSH LIST TO g|CALL fill WITH g:0|COPY g:0 TO l|CALL fill WITH l|DISPLAY g:0:0 l:1",
            "77",
        ),
        (
            "SUB f|LOCAL DATA:|k IS NUMBER|PROCEDURE:|INCREMENT n|FOR EACH k IN l DO|IF n < 2 THEN|CALL f|"
            "END IF|DISPLAY k|REPEAT|END SUB|PUSH 1 TO l|PUSH 2 TO l|CALL f",
            "1212",
        ),
        ("PUSH 1 TO l|FOR EACH n IN l DO|PUSH 2 TO l|DISPLAY n|REPEAT", "1"),
        ("PUSH 1 TO l|PUSH 2 TO l|FOR EACH n IN l DO|CLEAR l|DISPLAY n|REPEAT", "1"),
        ("STORE 2 IN n|FOR i FROM n TO 0 DO|DISPLAY i|REPEAT|DISPLAY i", "210"),
        ("FOR i FROM 1 TO 9 STEP i DO|DISPLAY i|REPEAT", "1248"),
        ('EXTERNAL SUB f|DISPLAY "f"|END SUB|CALL EXTERNAL f|CALL PARALLEL f', "ff"),
        (
            'SUB f|PARAMETERS:|x IS TEXT|PROCEDURE:|IN x JOIN x "b" x|END SUB|'
            'STORE "a" IN t|CALL f WITH t|DISPLAY t',
            "aba",
        ),
    ],
)
def test_output(body, output):
    assert run(body)[:2] == (output, "")


@pytest.mark.parametrize(
    ("body", "output", "message"),
    [
        ('PUSH 1 TO l|DISPLAY "a" l:-0.5', "a", "index -0.5 is outside the list `l`, which has 1 element"),
        ("PUSH 1 TO l|STORE -1 IN i|STORE 2 IN l:i", "", "index -1 is outside"),
        ("PUSH LIST TO g|STORE g:0:0 IN n", "", "`g:…`, which is empty"),
        ("IN n SOLVE 3 / n", "", "3 cannot be divided by zero"),
        ("MODULO 3 BY 0.5 IN n", "", "0.5, which is floored to zero"),
        ('SUBSTRING "a" FROM -1 LENGTH 1 IN t', "", "must be 0 or more, and it is -1"),
        ("CALL EXTERNAL native", "", "`native` is no EXTERNAL SUB-PROCEDURE"),
        ("SUB f|CALL f|END SUB|CALL f", "", "is the recursion endless?"),
        (
            "SUB f|PARAMETERS:|x IS NUMBER|PROCEDURE:|CLEAR l|FLOOR x|END SUB|PUSH 1 TO l|CALL f WITH l:0",
            "",
            "`x` stands for element 0 of a list that has since shrunk",
        ),
    ],
)
def test_runtime_error(body, output, message):
    outcome = run(body)
    assert outcome.stdout == output
    assert message in outcome.error


@pytest.mark.parametrize(
    ("body", "output"),
    [
        ("FOR i FROM 0 TO 1 DO|" * 200 + "DISPLAY 1|" + "REPEAT|" * 200, "1"),
        ("IN n SOLVE " + "1 + -(" * 200 + "1" + ")" * 200 + "|DISPLAY n", "1"),
        ("IF " + "n = 1 OR n = 0 AND ( " * 200 + "n = 0" + " )" * 200 + " THEN|DISPLAY 1|END IF", "1"),
        ("PUSH 0 TO l|IF n = 1 OR " + "l:" * 200 + "0 = 0 THEN|DISPLAY " + "l:m:" * 100 + "0|END IF", "0"),
        ("IN n SOLVE 1" + " + 1" * 3000 + "|DISPLAY n", "3001"),
        ("DISPLAY" + " n" * 3000, "0" * 3000),
    ],
    ids=["blocks", "expression", "condition", "indexes", "sum", "values"],
)
def test_large_constructs_run(body, output):
    assert run(body)[:2] == (output, "")


def test_arguments_and_undecodable_input_pass_through():
    outcome = run(
        "ACCEPT t|GET BYTE COUNT OF t IN n|DISPLAY ARGC ARGV:1 t n", stdin="\udcff\n", arguments=["a", "b"]
    )
    assert outcome.stdout == "2b\udcff1"


def test_a_declared_errorcode_is_not_the_predeclared_one(tmp_path):
    text = (
        'DATA:\nerrorcode IS TEXT\nPROCEDURE:\nLOAD FILE "none" IN errorcode\nDISPLAY errorcode errortext\n'
    )
    assert run_text("ldpl", text, folder=tmp_path).stdout == "The file 'none' couldn't be opened."
