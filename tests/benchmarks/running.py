"""`ellkit run`, against a plain-Python twin of each program."""

import subprocess
import sys
from functools import partial
from pathlib import Path

from scripts.clients import ELLKIT
from tests.benchmarks.measuring import LANGUAGES, against, duration, in_turns, seconds, table

HERE = Path(__file__).parent
CALL_HEAVY = {"calls", "fibonacci", "recursion"}
ONE_LINE = {
    "rlc": "print | 1;",
    "ldpl": "PROCEDURE:\nDISPLAY 1",
    "lcl": "1 .",
    "l-xml": "<root><var><name>s</name><value><int>1</int></value></var><exec>puts</exec></root>",
    "l": 'outputFile := "str.out" write 1',
}
APPENDING = {
    "LDPL text": (
        "a.ldpl",
        "DATA:\ni IS NUMBER\nt IS TEXT\nPROCEDURE:\nFOR i FROM 0 TO {n} STEP 1 DO\n"
        'JOIN t AND "0123456789" IN t\nREPEAT',
    ),
    "LDPL list": (
        "a.ldpl",
        "DATA:\ni IS NUMBER\nl IS LIST OF NUMBER\nPROCEDURE:\n"
        "FOR i FROM 0 TO {n} STEP 1 DO\nPUSH i TO l\nREPEAT",
    ),
    "L text": ("a.l", 't := "" i := 0 while i < {n} do { t := t + "0123456789" i := i + 1 }'),
    "L-XML text": (
        "a.l",
        "<root><var><name>t</name><value><string/></value></var><var><name>i</name><value><int>{n}</int></value></var>"
        "<loop><add><name>t</name><value><string>0123456789</string></value></add>"
        "<sub><name>i</name><value><int>1</int></value></sub>"
        "<if><le><name>i</name><value><int>0</int></value></le><body><exec>break</exec></body></if></loop></root>",
    ),
}


def side_by_side(commands, times):
    """The time of each whole process."""
    runs = {name: partial(subprocess.check_output, command) for name, command in commands.items()}
    return in_turns({name: partial(seconds, run) for name, run in runs.items()}, times)


def benchmark_rows(language, folder):
    trivial = folder / ("one" + language.extensions[0])
    trivial.write_text(ONE_LINE[language.id])
    one_line, empty = [*ELLKIT, "run", trivial], [sys.executable, "-c", "pass"]
    lark, ours = side_by_side({"lark": [sys.executable, "-c", "import lark"], "ours": one_line}, 21).values()
    yield [f"{language.name}, one line", duration(lark), against(ours, lark, 2), ""]
    for program in sorted((HERE / "programs" / language.id).glob("*" + language.extensions[0])):
        twin = [sys.executable, HERE / "twins" / language.folder / (program.stem.replace("-", "_") + ".py")]
        commands = {"empty": empty, "twin": twin, "ours": [*ELLKIT, "run", program], "one line": one_line}
        for command in commands["twin"], commands["ours"]:
            assert subprocess.check_output(command) == program.with_suffix(".out").read_bytes(), command
        python, theirs, ours, start = side_by_side(commands, 21).values()
        goal = 3 if program.stem in CALL_HEAVY else 1.5
        net = against(ours - start, theirs - python, goal)
        yield [f"{language.name}, {program.stem}", duration(theirs), against(ours, theirs, goal), net]


def appending_row(title, folder):
    name, text = APPENDING[title]
    commands = {}
    for passes in (1_000_000, 4_000_000):
        program = folder / f"{passes}{name}"
        program.write_text(text.replace("{n}", str(passes)))
        commands[passes] = [*ELLKIT, "run", program]
    few, many = side_by_side(commands, 7).values()
    return [title, duration(few), f"{duration(many)} ({many / few:.1f}×)"]


def main(folder, peers):
    rows = [row for language in LANGUAGES for row in benchmark_rows(language, folder)]
    header = ["", "Twin, or `import lark`", "`ellkit run`", "Without the start-up of either"]
    table("Running (ratio to the twin)", header, rows)
    table(
        "Appending in a loop",
        ["", "1M passes", "4M passes"],
        [appending_row(title, folder) for title in APPENDING],
    )
