"""Walks at random through runs whose loops are compiled as hot code, and compares state and output.

Hot code fuses statements, and may merge their prints. The walk runs ahead at full speed, comes back one
statement at a time, and the other way round. A run that was only ever stepped says what each tick must show.
"""

import importlib
import random
from contextlib import suppress

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.machine import WARM_UP
from ellkit_runtime.program import Fault
from tests.runtime.debugging.driving import debugger_for, finish, state
from tests.support.analysing import analyse
from tests.support.running import run_analysis

MOST_TICKS = 600
LOOPS = {
    "lcl": "fn twice x do x x + end\n0 while dup {n} < do dup . dup 100000 + . dup twice . "
    "1 + end drop -1 . -2 .",
    "rlc": "let|i|0;tag|t;printnl|i;print|i;goto|f.push;add|i|1;less|i|{n}|t;print|i;"
    "exit;tag|f;printc|65;break;",
    "ldpl": 'DATA:\ni IS NUMBER\nl IS LIST OF NUMBER\nPROCEDURE:\nSUB f\nDISPLAY "f"\nEND SUB\nPUSH 1 TO l\n'
    'FOR i FROM 0 TO {n} STEP 1 DO\nDISPLAY i " " l:0\nCALL f\nDISPLAY LF\nREPEAT\nDISPLAY "end"',
    "l": 'f n <- {{\n  n * 2\n}}\noutputFile := "str.out"\ni := 0\n'
    "while i < {n} do {{\n  write i\n  write f(i)\n  i := i + 1\n}}\nwrite i\n",
    "l-xml": "<root><func><name>f</name><body><exec>puts</exec></body></func>"
    "<var><name>s</name><value><int>0</int></value></var><loop>"
    "<if><ge><name>s</name><value><int>{n}</int></value></ge><body><exec>break</exec></body></if>"
    "<exec>puts</exec><add><name>s</name><value><int>1</int></value></add><exec>f</exec></loop></root>",
}


def stepped(analysis, folder, most):
    """The state and the length of the output at each tick, and the output."""
    debugger, terminal = debugger_for(analysis, folder, Pace(), warm_up=1 << 30)
    machine, ticks = debugger.machine, []
    with suppress(Fault):
        while not machine.finished and len(ticks) < most:
            ticks.append((state(debugger), sum(map(len, terminal.written))))
            machine.step()
    debugger.world.close()
    return ticks, "".join(terminal.written)


def walk(analysis, folder, chance):
    ticks, output = stepped(analysis, folder, MOST_TICKS)
    pace = Pace(slice_statements=chance.choice([7, 90, 5000]), snapshot_seconds=chance.choice([0, 1]))
    debugger, terminal = debugger_for(analysis, folder, pace, chance.choice([0, 0, 3]))
    machine, history, last = debugger.machine, debugger.history, len(ticks) - 1
    for _ in range(30):
        goal = min(max(machine.tick + chance.choice([-90, -9, -1, 1, 2, 9, 70, 200]), 0), last)
        (pc, _, _), _ = ticks[goal]
        ahead = [tick for tick in range(machine.tick + 1, goal + 1) if ticks[tick][0][0] == pc]
        if ahead and chance.random() < 0.4:
            rules, origin = Rules(hit_condition=str(len(ahead))), machine.tick
            debugger.set_breakpoints(
                [Breakpoint(1, "breakpoint", rules, debugger.inspector, origin=origin, pcs=[pc])]
            )
            finish(debugger.resume())
        else:
            finish(history.seek(goal))
        assert (machine.tick, state(debugger)) == (goal, ticks[goal][0])
        assert "".join(terminal.written) == output[: ticks[history.latest][1]]
    debugger.world.close()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("language", languages())
def test_loops_that_print(language, seed, tmp_path):
    walk(analyse(language, LOOPS[language].format(n=150)), tmp_path, random.Random(seed))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("language", languages())
def test_generated_programs(language, seed, tmp_path):
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    chance = random.Random(seed)
    walk(analyse(language, generator.program(chance)), tmp_path, chance)


@pytest.mark.parametrize("language", languages())
def test_a_loop_that_grows_hot_by_itself_prints_what_a_plain_run_does(language, tmp_path):
    analysis = analyse(language, LOOPS[language].format(n=2 * WARM_UP))
    pace = Pace(slice_statements=500, snapshot_seconds=60)
    debugger, terminal = debugger_for(analysis, tmp_path, pace, WARM_UP)
    running = debugger.resume()
    while str(WARM_UP + 200) not in terminal.output:
        next(running)
    finish(debugger.seek(0))
    assert finish(debugger.resume()).reason == "end"
    assert terminal.output == run_analysis(analysis, folder=tmp_path).stdout
    assert len(terminal.output) > 2 * WARM_UP
