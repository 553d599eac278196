"""`ellkit replay`."""

import gc
import os
import sys
from contextlib import suppress

from ellkit.misuse import Misuse
from ellkit.report import paint_for
from ellkit_grammar.rendering import place, render_errors
from ellkit_runtime.debugging.debugger import Debugger, complete
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.playback import PlaybackWorld
from ellkit_runtime.debugging.recorded_program import recorded_sources, recorded_start
from ellkit_runtime.debugging.recording import DEPARTED
from ellkit_runtime.debugging.recording_file import read_recording
from ellkit_runtime.debugging.recording_format import RecordingError
from ellkit_runtime.standard_terminal import StandardTerminal
from ellkit_runtime.tracing import render_fault
from ellkit_runtime.world import encode

# A replay goes back only to the start of its last statement, so it needs few snapshots.
_PACE = Pace(budget=64 << 20, snapshot_seconds=1.0)


def replay(path: str) -> int:
    if not os.path.exists(path):
        raise Misuse(f"{path} does not exist")
    gc.disable()
    try:
        recording = read_recording(path)
    except RecordingError as error:
        print(f"ellkit: error: {path} {error}", file=sys.stderr)
        return 1
    analysis = recorded_start(recording.program, recorded_sources(recording.program)).analyse()
    if report := render_errors(analysis, paint_for(sys.stderr)):
        print(f"{report}ellkit: error: the program in {path} has errors, so it cannot run", file=sys.stderr)
        return 1
    with _ReplayTerminal() as terminal:
        debugger = Debugger(analysis, PlaybackWorld(terminal, recording), terminal.notice, _PACE)
        stop = complete(debugger.start(stop_on_entry=False))
        if debugger.fault:
            terminal.show("stderr", render_fault(debugger.machine, debugger.fault, paint_for(sys.stderr)))
        if stop.reason == "departure":
            terminal.show("stderr", f"{place(debugger.entry_at(debugger.depth).location)}: {stop.text}\n")
    return DEPARTED if debugger.status is None else debugger.status


class _ReplayTerminal(StandardTerminal):
    def notice(self, message: str) -> None:
        self.show("stderr", f"ellkit: {message}\n")

    def show(self, stream: str, text: str, offset: int | None = None) -> None:
        if stream == "stdout":
            return self.write(text)
        self._output.flush()
        with suppress(OSError), open(2, "wb", closefd=False) as errors:
            errors.write(encode(text))
        return None
