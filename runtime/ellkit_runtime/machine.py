"""Runs a Program, compiling its regions as they are reached."""

from collections.abc import Callable, Iterator
from types import CellType, CodeType, FrameType, FunctionType
from typing import Any, NamedTuple, NoReturn

from ellkit_grammar.text import Location
from ellkit_runtime.engine.regions import (
    SLOT,
    Instrumentation,
    Mark,
    Region,
    RegionWriter,
    loop_ends,
    realise,
)
from ellkit_runtime.program import Call, Fault, Procedure, Program

#: A frame is the instruction to return to; with saved slots, a tuple of that and their values.
Frame = int | tuple[Any, ...]
Code = Callable[[], int]

WARM_UP = 1000


class StackEntry(NamedTuple):
    name: str
    location: Location


class NeedsCompiling(Exception):
    pass


def _needs_compiling() -> NoReturn:
    raise NeedsCompiling


class Machine:
    """The whole state of a run is `pc`, `frames` and the contents of `cells`.

    A region is compiled quickly at first, and with loops, inlined calls and shortcuts once it has been
    entered `warm_up` times.
    """

    def __init__(self, program: Program, warm_up: int = WARM_UP) -> None:
        self.program = program
        self.pc = 0
        self.frames: list[Frame] = []
        self.cells = {f"v{number}": CellType(value) for number, value in enumerate(program.slots)}
        self.namespace: dict[str, Any] = {**program.constants, "frames": self.frames}
        self.namespace["too_deep"] = self._too_deep
        self._end = len(program.instructions)
        self._loops = loop_ends(program)
        self._warm_up = warm_up
        self._closures = dict(self.cells)
        self._instrumentation: Instrumentation | None = None
        self._regions = self._no_regions()
        self._singles: dict[int, Code] = {}
        self._heaviest = 0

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

    def _no_regions(self) -> list[Code]:
        return [_needs_compiling] * (self._end + 1)

    def _writer(self) -> RegionWriter:
        return RegionWriter(self.program, self._loops, self._instrumentation)

    def _compile_region(self, pc: int) -> None:
        self.pc = pc
        if self.finished:
            return
        if self._regions[pc] is not _needs_compiling or not self._warm_up:
            self._regions[pc] = self._function(self._writer().hot(pc))
            return
        cold = self._function(self._writer().cold(pc))
        remaining = self._warm_up

        def warming() -> int:
            nonlocal remaining
            remaining -= 1
            return cold() if remaining >= 0 else _needs_compiling()

        self._regions[pc] = warming

    def _function(self, region: Region) -> Code:
        self._heaviest = max(self._heaviest, region.weight)
        body = "\n  ".join(region.lines)
        shared = ", ".join(
            {"fuel", *SLOT.findall(body)} if "fuel" in self._closures else {*SLOT.findall(body)}
        )
        declaration = f"nonlocal {shared}" if shared else "pass"
        module = compile(
            f"def scope({shared}):\n def region():\n  {declaration}\n  {body}", "<region>", "exec"
        )
        code = next(_inner_code(next(_inner_code(module))))
        # The marks ride on the code, so they are found from a traceback and are freed with the region.
        code = code.replace(co_consts=(*code.co_consts, region.marks))
        return FunctionType(code, self.namespace, closure=tuple(self._closures[n] for n in code.co_freevars))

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
        if mark.shortcut and not isinstance(error, MemoryError | NameError):
            for _ in range(self.pc, self.program.shortcuts[self.pc].end):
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
        trace = error.__traceback__
        while trace and trace.tb_frame.f_code.co_filename != "<region>":
            trace = trace.tb_next
        if trace is None:
            raise error
        mark: Mark = trace.tb_frame.f_code.co_consts[-1][trace.tb_lineno - 4]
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
