"""One debugging session: the life of the program, from launch to exit.

The main thread does everything here. It runs the program in slices and does the inbox's jobs between them.
What only some sessions use is imported when they do, so that the others start sooner.
"""

import gc
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from ellkit_dap.arguments import Arguments
from ellkit_dap.breakpoint_table import BreakpointTable
from ellkit_dap.client import Client
from ellkit_dap.handles import Handle
from ellkit_dap.inquiries import Inquiries
from ellkit_dap.launch import Launch, StaticErrors, analyse, unknown_option_notice
from ellkit_dap.terminal.output import Output
from ellkit_dap.terminal.streams import DebugTerminal
from ellkit_dap.transport.inbox import Inbox
from ellkit_dap.transport.wire import Message, Wire
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.programs import Start
from ellkit_runtime.debugging.debugger import Debugger, Motion, Stop
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.recording import DEPARTED, RecordedWorld
from ellkit_runtime.program import Fault
from ellkit_runtime.tracing import render_fault
from ellkit_runtime.values import Refusal

if TYPE_CHECKING:
    from ellkit_dap.recorded_launch import OpenedRecording
    from ellkit_dap.terminal.editor_terminal import EditorTerminal

THREAD = 1
KILLED = 1
_END_NOTICE = "The program has ended (stopAtEnd): step back, or continue to finish."


class ShownRefusal(Refusal):
    """The client has been told the reason in another way, so it needs no dialog."""


