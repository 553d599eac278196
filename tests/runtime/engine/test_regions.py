import random

import pytest

from ellkit_runtime.builder import Builder
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.engine.regions import Instrumentation, RegionWriter, loop_ends
from ellkit_runtime.launching import lower
from ellkit_runtime.machine import WARM_UP, Machine
from ellkit_runtime.program import Call, Fault, Jump, Label, Procedure, Shortcut
from ellkit_runtime.world import World
from tests.benchmarks.shapes import tags_in_a_ring
from tests.runtime.toy import HERE, factorials, tangle
from tests.support.analysing import analyse
from tests.support.running import MODES, ScriptedTerminal


def state(machine):
    log, *rest = (cell.cell_contents for cell in machine.cells.values())
    return machine.pc, len(log), log[-1:], rest, list(machine.frames)


def stepped_states(seed):
    machine = ClockedMachine(tangle(random.Random(seed)))
    states = [state(machine)]
    while not machine.finished:
        machine.step()
        states.append(state(machine))
        assert machine.tick == len(states) - 1
    return states


@pytest.mark.parametrize("mode", MODES)
def test_calls_restore_slots_and_python_errors_are_explained(mode):
    terminal = ScriptedTerminal()
    _, run = mode(factorials(World(terminal), 4))
    with pytest.raises(Fault, match="-1 cannot be divided by zero"):
        run()
    assert terminal.output == "4 16 50 100 100 "


@pytest.mark.parametrize("seed", range(240))
def test_any_shape_of_jumps_runs_as_single_steps_do(seed):
    states = stepped_states(seed)
    warm_up = (0, 1, 2, 0, 9, WARM_UP)[seed % 6]
    plain = Machine(tangle(random.Random(seed)), warm_up)
    plain.run()
    assert state(plain) == states[-1]

    chance = random.Random(seed)
    clocked = ClockedMachine(tangle(chance), warm_up)
    probed = {pc for pc, instruction in enumerate(clocked.program.instructions) if instruction.stop}
    probed = set(chance.sample(sorted(probed), chance.choice([0, 2])))
    asked = []
    clocked.on_probe = lambda pc, tick: asked.append((tick, pc))
    clocked.instrument(Instrumentation(dict.fromkeys(probed, "True")))
    while not clocked.finished:
        limit = chance.choice([None, None, clocked.tick + chance.randint(1, 900)])
        start, floor = clocked.tick, chance.choice([-1, len(clocked.frames) - chance.randint(1, 3)])
        clocked.advance(chance.randint(1, 300), limit, floor)
        assert all(len(frames) > floor for *_, frames in states[start : clocked.tick])
        assert state(clocked) == states[clocked.tick]
        assert limit is None or clocked.tick <= limit
    assert asked == [(tick, pc) for tick, (pc, *_) in enumerate(states) if pc in probed]


@pytest.mark.parametrize("floor", [0, 7, 30])
def test_a_recursion_that_unwinds_stops_at_the_floor(floor):
    machine = ClockedMachine(factorials(World(ScriptedTerminal()), 40), warm_up=0)
    while len(machine.frames) < 41:
        machine.step()
    machine.settle = lambda: None
    machine.advance(1000, floor=floor)
    assert len(machine.frames) == floor


def test_compiling_grows_no_faster_than_the_hot_code():
    def compiled(tags):
        analysis = analyse("rlc", tags_in_a_ring(tags, 30 * tags))
        machine, weights = Machine(lower(analysis, World(ScriptedTerminal())), warm_up=10), []
        function = machine._function
        machine._function = lambda region, *rest: weights.append(region.weight) or function(region, *rest)
        machine.run()
        return sum(weights)

    assert 0 < compiled(200) < 15 * compiled(20)


