"""The conformance cases, all in one process."""

import json
from dataclasses import asdict

from tests.support.cases import RUNNABLE
from tests.windows.wine import python

RUN_EACH = """
import json, os, sys
from ellkit.main import main

top, report = os.getcwd(), os.dup(1)
for number, case in enumerate(json.load(sys.stdin)):
    os.chdir(os.path.join(top, str(number)))
    with open("case.in", "rb") as given, open("case.out", "wb") as taken:
        os.dup2(given.fileno(), 0)
        os.dup2(taken.fileno(), 1)
    os.write(report, b"%d " % main(["run", "--language", case["language"], case["main"]]))
"""


def test_programs_do_what_they_do_on_linux(here):
    # The commands in these cases are written for sh.
    cases = [case for case in RUNNABLE if "execute " not in case.text.lower()]
    for number, case in enumerate(cases):
        case.write(here / str(number))
        (here / str(number) / "case.in").write_bytes(case.stdin.encode())
    done = python("-c", RUN_EACH, stdin=json.dumps([asdict(case) for case in cases]).encode())
    seen, expected = {}, {}
    for number, (case, status) in enumerate(zip(cases, done.stdout.split(), strict=True)):
        files = {"case.out": case.stdout, **case.written}
        expected[str(case)] = bool(case.error), files
        read = {name: (here / str(number) / name).read_bytes().decode(errors="replace") for name in files}
        seen[str(case)] = status != "0", read
    assert len(seen) > 100 and seen == expected
