"""Runs a Program, spending on each part of it no more compiling than its running pays for.

An instruction is interpreted for its first few passes. Then the stretch up to the next label is compiled, as
a cold region. One that has been entered `warm_up` times is compiled again as a hot region, with loops and
inlined calls. Hot regions overlap, so together they may repeat only so many instructions. The regions that
this leaves cold or cut short count their entries together. Whenever those have paid for it, the region that
is being entered is compiled in full.
"""

from collections.abc import Callable, Iterator
from functools import partial
from types import CellType, CodeType, FrameType, FunctionType
from typing import Any, NamedTuple, NoReturn

from ellkit_grammar.text import Location
from ellkit_runtime.engine import interpreter
from ellkit_runtime.engine.inlining import realise
from ellkit_runtime.engine.regions import (
    COLD_BUDGET,
    SLOT,
    Instrumentation,
    Mark,
    Region,
    RegionWriter,
    jump_targets,
    loop_ends,
)
from ellkit_runtime.program import Call, Fault, Procedure, Program

#: A frame is the instruction to return to; with saved slots, a tuple of that and their values.
Frame = int | tuple[Any, ...]
Code = Callable[[], int]

WARM_UP = 500
_INTERPRETED_PASSES = 12
# Times the warm-up: the instructions that hot regions may repeat, and the entries that pay for one more.
_REPEATS = 6
_PRICE = 12
_FIRST_LINE = 5  # of a region, in the source that is compiled


class StackEntry(NamedTuple):
    name: str
    location: Location


class NeedsCompiling(Exception):
    pass


def _needs_compiling() -> NoReturn:
    raise NeedsCompiling


class _Overlap:
    """Which instructions the hot regions of one table have, and how many more they may repeat."""

    def __init__(self, regions: list[Code], repeats: int) -> None:
        self.regions = regions
        self.known: set[int] = set()
        self.repeats = repeats
        self.waiting: set[int] = set()  # the regions that are past their warm-up, but not whole

    def add(self, written: list[int]) -> None:
        self.repeats -= sum(pc in self.known for pc in written)
        self.known.update(written)


