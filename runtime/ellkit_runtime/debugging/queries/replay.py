"""Replays a run beside the present, which it leaves as it was.

The replay has a machine of its own, and starts from history's snapshots. It shares the containers and the
world with the debugger's machine, so it puts the present aside while it runs. It never goes beyond what has
been run, where the world only repeats its answers.
"""

from bisect import bisect_right
from collections.abc import Callable, Generator, Iterator
from types import CellType
from typing import NamedTuple, TypeVar

from ellkit_runtime.debugging.clocked import INTERRUPT, ClockedMachine
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.inspection import Inspection
from ellkit_runtime.debugging.queries.layout import CodeLayout
from ellkit_runtime.debugging.snapshots import Snapshot
from ellkit_runtime.engine.regions import RegionWriter
from ellkit_runtime.engine.weaving import CLOCK, DEPTH, Tap, woven
from ellkit_runtime.machine import Code
from ellkit_runtime.program import Fault, Program

Answer = TypeVar("Answer")
#: Work that yields between slices of replay, and returns its answer.
Work = Generator[None, None, Answer]

_KEPT_OBSERVERS = 8


class Observer(Tap):
    """A tap whose code finds the observer itself under the name `tap`."""

    #: Takes the program's output.
    write: Callable[[str], object] = len

    def before_slice(self) -> None:
        """The machine is at rest, and its containers may be others than at the last slice."""

    def around_edit(self, adopt: Callable[[], None]) -> None:
        """The replay has come to a moment at which the user changed the state, as `adopt` does again."""
        adopt()


class RunFailure(NamedTuple):
    pc: int
    message: str


def tick_of(reading: float) -> int:
    """The tick that a value of MOMENT stands for. An interrupt shifts the readings until the slice ends."""
    return int((reading + 1) % INTERRUPT) - 1


class _Writer(RegionWriter):
    def _fragment(self, code: str) -> str:
        clock = f"tap_empty_at - fuel + {self._mark.pending}.0"
        depth = f"(len(frames) + {len(self._calls)})" if self._calls else "len(frames)"
        return super()._fragment(code).replace(CLOCK, clock).replace(DEPTH, depth)


class ReplayMachine(ClockedMachine):
    """Runs the program with one observer or another woven in."""

    def __init__(self, program: Program, warm_up: int) -> None:
        super().__init__(program, warm_up)
        #: The machine halts, even within a statement, as soon as calls are at most so deep.
        self.floor = -1
        #: Two numbers for observers, which are as quick as slots but no part of the state.
        self.counters = {f"v{len(program.slots) + extra}": CellType(0.0) for extra in range(2)}
        self._closures |= self.counters
        self._variants: dict[Observer, tuple[Program, list[Code], dict[int, Code]]] = {}

    @property
    def rests(self) -> bool:
        """Whether it is before a statement or at the end."""
        return self.finished or self.program.instructions[self.pc].stop

    @property
    def is_at_floor(self) -> bool:
        return len(self.frames) <= self.floor

    def use(self, observer: Observer, program: Program) -> None:
        variant = self._variants.pop(observer, None) or (woven(program, observer), self._no_regions(), {})
        self._variants = {**dict(list(self._variants.items())[-_KEPT_OBSERVERS:]), observer: variant}
        self.program, self._regions, self._singles = variant
        self.namespace["tap"] = observer

    def forget_observers(self) -> None:
        self._variants.clear()

    def settle(self) -> None:
        while not (self.rests or self.is_at_floor):
            self._run_instruction()

    def run_instruction(self) -> None:
        self._refuel(0)
        self._run_instruction()

    def _refuel(self, statements: int) -> None:
        super()._refuel(statements)
        self.namespace["tap_empty_at"] = float(self._tick_when_empty)

    def _may_interpret(self, pc: int) -> bool:
        return False  # only a region gives a tap the clock

    def _writer(self) -> RegionWriter:
        return _Writer(self.program, self._loops, self._instrumentation)


