"""Requests that move the program, forwards and backwards."""

from ellkit_dap.arguments import Arguments
from ellkit_dap.requests.variables import depth_of
from ellkit_dap.session import THREAD, Session
from ellkit_dap.transport.wire import Message
from ellkit_runtime.debugging.debugger import Debugger, Motion, Stop
from ellkit_runtime.values import Refusal


def resume(session: Session, arguments: Arguments) -> Message:
    debugger = session.live()
    if not session.motion:
        session.go_on(debugger.resume())
    return {"allThreadsContinued": True}


def step_over(session: Session, arguments: Arguments) -> None:
    debugger = session.stopped()
    session.go_on(debugger.step(debugger.depth, by_line=_by_line(arguments)))


def step_in(session: Session, arguments: Arguments) -> None:
    session.go_on(session.stopped().step(None, by_line=_by_line(arguments)))


def step_out(session: Session, arguments: Arguments) -> None:
    debugger = session.stopped()
    session.go_on(debugger.step(debugger.depth - 1) if debugger.depth else debugger.resume())


def step_back(session: Session, arguments: Arguments) -> None:
    over = arguments.get("granularity", str) not in ("statement", "instruction")
    session.move(session.stopped().step_back(over=over, by_line=_by_line(arguments)))


def reverse_continue(session: Session, arguments: Arguments) -> None:
    session.move(session.stopped().reverse())


def restart_frame(session: Session, arguments: Arguments) -> None:
    session.move(_restarting(session.stopped(), depth_of(session, arguments)))


def pause(session: Session, arguments: Arguments) -> None:
    debugger = session.live()
    if session.motion:
        session.halt()
        session.move(debugger.pause())


def timeline(session: Session, arguments: Arguments) -> Message:
    debugger = session.live()
    history = debugger.history
    now = debugger.progress if session.motion else history.clock
    return {"now": now, "oldest": history.oldest, "latest": history.latest}


def seek(session: Session, arguments: Arguments) -> None:
    debugger, moment = session.stopped(), arguments.require("moment", int)
    oldest, latest = debugger.history.oldest, debugger.history.latest
    if not oldest <= moment <= latest:
        raise Refusal(f"`moment` must be from {oldest}, the oldest that is kept, to {latest}, the latest")
    # An editor knows that its own steps resume the program. Untold, VS Code keeps the last reason on show.
    session.wire.event("continued", {"threadId": THREAD})
    session.move(debugger.seek(moment))


def goto_targets(session: Session, arguments: Arguments) -> Message:
    debugger = session.stopped()
    path = session.client.identify_source(arguments.part("source"))
    source, column = session.client.find(debugger.analysis, path), arguments.get("column", int)
    offset = session.client.offset(source, arguments.require("line", int), column) if source else None
    if source is None or offset is None:
        return {"targets": []}
    site = debugger.stops.nearest(source, offset, exact=column is not None)
    pc = next(filter(debugger.can_jump, site.pcs), None) if site else None
    if site is None or pc is None:
        return {"targets": []}
    label = " ".join(source[site.location.span][:60].split())
    return {"targets": [{"id": pc + 1, "label": label, **session.client.range(site.location)}]}


def goto(session: Session, arguments: Arguments) -> None:
    debugger = session.stopped()
    pc = arguments.require("targetId", int) - 1
    if not debugger.can_jump(pc):
        raise Refusal("a jump must lead to a statement of the running procedure")
    session.edit(lambda: setattr(debugger.machine, "pc", pc))
    session.terminal.abandon_wait()
    session.handles.clear()
    session.afterwards.append(lambda: session.report(Stop("goto")))


def _by_line(arguments: Arguments) -> bool:
    return arguments.get("granularity", str) == "line"


def _restarting(debugger: Debugger, depth: int) -> Motion:
    stop = yield from debugger.restart_frame(depth)
    return Stop("restart") if stop.reason == "step" else stop


HANDLERS = {
    "continue": resume,
    "next": step_over,
    "stepIn": step_in,
    "stepOut": step_out,
    "stepBack": step_back,
    "reverseContinue": reverse_continue,
    "restartFrame": restart_frame,
    "pause": pause,
    "gotoTargets": goto_targets,
    "goto": goto,
    "ellkit/timeline": timeline,
    "ellkit/seek": seek,
}
