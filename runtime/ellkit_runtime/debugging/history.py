"""Moves a run through time, within a budget of memory.

Snapshots of the state are taken as the program runs. Going back restores an earlier one and replays from
there to the wanted tick. A state that the user edited is a snapshot too, which every replay must adopt.
"""

import time
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.recording import Blocked, RecordedWorld
from ellkit_runtime.debugging.snapshots import Snapshot
from ellkit_runtime.engine.regions import Instrumentation
from ellkit_runtime.program import Fault

DEFAULT_MEGABYTES = 256
_MAX_SNAPSHOTS = 100
# Running gets some times as long as the last snapshot took, before the next is taken. Between these limits,
# it gets a share of the time for which it has gone on without rest.
_LEAST_RUN_TO_SNAPSHOT = 12
_MOST_RUN_TO_SNAPSHOT = 40
_SHARE_OF_RUNNING = 1 / 6
_NEARBY_STATEMENTS = 3000
# A replay that took this many times the least interval is worth even a costly snapshot at its end.
_SLOW_REPLAY = 3
# Shares of the budget: how far the record may grow between snapshots, how much snapshots may take before they
# are thinned, and how little is not worth the loss of any history.
_RECORD_GROWTH = 1 / 16
_SNAPSHOTS_SHARE = 1 / 4
_NEGLIGIBLE = 1 / 8
_TICK = attrgetter("tick")


class Pace(NamedTuple):
    budget: int = DEFAULT_MEGABYTES << 20  # bytes for snapshots and the record of effects
    slice_statements: int = 1 << 24  # the most to run without returning; an interrupt ends a slice sooner
    snapshot_seconds: float = 0.012  # the least running time between snapshots, which a step back replays


