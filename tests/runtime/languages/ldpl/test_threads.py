"""CALL PARALLEL runs to its end at once, and is refused where that would hang."""

import pytest

from tests.support.analysing import marked
from tests.support.command import ellkit

WAIT = "WHILE stop = 0 DO|SLEEP 1|REPEAT"
FOREVER = "FOREVER DO|SLEEP 1|REPEAT"
START = "CALL PARALLEL work"


def program(thread, main=f"{START}|STORE 1 IN stop"):
    others = "SUB finish|STORE 1 IN stop|END SUB|SUB leave|EXIT|END SUB"
    text = f"-- DATA --|stop IS NUMBER|n IS NUMBER|PROCEDURE|{others}|SUB work|{thread}|END SUB|{main}"
    text += '|PRINT "end"'
    return text.replace("|", "\n")


def outcome(text, folder):
    (folder / "a.ldpl").write_text(text)
    return [code for code, _ in marked("ldpl", text) if "thread" in code], ellkit("run", folder / "a.ldpl")


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (program(FOREVER), ["endless-thread"]),
        (program("LABEL top|SLEEP 1|GOTO top"), ["endless-thread"]),
        (program(FOREVER, f"IF n = 0 THEN|{START}|END IF"), ["stuck-thread"]),
        (program(WAIT), ["stuck-thread"]),
        (program("FOREVER DO|INCREMENT n|IF stop = 1 THEN|BREAK|END IF|REPEAT"), ["stuck-thread"]),
        (program("WHILE stop = 0 DO|CONTINUE|REPEAT"), ["stuck-thread"]),
        (program("CALL finish", f"{START}|STORE 0 IN stop|{WAIT}"), []),
    ],
)
def test_what_would_hang_is_refused(text, codes, tmp_path):
    found, done = outcome(text, tmp_path)
    assert (found, done.status, done.stdout) == (codes, 1, "")
    assert "CALL PARALLEL" in done.stderr


@pytest.mark.parametrize(
    "text",
    [
        program("CALL finish", f"{START}|{WAIT}"),
        program(WAIT, f"STORE 1 IN stop|{START}"),
        program(FOREVER, f"IF n = 1 THEN|{START}|END IF"),
        program("WHILE stop = 0 DO|CALL finish|REPEAT"),
        program("FOREVER DO|INCREMENT n|IF n = 3 THEN|RETURN|END IF|REPEAT"),
        program("FOREVER DO|INCREMENT n|IF n < 3 THEN|CONTINUE|END IF|BREAK|REPEAT"),
        program("LABEL top|INCREMENT n|IF n < 3 THEN|GOTO top|END IF"),
        program("FOREVER DO|BREAK|REPEAT"),
        program("FOREVER DO|IF 1 = 1 THEN|BREAK|END IF|REPEAT"),
        program("IF stop = 1 THEN|LABEL top|ELSE|GOTO top|END IF"),
        program("GOTO inside|WHILE stop = 1 DO|LABEL inside|REPEAT"),
        program('FOREVER DO|PRINT "end"|CALL leave|REPEAT'),
    ],
)
def test_what_ends_still_runs(text, tmp_path):
    assert outcome(text, tmp_path)[1] == (0, "end\n", "")


def test_external_names_are_matched_as_cpp_knows_them(tmp_path):
    text = "DATA:|a.b IS EXTERNAL NUMBER|a-b IS EXTERNAL NUMBER|PROCEDURE:|EXTERNAL SUB ring-bell|DISPLAY a-b"
    text += "|END SUB|STORE 7 IN a.b|CALL EXTERNAL ring_bell"
    assert outcome(text.replace("|", "\n"), tmp_path)[1] == (0, "7", "")
