"""Walks programs forwards and backwards at random, and compares each tick with a straight run."""

import importlib
import random

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import Place
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.values import ContainerType
from tests.support.analysing import analyse
from tests.support.cases import RUNNABLE, analyse_path
from tests.support.running import ScriptedTerminal

MOST_TICKS = 600


def finish(motion):
    try:
        while True:
            next(motion)
    except StopIteration as end:
        return end.value


def debugger_for(analysis, folder, pace, warm_up=0, stdin=""):
    terminal = ScriptedTerminal(stdin)
    return Debugger(analysis, RecordedWorld(terminal, (), str(folder), 1), print, pace, warm_up), terminal


def contents(type_, value):
    if value is None or not isinstance(type_, ContainerType):
        return repr(value)
    return [
        (label, contents(type_.element, type_.get(value, key))) for label, key in type_.entries(value, 0, 99)
    ]


def state(debugger):
    """All that a user can see of the innermost frames."""
    machine = debugger.machine
    frames = [
        (
            machine.pc_at(depth),
            variable.name,
            contents(variable.type, debugger.inspection.read(Place(depth, variable))),
        )
        for depth in range(max(debugger.depth - 2, 0), debugger.depth + 1)
        for scope in debugger.inspector.scopes(machine.pc_at(depth))
        for variable in scope.variables
    ]
    return machine.pc, debugger.depth, frames


def walk(analysis, folder, seed, stdin=""):
    chance = random.Random(seed)
    pace = Pace(slice_statements=chance.choice([3, 40, 5000]), snapshot_seconds=chance.choice([0, 0, 1]))
    debugger, terminal = debugger_for(analysis, folder, pace, chance.choice([0, 2]), stdin)
    if debugger.machine.finished:
        return
    states = [state(debugger)]
    while len(states) < MOST_TICKS and finish(debugger.step(None)).reason == "step":
        states.append(state(debugger))
    effects = list(terminal.written), list(terminal.effects)
    last = len(states) - 1
    debugger.fault = None
    finish(debugger.history.seek(last))

    probed = chance.choice(states)[0]
    every = chance.choice([1, 2, 3])
    rules = Rules(hit_condition=f"% {every}")
    hits = [tick for tick, (pc, _, _) in enumerate(states) if pc == probed][every - 1 :: every]
    debugger.set_breakpoints(
        [Breakpoint(1, "breakpoint", rules, debugger.inspector, origin=-1, pcs=[probed])]
    )
    for _ in range(40):
        now, depth = debugger.machine.tick, debugger.depth
        past, future = range(now - 1, -1, -1), range(now + 1, last + 1)
        somewhere = chance.randint(0, last)
        motion, expected = chance.choice(
            [
                (debugger.history.seek(somewhere), [somewhere]),
                (debugger.step(None), future),
                (debugger.step(depth), [t for t in future if states[t][1] <= depth or t in hits]),
                (debugger.resume(), [t for t in future if t in hits]),
                (debugger.step_back(over=False), [*past, 0]),
                (
                    debugger.step_back(over=True),
                    [t for t in past if states[t][1] <= depth or t in hits] + [0],
                ),
                (debugger.reverse(), [t for t in past if t in hits] + [0]),
            ]
        )
        if expected:
            finish(motion)
            assert (debugger.machine.tick, state(debugger)) == (expected[0], states[expected[0]])
    assert (terminal.written, terminal.effects) == effects
    debugger.world.close()


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_conformance_programs(case, tmp_path):
    walk(analyse_path(case.language, case.write(tmp_path)), tmp_path, str(case), case.stdin)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("language", languages())
def test_generated_programs(language, seed, tmp_path):
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    walk(analyse(language, generator.program(random.Random(seed))), tmp_path, seed)


def test_history_stays_within_its_budget_and_still_goes_back(tmp_path):
    text = "arr|a|5000;let|i|0;let|n|0;tag|t;random|a.i;add|n|1;set|i|n;mod|i|5000;less|n|60000|t;break;"
    pace = Pace(budget=1 << 20, slice_statements=2000, snapshot_seconds=0)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    sizes = [debugger.history.size for _ in debugger.resume()]
    assert pace.budget / 2 < max(sizes) <= pace.budget
    finish(debugger.step_back(over=False))
    latest = debugger.machine.tick, state(debugger)
    assert finish(debugger.reverse()).reason == "start of history"
    assert 0 < debugger.machine.tick < latest[0] - 10_000
    finish(debugger.history.seek(latest[0]))
    assert state(debugger) == latest[1]
