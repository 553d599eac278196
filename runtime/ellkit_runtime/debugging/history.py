"""Moves a run through time. Going back is: restore an earlier snapshot, then replay up to the tick."""

import time
from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.recording import Blocked, RecordedWorld
from ellkit_runtime.debugging.snapshots import Snapshot
from ellkit_runtime.engine.regions import Instrumentation
from ellkit_runtime.program import Fault

DEFAULT_MEGABYTES = 256
_MAX_SNAPSHOTS = 100
# Running gets this many times as long as the last snapshot took, before the next is taken.
_RUN_TO_SNAPSHOT_RATIO = 10
_NEARBY_STATEMENTS = 3000
_TICK = attrgetter("tick")


class Pace(NamedTuple):
    budget: int = DEFAULT_MEGABYTES << 20  # bytes for snapshots and the record of effects
    slice_statements: int = 1 << 24  # the most to run without returning; an interrupt ends a slice sooner
    snapshot_seconds: float = (
        0.008  # the least running time between snapshots, and so the cost of a step back
    )


class History:
    def __init__(self, machine: ClockedMachine, world: RecordedWorld, pace: Pace) -> None:
        self._machine = machine
        self._world = world
        self._pace = pace
        self._snapshots: list[Snapshot] = []
        self._seconds_run = 0.0
        self._snapshot_cost = 0.0
        self._record_limit = 0  # the record can be cut only at a snapshot, so one is due at this size
        self._mid_statement = False
        #: The furthest tick that was reached.
        self.latest = machine.tick
        self._take_snapshot()

    @property
    def oldest(self) -> int:
        return self._snapshots[0].tick

    @property
    def clock(self) -> int:
        """The last tick that was arrived at. After a Fault the machine's own is one further."""
        return self._machine.tick - self._mid_statement

    @property
    def size(self) -> int:
        return self._world.size + sum(snapshot.size for snapshot in self._snapshots)

    def snapshot_before(self, tick: int) -> int:
        """The latest tick below this one from which a replay can start."""
        return self._snapshots[max(self._index_after(tick - 1) - 1, 0)].tick

    def advance(self, limit: int | None = None, floor: int = -1) -> bool:
        """Run one slice, as `ClockedMachine.advance` does. A wait that is given up ends the slice too."""
        machine = self._machine
        first_ahead = self._index_after(machine.tick)
        edit = next((snapshot for snapshot in self._snapshots[first_ahead:] if snapshot.edited), None)
        if edit and (limit is None or edit.tick < limit):
            limit = edit.tick
        started = time.perf_counter()
        try:
            halted = machine.advance(self._pace.slice_statements, limit, floor)
        except (Blocked, Fault) as error:
            self._mid_statement = True
            self.latest = max(self.latest, machine.tick - 1)
            if isinstance(error, Fault):
                raise
            error.__traceback__ = None  # it is part of a cycle, and the adapter collects no garbage
            for _ in self.seek(machine.tick - 1):
                pass
            return False
        self._seconds_run += time.perf_counter() - started
        self.latest = max(self.latest, machine.tick)
        if edit and machine.tick == edit.tick:
            self._restore(edit)
        elif self._index_after(machine.tick) > first_ahead:
            self._seconds_run = 0.0
        elif self._snapshot_is_due and not machine.finished:
            self._take_snapshot()
        return halted

    def seek(self, tick: int) -> Iterator[None]:
        """Go to a tick between `oldest` and `latest`, heeding no breakpoint. Yields between slices."""
        machine, tick = self._machine, max(tick, self.oldest)
        nearest = self._snapshots[self._index_after(tick) - 1]
        if self._mid_statement or not nearest.tick <= machine.tick <= tick:
            self._restore(nearest)
        # One step back is usually followed by another, which a snapshot close by makes instant.
        if tick - machine.tick > 2 * _NEARBY_STATEMENTS and self._interval == self._pace.snapshot_seconds:
            yield from self._replay(tick - _NEARBY_STATEMENTS)
            self._take_snapshot()
        yield from self._replay(tick)

    def mark_edit(self) -> None:
        """The user has changed the present state, so what followed it no longer holds."""
        tick = self.latest = self._machine.tick
        del self._snapshots[self._index_after(tick - 1) :]
        self._world.forget_future()
        self._take_snapshot(edited=True)

    @property
    def _snapshot_is_due(self) -> bool:
        return self._seconds_run >= self._interval or self._world.size > self._record_limit

    @property
    def _interval(self) -> float:
        least = self._pace.snapshot_seconds
        return max(least, _RUN_TO_SNAPSHOT_RATIO * self._snapshot_cost) if least else 0.0

    def _replay(self, tick: int) -> Iterator[None]:
        while self._machine.tick < tick:
            self._machine.instrument(Instrumentation())
            self.advance(tick)
            if self._machine.tick < tick:
                yield

    def _index_after(self, tick: int) -> int:
        return bisect_right(self._snapshots, tick, key=_TICK)

    def _restore(self, snapshot: Snapshot) -> None:
        snapshot.restore(self._machine, self._world)
        self._mid_statement = False
        self._seconds_run = 0.0

    def _take_snapshot(self, *, edited: bool = False) -> None:
        index = self._index_after(self._machine.tick)
        if index and self._snapshots[index - 1].tick == self._machine.tick:
            return
        started = time.perf_counter()
        self._snapshots.insert(index, Snapshot(self._machine, self._world, edited=edited))
        self._snapshot_cost = time.perf_counter() - started
        self._keep_within_budget()
        self._record_limit = self._world.size + self._pace.budget // 16
        self._seconds_run = 0.0

    def _keep_within_budget(self) -> None:
        """Thin the snapshots first; give up the oldest history only if that is not enough.

        A replay never gives history up, since it may be on its way there. One snapshot always stays.
        """
        snapshots, budget, now = self._snapshots, self._pace.budget, self._machine.tick
        at_present = now == self.latest
        # Leave room for the next snapshot, which exists before any other is dropped.
        while len(snapshots) > _MAX_SNAPSHOTS or self.size + snapshots[-1].size > budget:
            spare = [i for i in range(1, len(snapshots) - 1) if not snapshots[i].edited]
            # Where the record takes most of the room, thinning would free little and make going back slow.
            bulky = self.size - self._world.size + snapshots[-1].size > budget / 4
            if spare and (bulky or len(snapshots) > _MAX_SNAPSHOTS):
                del snapshots[min(spare, key=lambda index: self._usefulness(index, now))]
            elif at_present and len(snapshots) > 1 and self.size + snapshots[-1].size > budget:
                del snapshots[0]
                self._world.forget_before(snapshots[0].bookmark)
            else:
                break

    def _usefulness(self, index: int, now: int) -> float:
        """Gaps may grow in proportion to their distance from the present."""
        before, this, after = self._snapshots[index - 1 : index + 2]
        return (after.tick - before.tick) / (abs(now - this.tick) + 1)
