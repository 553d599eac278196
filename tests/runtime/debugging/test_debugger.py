import pytest

from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.machine import WARM_UP
from tests.runtime.debugging.driving import debugger_for, finish, state
from tests.support.analysing import analyse
from tests.support.cases import RUNNABLE, analyse_path


@pytest.mark.parametrize("slices", range(1, 60, 7))
def test_a_pause_while_going_back_skips_no_breakpoint(slices, tmp_path):
    text = "let|i|0;tag|t;add|i|1;less|i|100|t;skip;"
    pace = Pace(slice_statements=3, snapshot_seconds=1)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    for _ in range(190):
        finish(debugger.step(None))
    rules = Rules(condition="i == 90")
    debugger.set_breakpoints([Breakpoint(1, "breakpoint", rules, debugger.inspector, origin=-1, pcs=[0])])
    motion = debugger.reverse()
    for _ in range(slices):
        next(motion)
    motion.close()
    assert finish(debugger.pause()).reason == "pause"
    assert (finish(debugger.reverse()).reason, debugger.machine.tick) == ("breakpoint", 180)


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_from_the_end_of_any_program_one_can_look_go_back_and_jump(case, tmp_path):
    analysis = analyse_path(case.language, case.write(tmp_path))
    debugger, terminal = debugger_for(analysis, tmp_path, Pace(), WARM_UP, case.stdin)
    machine = debugger.machine
    assert finish(debugger.resume()).reason in ("end", "exception")
    if machine.finished and machine.tick:
        debugger.find_final_statement()
        end = machine.tick, state(debugger), terminal.output
        shown = debugger.entry_at(debugger.depth).location
        finish(debugger.step_back(over=True))
        before = debugger.entry_at(debugger.depth).location
        assert before.span.start <= shown.span.start and shown.span.end <= before.span.end
        assert finish(debugger.resume()).reason == "end"
        assert (machine.tick, state(debugger), terminal.output) == end
        target = max(filter(debugger.can_jump, range(len(machine.program.instructions))))
        debugger.edit(lambda: setattr(machine, "pc", target))
        assert finish(debugger.step(None)).reason in ("step", "end", "exception")
    debugger.world.close()
