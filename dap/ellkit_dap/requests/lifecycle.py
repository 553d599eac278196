"""Requests that begin, restart and end a session."""

from ellkit_dap.arguments import Arguments
from ellkit_dap.client import Client
from ellkit_dap.launch import read_launch
from ellkit_dap.session import KILLED, THREAD, Session
from ellkit_dap.transport.wire import Message
from ellkit_runtime.values import Refusal

ERROR_FILTER = "runtime"
_SUPPORTED = (
    "BreakpointLocationsRequest",
    "CancelRequest",
    "ClipboardContext",
    "CompletionsRequest",
    "ConditionalBreakpoints",
    "ConfigurationDoneRequest",
    "DataBreakpoints",
    "DelayedStackTraceLoading",
    "EvaluateForHovers",
    "ExceptionInfoRequest",
    "FunctionBreakpoints",
    "GotoTargetsRequest",
    "HitConditionalBreakpoints",
    "LoadedSourcesRequest",
    "LogPoints",
    "ReadMemoryRequest",
    "RestartFrame",
    "RestartRequest",
    "SetExpression",
    "SetVariable",
    "StepBack",
    "SteppingGranularity",
    "TerminateRequest",
    "ValueFormattingOptions",
    "WriteMemoryRequest",
)


def initialize(session: Session, arguments: Arguments) -> Message:
    if session.launched:
        raise Refusal("the session has begun already")
    session.introduce(Client(arguments))
    session.afterwards.append(lambda: session.wire.event("initialized"))
    error_filter = {"filter": ERROR_FILTER, "label": "Runtime errors", "default": True}
    return {f"supports{name}": True for name in _SUPPORTED} | {"exceptionBreakpointFilters": [error_filter]}


def launch(session: Session, arguments: Arguments) -> None:
    if session.launched:
        raise Refusal("a program has been launched already")
    session.launch(read_launch(arguments))


def configuration_done(session: Session, arguments: Arguments) -> None:
    session.finish_configuration()


def restart(session: Session, arguments: Arguments) -> None:
    """Reads the files again. If they now have errors, the present run stays as it is."""
    if session.launched is None:
        raise Refusal("no program has been launched")
    options = arguments.part("arguments")
    session.output.flush()
    renewed = "program" in options or "recording" in options
    session.launch(read_launch(options) if renewed else session.launched)
    session.afterwards.insert(0, lambda: session.wire.event("continued", {"threadId": THREAD}))


def terminate(session: Session, arguments: Arguments) -> None:
    session.afterwards.append(lambda: session.end(KILLED))


def disconnect(session: Session, arguments: Arguments) -> None:
    session.output.flush()
    session.close()
    session.disconnected = True


def threads(session: Session, arguments: Arguments) -> Message:
    return {"threads": [{"id": THREAD, "name": "main"}]}


def loaded_sources(session: Session, arguments: Arguments) -> Message:
    return {
        "sources": [session.client.source(file.source) for file in session.loaded().analysis.files.values()]
    }


def source(session: Session, arguments: Arguments) -> Message:
    by_reference = arguments.count("sourceReference")
    path = session.client.identify_source(arguments if by_reference else arguments.part("source"))
    found = session.client.find(session.loaded().analysis, path)
    if found is None:
        raise Refusal("this file is not part of the program")
    return {"content": found.text}


HANDLERS = {
    "initialize": initialize,
    "launch": launch,
    "configurationDone": configuration_done,
    "restart": restart,
    "terminate": terminate,
    "disconnect": disconnect,
    "threads": threads,
    "loadedSources": loaded_sources,
    "source": source,
}
