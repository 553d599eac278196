"""A machine with a clock, which can rest before any statement.

The clock counts the statements begun so far; one reading of it is a tick. Generated code does not count up.
It counts down `fuel`, the number of statements that it may still run, and hands back when none is left. One
test thus serves to stop at a tick, to end a slice of running, and to obey an interrupt.
"""

import math
from collections.abc import Callable
from types import FrameType

from ellkit_runtime.engine.regions import Instrumentation, Mark
from ellkit_runtime.engine.shortcuts import without_inferences
from ellkit_runtime.machine import WARM_UP, Code, Machine, NeedsCompiling
from ellkit_runtime.program import Program

# An interrupt subtracts this from the fuel in one step, which another thread can do without losing count.
INTERRUPT = 2.0**42
_KEPT_INSTRUMENTATIONS = 4


class _Halt(Exception):
    pass


class ClockedMachine(Machine):
    """Between calls it rests before a statement or at the end, unless the last call raised."""

    def __init__(self, program: Program, warm_up: int = WARM_UP) -> None:
        super().__init__(program, warm_up)
        #: Asked, with the pc and the tick, before a statement that has a probe. True halts there.
        self.on_probe: Callable[[int, int], bool] = lambda pc, tick: False
        #: Asked before a statement while writes are reported, as `noticed` is. It may interrupt.
        self.on_statement: Callable[[], bool] = lambda: False
        #: The tick of the latest call from the instrumentation's `call_depth`.
        self.last_call: int | None = None
        #: Where the innermost frame is shown once the program has ended; None until that is worked out.
        self.final_pc: int | None = None
        self._tick_when_empty = 0
        self._compiled: list[tuple[Instrumentation, list[Code], dict[int, Code]]] = []
        fuel = 0.0

        def spin(regions: list[Code], floor: int) -> None:
            pc, frames = self.pc, self.frames
            try:
                if floor < 0:
                    while True:
                        if fuel <= 0.0:
                            return
                        pc = regions[pc]()
                while fuel > 0.0 and len(frames) > floor:
                    pc = regions[pc]()
            finally:
                self.pc = pc

        def interrupt() -> None:
            nonlocal fuel
            if fuel > -INTERRUPT / 2:
                fuel -= INTERRUPT

        assert interrupt.__closure__
        self._fuel = self._closures["fuel"] = interrupt.__closure__[0]
        self._spin = spin
        #: Makes `advance` return soon. Any thread may call it.
        self.interrupt = interrupt
        self.namespace.update(Halt=_Halt, probe=self._probe, called=self._called)
        self.instrument(Instrumentation())

    @property
    def tick(self) -> int:
        return self._tick_at(self._fuel.cell_contents)

    @tick.setter
    def tick(self, tick: int) -> None:
        self._tick_when_empty, self._fuel.cell_contents = tick, 0.0

    def pc_at(self, depth: int) -> int:
        if self.finished and depth == len(self.frames):
            return self.final_pc or 0
        return super().pc_at(depth)

    def instrument(self, instrumentation: Instrumentation) -> None:
        """Switch to code with this instrumentation. Going back alternates between a few, so they stay."""
        if instrumentation == self._instrumentation:
            return
        known = next((entry for entry in self._compiled if entry[0] == instrumentation), None)
        entry = known or (instrumentation, self._no_regions(), {})
        self._compiled = [entry, *(e for e in self._compiled if e is not entry)][:_KEPT_INSTRUMENTATIONS]
        self._instrumentation, self._regions, self._singles = entry

    def forget_inferences(self) -> None:
        """A value from outside may be of a type that the program itself never stores there."""
        sound = without_inferences(self.program.shortcuts)
        if sound is not self.program.shortcuts:
            self.program = self.program._replace(shortcuts=sound)
            for _, regions, _ in self._compiled:
                regions[:] = self._no_regions()

    def settle(self) -> None:
        """Run up to the next statement, if not before one already."""
        instructions = self.program.instructions
        while self.pc != self._end and not instructions[self.pc].stop:
            self._run_instruction()

    def step(self) -> None:
        """Run one statement, or up to the first in a procedure that it calls. No probe is asked."""
        self._run_instruction()
        self.settle()

    def advance(self, statements: int, limit: int | None = None, floor: int = -1) -> bool:
        """Run about that many statements. Returns True if a probe halted the machine first.

        It never passes the tick `limit`, and it returns early once calls are at most `floor` deep.
        """
        goal, self.namespace["floor"] = self.tick + statements, None if floor < 0 else floor
        self._refuel(statements)
        while not self.finished and len(self.frames) > floor and not self._interrupted():
            tick = self.tick
            if tick >= goal or tick == limit:
                break
            # A region overshoots its fuel by up to its weight, so the last statements go one by one.
            safe = goal if limit is None else min(goal, limit - self._heaviest)
            try:
                if safe > tick:
                    self._refuel(safe - tick)
                    self._spin(self._regions, floor)
                elif self._is_after_a_write():
                    break
                elif self._is_probed() and self.on_probe(self.pc, tick):
                    return True
                else:
                    self._run_instruction()
            except NeedsCompiling:
                self._compile_region(self.pc)
            except _Halt as halt:
                self._rest_at_failure(halt)
                return True
            except Exception as error:
                if safe <= tick:
                    raise
                self._recover(error)
        self.settle()
        return False

    def _is_after_a_write(self) -> bool:
        reports = self._instrumentation is not None and self._instrumentation.rewrite is not None
        return reports and self.program.instructions[self.pc].stop and self.on_statement()

    def _spend(self, statements: int) -> None:
        self._fuel.cell_contents -= statements

    def _is_probed(self) -> bool:
        return self._instrumentation is not None and self.pc in self._instrumentation.probes

    def _interrupted(self) -> bool:
        return bool(self._fuel.cell_contents < -INTERRUPT / 2)

    def _refuel(self, statements: int) -> None:
        self._tick_when_empty = self.tick + statements
        self._fuel.cell_contents = float(statements)

    def _tick_at(self, fuel: float) -> int:
        return self._tick_when_empty - int(math.remainder(fuel, INTERRUPT))

    def _probe(self, pc: int, fuel: float) -> bool:
        self.pc = pc
        return self.on_probe(pc, self._tick_at(fuel))

    def _called(self, fuel: float) -> None:
        self.last_call = self._tick_at(fuel)

    def _rest_at_failure(self, error: Exception) -> tuple[Mark, FrameType]:
        mark, frame = super()._rest_at_failure(error)
        self._spend(mark.pending)
        return mark, frame
