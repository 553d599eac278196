"""The shapes on which an engine meets cliffs. Each figure is CPU time, and a ratio taken in one run."""

import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from scripts.clients import ELLKIT, DebugClient
from tests.benchmarks import shapes
from tests.benchmarks.debugging import break_at, step_and_look
from tests.benchmarks.loops import LOOPS
from tests.benchmarks.measuring import against, cpu_seconds, duration, table
from tests.benchmarks.running import ONE_LINE

HISTORY = "With history (ratio to `run`, without start-up)"
EVERYDAY = sorted((Path(__file__).parent / "everyday").glob("*.ldpl"))
JUMPS = 10_000_000
PASSES = 300_000
STATEMENTS = 20_000_000
#: For each loop, what is watched: its counter, or an element that nearly all of its stores pass by.
WATCHED = {"LCL": "r1", "RLC, 1M array": "a[7]", "LDPL, 1M list": "a[7]"}


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def cost(*command):
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    assert status == 0, command
    unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit, output)


def ellkit(*arguments, times=1):
    return min(cost(*ELLKIT, *arguments) for _ in range(times))


def tags(folder):
    rows = []
    for shape in (shapes.tags_in_a_ring, shapes.tags_at_random, shapes.tags_as_routines):
        times = []
        for count in (30, 1200):
            (folder / "tags.rlc").write_text(shape(count, JUMPS))
            times.append(ellkit("run", folder / "tags.rlc", times=2).seconds)
        title = shape.__name__.replace("_", " ").capitalize()
        rows.append([title, duration(times[0]), against(times[1], times[0], 2)])
    table("Ten million jumps in RLC", ["", "30 tags", "1,200 tags"], rows)


def once(folder):
    rows = []
    for language in shapes.LANGUAGES_ONCE:
        row, runs = [language], {}
        for lines in (10_000, 50_000, 100_000):
            program = shapes.save_lines_that_run_once(language, lines, folder)
            runs[lines] = ellkit("run", program)
            if lines > 10_000:
                row.append(against(runs[lines].seconds, ellkit("check", program).seconds, 2.5))
        few, many = runs[10_000], runs[100_000]
        rows.append([*row, f"{many.seconds / few.seconds:.1f}×", f"{many.megabytes / few.megabytes:.1f}×"])
    header = ["", "50,000 lines", "100,000 lines", "Time from 10,000", "Memory from 10,000"]
    table("Lines that run once: `run` (ratio to `check`)", header, rows)


class Session(DebugClient):
    """Rests on a line of the program, or has run it to its end."""

    def __init__(self, program, line=None):
        super().__init__([*ELLKIT, "dap"], subprocess.DEVNULL)
        self.program = program
        self.request("initialize", adapterID="bench")
        self.post("launch", program=str(program))
        self.event("initialized")
        if line:
            break_at(self, program, line=line)
        self.request("configurationDone")
        self.rest()
        self.request("setBreakpoints", source={"path": str(program)}, breakpoints=[])

    def watch(self, name, **rules):
        found = self.request("dataBreakpointInfo", name=name, frameId=self.frames()[0]["id"])
        self.request("setDataBreakpoints", breakpoints=[{"dataId": found["dataId"], **rules}])

    def spent(self, action):
        before = cpu_seconds(self.process)
        action()
        return cpu_seconds(self.process) - before

    def run_to(self, reason):
        def run():
            assert self.move("continue").get("reason") == reason

        return self.spent(run)


def with_history(program):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with Session(program) as session:
        session.request("disconnect")
        session.process.wait()
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def history_against_run(program, one_line):
    """Without the start-up of either, which `one_line` gives. The best of three turns counts."""
    (one := program.parent / f"one-{program.name}").write_text(one_line)
    samples = [
        [seconds for each in (program, one) for seconds in (with_history(each), ellkit("run", each).seconds)]
        for _ in range(3)
    ]
    recorded, plain, launch, start = map(min, zip(*samples, strict=True))
    return against(recorded - launch, plain - start, 1.25)


def everyday(folder):
    rows = []
    for program in EVERYDAY:
        twin = program.with_name(program.stem.replace("-", "_") + ".py")
        ours, theirs = ellkit("run", program, times=3), min(cost(sys.executable, twin) for _ in range(3))
        assert ours.output == theirs.output
        history = history_against_run(Path(shutil.copy(program, folder)), ONE_LINE["ldpl"])
        rows.append(
            [program.stem, duration(theirs.seconds), against(ours.seconds, theirs.seconds, 3), history]
        )
    table("Everyday LDPL", ["", "Twin", "`run` (ratio to the twin)", HISTORY], rows)


def loops(folder):
    rows = []
    for loop in LOOPS:
        program = loop.save(folder, STATEMENTS // loop.statements_per_pass)
        history = history_against_run(program, ONE_LINE[loop.title.partition(",")[0].lower()])
        program, watched = loop.save(folder, PASSES), WATCHED.get(loop.title, loop.counter)
        never = f"{watched} == 0 - 1"
        with Session(program, loop.body_line) as session:
            break_at(session, program, line=loop.body_line, condition=never)
            on_line = session.run_to(None)
        with Session(program, loop.body_line) as session:
            session.watch(watched, condition=never)
            rows.append([loop.title, history, duration(on_line), against(session.run_to(None), on_line, 5)])
    header = ["", HISTORY, "Condition on a line", "On data"]
    table("Loops under the debugger", header, rows)


def containers(folder):
    rows, program = [], folder / "lists.ldpl"
    for count in (10_000, 100_000):
        program.write_text(shapes.many_lists(count))
        with Session(program, 11) as session:
            break_at(session, program, line=17)
            unwatched = session.run_to("breakpoint")
            first, *later = (session.spent(lambda: step_and_look(session, "stepBack")) for _ in range(6))
        with Session(program, 11) as session:
            session.watch("grid")
            watched = against(session.run_to("data breakpoint"), unwatched, 5)
        rows.append([f"{count:,}", duration(first), duration(max(later)), duration(unwatched), watched])
    header = ["Lists", "First step back", "Slowest of five more", "Stores to another list", "With a watch"]
    table("Many containers", header, rows)


def main(folder, peers):
    for part in (tags, once, everyday, loops, containers):
        part(folder)
