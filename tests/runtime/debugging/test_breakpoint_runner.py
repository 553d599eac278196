import random

import pytest

from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import VariablePath
from tests.runtime.debugging.driving import debugger_for, finish
from tests.support.analysing import analyse

COUNTING = "let|i|0;let|j|0;tag|top;add|i|1;add|j|1;less|i|30|top;skip;"


def hits_until(debugger, motion):
    ticks = []
    while finish(motion()).reason.endswith("breakpoint"):
        ticks.append(debugger.machine.tick)
    return ticks


def counted_breakpoint(debugger, pc, rules):
    debugger.set_breakpoints([Breakpoint(1, "breakpoint", rules, debugger.inspector, origin=-1, pcs=[pc])])
    finish(debugger.start(stop_on_entry=True))


def statements(debugger):
    return [pc for pc, each in enumerate(debugger.machine.program.instructions) if each.stop]


def variable(debugger, name):
    variables = debugger.inspector.variables(debugger.machine.pc_at(0))
    return VariablePath(0, next(each for each in variables if each.name == name))


def test_a_hit_that_was_jumped_away_from_counts_both_ways(tmp_path):
    debugger, _ = debugger_for(analyse("rlc", COUNTING), tmp_path, Pace())
    add_j, less = statements(debugger)[-3:-1]
    counted_breakpoint(debugger, add_j, Rules(hit_condition="5"))
    while (debugger.machine.pc, debugger.inspection.read(variable(debugger, "i"))) != (add_j, 2):
        finish(debugger.step(None))
    debugger.edit(lambda: setattr(debugger.machine, "pc", less))
    [fifth] = hits_until(debugger, debugger.resume)
    assert hits_until(debugger, debugger.reverse) == [fifth]
    assert finish(debugger.resume()).reason == "breakpoint"
    assert (debugger.machine.tick, debugger.inspection.read(variable(debugger, "i"))) == (fifth, 5)


@pytest.mark.parametrize("seed", range(40))
def test_hit_counts_agree_in_both_directions_after_any_edits(seed, tmp_path):
    chance = random.Random(seed)
    pace = Pace(slice_statements=chance.choice([3, 5000]), snapshot_seconds=chance.choice([0, 1]))
    debugger, _ = debugger_for(analyse("rlc", COUNTING), tmp_path, pace)
    loop = statements(debugger)[-4:-1]
    counted_breakpoint(debugger, chance.choice(loop), Rules(chance.choice(["", "j % 2 == 0"]), "% 3"))
    for _ in range(3):
        for _ in range(chance.randint(4, 9)):
            finish(debugger.step(None))
        finish(debugger.seek(debugger.machine.tick - chance.randrange(2)))
        for _ in range(chance.randint(1, 2)):
            if chance.random() < 0.5:
                debugger.edit(lambda: setattr(debugger.machine, "pc", chance.choice(loop)))
            else:
                debugger.edit(lambda: debugger.inspection.write(variable(debugger, "j"), chance.randrange(2)))
    edited = debugger.machine.tick
    live = hits_until(debugger, debugger.resume)
    backwards = hits_until(debugger, debugger.reverse)
    assert live
    assert live == [tick for tick in reversed(backwards) if tick > edited]
    assert hits_until(debugger, debugger.resume) == backwards[::-1]


@pytest.mark.parametrize(
    ("condition", "hits"),
    [("x == 0.3", 1), ("x <= 0.3", 4), ("x >= 0.8", 2), ("x != 0.3", 9), ("x > 0.3", 7)],
)
def test_a_condition_in_hot_code_allows_for_the_tolerance_of_ldpl(condition, hits, tmp_path):
    text = "DATA:\nx IS NUMBER\nPROCEDURE:\nWHILE x < 0.95 DO\nADD x AND 0.1 IN x\nREPEAT"
    debugger, _ = debugger_for(analyse("ldpl", text), tmp_path, Pace())
    counted_breakpoint(debugger, statements(debugger)[1], Rules(condition))
    assert len(hits_until(debugger, debugger.resume)) == hits


def test_a_condition_that_fails_on_infinity_says_so_in_hot_code_too(tmp_path):
    debugger, _ = debugger_for(analyse("l", "n := 1 n := n / 0 n := 2 n := 3"), tmp_path, Pace())
    counted_breakpoint(debugger, statements(debugger)[-2], Rules("n % 2 == 0"))
    assert "failed" in finish(debugger.resume()).text
