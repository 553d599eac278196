"""Finds where a run is, in terms that outlast an edit, and takes a run of the edited program there.

A place is a statement and the number of the pass over it. If that statement was deleted, the place is just
after the last one that ran before it and is still there.
"""

import math
import sys
from collections.abc import Generator, Iterator
from itertools import count
from typing import NamedTuple

from ellkit_grammar.text import Location
from ellkit_runtime.debugging.correspondence import Correspondence
from ellkit_runtime.debugging.debugger import Debugger, Motion, Stop
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.rerun import RerunWorld
from ellkit_runtime.engine.regions import Instrumentation
from ellkit_runtime.program import Fault

# The edited program may run so many times as long as the old one did, and this much more, to get there.
_PATIENCE_FACTOR = 4
_PATIENCE_TICKS = 10_000_000
_FIRST_STRETCH = 64
# For a run that nothing interrupts, and that must keep its start.
_COUNTING = Pace(budget=sys.maxsize, slice_statements=1 << 18, snapshot_seconds=math.inf)
_MISSED = "The edited program does not come to the place where the run was"


class Destination(NamedTuple):
    """A pass over the statement at `pcs`, or with `beyond` what follows it. Without `pcs`, the start."""

    pcs: tuple[int, ...] = ()
    passes_before: int = 0
    beyond: bool = False


def obstacle_to_rerun(debugger: Debugger) -> str:
    """Why the run cannot be repeated from its start, if it cannot."""
    if debugger.world.is_whole and not (debugger.history.oldest and debugger.history.was_edited):
        return ""
    return "the start of this run is no longer kept; restart, perhaps with more `historyMegabytes`"


def successor_world(old: Debugger) -> RerunWorld:
    return RerunWorld.after(old.world, old.history.latest * _PATIENCE_FACTOR + _PATIENCE_TICKS)


def find_destination(old: Debugger, matching: Correspondence) -> Generator[None, None, Destination]:
    """This replays the old run. If it is dropped half way, `pause` brings that back to where it was."""
    old.hold_place()
    yield from old.leave_fault(to_its_start=True)
    now = old.hold_place()
    if old.history.oldest:
        # The snapshots of the start are gone, but the record is whole. What this run prints is never shown.
        old = Debugger(old.analysis, RerunWorld.after(old.world, sys.maxsize), print, _COUNTING)
    yield from old.history.seek(now)
    tick = now if matching.counterpart(_location(old)) else (yield from _latest_survivor(old, matching))
    if tick is None:
        return Destination()
    yield from old.history.seek(tick)
    source, span = location = _location(old)
    here, there = old.stops.nearest(source, span.start, exact=True), matching.counterpart(location)
    assert here and there
    yield from old.history.seek(0)
    passes = count()
    yield from _run_passes(old, here.pcs, passes, tick)
    return Destination(there.pcs, next(passes), beyond=tick < now)


def catch_up(new: Debugger, destination: Destination | None) -> Motion:
    """Run to the destination, or to the end if there is none. The debugger must have no breakpoints."""
    arrived = destination == Destination() and not new.machine.finished
    if destination and destination.pcs:
        passes, limit = iter(range(destination.passes_before)), new.world.horizon(0)
        assert limit is not None
        try:
            arrived = yield from _run_passes(new, destination.pcs, passes, limit)
        except Fault:
            yield from new.history.seek(new.history.clock)  # It will fail again below, to be reported.
    if destination and arrived:
        stop = (yield from new.step(None)) if destination.beyond else Stop("step")
        return Stop("reload") if stop.reason == "step" else stop
    stop = yield from new.resume()
    if stop.reason == "end" and not new.machine.finished:
        return Stop("reload", text=f"{_MISSED} within {new.machine.tick:,} statements, so it is paused here.")
    return stop._replace(text=f"{_MISSED}; it has ended.") if stop.reason == "end" and destination else stop


def _location(debugger: Debugger) -> Location:
    return debugger.machine.program.instructions[debugger.machine.pc].location


def _run_passes(
    debugger: Debugger, pcs: tuple[int, ...], passes: Iterator[int], limit: int
) -> Generator[None, None, bool]:
    """Run to the tick `limit`, taking an item for each pass over the statement. True if they run out first.

    A breakpoint with a hit count would call back on every pass, and a paused loop may have made millions.
    """
    machine, world = debugger.machine, debugger.world
    machine.namespace["passes_left"] = passes
    while machine.tick < limit and not machine.finished and not world.departure:
        machine.on_probe = lambda pc, tick: next(passes, None) is None
        machine.instrument(Instrumentation(dict.fromkeys(pcs, "next(passes_left, None) is None")))
        if debugger.history.advance(limit):
            return True
        yield
    return False


def _latest_survivor(old: Debugger, matching: Correspondence) -> Generator[None, None, int | None]:
    """The latest tick before the present one whose statement the edited program has too."""
    machine, end, stretch = old.machine, old.machine.tick, _FIRST_STRETCH
    stops = (pc for pc, each in enumerate(machine.program.instructions) if each.stop)
    kept = [pc for pc in stops if matching.counterpart(machine.program.instructions[pc].location)]
    found: list[int] = []

    def note(pc: int, tick: int) -> bool:
        found[:] = [tick]
        return False

    while end > 0 and not found:
        start = max(end - stretch, 0)
        yield from old.history.seek(start)
        while machine.tick < end:
            machine.on_probe = note
            machine.instrument(Instrumentation(dict.fromkeys(kept, "True")))
            old.history.advance(end)
            yield
        end, stretch = start, 4 * stretch
    return max(found, default=None)
