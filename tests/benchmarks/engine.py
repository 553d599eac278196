"""The shapes on which an engine meets cliffs. Each figure is CPU time, and a ratio taken in one run."""

import compileall
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

from scripts.clients import ELLKIT, DebugClient
from tests.benchmarks import shapes
from tests.benchmarks.debugging import break_at, step_and_look
from tests.benchmarks.loops import LESS_PLAIN, LOOPS
from tests.benchmarks.measuring import against, cpu_seconds, duration, in_turns, medians, table
from tests.support.cases import ROOT

FIRST_RELEASE = "6759724"
EVERYDAY = sorted((Path(__file__).parent / "everyday").glob("*.ldpl"))
JUMPS = 10_000_000
PASSES = 300_000
#: For each loop, what is watched: its counter, or an element that nearly all of its stores pass by.
WATCHED = {"LCL": "r1", "RLC, 1M array": "a[7]", "LDPL, 1M list": "a[7]"}


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def cost(*command, env=None):
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=env) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    assert status == 0, command
    unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit, output)


def ellkit(*arguments, **options):
    return cost(*ELLKIT, *arguments, **options)


def cpu_in_turns(commands, rounds):
    return in_turns({name: lambda run=run: run().seconds for name, run in commands.items()}, rounds).values()


def tags(folder):
    rows = []
    for shape in (shapes.tags_in_a_ring, shapes.tags_at_random, shapes.tags_as_routines):
        for count in (30, 1200):
            (folder / f"{count}.rlc").write_text(shape(count, JUMPS))
        few, many = cpu_in_turns({n: partial(ellkit, "run", folder / f"{n}.rlc") for n in (30, 1200)}, 5)
        title = shape.__name__.replace("_", " ").capitalize()
        rows.append([title, duration(few), against(many, few, 2)])
    table("Ten million jumps in RLC", ["", "30 tags", "1,200 tags"], rows)


def once(folder):
    rows = []
    for language in shapes.LANGUAGES_ONCE:
        times, sizes = {}, {}
        for lines in (10_000, 50_000, 100_000):
            program = shapes.save_lines_that_run_once(language, lines, folder)
            commands = {command: partial(ellkit, command, program) for command in ("run", "check")}
            times[lines] = [*cpu_in_turns(commands, 3)]
            if lines != 50_000:
                sizes[lines] = ellkit("run", program).megabytes
        growths = times[100_000][0] / times[10_000][0], sizes[100_000] / sizes[10_000]
        ratios = (against(*times[lines], 2.5) for lines in (50_000, 100_000))
        rows.append([language, duration(times[10_000][0]), *ratios, *(f"{each:.1f}×" for each in growths)])
    header = ["", "10,000 lines", "50,000 lines", "100,000 lines", "Growth of time", "Growth of memory"]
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


def first_release(folder):
    """The environment in which `ellkit` is 0.1.0, taken from this checkout's history."""
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        return None
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    packages = [folder / name for name in ("cli", "grammar", "runtime")]
    for package in packages:
        compileall.compile_dir(package, quiet=1)
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, packages))}


def everyday(folder):
    rows, earlier = [], first_release(folder)
    for program in EVERYDAY:
        twin = program.with_name(program.stem.replace("-", "_") + ".py")
        runs = {"twin": partial(cost, sys.executable, twin), "ours": partial(ellkit, "run", program)}
        if earlier:
            runs["earlier"] = partial(ellkit, "run", program, env=earlier)
        assert len({run().output for run in runs.values()}) == 1
        theirs, ours, *old = cpu_in_turns(runs, 15)
        to_earlier = against(ours, *old, 0.67) if old else "no history here"
        rows.append([program.stem, duration(theirs), against(ours, theirs, 3), to_earlier])
    table("Everyday LDPL", ["", "Twin", "`run` (ratio to the twin)", "`run` (ratio to 0.1.0)"], rows)


def conditions(folder):
    rows = []
    for loop in [*LOOPS, *LESS_PLAIN]:
        program, watched = loop.save(folder, PASSES), WATCHED.get(loop.title, loop.counter)

        def passing(on_data, loop=loop, program=program, watched=watched):
            with Session(program, loop.body_line) as session:
                if on_data:
                    session.watch(watched, condition=f"{watched} == 0 - 1")
                else:
                    break_at(session, program, line=loop.body_line, condition=f"{watched} == 0 - 1")
                return session.run_to(None)

        line, data = in_turns({each: partial(passing, each) for each in (False, True)}, 5).values()
        rows.append([loop.title, duration(line), against(data, line, 5)])
    table("A condition that never holds", ["", "On a line", "On data"], rows)


def among_many_lists(program):
    with Session(program, 11) as session:
        break_at(session, program, line=17)
        unwatched = session.run_to("breakpoint")
        first, *later = (session.spent(lambda: step_and_look(session, "stepBack")) for _ in range(6))
    with Session(program, 11) as session:
        session.watch("grid")
        watched = session.run_to("data breakpoint")
    return {"first": first, "later": max(later), "unwatched": unwatched, "watched": watched}


def containers(folder):
    rows, program = [], folder / "lists.ldpl"
    for count in (10_000, 100_000):
        program.write_text(shapes.many_lists(count))
        *times, watched = medians([among_many_lists(program) for _ in range(3)]).values()
        rows.append([f"{count:,}", *map(duration, times), against(watched, times[-1], 5)])
    header = ["Lists", "First step back", "Slowest of five more", "Stores to another list", "With a watch"]
    table("Many containers", header, rows)


def main(folder, peers):
    for part in (tags, once, everyday, conditions, containers):
        part(folder)
