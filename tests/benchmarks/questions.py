"""Each question about a run of 10 million statements, against the plain run, in CPU time.

`python -m tests.benchmarks.questions STATEMENTS` measures a run of another length.
"""

import gc
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.queries.questions import Questions
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.launching import lower
from ellkit_runtime.machine import Machine
from ellkit_runtime.world import World, encode
from tests.benchmarks.loops import LOOPS
from tests.benchmarks.measuring import against, duration, table
from tests.runtime.debugging.driving import finish
from tests.runtime.debugging.queries.naive import answer, place_of
from tests.runtime.debugging.queries.programs import xml
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal

STATEMENTS = 10_000_000
GOAL = 5
PAGE = 100
TIMES = 3
# About what the adapter runs between two interrupts.
PACE = Pace(slice_statements=200_000)


class Subject(NamedTuple):
    """`busy` is written in every pass and `settled` only at the start, so its origin is furthest away."""

    title: str
    language: str
    text: str
    line: int
    counter: str
    busy: str
    settled: str


def _bare(loop, language, busy, settled):
    return Subject(loop.title, language, loop.text, loop.body_line, loop.counter, busy, settled)


SUBJECTS = [
    _bare(LOOPS[0], "rlc", "total", "spare")._replace(text="let|spare|0; " + LOOPS[0].text),
    _bare(LOOPS[1], "ldpl", "total", "ERRORCODE"),
    _bare(LOOPS[2], "lcl", "r1", "r2"),
    _bare(LOOPS[3], "l-xml", "total", "spare")._replace(
        text=LOOPS[3].text.replace("<loop>", xml("var", "spare", 0).strip() + "<loop>")
    ),
    _bare(LOOPS[4], "l", "total", "outputFile"),
    Subject(
        "RLC, calls",
        "rlc",
        "let|i|0; let|k|0; arr|a|9; set|a.8|1;\ntag|again;\nset|k|i; mod|k|8; goto|f.push;\nadd|i|1;\n"
        "less|i|{n}|again;\nexit;\ntag|f;\nadd|a.k|i;\nif|k|done; printnl|i;\ntag|done; break;",
        8,
        "i",
        "a.1",
        "a.8",
    ),
    Subject(
        "LDPL, calls",
        "ldpl",
        "DATA:\ni IS NUMBER\nk IS NUMBER\na IS MAP OF NUMBER\nPROCEDURE:\nSUB f\nPARAMETERS:\nn IS NUMBER\n"
        'PROCEDURE:\nADD n AND i IN n\nEND SUB\nSTORE 1 IN a:"first"\nFOR i FROM 0 TO {n} STEP 1 DO\n'
        'CALL f WITH a:"sum"\nMODULO i BY 8 IN k\nIF k = 0 THEN\nPRINT i\nEND IF\nREPEAT',
        10,
        "i",
        'a:"sum"',
        'a:"first"',
    ),
    Subject(
        "LDPL, a grid",
        "ldpl",
        "DATA:\ng IS LIST OF LIST OF NUMBER\ni IS NUMBER\nj IS NUMBER\nPROCEDURE:\n"
        "FOR i FROM 0 TO {n} STEP 1 DO\nPUSH LIST TO g\nFOR j FROM 0 TO 30 STEP 1 DO\nPUSH j TO g:i\n"
        "ADD g:i:0 AND j IN g:i:0\nREPEAT\nREPEAT",
        10,
        "i",
        "g",
        "g:2:0",
    ),
    Subject(
        "LCL, calls",
        "lcl",
        "fn f n do\nmem mem ! n + @ n end\nmem 8 + 1 @ 0 while dup {n} < do\n"
        "f !r1 1 + @r1 !r1 8 = if dup . 0 @r1 end\n1 + end",
        4,
        "top",
        "top",
        "mem[8]",
    ),
    Subject(
        "L-XML, calls",
        "l-xml",
        f"<root><func><name>f</name><body>{xml('push', 'st', 's')}{xml('pop', 'st', 'k')}</body></func>"
        f"{xml('var', 's', 0)}{xml('push', 'st', 0)}<loop>"
        f"<if>{xml('ge', 's', 77).replace('77', '{n}')}<body><exec>break</exec></body></if><exec>f</exec>"
        f"{xml('mod', 'k', 8)}<if>{xml('eq', 'k', 0)}<body><exec>puts</exec></body></if>"
        f"{xml('add', 's', 1)}</loop></root>",
        2,
        "s",
        "st",
        "st[0]",
    ),
    Subject(
        "L, calls",
        "l",
        'f n <- {\nn + 1 }\noutputFile := "str.out" i := 0 k := 0\nwhile i < {n} do {\ni := f(i)\n'
        "k := k + 1\nif k == 8 then { write f(i) k := 0 } else { skip } }",
        2,
        "n",
        "i",
        "outputFile",
    ),
]


