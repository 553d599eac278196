"""Runs the program with a set of breakpoints, and reports their hits in order of time.

Each breakpoint's condition is compiled into the generated code as a probe: a test before its statement, which
calls back here when it holds. To judge a tick is to ask the breakpoints that apply there what comes of it.
A breakpoint is judged on arriving at its statement; a write, on arriving at the tick after its statement.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ellkit_runtime.debugging.breakpoints import Breakpoint, Hit
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.expressions import Expression
from ellkit_runtime.debugging.history import History
from ellkit_runtime.debugging.inspection import Inspection
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.debugging.write_tracker import WriteTracker
from ellkit_runtime.engine.regions import ANY_DEPTH, Instrumentation

#: Given a hit and the tick at which it was noticed. True ends the slice there.
OnHit = Callable[[Hit, int], bool]


class BreakpointRunner:
    def __init__(
        self,
        machine: ClockedMachine,
        history: History,
        inspection: Inspection,
        tracker: WriteTracker,
        breakpoints: Sequence[Breakpoint],
    ) -> None:
        self._machine = machine
        self._history = history
        self._inspection = inspection
        self._tracker = tracker
        self.breakpoints = breakpoints
        self._counted = [(each, each.hits) for each in breakpoints if each.hits]
        self._watches: dict[Watch, Expression | None] = {}
        self._at: dict[int, list[Breakpoint]] = defaultdict(list)
        for each in breakpoints:
            if watch := each.watch:
                # Where two share a watch, each write is judged in full.
                self._watches[watch] = None if watch in self._watches else each.conditions.get(watch.pc)
            for pc in each.pcs:
                self._at[pc].append(each)
            for condition in each.conditions.values():
                machine.namespace.update(condition.constants)
        self._probes = {
            pc: " or ".join(
                each.conditions[pc].quick_condition if each.conditions else "True" for each in here
            )
            for pc, here in self._at.items()
        }
        self._call_depth = ANY_DEPTH if any(each.on_call for each in breakpoints) else None
        self._judged = -1
        self._left_at: tuple[int, int] | None = None  # the revision and tick at which the last slice ended
        self._on_hit: OnHit = lambda hit, tick: False

    def advance(self, on_hit: OnHit, limit: int | None = None, floor: int = -1) -> None:
        """Run one slice, judging each tick after the present one, up to and including the one reached."""
        machine = self._machine
        self._on_hit, self._judged = on_hit, machine.tick
        machine.on_probe, machine.last_call = self._judge, None
        start, revision = machine.tick, self._history.revision
        rewrite = self._tracker.follow(self._watches, resuming=self._left_at == (revision, start))
        machine.instrument(Instrumentation(self._probes, rewrite, self._call_depth))
        try:
            self._history.advance(limit, floor)
        finally:
            for _, hits in self._counted:
                hits.through = self._history.clock
        if machine.tick > start:
            written, self._left_at = self._tracker.take(), (revision, machine.tick)
            self._report([each for each in self.breakpoints if each.watch in written], machine.tick)
            self._judge(machine.pc, machine.tick)
            self._repeat_hits_before_edit()

    def judge_start(self, on_hit: OnHit) -> None:
        """Judge the program's first statement, at which nothing arrives."""
        self._on_hit, self._judged = on_hit, -1
        self._judge(self._machine.pc, 0)
        self._repeat_hits_before_edit()
        for _, hits in self._counted:
            hits.through = 0

    def restart_counts(self) -> None:
        """Count hits from the program's first statement."""
        for _, hits in self._counted:
            hits.restart(-1)

    def prepare(self) -> Iterator[None]:
        """Bring the hit counts to the present tick, which may take a replay. Yields between slices."""
        now, oldest = self._machine.tick, self._history.oldest
        for each, hits in self._counted:
            if hits.through == now:
                continue
            alone = self._alone(each)
            if now < hits.origin or hits.through < oldest:
                # Before the moment at which it was set, a breakpoint counts from the start.
                hits.restart(oldest or -1)
            elif (
                hits.through > now
                and oldest <= max(hits.origin, 0)
                and now - hits.origin < hits.through - now
            ):
                hits.restart(hits.origin)
            if hits.through < now:
                yield from alone.sweep(hits.through, now, _ignore)
            else:
                count, through = hits.count, hits.through
                try:
                    yield from alone.sweep(now, through, _ignore)
                    count, through = count - (hits.count - count), now
                finally:  # a pause drops the sweep half way
                    hits.count, hits.through = count, through
            yield from self._history.seek(now)

    def prepare_edit(self) -> Iterator[None]:
        """Note which counts the present tick added to. A replay will see only the edited state here."""
        yield from self.prepare()
        now = self._machine.tick
        for each, hits in self._counted:
            count = hits.count
            if now > self._history.oldest or now == 0:
                yield from self._alone(each).sweep(now - 1, now, _ignore)
            earlier = {tick: hit for tick, hit in hits.before_edits.items() if tick < now}
            hits.before_edits = {**earlier, now: hits.count > count}
            hits.count = count

    def sweep(self, after: int, through: int, on_hit: OnHit) -> Iterator[None]:
        """Replay and judge the ticks after one, which may be -1, up to and including another."""
        yield from self._history.seek(max(after, 0))
        if after < 0:
            self.judge_start(on_hit)
        while self._machine.tick < through:
            self.advance(on_hit, through)
            yield

    def _alone(self, breakpoint: Breakpoint) -> "BreakpointRunner":
        return BreakpointRunner(self._machine, self._history, self._inspection, self._tracker, [breakpoint])

    def _repeat_hits_before_edit(self) -> None:
        """A hit that the user jumped away from still counts, but there is nothing left to stop at."""
        pc, tick = self._machine.pc, self._machine.tick
        for each, hits in self._counted:
            hit = hits.before_edits.get(tick) and each.count(self._inspection, pc)
            if hit and (each.watch or pc in each.pcs):
                self._on_hit(hit, tick)

    def _judge(self, pc: int, tick: int) -> bool:
        if tick <= self._judged or pc not in self._at:
            return False
        self._judged = tick
        called = self._machine.last_call == tick
        return self._report([each for each in self._at[pc] if called or not each.on_call], tick)

    def _report(self, reached: list[Breakpoint], tick: int) -> bool:
        halt = False
        for each in reached:
            if each.hits and tick in each.hits.before_edits:
                continue
            if hit := each.reach(self._inspection, self._machine.pc):
                halt |= self._on_hit(hit, tick)
        return halt


def _ignore(hit: Hit, tick: int) -> bool:
    return False