def test_regions_that_were_cut_short_are_compiled_in_full_in_the_end():
    def waiting(jumps):
        machine = Machine(lower(analyse("rlc", tags_in_a_ring(10, jumps)), World(ScriptedTerminal())), 2)
        machine.run()
        return len(machine._overlap.waiting)

    assert waiting(20_000) < waiting(300) / 2


def test_a_failing_shortcut_falls_back_to_the_plain_instructions():
    builder = Builder()
    n, total = builder.slot(5), builder.slot(0)
    head = builder.place(Label())
    builder.statement(HERE, f"{n} -= 1")
    builder.statement(HERE, f"{total} += 12 // {n}", Jump(head), explain=builder.constant("zero"))
    builder.shortcuts[0] = Shortcut(2, f"{total} += 12 // ({n} - 1)\n{n} -= 1", Jump(head))
    machine = ClockedMachine(builder.finish(inspector=None), warm_up=0)
    with pytest.raises(Fault, match="zero"):
        machine.advance(1000)
    assert (machine.pc, machine.tick, machine.cells[total].cell_contents) == (1, 10, 25)


def test_loops_nest_deeper_than_python_allows():
    builder = Builder()
    passes = builder.slot(0)
    heads = []
    for _ in range(300):
        heads.append(builder.place(Label()))
        builder.statement(HERE, f"{passes} += 1")
    for head in reversed(heads):
        builder.statement(HERE, transfer=Jump(head, f"{passes} < 1000"))
    machine = Machine(builder.finish(inspector=None), warm_up=0)
    machine.run()
    assert machine.cells[passes].cell_contents == 1000


@pytest.mark.parametrize("mode", MODES)
def test_a_failure_inside_inlined_calls_shows_their_frames(mode):
    builder = Builder()
    n = builder.slot(3)
    down = Procedure("down", Label(), (n,))
    builder.place(down.entry)
    builder.statement(HERE, f"1 // {n}", Call(down, ((n, f"{n} - 1"),)), explain=f"str({n})")
    machine, run = mode(builder.finish(inspector=None))
    with pytest.raises(Fault, match="0"):
        run()
    assert (machine.frames, machine.cells[n].cell_contents) == ([(1, 3), (1, 2), (1, 1)], 0)


@pytest.mark.parametrize("limit", range(20, 26))
@pytest.mark.parametrize("mode", MODES)
def test_the_limit_on_calls_is_exact(mode, limit):
    builder = Builder()
    again = Procedure("again", builder.place(Label()))
    builder.statement(HERE, transfer=Call(again))
    machine, run = mode(builder.finish(inspector=None, call_limit=limit))
    with pytest.raises(Fault, match="nested"):
        run()
    assert len(machine.frames) == limit


def hot_lines(language, text, probes):
    program = lower(analyse(language, text), World(ScriptedTerminal()))
    return RegionWriter(program, loop_ends(program), Instrumentation(probes)).hot(0).lines


def test_only_a_breakpoint_inside_a_loop_keeps_its_passes_from_sharing_the_count():
    def copies(probes):
        return sum(
            "% 7" in line for line in hot_lines("rlc", "let|i|0;tag|t;mod|i|7;less|i|9|t;print|i;", probes)
        )

    assert copies({2: "True"}) == copies({}) > copies({1: "True"}) == 1


def test_words_stay_fused_up_to_a_breakpoint():
    assert not any("pop" in line for line in hot_lines("lcl", "1 2 + 3 + dup", {5: "True"}))


def test_fused_words_that_fail_are_redone_only_up_to_the_breakpoint():
    # Fused code does not wrap an address, so this one is out of range there.
    text = "-9223372036854775808 @r1 0 if end !r1 !r1 + mem + ! 1 + ."
    program = lower(analyse("lcl", text), World(ScriptedTerminal()))
    machine, printing = ClockedMachine(program, warm_up=0), len(program.instructions) - 2
    machine.on_probe = lambda pc, tick: True
    machine.instrument(Instrumentation({printing: "True"}))
    assert machine.advance(1000)
    assert machine.pc == printing
