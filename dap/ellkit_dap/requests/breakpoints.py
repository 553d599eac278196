"""Requests about breakpoints."""

from ellkit_dap.arguments import Arguments
from ellkit_dap.breakpoint_table import AtData, AtFunction, AtLine, Wish
from ellkit_dap.client import LINE_END
from ellkit_dap.launch import analyse, read_launch
from ellkit_dap.requests.lifecycle import ERROR_FILTER
from ellkit_dap.requests.variables import child_place, named_place
from ellkit_dap.session import Session
from ellkit_dap.terminal.streams import DebugTerminal
from ellkit_dap.transport.wire import Message
from ellkit_runtime.debugging.breakpoints import Rules
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.tracing import render_stack
from ellkit_runtime.values import Refusal


def set_breakpoints(session: Session, arguments: Arguments) -> Message:
    path = session.client.identify_source(arguments.part("source"))
    asked = arguments.parts("breakpoints") or [Arguments({"line": line}) for line in arguments.items("lines")]
    wishes = [
        Wish(AtLine(path, each.require("line", int), each.get("column", int)), _rules(each)) for each in asked
    ]
    return _replace(session, path, wishes, _debugger_for(session, path))


def set_function_breakpoints(session: Session, arguments: Arguments) -> Message:
    wishes = [
        Wish(AtFunction(each.require("name", str)), _rules(each)) for each in arguments.parts("breakpoints")
    ]
    return _replace(session, AtFunction, wishes, session.debugger)


def set_data_breakpoints(session: Session, arguments: Arguments) -> Message:
    wishes = [
        Wish(AtData(each.require("dataId", str)), _rules(each)) for each in arguments.parts("breakpoints")
    ]
    return _replace(session, AtData, wishes, session.debugger)


def data_breakpoint_info(session: Session, arguments: Arguments) -> Message:
    try:
        debugger = session.stopped()
        if arguments.count("variablesReference"):
            place = child_place(session, arguments)
        else:
            place = named_place(session, arguments, arguments.require("name", str))
    except Refusal as refusal:
        return {"dataId": None, "description": str(refusal)}
    watch = Watch(debugger.inspection, debugger.inspector, place)
    data_id = f"{watch.name} at {watch.place.depth}:{watch.slot}{list(watch.place.keys)}"
    session.table.watches[data_id] = watch
    return {"dataId": data_id, "description": watch.name, "accessTypes": ["write"], "canPersist": False}


def set_exception_breakpoints(session: Session, arguments: Arguments) -> Message:
    filters = arguments.items("filters") + [
        each.get("filterId", str) for each in arguments.parts("filterOptions")
    ]
    session.stops_on_errors = ERROR_FILTER in filters
    return {"breakpoints": [{"verified": name == ERROR_FILTER} for name in filters]}


def exception_info(session: Session, arguments: Arguments) -> Message:
    debugger = session.stopped()
    if debugger.fault is None:
        raise Refusal("the program has not stopped at an error")
    details = {"message": str(debugger.fault), "stackTrace": render_stack(debugger.machine)}
    return {
        "exceptionId": "runtime error",
        "description": str(debugger.fault),
        "breakMode": "always",
        "details": details,
    }


def breakpoint_locations(session: Session, arguments: Arguments) -> Message:
    path = session.client.identify_source(arguments.part("source"))
    debugger, line = _debugger_for(session, path), arguments.require("line", int)
    source = session.client.find(debugger.analysis, path) if debugger else None
    if debugger is None or source is None:
        return {"breakpoints": []}
    last = arguments.get("endLine", int, line), arguments.get("endColumn", int, LINE_END)
    span = session.client.span(source, (line, arguments.get("column", int)), last)
    found = [site.location for site in debugger.stops.within(source, span)]
    return {
        "breakpoints": [session.client.range(each) for each in found if not session.client.has_changed(each)]
    }


def _rules(asked: Arguments) -> Rules:
    return Rules(*(asked.get(name, str, "") for name in ("condition", "hitCondition", "logMessage")))


def _replace(session: Session, group: object, wishes: list[Wish], debugger: Debugger | None) -> Message:
    described = session.table.replace(group, wishes, debugger, session.origin)
    session.apply_breakpoints()
    return {"breakpoints": described}


def _debugger_for(session: Session, path: str) -> Debugger | None:
    """Before the launch, a file is taken for a program of its own, so that its breakpoints get an answer."""
    if session.debugger:
        return session.debugger
    try:
        launch = read_launch(Arguments({"program": path}))
        world = launch.world(DebugTerminal(session.inbox, session.output))
        return session.new_debugger(analyse(launch.prepare()), world)
    except Refusal:
        return None


HANDLERS = {
    "setBreakpoints": set_breakpoints,
    "setFunctionBreakpoints": set_function_breakpoints,
    "setDataBreakpoints": set_data_breakpoints,
    "dataBreakpointInfo": data_breakpoint_info,
    "setExceptionBreakpoints": set_exception_breakpoints,
    "exceptionInfo": exception_info,
    "breakpointLocations": breakpoint_locations,
}
