"""Requests about expressions, and the debug console."""

import re
from collections.abc import Callable

from ellkit_dap.arguments import Arguments
from ellkit_dap.inquiries import Inquiry
from ellkit_dap.requests import console
from ellkit_dap.requests.variables import assign, depth_of, describe, named_place, parse
from ellkit_dap.session import Session
from ellkit_dap.terminal.streams import END_OF_INPUT
from ellkit_dap.transport.wire import Message
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.showing import DEFAULT_LIMIT, show_nested
from ellkit_runtime.values import ContainerType, Refusal

_CLIPBOARD_LIMIT = 1 << 20
_MAX_COMPLETIONS = 500


def evaluate(session: Session, arguments: Arguments) -> Message | Inquiry:
    """While the program runs, a line typed in the console is its input."""
    text, context = arguments.require("expression", str), arguments.get("context", str, "repl")
    if (
        context == "repl"
        and session.terminal.reads_console
        and (session.motion or text.strip() == END_OF_INPUT)
    ):
        session.terminal.type_line(text)
        return {"result": "", "variablesReference": 0}
    if context == "repl" and _is_command(session, text, arguments):
        return console.obey(session, text, arguments)
    depth = depth_of(session, arguments)
    expression = parse(session, text, depth)
    if context == "hover":
        return _hover(session, expression, depth, arguments)
    value, type_, place = expression.evaluate(session.stopped().inspection, depth)
    limit = _CLIPBOARD_LIMIT if context == "clipboard" else DEFAULT_LIMIT
    described = describe(session, type_, value, place, arguments, limit)
    return {"result": described.pop("value"), **described}


def _is_command(session: Session, text: str, arguments: Arguments) -> bool:
    """A language may allow a variable's name to start as commands do, and then the variable wins."""
    if not text.lstrip().startswith(console.PREFIX):
        return False
    try:
        parse(session, text, depth_of(session, arguments))
    except Refusal:
        return True
    return False


def _hover(session: Session, expression: Expression, depth: int, arguments: Arguments) -> Message:
    """An editor shows nothing for a failure, so our plug-ins get the container of a missing element."""
    debugger, remark = session.stopped(), ""
    try:
        value, type_, place = expression.evaluate(debugger.inspection, depth)
    except Refusal as refusal:
        place = expression.variable and VariablePath(depth, expression.variable)
        value = place and debugger.inspection.read(place)
        if place is None or value is None or not (session.launched and session.launched.editor_events):
            raise
        type_, remark = place.type, f"{refusal}; {place.variable.name} = "
    described = describe(session, type_, value, place, arguments)
    shown = described.pop("value")
    if isinstance(type_, ContainerType) and isinstance(type_.element, ContainerType):
        shown = show_nested(debugger.inspector, type_, value)
    return {"result": remark + shown, **described}


def set_expression(session: Session, arguments: Arguments) -> Message:
    place = named_place(session, arguments, arguments.require("expression", str))
    return assign(session, place, arguments, depth_of(session, arguments))


def completions(session: Session, arguments: Arguments) -> Message:
    if session.motion:
        return {"targets": []}
    debugger, depth = session.stopped(), depth_of(session, arguments)
    line = arguments.require("text", str).rpartition("\n")[2]
    before = line[: session.client.index(line, arguments.require("column", int))]
    if re.fullmatch(rf"\s*{console.PREFIX}\w*", before):
        commands = console.command_completions(before.lstrip())
        return {"targets": [each | _span(session, line, before, before.lstrip()) for each in commands]}
    typed = re.split(r"[\s()\[\]:.!=<>&|+*/%]", before)[-1]
    visible = visible_variables(debugger.inspector, debugger.machine.pc_at(depth))
    if not any(name.startswith(debugger.inspector.fold(typed)) for name in visible):
        typed = typed.rpartition("-")[2]
    span = _span(session, line, before, typed)
    names = [
        variable.name
        for name, variable in visible.items()
        if name.startswith(debugger.inspector.fold(typed))
        and debugger.inspection.read(VariablePath(depth, variable)) is not None
    ]
    return {"targets": [{"label": name, "type": "variable", **span} for name in names[:_MAX_COMPLETIONS]]}


def _span(session: Session, line: str, before: str, typed: str) -> Message:
    """What a completion replaces: `typed`, at the end of the part of the line that is `before` the cursor."""
    start = session.client.column(line, len(before) - len(typed))
    length = session.client.column(line, len(before)) - start
    return {"start": start - session.client.completion_shift, "length": length}


HANDLERS: dict[str, Callable[[Session, Arguments], Message | Inquiry]] = {
    "evaluate": evaluate,
    "setExpression": set_expression,
    "completions": completions,
}