class Replay:
    """Its motions may be used only between `enter` and `leave`. Each yields between slices."""

    def __init__(self, debugger: Debugger, warm_up: int, slice_statements: int) -> None:
        self.debugger = debugger
        self.history = debugger.history
        program = debugger.machine.program
        self.machine = ReplayMachine(program, warm_up)
        self.layout = CodeLayout(program)
        self.inspection = Inspection(self.machine)
        self.inspection.saved_slots = debugger.inspection.saved_slots
        #: The constants by which the program prints.
        self.printers = [name for name, value in program.constants.items() if value is debugger.world.write]
        #: The runtime error that the last motion came to.
        self.failure: RunFailure | None = None
        #: How many statements have been replayed, for reports of progress.
        self.statements = 0
        self._slice_statements = slice_statements
        self._write = debugger.world.write
        self._plain = self._observer = Observer()
        self._present: Snapshot | None = None
        self._parked: Snapshot | None = None

    @property
    def program(self) -> Program:
        """As the debugger has it now: an edit takes shortcuts away."""
        return self.debugger.machine.program

    @property
    def end(self) -> int:
        """The tick after all that has been run, a statement that failed included."""
        return self.history.latest + self.debugger.fails_at_latest

    def enter(self) -> None:
        """Go on where `leave` parked. Otherwise the present is put aside only once a motion needs it."""
        if self._parked:
            parked, self._parked = self._parked, None
            self.restore(parked)
            self.observe(self._observer)

    def leave(self, *, park: bool) -> None:
        """Bring the present back."""
        world = self.debugger.world
        self._parked = self.save() if park and self._present else None
        if self._present:
            self._present.restore(self.debugger.machine, world)
            self._present, world.write = None, self._write
            self.machine.frames.clear()
            for cell in self.machine.cells.values():
                cell.cell_contents = None

    def save(self) -> Snapshot:
        return Snapshot(self.machine, self.debugger.world)

    def restore(self, snapshot: Snapshot) -> None:
        self._present = self._present or Snapshot(self.debugger.machine, self.debugger.world)
        snapshot.restore(self.machine, self.debugger.world)

    def observe(self, observer: Observer) -> None:
        self._observer = observer
        self.machine.use(observer, self.program)
        self.machine.namespace.update(dict.fromkeys(self.printers, observer.write))
        self.debugger.world.write = observer.write  # type: ignore[assignment]

    def seek(self, tick: int) -> Iterator[None]:
        """Go to a moment that history holds, unobserved."""
        machine, snapshots = self.machine, self.history.snapshots
        nearest = snapshots[max(bisect_right(snapshots, tick, key=lambda each: each.tick) - 1, 0)]
        is_on_the_way = self._present and machine.rests and not (self.failure or machine.is_at_floor)
        if not (is_on_the_way and nearest.tick < machine.tick <= tick):
            self.restore(nearest)
        self.failure, machine.floor = None, -1
        yield from self.run(self._plain, tick)

    def run(self, observer: Observer, tick: int, floor: int = -1) -> Iterator[None]:
        """Replay up to a tick, or until calls are at most `floor` deep. Yields after every slice."""
        machine = self.machine
        machine.floor = floor
        self.observe(observer)
        while machine.tick < tick and not (machine.finished or machine.is_at_floor or self.failure):
            edit = self._next_edit()
            observer.before_slice()
            limit = min(edit.tick, tick) if edit else tick
            self._move(edit, machine.advance, self._slice_statements, limit, floor)
            yield

    def step(self) -> None:
        """Run one instruction, under the observer of the moment."""
        machine = self.machine
        self._move(self._next_edit(machine.tick - (not machine.rests)), machine.run_instruction)

    def _move(self, edit: Snapshot | None, motion: Callable[..., object], *arguments: int) -> None:
        machine, start = self.machine, self.machine.tick
        try:
            motion(*arguments)
        except Fault as fault:
            self.failure = RunFailure(machine.pc, str(fault))
        self.statements += machine.tick - start
        if edit and machine.tick == edit.tick and machine.rests and not (self.failure or machine.is_at_floor):
            self._observer.around_edit(lambda: self.restore(edit))

    def _next_edit(self, after: int | None = None) -> Snapshot | None:
        after = self.machine.tick if after is None else after
        return next((each for each in self.history.snapshots if each.edited and each.tick > after), None)
