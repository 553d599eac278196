import pytest

from tests.support.analysing import analyse, marked


def codes(text):
    return [code for code, _ in marked("ldpl", text.replace("|", "\n")) if code != "mixed-releases"]


@pytest.mark.parametrize(
    ("section", "statements", "is_mistake"),
    [
        ("LOCAL DATA", "STORE 1 IN total", True),
        ("LOCAL DATA", "IN total SOLVE total + 1", True),
        ("LOCAL DATA", "DISPLAY total", True),
        ("LOCAL DATA", "STORE 1 IN total|DISPLAY total", False),
        ("LOCAL DATA", "FOR total FROM 0 TO 3 STEP 1 DO|DISPLAY 1|REPEAT", False),
        ("LOCAL DATA", "ACCEPT total", False),
        ("PARAMETERS", "IN total SOLVE total * 2", False),
    ],
)
def test_a_hidden_global_is_reported_only_where_it_was_meant(section, statements, is_mistake):
    call = "CALL f WITH total" if section == "PARAMETERS" else "CALL f"
    sub = f"SUB f|{section}:|total IS NUMBER|PROCEDURE:|{statements}|END SUB"
    found = codes(f"DATA:|total IS NUMBER|PROCEDURE:|{sub}|{call}|DISPLAY total")
    assert found == ["hidden-global"] * is_mistake


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("DATA:|crlf IS TEXT|PROCEDURE:|ACCEPT crlf|STORE 1 IN crlf", ["syntax"]),
        ("DATA:|lf IS TEXT|PROCEDURE:|DISPLAY 1 LF", ["keyword-name"]),
        ('DATA:|lf IS TEXT|PROCEDURE:|STORE "-" IN lf|DISPLAY 1 LF', []),
        ("DATA:|random IS NUMBER|n IS NUMBER|PROCEDURE:|STORE 4 IN random|STORE random IN n", []),
        ('EXTENSION "a.cpp"|PROCEDURE:|CALL EXTERNAL a|CALL EXTERNAL b', ["needs-cpp"]),
        ('EXTENSION "a.cpp"|DATA:|n IS EXTERNAL NUMBER|PROCEDURE:|DISPLAY n', ["needs-cpp"]),
        ('EXTENSION "a.cpp"|PROCEDURE:|DISPLAY 1', []),
        ("PROCEDURE:|CALL EXTERNAL a", ["needs-cpp"]),
        ("PROCEDURE:|EXTERNAL SUB ring-bell|END SUB|CALL EXTERNAL Ring.bell", []),
        ('INCLUDE "gone.ldpl"|DATA:|l IS TEXT LIST|PROCEDURE:|DISPLAY LIST l', ["bad-import"]),
    ],
)
def test_keywords_and_external_names(text, expected):
    assert codes(text) == expected


def test_an_external_call_refers_to_the_sub_procedure_that_cpp_would_find():
    text = "PROCEDURE:\nEXTERNAL SUB ring-bell\nEND SUB\nCALL EXTERNAL ring_bell"
    assert analyse("ldpl", text).main.reference_at(len(text) - 1).symbol.name == "ring-bell"