class Machine:
    """The whole state of a run is `pc`, `frames` and the contents of `cells`."""

    def __init__(self, program: Program, warm_up: int = WARM_UP) -> None:
        self.program = program
        self.pc = 0
        self.frames: list[Frame] = []
        self.cells = {f"v{number}": CellType(value) for number, value in enumerate(program.slots)}
        self.namespace: dict[str, Any] = {**program.constants, "frames": self.frames}
        self.namespace.update(too_deep=self._too_deep, warmed=_needs_compiling)
        self._end = len(program.instructions)
        self._loops = loop_ends(program)
        self._targets = jump_targets(program)
        self._warm_up = warm_up
        self._closures = dict(self.cells)
        self._instrumentation: Instrumentation | None = None
        self._regions = self._no_regions()
        self._singles: dict[int, Code] = {}
        self._heaviest = 0
        self._overlap = _Overlap(self._regions, _REPEATS * warm_up)
        self._waiting_heat = CellType(float(_PRICE * warm_up * COLD_BUDGET))
        self._numbers: dict[int, int] = {}
        passes = min(_INTERPRETED_PASSES, warm_up // 2)
        self._interpreter = interpreter.Interpreter(program, self.cells, self.namespace, passes)

    @property
    def finished(self) -> bool:
        return self.pc == self._end

    def run(self) -> None:
        """Run to the end. After a Fault, `pc` is the instruction that failed."""
        regions = self._regions
        while not self.finished:
            pc = self.pc
            try:
                while True:
                    pc = regions[pc]()
            except NeedsCompiling:
                self._compile_region(pc)
            except Exception as error:
                self._recover(error)

    def procedure_at(self, depth: int) -> Procedure | None:
        """The procedure that runs at a depth of calls; None for the main program, at depth 0."""
        if depth == 0:
            return None
        call = self.program.instructions[self.pc_at(depth - 1)].transfer
        assert isinstance(call, Call)
        return call.procedure

    def pc_at(self, depth: int) -> int:
        """The instruction that is running at a depth: a call, in all but the innermost frame."""
        if depth == len(self.frames):
            return self.pc
        frame = self.frames[depth]
        return (frame if isinstance(frame, int) else frame[0]) - 1

    def entry_at(self, depth: int) -> StackEntry:
        procedure = self.procedure_at(depth)
        location = self.program.instructions[self.pc_at(depth)].location
        return StackEntry(procedure.name if procedure else "main", location)

    def reader(self, fragment: str) -> Callable[[], object]:
        """A function that evaluates an expression with the slots as they are then."""
        return self._function(Region([f"return {fragment}"], [], 0))

    def _no_regions(self) -> list[Code]:
        return [_needs_compiling] * (self._end + 1)

    def _writer(self) -> RegionWriter:
        return RegionWriter(self.program, self._loops, self._instrumentation)

    def _compile_region(self, pc: int) -> None:
        self.pc = pc
        if self.finished:
            return
        if not self._warm_up:
            self._regions[pc] = self._function(self._writer().hot(pc))
        elif self._regions[pc] is not _needs_compiling:
            self._promote(pc)
        elif self._interpreter.passes_left[pc] and self._may_interpret(pc):
            self._heaviest = max(self._heaviest, COLD_BUDGET)
            self._regions[pc] = partial(self._interpret, pc)
        else:
            self._regions[pc] = self._function(
                self._writer().cold(pc, self._targets), CellType(float(self._warm_up))
            )

    def _may_interpret(self, pc: int) -> bool:
        probes, rewrite, call_depth = self._instrumentation or Instrumentation()
        return pc not in probes and rewrite is None and call_depth is None

    def _interpret(self, pc: int) -> int:
        if self._interpreter.passes_left[pc] <= 1:
            self._regions[pc] = _needs_compiling
        pc, statements = self._interpreter.run(
            pc, self._instrumentation.probes if self._instrumentation else ()
        )
        self._spend(statements)
        return pc

    def _spend(self, statements: int) -> None:
        """A machine with a clock counts them."""

    def _promote(self, pc: int) -> None:
        """A region's `heat` has run out, after its warm-up or while it was waiting."""
        if self._overlap.regions is not self._regions:
            self._overlap = _Overlap(self._regions, _REPEATS * self._warm_up)
        overlap, writer = self._overlap, self._writer()
        if pc in overlap.waiting:
            overlap.waiting.remove(pc)
            self._regions[pc] = self._function(region := writer.hot(pc))
            self._waiting_heat.cell_contents = float(_PRICE * self._warm_up * region.weight)
        elif pc in overlap.known and overlap.repeats <= 0:
            overlap.waiting.add(pc)
            self._regions[pc] = self._closed(self._regions[pc].__code__, self._waiting_heat)
        else:
            region = writer.hot(pc, overlap.known, overlap.repeats)
            overlap.add(writer.written)
            overlap.waiting.update([pc] * region.is_cut)
            self._regions[pc] = self._function(region, self._waiting_heat if region.is_cut else None)

    def _function(self, region: Region, heat: CellType | None = None) -> Code:
        """It counts its entries down in `heat`, and at the end of that asks to be compiled again."""
        self._heaviest = max(self._heaviest, region.weight)
        body = "\n  ".join(region.lines)
        counting = "" if heat is None else "if (heat := heat - 1.0) < 0.0: warmed()"
        counters = ["heat"] * (heat is not None) + ["fuel"] * ("fuel" in self._closures)
        shared = ", ".join({*counters, *SLOT.findall(body)})
        declaration = f"nonlocal {shared}" if shared else "pass"
        source = f"def scope({shared}):\n def region():\n  {declaration}\n  {counting}\n  {body}"
        code = next(_inner_code(next(_inner_code(compile(source, "<region>", "exec")))))
        # Regions share their numbers, which keeps very many of them within the processor's caches.
        constants = [
            self._numbers.setdefault(each, each) if type(each) is int else each for each in code.co_consts
        ]
        # The marks ride on the code, so they are found from a traceback and are freed with the region.
        return self._closed(code.replace(co_consts=(*constants, region.marks)), heat)

    def _closed(self, code: CodeType, heat: CellType | None) -> Code:
        cells = (heat if name == "heat" and heat else self._closures[name] for name in code.co_freevars)
        return FunctionType(code, self.namespace, closure=tuple(cells))

    def _run_instruction(self) -> None:
        single = self._singles.get(self.pc)
        if single is None:
            single = self._singles[self.pc] = self._function(self._writer().single(self.pc))
        try:
            self.pc = single()
        except Exception as error:
            self._recover(error)

    def _recover(self, error: Exception) -> None:
        """Deal with an exception from a region: redo a shortcut the plain way, or raise it as a Fault."""
        mark, frame = self._rest_at_failure(error)
        # Running out of memory can strike halfway through a change, which must not be redone.
        # A NameError is a bug in the shortcut, which falling back would hide.
        if mark.shortcut_end and not isinstance(error, MemoryError | NameError):
            for _ in range(self.pc, mark.shortcut_end):
                self._run_instruction()
            return
        explain = self.program.instructions[self.pc].explain
        if isinstance(error, MemoryError):
            raise Fault("the program has run out of memory") from None
        if explain and isinstance(
            error, ArithmeticError | AttributeError | LookupError | TypeError | ValueError
        ):
            slots = {name: self.cells[name].cell_contents for name in SLOT.findall(explain)}
            raise Fault(
                eval(explain, {**self.namespace, **frame.f_locals, **slots, "error": error})
            ) from None
        raise error

    def _rest_at_failure(self, error: Exception) -> tuple[Mark, FrameType]:
        """Point `pc` at the instruction in which the exception arose, with the frames that lead to it."""
        interpreted, self._interpreter.failure = self._interpreter.failure, None
        trace, file = error.__traceback__, interpreter.FILE_NAME if interpreted else "<region>"
        while trace and trace.tb_next and trace.tb_frame.f_code.co_filename != file:
            trace = trace.tb_next
        if trace is None or not (interpreted or trace.tb_frame.f_code.co_filename == file):
            raise error
        mark: Mark = interpreted or trace.tb_frame.f_code.co_consts[-1][trace.tb_lineno - _FIRST_LINE]
        self.pc = mark.pc
        if mark.calls:
            code = "\n".join(realise(mark.calls))
            slots = {slot: self.cells[slot].cell_contents for slot in SLOT.findall(code)}
            exec(code, {**trace.tb_frame.f_locals, "frames": self.frames}, slots)
            for slot, value in slots.items():
                self.cells[slot].cell_contents = value
        return mark, trace.tb_frame

    def _too_deep(self) -> NoReturn:
        raise Fault(f"calls are nested more than {self.program.call_limit:,} deep; is the recursion endless?")


def _inner_code(code: CodeType) -> Iterator[CodeType]:
    return (constant for constant in code.co_consts if isinstance(constant, CodeType))
