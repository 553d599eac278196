import gc
from itertools import count
from types import SimpleNamespace

import pytest

from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.recording import Blocked
from ellkit_runtime.debugging.snapshots import Snapshot
from tests.runtime.debugging.driving import debugger_for, finish, state
from tests.support.analysing import analyse


def test_a_wait_that_is_given_up_leaves_no_garbage(tmp_path):
    def give_up():
        raise Blocked

    debugger, terminal = debugger_for(analyse("rlc", "let|i|0;input|i;"), tmp_path, Pace())
    terminal.read = give_up
    motion = debugger.resume()
    next(motion)
    gc.collect()
    next(motion)
    assert gc.collect() == 0


def test_the_record_is_cut_however_rare_snapshots_are(tmp_path):
    text = "let|i|0;let|n|0;tag|t;random|i;add|n|1;less|n|60000|t;"
    pace = Pace(budget=1 << 20, slice_statements=2000, snapshot_seconds=1000)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    assert max(debugger.history.size for _ in debugger.resume()) < pace.budget * 1.1


def test_a_full_record_costs_no_recent_snapshots(tmp_path):
    text = "let|i|0;let|n|0;tag|t;random|i;add|n|1;less|n|100000|t;break;"
    pace = Pace(budget=2 << 20, slice_statements=2000, snapshot_seconds=0)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    finish(debugger.resume())
    history = debugger.history
    history._pace = pace._replace(budget=history.size - 50_000, slice_statements=100)
    finish(history.seek(history.latest - 1))
    middle = (history.oldest + history.latest) // 2
    assert history.oldest < history.snapshot_before(middle)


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


@pytest.mark.parametrize("length", [14_000, 20_000, 60_000])
def test_a_large_state_costs_no_history_that_takes_no_room(length, tmp_path):
    text = f"""DATA:
        l IS LIST OF NUMBER
        i IS NUMBER
        PROCEDURE:
        FOR i FROM 0 TO {length} STEP 1 DO
        PUSH i TO l
        REPEAT"""
    pace = Pace(budget=1 << 20, slice_statements=2000, snapshot_seconds=0)
    debugger, _ = debugger_for(analyse("ldpl", text), tmp_path, pace)
    history = debugger.history
    largest = max(history.size for _ in debugger.resume())
    assert history.oldest == 0
    assert largest < max(pace.budget, 1.1 * Snapshot(debugger.machine, debugger.world).size)
    assert history.latest - history.snapshot_before(history.latest) < 3000


def test_only_the_first_step_back_replays_far_however_costly_snapshots_are(tmp_path):
    analysis = analyse("rlc", "let|i|0;tag|t;add|i|1;less|i|50000|t;")
    debugger, _ = debugger_for(analysis, tmp_path, Pace(snapshot_seconds=1e-9))
    history = debugger.history
    history._snapshot_cost = 1000
    finish(debugger.resume())
    finish(debugger.step_back(over=False))
    assert history.clock - history.snapshot_before(history.clock) < 4000


@pytest.fixture
def long_run(tmp_path, monkeypatch):
    """A debugger for which each slice takes a second, with a breakpoint after a loop that prints."""
    monkeypatch.setattr(
        "ellkit_runtime.debugging.history.time", SimpleNamespace(perf_counter=count().__next__)
    )
    analysis = analyse("rlc", "let|i|0;tag|t;add|i|1;print|i;less|i|40000|t;add|i|7;")
    debugger, terminal = debugger_for(analysis, tmp_path, Pace(slice_statements=1000))
    last = max(pc for pc, each in enumerate(debugger.machine.program.instructions) if each.stop)
    debugger.set_breakpoints(
        [Breakpoint(1, "breakpoint", Rules(), debugger.inspector, origin=-1, pcs=[last])]
    )
    return debugger, terminal


def test_after_a_long_run_the_way_back_is_ready_when_the_stop_is_reported(long_run):
    debugger, terminal = long_run
    assert finish(debugger.resume()).reason == "breakpoint"
    history = debugger.history
    assert (history.clock, history.clock - history.snapshot_before(history.clock)) == (120_000, 3000)
    assert terminal.output.replace("\n", "") == "".join(map(str, range(1, 40_001)))
    assert finish(debugger.resume()).reason == "end"


def test_a_pause_while_the_way_back_is_prepared_rests_at_the_breakpoint(long_run):
    debugger, _ = long_run
    running = debugger.resume()
    while debugger.machine.tick == debugger.history.latest:
        next(running)
    assert debugger.progress == 120_000
    finish(debugger.pause())
    assert debugger.machine.tick == 120_000
