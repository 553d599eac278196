"""Whole programs under the debugger, which keeps their history, against `ellkit run`."""

import subprocess
from functools import partial

from scripts.clients import ELLKIT
from tests.benchmarks import shapes
from tests.benchmarks.engine import EVERYDAY, Session
from tests.benchmarks.measuring import LANGUAGES, against, duration, in_turns, seconds, table
from tests.benchmarks.running import HERE, ONE_LINE

ROUNDS = 15


def plain(program):
    subprocess.run([*ELLKIT, "run", program], check=True, capture_output=True)


def debugged(program):
    with Session(program) as session:
        session.request("disconnect")
        session.process.wait()


def row(title, program, language, folder):
    one_line = folder / f"one{program.suffix}"
    one_line.write_text(ONE_LINE[language])
    turns = (debugged, one_line), (plain, one_line), (plain, program), (debugged, program)
    timed = {turn: partial(seconds, partial(*turn)) for turn in turns}
    launch, start, run, recorded = in_turns(timed, ROUNDS).values()
    return [title, duration(run), against(recorded, run, 1.25), against(recorded - launch, run - start, 1.25)]


def main(folder, peers):
    programs = [
        (f"{language.name}, {program.stem}", program, language.id)
        for language in LANGUAGES
        for program in sorted((HERE / "programs" / language.id).glob("*" + language.extensions[0]))
    ]
    programs += [(f"LDPL, {program.stem}", program, "ldpl") for program in EVERYDAY]
    for title, text in shapes.RECORDED.items():
        (folder / f"{title}.ldpl").write_text(text)
        programs.append((f"LDPL, {title}", folder / f"{title}.ldpl", "ldpl"))
    header = ["", "`ellkit run`", "With history", "Without the start-up of either"]
    table("History (ratio to `run`)", header, [row(*each, folder) for each in programs])