class Session:
    def __init__(self, wire: Wire, inbox: Inbox) -> None:
        self.wire = wire
        self.inbox = inbox
        self.output = Output(wire)
        self.client = Client(Arguments(None))
        self.table = BreakpointTable(self.client)
        self.terminal = DebugTerminal(inbox, self.output)
        self.inquiries = Inquiries(
            wire, inbox, lambda: self.motion is not None, lambda: self.afterwards.append(self.run_slice)
        )
        self.launched: Launch | None = None
        self.start: Start | None = None
        self.opened: OpenedRecording | None = None
        self.debugger: Debugger | None = None
        self.motion: Motion | None = None
        self.stops_on_errors = True
        self.disconnected = False
        #: What the variable references of this stop stand for.
        self.handles: list[Handle] = []
        #: To do once the response to the present request has gone.
        self.afterwards: list[Callable[[], None]] = []
        #: While a reloaded program catches up: what to do once it rests.
        self.after_reload: Callable[[], None] | None = None
        self._configured = False
        self._started = False
        self._ended = False
        self._last_reason = ""
        self._may_end = True
        self._explained_end = False
        self._explained_changes = False
        self._printed_fault: Fault | None = None
        self._editor_terminal: EditorTerminal | None = None
        self._awaiting_terminal = False

    def introduce(self, client: Client) -> None:
        self.client = client
        self.table = BreakpointTable(client)
        self.inquiries.reports_progress = client.shows_progress

    @property
    def origin(self) -> int:
        """The tick after which a breakpoint that is set now counts its hits."""
        return self.debugger.history.clock if self.debugger and self._started else -1

    @property
    def rests_at_end(self) -> bool:
        return self._last_reason == "end"

    def loaded(self) -> Debugger:
        if self.debugger is None:
            raise Refusal("no program has been launched")
        return self.debugger

    def live(self) -> Debugger:
        if self._ended:
            raise Refusal("the program has ended")
        if not self._started:
            raise Refusal("the program has not started")
        return self.loaded()

    def stopped(self) -> Debugger:
        if self.motion:
            raise Refusal("the program is running; pause it first")
        return self.live()

    def new_debugger(self, analysis: Analysis, world: RecordedWorld) -> Debugger:
        pace = Pace(self.launched.history_bytes) if self.launched else Pace()
        return Debugger(analysis, world, self.output.say, pace)

    def launch(self, launch: Launch) -> None:
        """Load the program, in place of any that is loaded. It starts once the client is ready."""
        self.client.identify(launch.program)
        for name in launch.unknown_options:
            self.output.say(unknown_option_notice(name))
        terminal = DebugTerminal(self.inbox, self.output, launch.environment)
        if launch.editor_events:
            terminal.printed = lambda: self.loaded().world.characters
            terminal.on_waiting = lambda: self.wire.event(
                "ellkit/waitingForInput" if terminal.reads_console else "ellkit/waitingForTerminal", {}
            )
        try:
            opened = _open_recording(launch)
            start = opened.start() if opened else launch.prepare()
            for notice in start.notices:
                self.output.say(notice.rstrip())
            analysis = analyse(start, recorded=launch.is_recording)
            launch = launch if opened else launch.beside(start.main)
            if launch.stdin_file:
                terminal.read_from(os.path.join(launch.folder, launch.stdin_file))
        except Refusal as refusal:
            self.output.write(f"{str(refusal).rstrip()}\n", "stderr")
            self.output.flush()
            if launch.editor_events and isinstance(refusal, StaticErrors):
                raise self._show_errors(refusal, launch) from None
            raise
        if self.debugger and _texts(self.debugger.analysis) != _texts(analysis):
            self.table.watches.clear()
        self.close()
        gc.collect()
        self.launched, self.opened, self.terminal = launch, opened, terminal
        if opened:
            terminal.reads_console = False
        world = (opened or launch).world(terminal)
        self.adopt(start, self.new_debugger(analysis, world))
        self._started = self._ended = False
        self.afterwards.append(self._prepare)

    def adopt(self, start: Start, debugger: Debugger) -> None:
        """Make it the session's run, in place of any other."""
        if self.debugger:
            self.debugger.world.close()
        self.inquiries.abandon()
        self.start, self.debugger, self.after_reload = start, debugger, None
        self.inbox.interrupt = self.output.on_full = debugger.machine.interrupt
        self.client.follow(debugger.analysis, recorded=self.opened is not None)
        self._explained_changes, self._last_reason = False, ""

    def finish_reload(self) -> None:
        finish, self.after_reload = self.after_reload, None
        if finish:
            finish()
            gc.collect()  # The old run is full of cycles.

    def finish_configuration(self) -> None:
        self._configured = True
        self.afterwards.append(self._start_if_ready)

    def notice_saved_changes(self) -> None:
        changed = self.client.changed_files()
        if changed and not self._explained_changes and not self._ended:
            self._explained_changes = True
            name = self.client.source(changed[0])["name"]
            self.output.say(
                f"{name} has changed, and the running program is older; reload or restart to catch up."
            )
            self.output.flush()

    def apply_breakpoints(self) -> None:
        if self.debugger and self.launched and not self.after_reload:
            self.debugger.set_breakpoints(self.table.bound if self.launched.debugging else [])

    def rebind_breakpoints(self) -> None:
        for description in self.table.rebind(self.loaded()):
            self.wire.event("breakpoint", {"reason": "changed", "breakpoint": description})
        self.apply_breakpoints()

    def go_on(self, motion: Motion) -> None:
        """Move forwards. From the stop at the program's end, that ends the session."""
        if self.rests_at_end or self.loaded().fault:
            self.afterwards.append(self._finish)
        elif self._last_reason == "departure" and self.loaded().world.stuck:
            self.afterwards.append(lambda: self.end(DEPARTED))
        else:
            self.move(motion, may_end=True)

    def move(self, motion: Motion, *, may_end: bool = False) -> None:
        """`may_end` lets the session end with the program, unless the user asked to rest there."""
        self.motion, self._may_end = motion, may_end
        self.handles.clear()
        self.afterwards.append(self.run_slice)

    def run_slice(self) -> None:
        try:
            if self.motion:
                next(self.motion)
        except StopIteration as finish:
            self.motion = None
            self._arrive(finish.value)

    def halt(self) -> None:
        if self.motion:
            self.motion.close()
            self.motion = None

    def report(self, stop: Stop) -> None:
        """Tell the client why the program rests."""
        debugger = self.loaded()
        debugger.find_final_statement()
        self.notice_saved_changes()
        self.terminal.note_stop()
        self._last_reason = stop.reason
        body: Message = {"reason": stop.reason, "threadId": THREAD, "allThreadsStopped": True}
        if stop.reason == "start of history":
            body.update(reason="entry", description=_history_limit(debugger))
            self.output.say(body["description"] + ".")
        if stop.reason == "end":
            body["description"] = "The program has ended"
        if stop.reason == "goto":
            body["description"] = f"Paused at moment {debugger.history.clock:,}"
        if stop.text:
            body["text"] = stop.text
            if stop.reason != "exception":
                body["description"] = stop.text
                self.output.say(stop.text)
        if stop.breakpoints:
            body["hitBreakpointIds"] = list(stop.breakpoints)
        self.output.flush()
        self.wire.event("stopped", body)

    def edit(self, change: Callable[[], None]) -> None:
        """Change the stopped program's state."""
        debugger = self.stopped()
        failed = debugger.fault is not None
        if debugger.edit(change):
            self.terminal.abandon_wait()
            self.output.say(
                "The recorded future is discarded. Effects already made (output, files, commands) stay made."
            )
        if failed:
            self._last_reason = ""
            self.output.say("The statement that failed will run again.")
        if self.client.accepts_invalidation:
            areas = ["stacks", "variables"] if failed else ["variables"]
            self.afterwards.append(
                lambda: self.wire.event("invalidated", {"areas": areas, "threadId": THREAD})
            )
        self.output.flush()

    def end(self, exit_code: int) -> None:
        if not self._ended:
            self._ended = True
            self.output.flush(final=True)
            self.close()
            self.wire.event("exited", {"exitCode": exit_code})
            self.wire.event("terminated")

    def close(self) -> None:
        """Stop the program and all that it started."""
        self.halt()
        self.handles.clear()
        self.terminal.close()
        if self.debugger:
            self.debugger.world.close()
        if self._editor_terminal:
            self._editor_terminal.close()
        self._editor_terminal = self.output.mirror = None
        self._awaiting_terminal = False
        self.inquiries.abandon()

    def terminal_refused(self) -> None:
        self._terminal_settled(self.terminal, connected=False)

    def _show_errors(self, errors: StaticErrors, launch: Launch) -> ShownRefusal:
        first = {"source": self.client.source(errors.location.source), **self.client.start(errors.location)}
        self.wire.event("ellkit/launchErrors", {**first, "message": errors.message, "count": errors.count})
        return ShownRefusal(errors.summary(launch.program))

    def _arrive(self, stop: Stop) -> None:
        """A motion is over: rest, or end the session."""
        assert self.launched
        self.finish_reload()
        if stop.reason == "departure" and self._may_end and not self.launched.debugging and self.opened:
            self.output.say(stop.text)
            self.end(DEPARTED)
            return
        if stop.reason == "exception" and not (self.stops_on_errors and self.launched.debugging):
            stop = Stop("end")
        if stop.reason != "end":
            self.report(stop)
        elif self._may_end and not self.launched.stop_at_end:
            self._finish()
        else:
            self._print_fault()
            if self.launched.stop_at_end and not self._explained_end:
                self._explained_end = True
                self.output.say(_END_NOTICE)
            self.report(stop)

    def _finish(self) -> None:
        self._print_fault()
        self.end(self.loaded().status or 0)

    def _print_fault(self) -> None:
        debugger = self.loaded()
        if debugger.fault and debugger.fault is not self._printed_fault:
            self._printed_fault = debugger.fault
            self.output.write(render_fault(debugger.machine, debugger.fault), "stderr")

    def _prepare(self) -> None:
        assert self.launched
        self.rebind_breakpoints()
        if self.launched.in_terminal:
            self._awaiting_terminal = True
            if self.client.runs_in_terminal:
                self._open_editor_terminal(self.launched)
            else:
                self.terminal_refused()
        self._start_if_ready()

    def _open_editor_terminal(self, launch: Launch) -> None:
        from ellkit_dap.terminal.editor_terminal import EditorTerminal

        terminal = self.terminal
        self._editor_terminal = EditorTerminal(
            lambda connected: self.inbox.post(lambda: self._terminal_settled(terminal, connected=connected)),
            (lambda data: None) if launch.stdin_file else terminal.feed,
        )
        title, command_line = os.path.basename(launch.program), self._editor_terminal.command_line
        arguments = {"kind": "integrated", "title": title, "cwd": launch.folder, "args": command_line}
        self.wire.send({"type": "request", "command": "runInTerminal", "arguments": arguments})

    def _terminal_settled(self, terminal: DebugTerminal, *, connected: bool) -> None:
        if terminal is not self.terminal or not self._awaiting_terminal:
            return
        self._awaiting_terminal = False
        if connected and self._editor_terminal:
            terminal.reads_console = False
            self.output.mirror = self._editor_terminal.write
        else:
            self.output.say("The editor opened no terminal, so the program uses this console.")
        self._start_if_ready()

    def _start_if_ready(self) -> None:
        waiting = self._started or self._ended or self._awaiting_terminal or not self._configured
        if self.launched and not waiting:
            self._started = True
            self.move(self.loaded().start(stop_on_entry=self.launched.stop_on_entry), may_end=True)


def _open_recording(launch: Launch) -> "OpenedRecording | None":
    if not launch.is_recording:
        return None
    from ellkit_dap.recorded_launch import open_recording

    return open_recording(launch.program, launch.folder)


def _texts(analysis: Analysis) -> list[str]:
    return [file.source.text for file in analysis.files.values()]


def _history_limit(debugger: Debugger) -> str:
    if debugger.history.oldest:
        return "This is the oldest history that is kept; the launch option `historyMegabytes` keeps more"
    return "This is the start of the program"
