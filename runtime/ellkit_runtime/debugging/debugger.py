"""The ways to move through a run, forwards and backwards.

Each is a generator that yields between slices of running, so that its caller can attend to requests, and
returns why it stopped. To pause, drop the generator and run `pause`.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, NamedTuple

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.text import Location, Span
from ellkit_runtime.debugging.breakpoint_runner import BreakpointRunner
from ellkit_runtime.debugging.breakpoints import Breakpoint, Hit
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.history import History, Pace
from ellkit_runtime.debugging.inspection import Inspection
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.debugging.stops import StopIndex
from ellkit_runtime.debugging.write_tracker import WriteTracker
from ellkit_runtime.engine.regions import Instrumentation
from ellkit_runtime.launching import lower
from ellkit_runtime.machine import WARM_UP, StackEntry
from ellkit_runtime.program import Fault

_LOGS_KEPT_IN_REVERSE = 1000


class Stop(NamedTuple):
    """`reason` is a kind of breakpoint, "step", "entry", "goto", "pause", "exception", "end",
    "start of history", "reload" or "departure".
    """

    reason: str
    breakpoints: tuple[int, ...] = ()
    text: str = ""


Motion = Generator[None, None, Stop]


class Debugger:
    def __init__(
        self,
        analysis: Analysis,
        world: RecordedWorld,
        log: Callable[[str], None],
        pace: Pace,
        warm_up: int = WARM_UP,
    ) -> None:
        self.analysis = analysis
        self.world = world
        self.machine = ClockedMachine(lower(analysis, world), warm_up)
        #: The runtime error at which the machine rests, if it does.
        self.fault: Fault | None = None
        #: The status with which the run ended at its latest tick, if it did.
        self.status: int | None = None
        self.machine.settle()
        self.inspector = self.machine.program.inspector()
        self.inspection = Inspection(self.machine)
        self.stops = StopIndex(self.machine.program)
        self.history = History(self.machine, world, pace)
        self._log = log
        # A search of the past roams through time. This is the tick that the user's motion has really got to.
        self._progress: int | None = None
        self.fails_at_latest = False
        self._tracker = WriteTracker(self.machine, self.inspection)
        self.set_breakpoints([])

    @property
    def depth(self) -> int:
        return len(self.machine.frames)

    @property
    def progress(self) -> int:
        """The tick that a motion which is under way has got to."""
        return self.history.clock if self._progress is None else self._progress

    @property
    def is_at_horizon(self) -> bool:
        """Whether the run goes no further although the program would, as where a recording was cut off."""
        horizon = self.world.horizon(self.history.latest)
        return horizon is not None and self.machine.tick >= max(horizon, self.history.latest)

    def entry_at(self, depth: int) -> StackEntry:
        if self.machine.finished and not self.machine.tick:  # the program has no statement to show
            return StackEntry("main", Location(self.analysis.main.source, Span(0, 0)))
        return self.machine.entry_at(depth)

    def find_final_statement(self) -> None:
        """At the end, put the innermost frame on the statement that it ran last, by a short replay."""
        machine, end, depth = self.machine, self.machine.tick, self.depth
        if machine.finished and end and machine.final_pc is None:
            complete(self.history.seek(end - 1))
            machine.final_pc = machine.pc_at(min(depth, self.depth))
            complete(self.history.seek(end))

    def set_breakpoints(self, breakpoints: Sequence[Breakpoint]) -> None:
        self._runner = BreakpointRunner(
            self.machine, self.history, self.inspection, self._tracker, breakpoints
        )

    def start(self, *, stop_on_entry: bool) -> Motion:
        hits: list[Hit] = []
        if self.machine.finished:
            return self._end()
        self._runner.judge_start(lambda hit, tick: self._collect(hit, hits))
        if stop_on_entry:
            return Stop("entry")
        return _stop_for(hits) if hits else (yield from self.resume())

    def pause(self) -> Motion:
        """Rest where the dropped motion had got to, so that going on from there misses no breakpoint."""
        if self._progress is not None:
            yield from self.history.seek(self._progress)
        return Stop("pause")

    def hold_place(self) -> int:
        """The present tick, to which `pause` will come back however the machine is moved meanwhile."""
        self._progress = self.history.clock
        return self._progress

    def resume(self) -> Motion:
        self.history.begin_running()
        while (stop := (yield from self._slice())) is None:
            yield
        if stop.breakpoints:
            self.hold_place()
            yield from self.history.prepare_way_back()
        return stop

    def step(self, depth: int | None, *, by_line: bool = False) -> Motion:
        """Go to the next statement that is at most `depth` calls deep, or to the very next if None."""
        line, start = self._line(), self.machine.tick
        while True:
            inside_call = depth is not None and self.depth > depth and self.machine.tick > start
            limit, floor = (None, depth or 0) if inside_call else (self.machine.tick + 1, -1)
            if stop := (yield from self._slice(limit, floor)):
                return stop
            arrived = self.machine.tick > start and (depth is None or self.depth <= depth)
            if arrived and not (by_line and self._line() == line):
                return Stop("step")
            yield

    def step_back(self, *, over: bool, by_line: bool = False) -> Motion:
        """Undo one statement, or `over` it with all that it called, or all those of the previous line."""
        depth, self._progress = self.depth, self.history.clock
        yield from self.leave_fault(to_its_start=over)
        if self.depth > depth:
            return Stop("step")
        line = self._line()
        stop = yield from self._step_back(over=over)
        while by_line and stop.reason == "step" and self._line() == line:
            stop = yield from self._step_back(over=True)
        if not by_line or stop.reason != "step":
            return stop
        line = self._line()
        while stop.reason == "step" and (first := self.machine.tick) > self.history.oldest:
            yield from self.history.seek(first - 1)
            yield from self._back_to_depth(line[0])
            same = self._line() == line
            yield from self.history.seek(first)
            if not same:
                break
            stop = yield from self._step_back(over=True)
        return stop

    def reverse(self) -> Motion:
        """Go back to the latest hit of a breakpoint, or else as far as history reaches."""
        self._progress = self.history.clock
        yield from self.leave_fault(to_its_start=False)
        stop = yield from self._back_to_hit(self.history.oldest)
        return stop or Stop("start of history")

    def seek(self, tick: int) -> Motion:
        """Go to a tick that history holds, heeding no breakpoint.

        The latest is as the run left it: at its end, or at its runtime error.
        """
        self._progress, self.fault = self.history.clock, None
        yield from self.history.seek(tick)
        if tick == self.history.latest and self.fails_at_latest:
            return (yield from self.step(None))
        return Stop("end" if self.machine.finished or self.is_at_horizon else "goto")

    def restart_frame(self, depth: int) -> Motion:
        """Rewind to the first statement of the call at that depth."""
        self._progress = self.history.clock
        entry = (yield from self._latest_call(depth - 1)) if depth else None
        self.fault = None
        yield from self.history.seek(self.history.oldest if entry is None else entry)
        return Stop("start of history" if entry is None and self.history.oldest else "step")

    def edit(self, change: Callable[[], None]) -> bool:
        """Change the state, after rewinding a statement that failed. True if a future was discarded."""
        complete(self.leave_fault(to_its_start=True))
        now = self.machine.tick
        complete(self._runner.prepare_edit())
        change()
        self.fails_at_latest, self.status = False, None
        if not self.machine.finished:
            self.machine.final_pc = None
        self.machine.forget_inferences()
        discarded = now < self.history.latest
        self.history.mark_edit()
        return discarded

    def can_jump(self, pc: int) -> bool:
        instructions = self.machine.program.instructions
        is_stop = 0 <= pc < len(instructions) and instructions[pc].stop
        return is_stop and self.inspector.can_jump(self.machine.pc_at(self.depth), pc)

    def _line(self) -> tuple[int, str, int]:
        if self.machine.finished:
            return self.depth, "", -1
        source, span = self.machine.program.instructions[self.machine.pc].location
        return self.depth, source.path, source.line_of(span.start)

    def _collect(self, hit: Hit, stopping: list[Hit]) -> bool:
        if hit.stops:
            stopping.append(hit)
        else:
            self.world.pass_on_output()
            self._log(hit.text)
        return hit.stops

    def _slice(self, limit: int | None = None, floor: int = -1) -> Generator[None, None, Stop | None]:
        if self.fault:
            return Stop("end")
        if self.is_at_horizon:
            return self._end()
        if (horizon := self.world.horizon(self.history.latest)) is not None:
            horizon = max(horizon, self.history.latest)
            limit = horizon if limit is None else min(limit, horizon)
        runner = self._runner
        self._progress = self.machine.tick
        yield from runner.prepare()
        self._progress = None
        hits: list[Hit] = []
        try:
            runner.advance(lambda hit, tick: self._collect(hit, hits), limit, floor)
        except Fault as fault:
            self.fault, self.fails_at_latest = fault.with_traceback(None), True
            self._conclude(1)
            return Stop("exception", text=str(fault))
        if departure := self.world.take_departure():
            return Stop("departure", text=departure)
        if hits:
            return _stop_for(hits)
        return self._end() if self.machine.finished or self.is_at_horizon else None

    def _end(self) -> Stop:
        self._conclude(0 if self.machine.finished else None)
        return Stop("end")

    def _conclude(self, status: int | None) -> None:
        if self.status is None:
            self.status = self.world.conclude(status)

    def leave_fault(self, *, to_its_start: bool) -> Iterator[None]:
        """Go from the middle of a statement that failed to the last statement that began.

        That is the same one, unless it failed after a call had returned.
        """
        if self.fault:
            self.fault, depth = None, self.depth
            yield from self.history.seek(self.history.clock)
            if to_its_start:
                yield from self._back_to_depth(depth)

    def _step_back(self, *, over: bool) -> Motion:
        now, depth = self.machine.tick, self.depth
        if now == self.history.oldest:
            return Stop("start of history")
        yield from self.history.seek(now - 1)
        if not over or self.depth <= depth:
            return Stop("step")
        yield from self._back_to_depth(depth)
        stop = Stop("step" if self.depth <= depth else "start of history")
        if not self._runner.breakpoints:
            return stop
        target = self.machine.tick
        yield from self.history.seek(now)
        return (yield from self._back_to_hit(target, inclusive=False)) or stop

    def _back_to_depth(self, depth: int) -> Iterator[None]:
        """Go to the latest statement, from the present one back, that is at most so many calls deep."""
        while self.depth > depth:
            call = yield from self._latest_call(depth)
            yield from self.history.seek(self.history.oldest if call is None else call - 1)
            if call is None:
                return

    def _latest_call(self, depth: int) -> Generator[None, None, int | None]:
        """The tick that the latest call from a depth led to, if history has it. Moves the machine."""
        machine, end = self.machine, self.history.clock
        while end > self.history.oldest:
            start = self.history.snapshot_before(end)
            yield from self.history.seek(start)
            machine.last_call = self.fault = None
            while machine.tick < end:
                machine.instrument(Instrumentation(call_depth=depth))
                self.history.advance(end)
                yield
            if machine.last_call is not None:
                return machine.last_call
            end = start
        return None

    def _back_to_hit(self, earliest: int, *, inclusive: bool = True) -> Generator[None, None, Stop | None]:
        """Search the past one stretch at a time, latest first. Without a hit, rest at `earliest`."""
        now = end = self.machine.tick
        search = _BackwardSearch(now, earliest + (not inclusive), self._tracker)
        while self._runner.breakpoints and end > max(earliest, self.history.oldest) and not search.hits:
            runner, self._progress = self._runner, end
            start = max(self.history.snapshot_before(end), earliest)
            yield from self.history.seek(start)
            if start == 0:
                runner.restart_counts()
            else:
                yield from runner.prepare()
            yield from runner.sweep(start or -1, end, search.note)
            while search.logs:
                self._log(search.logs.pop())
            end = start
        yield from self.history.seek(search.tick if search.hits else earliest)
        if search.write_depth is not None:
            yield from self._back_to_depth(search.write_depth)
        return _stop_for(search.hits) if search.hits else None


class _BackwardSearch:
    """Keeps the last stop among the hits of a stretch, and the logs after it."""

    def __init__(self, now: int, earliest: int, tracker: WriteTracker) -> None:
        self._ticks = range(earliest, now)
        self._tracker = tracker
        self.tick = -1
        self.hits: list[Hit] = []
        self.write_depth: int | None = None
        self.logs: deque[str] = deque(maxlen=_LOGS_KEPT_IN_REVERSE)

    def note(self, hit: Hit, tick: int) -> bool:
        is_write = hit.breakpoint.watch is not None
        tick -= is_write
        if tick not in self._ticks or tick < self.tick:
            return False
        if not hit.stops:
            self.logs.append(hit.text)
            return False
        if tick > self.tick:
            self.tick, self.hits, self.write_depth = tick, [], None
            self.logs.clear()
        self.hits.append(hit)
        if is_write:
            self.write_depth = self._tracker.depth
        return False


def complete(slices: Iterator[None]) -> Any:
    """Run a motion, or anything else that yields between slices, and give what it returns."""
    try:
        while True:
            next(slices)
    except StopIteration as finish:
        return finish.value


def _stop_for(hits: Sequence[Hit]) -> Stop:
    text = next((hit.text for hit in hits if hit.text), "")
    return Stop(hits[0].breakpoint.kind, tuple(hit.breakpoint.id for hit in hits), text)
