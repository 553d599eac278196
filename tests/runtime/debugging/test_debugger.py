import pytest

from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from tests.runtime.debugging.driving import debugger_for, finish
from tests.support.analysing import analyse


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
