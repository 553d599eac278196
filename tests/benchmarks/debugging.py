"""Debugging a loop, against debugpy on the same loop in Python."""

import subprocess
import sys
import time
from contextlib import contextmanager

from scripts.clients import ELLKIT, DebugClient
from tests.benchmarks.loops import LOOPS, PYTHON
from tests.benchmarks.measuring import (
    against,
    duration,
    median_seconds,
    medians,
    resident_megabytes,
    seconds,
    table,
)

PASSES = 200_000
LONG_RUN = 60_000_000


@contextmanager
def session(loop, program, **options):
    """Stopped at the loop's first pass, or as `options` say."""
    command = [sys.executable, "-m", "debugpy.adapter"] if loop is PYTHON else [*ELLKIT, "dap"]
    with DebugClient(command, subprocess.DEVNULL) as client:
        client.request("initialize", adapterID="bench")
        client.post("launch", program=str(program), **options)
        client.event("initialized")
        break_at(client, program, line=loop.body_line)
        client.request("configurationDone")
        client.rest()
        yield client
        client.request("disconnect", terminateDebuggee=True)


def break_at(client, program, **breakpoint):
    client.request("setBreakpoints", source={"path": str(program)}, breakpoints=[breakpoint])


def step_and_look(client, command):
    client.move(command)
    client.children(client.scopes()[0])


def interactive(loop, folder):
    program = loop.save(folder, PASSES + 100)
    started = time.perf_counter()
    with session(loop, program) as client:
        figures = {"launch": time.perf_counter() - started}
        figures["step"] = median_seconds(lambda: step_and_look(client, "next"), 9)
        break_at(client, program, line=loop.body_line, condition=f"{loop.counter} == {PASSES}")
        figures["condition"] = seconds(lambda: client.move("continue"))
        counter = client.request("evaluate", expression=loop.counter, frameId=client.frames()[0]["id"])
        assert float(counter["result"]) == PASSES
    return figures


def long_run(loop, folder):
    """Both times include starting the process."""
    program = loop.save(folder, LONG_RUN // loop.statements_per_pass)
    plain = seconds(lambda: subprocess.run([*ELLKIT, "run", program], check=True, capture_output=True))
    started = time.perf_counter()
    with session(loop, program) as client:
        break_at(client, program, line=loop.last_line)
        assert client.move("continue")["reason"] == "breakpoint"
        recorded = time.perf_counter() - started
        memory = resident_megabytes(client.process)
        back = seconds(lambda: step_and_look(client, "stepBack"))
    return {"recorded": recorded, "ratio": recorded / plain, "back": back, "memory": memory}


def main(folder, peers):
    peer = medians([interactive(PYTHON, folder) for _ in range(3)])
    rows = [[PYTHON.title, *(duration(peer[name]) for name in ("launch", "step", "condition")), "", "", ""]]
    for loop in LOOPS:
        ours = medians([interactive(loop, folder) | long_run(loop, folder) for _ in range(7)])
        rows.append(
            [
                loop.title,
                against(ours["launch"], peer["launch"], 0.6),
                against(ours["step"], peer["step"], 1 / 20),
                against(ours["condition"], peer["condition"], 1 / 20),
                against(ours["recorded"], ours["recorded"] / ours["ratio"], 1.25),
                against(ours["back"], peer["step"], 1 / 4),
                f"{ours['memory']:.0f} MB",
            ]
        )
    header = ["", "Launch", "Step", "Condition", "60M statements (ratio to `run`)", "Step back", "Memory"]
    table("Debugging (ratio to debugpy)", header, rows)
