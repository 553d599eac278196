"""`ellkit run --record`.

The program runs in slices on a machine that counts its statements. After each, the world's answers go to the
writer, so the recording can say how far the program got wherever the run stops.
"""

import os
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from ellkit.coverage import counting
from ellkit.misuse import Misuse
from ellkit.recording_terminal import RecordingTerminal
from ellkit.report import paint_for
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.programs import Start
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.recorded_program import describe_program
from ellkit_runtime.debugging.recording import Blocked, RecordedWorld
from ellkit_runtime.debugging.recording_file import RecordingTarget
from ellkit_runtime.debugging.recording_format import MAX_BYTES, Ending, RecordingError, RecordingWriter
from ellkit_runtime.launching import lower
from ellkit_runtime.program import Fault
from ellkit_runtime.tracing import render_fault
from ellkit_runtime.world import Question

_STANDARD_INPUT = 0
_SLICE_STATEMENTS = 1 << 16
_SLICE_BYTES = 4 << 20


def run_recorded(
    loaded: tuple[Start, Analysis] | None,
    arguments: list[str],
    seed: int | None,
    out: str,
    coverage: str | None,
) -> int:
    """`loaded` is None for a program with errors."""
    if loaded is None:
        print("ellkit: nothing was recorded, since the program did not start", file=sys.stderr)
        return 1
    if coverage is not None and os.path.realpath(coverage) == os.path.realpath(out):
        raise Misuse(f"the recording and the coverage report cannot both be {out}")
    start, analysis = loaded
    terminal = RecordingTerminal()
    world = _StoppableWorld(terminal, arguments, seed)
    try:
        target = RecordingTarget(out, [*analysis.files, _STANDARD_INPUT])
        writer = RecordingWriter(describe_program(start, world))
    except RecordingError as error:
        raise Misuse(f"the recording {out} {error}") from None
    program, complaint = lower(analysis, world), ""
    measured = nullcontext(program) if coverage is None else counting(program, analysis, coverage)
    with terminal.outlasting_signals(), measured as program:
        recorder = _Recorder(ClockedMachine(program), world, terminal, writer)
        status = recorder.run()
        if recorder.ending.how == "full":
            complaint = f"warning: {out} has only the start of the run; its limit is {MAX_BYTES >> 20} MB"
        try:
            target.write(writer.finish(recorder.ending))
        except RecordingError as error:
            complaint, status = f"error: the recording {out} {error}", status or 1
    terminal.finish()
    print(recorder.report + (complaint and f"ellkit: {complaint}\n"), end="", file=sys.stderr)
    return status


class _StoppableWorld(RecordedWorld):
    """Once the run is to stop, nothing more is printed or done."""

    def __init__(self, terminal: RecordingTerminal, arguments: list[str], seed: int | None) -> None:
        super().__init__(terminal, arguments, seed=seed)
        self._streams = terminal

    def _print(self, text: str) -> None:
        if self._streams.stopped_with:
            raise Blocked
        super()._print(text)

    def _answer(self, question: Question, action: Callable[[], Any]) -> Any:
        if self._streams.stopped_with:
            raise Blocked
        if self.size > _SLICE_BYTES:
            self._streams.interrupt()
        return super()._answer(question, action)


class _Recorder:
    def __init__(
        self,
        machine: ClockedMachine,
        world: RecordedWorld,
        terminal: RecordingTerminal,
        writer: RecordingWriter,
    ) -> None:
        #: The last line of the recording, for all that the writer has taken so far.
        self.ending = Ending("saved", 0, 0, *world.transcript.fingerprint)
        #: The runtime error that ended the run, as text.
        self.report = ""
        self._machine = machine
        self._world = world
        self._terminal = terminal
        self._writer = writer
        terminal.interrupt = machine.interrupt

    def run(self) -> int:
        machine, terminal = self._machine, self._terminal
        try:
            machine.settle()
            while not terminal.stopped_with:
                machine.advance(_SLICE_STATEMENTS)
                if machine.finished:
                    return self._keep("ended", 0, machine.tick)
                self._keep("saved", 0, machine.tick)
                with suppress(Blocked):
                    terminal.flush()
            return self._keep("interrupted", terminal.stopped_with, machine.tick)
        except Blocked:
            return self._keep("interrupted", terminal.stopped_with, machine.tick - 1)
        except Fault as fault:
            # The error may be a lack of memory, and the report needs a little.
            for cell in machine.cells.values():
                cell.cell_contents = None
            self.report = render_fault(machine, fault, paint_for(sys.stderr))
            return self._keep("ended", 1, machine.tick - 1)

    def _keep(self, how: str, status: int, moment: int) -> int:
        """Hand the latest answers to the writer, while it has room. Returns the status."""
        world = self._world
        if self.ending.how != "full" and self._writer.add(world.exchanges()):
            self.ending = Ending(how, status, max(moment, 0), *world.transcript.fingerprint)
        else:
            self.ending = self.ending._replace(how="full")
        world.forget_before(world.bookmark)
        return status
