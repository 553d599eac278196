import random

import pytest

from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.languages.lcl.depths import StackDepths
from ellkit_runtime.languages.lcl.steps import FlatProgram
from ellkit_runtime.program import Fault
from tests.conformance.generators.lcl import program
from tests.runtime.debugging.driving import debugger_for, finish
from tests.support.analysing import analyse


def depths_at_prints(text):
    flattened = FlatProgram(analyse("lcl", text).models[0].nodes)
    depths = StackDepths(flattened)
    return [
        depths.before(pc)
        for pc, step in enumerate(flattened.steps)
        if step.word.plain == "." and step.action == "builtin"
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 . .", [2, 1]),
        ("0 while dup 9 < do dup . 1 + end .", [2, 1]),
        ("0 while dup 9 < do dup . dup 1 + end .", [None, None]),
        ("1 !r1 if 2 else 3 end .", [2]),
        ("1 !r1 if 2 end .", [None]),
        ("fn f x do x x . end 7 8 f .", [1, 2]),
        ("inline two do 1 2 3 . end 5 two .", [3, None]),
    ],
)
def test_depths(text, expected):
    assert depths_at_prints(text) == expected


@pytest.mark.parametrize("seed", range(30))
def test_a_depth_that_is_known_is_the_one_in_the_run(seed, tmp_path):
    analysis = analyse("lcl", program(random.Random(seed)))
    debugger, _ = debugger_for(analysis, tmp_path, Pace())
    depths, machine = StackDepths(FlatProgram(analysis.models[0].nodes)), debugger.machine
    try:
        while not machine.finished and machine.tick < 1500:
            slot = debugger.inspector.scopes(machine.pc)[0].variables[0].place
            assert depths.before(machine.pc) in (None, len(machine.cells[slot].cell_contents))
            machine.step()
    except Fault:
        assert machine.tick


def test_hot_code_finds_its_values_after_a_jump_has_left_more_on_the_stack(tmp_path):
    analysis = analyse("lcl", "0 while dup 3 < do dup . 1 + end")
    debugger, terminal = debugger_for(analysis, tmp_path, Pace())
    while terminal.output != "0\n":
        finish(debugger.step(None))
    debugger.edit(lambda: setattr(debugger.machine, "pc", 0))
    finish(debugger.resume())
    assert terminal.output.split() == ["0", "0", "1", "2"]