class Discarding(ScriptedTerminal):
    """Does for each print what `ellkit run` does."""

    def __init__(self, file):
        super().__init__()
        self._file = file

    def write(self, text):
        self._file.write(encode(text))


def cpu_seconds(action):
    """Neither `ellkit run` nor the adapter collects garbage."""
    gc.disable()
    started = time.process_time()
    action()
    seconds = time.process_time() - started
    gc.enable()
    return seconds


def finished_run(subject, passes, terminal):
    analysis = analyse(subject.language, subject.text.replace("{n}", str(passes)))
    debugger = Debugger(analysis, RecordedWorld(terminal), print, PACE)
    assert finish(debugger.resume()).reason == "end"
    debugger.find_final_statement()
    return debugger


def questions_about(subject, debugger):
    source = debugger.analysis.main.source
    site = debugger.stops.nearest(source, source.line_span(subject.line - 1).start, exact=False)
    return {
        "output": lambda asked: asked.output(0, PAGE),
        "writes": lambda asked: asked.writes(place_of(debugger, subject.busy), 0, PAGE),
        "origin": lambda asked: asked.origin(place_of(debugger, subject.settled)),
        "trace": lambda asked: asked.trace(site, [subject.counter], "", 0, PAGE),
        "trace, condition": lambda asked: asked.trace(
            site, [subject.counter], f"{subject.counter} > 99 && {subject.counter} < 109", 0, PAGE
        ),
        "calls": lambda asked: asked.calls(None, 0, PAGE),
        "counts": lambda asked: asked.counts(source),
    }


def measure(subject, statements, terminal):
    """The least of a few tries each. Every try starts with nothing learnt and nothing compiled."""
    passes = statements * 1000 // finished_run(subject, 1000, terminal).machine.tick
    debugger = finished_run(subject, passes, terminal)

    def fresh(question):
        asked = Questions(debugger)
        return cpu_seconds(lambda: answer(asked, question(asked)))

    plain = min(cpu_seconds(Machine(lower(debugger.analysis, World(terminal))).run) for _ in range(TIMES))
    figures = {
        name: min(fresh(question) for _ in range(TIMES))
        for name, question in questions_about(subject, debugger).items()
    }
    asked, busy = Questions(debugger), place_of(debugger, subject.busy)
    middle = answer(asked, asked.writes(busy, 0, PAGE)).total // 2
    figures["a later page"] = cpu_seconds(lambda: answer(asked, asked.writes(busy, middle, PAGE)))
    return plain, figures


def main(folder, peers, statements=STATEMENTS):
    with open(os.devnull, "wb") as file:
        results = [(subject, *measure(subject, statements, Discarding(file))) for subject in SUBJECTS]
    rows = [
        [subject.title, duration(plain), *(against(each, plain, GOAL) for each in figures.values())]
        for subject, plain, figures in results
    ]
    table(
        f"Questions about {statements:,} statements (ratio to the plain run)",
        ["", "Run", *results[0][2]],
        rows,
    )


if __name__ == "__main__":
    main(Path(tempfile.gettempdir()), None, int(sys.argv[1]))
