"""`ellkit run --coverage`."""

import signal
import subprocess
import sys

import pytest

from scripts.clients import ELLKIT
from tests.support.command import ellkit

LOOP = (
    "DATA:\ni IS NUMBER\nPROCEDURE:\nFOR i FROM 0 TO 3000 STEP 1 DO\nIF i < 0 THEN\nPRINT i\nEND IF\nREPEAT\n"
)


def counts(report):
    rows = [line[3:].split(",") for line in report.read_text().splitlines() if line.startswith("DA:")]
    return {int(line): int(count) for line, count in rows}


def test_the_report_has_every_line_with_a_statement(tmp_path):
    program, report = tmp_path / "a.ldpl", tmp_path / "lcov.info"
    program.write_text(LOOP + "PRINT i\n")
    assert ellkit("run", "--coverage", report, program) == (0, "3000\n", "")
    assert report.read_text() == (
        f"TN:\nSF:{program.resolve()}\nDA:4,3001\nDA:5,3000\nDA:6,0\nDA:9,1\nLF:4\nLH:3\nend_of_record\n"
    )


def test_each_file_has_a_record(tmp_path):
    (tmp_path / "b.ldpl").write_text("PROCEDURE:\nSUB unused\nPRINT 1\nEND SUB\n")
    (tmp_path / "a.ldpl").write_text('INCLUDE "b.ldpl"\nPROCEDURE:\nPRINT 2\n')
    ellkit("run", "--coverage", "out", "a.ldpl", cwd=tmp_path)
    text = (tmp_path / "out").read_text()
    assert "a.ldpl\nDA:3,1\n" in text
    assert "b.ldpl\nDA:3,0\n" in text


def test_a_failure_in_fused_code_counts_up_to_the_word_that_failed(tmp_path):
    program, report = tmp_path / "a.lcl", tmp_path / "lcov.info"
    program.write_text("3000 while 1 do\n1 -\ndup mem + !\ndrop\nend\n")
    assert ellkit("run", "--coverage", report, program).status == 1
    assert counts(report) == {1: 3001, 2: 3001, 3: 3001, 4: 3000}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", -15)])
def test_an_interrupted_run_leaves_its_report(tmp_path, name, status):
    program, report = tmp_path / "a.ldpl", tmp_path / "lcov.info"
    program.write_text(LOOP + 'PRINT "?"\nACCEPT i\nPRINT i\n')
    command = [*ELLKIT, "run", "--coverage", report, program]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == status
    found = counts(report)
    assert (found[5], found[9], found[11]) == (3000, 1, 0)


@pytest.mark.parametrize(("report", "reason"), [("a.lcl", "would replace"), ("no/out", "cannot be written")])
def test_a_bad_place_for_the_report_is_refused_before_the_run(tmp_path, report, reason):
    (tmp_path / "a.lcl").write_text("1 .")
    done = ellkit("run", "--coverage", report, "a.lcl", cwd=tmp_path)
    assert (done.status, done.stdout) == (2, "")
    assert reason in done.stderr
    assert (tmp_path / "a.lcl").read_text() == "1 ."