class History:
    def __init__(self, machine: ClockedMachine, world: RecordedWorld, pace: Pace) -> None:
        self._machine = machine
        self._world = world
        self._pace = pace
        self._snapshots: list[Snapshot] = []
        self._seconds_run = 0.0  # since the last snapshot
        self._seconds_without_rest = 0.0
        self._snapshot_cost = 0.0
        self._record_limit = 0.0  # the record can be cut only at a snapshot, so one is due at this size
        self._mid_statement = False
        #: How often the user has changed a value or jumped.
        self.edits = 0
        #: How often the state has changed other than by running.
        self.revision = 0
        #: The furthest tick that was reached.
        self.latest = machine.tick
        self._take_snapshot()

    @property
    def oldest(self) -> int:
        return self._snapshots[0].tick

    @property
    def snapshots(self) -> Sequence[Snapshot]:
        """In order of time. A replay starts at one, and must adopt each edited one that it comes to."""
        return self._snapshots

    @property
    def was_edited(self) -> bool:
        """Whether the program alone would run otherwise."""
        return self.edits > 0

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
            with self._world.batching():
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
        seconds = time.perf_counter() - started
        self._seconds_run += seconds
        self._seconds_without_rest += seconds
        self.latest = max(self.latest, machine.tick)
        if edit and machine.tick == edit.tick:
            self._restore(edit)
        elif self._index_after(machine.tick) > first_ahead:
            self._seconds_run = 0.0
        elif self._snapshot_is_due(halted) and not machine.finished:
            self._take_snapshot(compact=True)
        return halted

    def seek(self, tick: int) -> Iterator[None]:
        """Go to a tick between `oldest` and `latest`, heeding no breakpoint. Yields between slices."""
        machine, tick = self._machine, max(tick, self.oldest)
        self._start_towards(tick)
        # One step back is usually followed by another, which a snapshot close by makes instant.
        if tick - machine.tick > 2 * _NEARBY_STATEMENTS:
            yield from self._replay(tick - _NEARBY_STATEMENTS)
            least = self._pace.snapshot_seconds
            if self._seconds_run > min(self._snapshot_cost, _SLOW_REPLAY * least):
                self._take_snapshot()
        yield from self._replay(tick)

    def begin_running(self) -> None:
        """The user has told the program to go on, and now waits."""
        self._seconds_without_rest = 0.0

    def prepare_way_back(self) -> Iterator[None]:
        """At the end of a long wait, a little more is not felt. It makes even the first step back quick."""
        now, least = self._machine.tick, self._pace.snapshot_seconds
        is_slow = self._interval > _SLOW_REPLAY * least > 0
        # It takes a restore, the replay and a snapshot.
        seconds = self._seconds_run + 3 * self._snapshot_cost
        is_short = seconds < 2 * _SHARE_OF_RUNNING * self._seconds_without_rest
        if is_slow and is_short and now - _NEARBY_STATEMENTS > self.oldest:
            self._start_towards(now - _NEARBY_STATEMENTS)
            yield from self._replay(now - _NEARBY_STATEMENTS)
            self._take_snapshot()
            yield from self._replay(now)

    def mark_edit(self) -> None:
        """The user has changed the present state, so what followed it no longer holds."""
        tick = self.latest = self._machine.tick
        del self._snapshots[self._index_after(tick - 1) :]
        self._world.forget_future()
        self.edits += 1
        self.revision += 1
        self._take_snapshot(edited=True)

    def _snapshot_is_due(self, halted: bool) -> bool:
        """One at the very place of a stop would be no help in going back from there."""
        return self._seconds_run >= self._interval * (1 + halted) or self._world.size > self._record_limit

    @property
    def _interval(self) -> float:
        least, cost = self._pace.snapshot_seconds, self._snapshot_cost
        share = min(_SHARE_OF_RUNNING * self._seconds_without_rest, _MOST_RUN_TO_SNAPSHOT * cost)
        return max(least, _LEAST_RUN_TO_SNAPSHOT * cost, share) if least else 0.0

    def _start_towards(self, tick: int) -> None:
        nearest = self._snapshots[self._index_after(tick) - 1]
        if self._mid_statement or not nearest.tick <= self._machine.tick <= tick:
            self._restore(nearest)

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
        self.revision += 1
        self._mid_statement = False
        self._seconds_run = 0.0

    def _take_snapshot(self, *, edited: bool = False, compact: bool = False) -> None:
        now, started = self._machine.tick, time.perf_counter()
        if index := self._index_after(now):
            if self._snapshots[index - 1].tick == now:
                return
            self._thin(self._snapshots[index - 1].size)
        snapshot = Snapshot(self._machine, self._world, edited=edited, compact=compact)
        self._snapshots.insert(self._index_after(now), snapshot)
        growth = self._pace.budget * _RECORD_GROWTH
        self._thin(growth)
        # A replay never gives history up, since it may be on its way there.
        if now == self.latest:
            self._give_up_oldest(growth)
        self._record_limit = self._world.size + growth
        self._snapshot_cost = time.perf_counter() - started
        self._seconds_run = 0.0

    def _thin(self, room: float) -> None:
        """Make room by dropping snapshots that a replay can make again, which loses no history."""
        snapshots, budget, now = self._snapshots, self._pace.budget, self._machine.tick
        while True:
            size = self.size + room
            # Where the record takes most of the room, thinning would free little and make going back slow.
            bulky = size > budget and size - self._world.size > budget * _SNAPSHOTS_SHARE
            if not bulky and len(snapshots) <= _MAX_SNAPSHOTS:
                return
            spare = [i for i, each in enumerate(snapshots) if i and not each.edited and each.tick != now]
            if not spare:
                return
            del snapshots[min(spare, key=lambda index: self._usefulness(index, now))]

    def _give_up_oldest(self, room: float) -> None:
        """The newest snapshot always stays. If it is what fills the budget, so does the history before it."""
        snapshots, budget = self._snapshots, self._pace.budget
        while len(snapshots) > 1 and self.size + room > budget:
            if self.size - snapshots[-1].size <= budget * _NEGLIGIBLE:
                return
            del snapshots[0]
            self._world.forget_before(snapshots[0].bookmark)

    def _usefulness(self, index: int, now: int) -> float:
        """Gaps may grow in proportion to their distance from the present."""
        before, this, *after = self._snapshots[index - 1 : index + 2]
        gap = (after[0].tick if after else self.latest) - before.tick
        return gap / (abs(now - this.tick) + 1)
