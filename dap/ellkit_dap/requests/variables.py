"""Requests about the call stack and its variables. A frame's id is its depth of calls plus one."""

from collections.abc import Iterator
from typing import Any

from ellkit_dap.arguments import Arguments
from ellkit_dap.handles import Handle
from ellkit_dap.session import Session
from ellkit_dap.transport.wire import Message
from ellkit_grammar.problems import quoted
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.showing import DEFAULT_LIMIT, show_value
from ellkit_runtime.values import ContainerType, Refusal, Scope, ValueType

# A client that does not page gets this many elements, and then a node that holds the rest.
_PAGE = 10_000
_SMALL_MAP = 100
# A client that asks for all frames gets this many, since those of an endless recursion would freeze it.
_MOST_FRAMES = 50_000


def depth_of(session: Session, arguments: Arguments) -> int:
    """The depth of the request's frame; of the innermost if it names none."""
    innermost = session.stopped().depth
    depth = arguments.get("frameId", int, innermost + 1) - 1
    if not 0 <= depth <= innermost:
        raise Refusal("that frame no longer exists")
    return depth


def parse(session: Session, text: str, depth: int) -> Expression:
    debugger = session.stopped()
    return Expression(
        text, debugger.inspector, visible_variables(debugger.inspector, debugger.machine.pc_at(depth))
    )


def named_place(session: Session, arguments: Arguments, text: str) -> VariablePath:
    depth = depth_of(session, arguments)
    place = parse(session, text, depth).place(session.stopped().inspection, depth)
    if place is None:
        raise Refusal(f"{quoted(text)} is not a variable or an element")
    return place


def child_place(session: Session, arguments: Arguments) -> VariablePath:
    handle, name = _handle(session, arguments), arguments.require("name", str)
    found = handle.listed.get(name) or next(
        (p for label, p, _ in _children(session, handle, 0, 1 << 60) if label == name), None
    )
    if found is None:
        raise Refusal(f"nothing is called {quoted(name)} here")
    return found


def describe(
    session: Session,
    type_: ValueType,
    value: Any,
    place: VariablePath | None,
    arguments: Arguments,
    limit: int = DEFAULT_LIMIT,
) -> Message:
    """The fields that variables and results have in common."""
    inspector = session.stopped().inspector
    hexadecimal = arguments.part("format").get("hex", bool, False)
    described: Message = {
        "value": show_value(inspector, type_, value, hexadecimal=hexadecimal, limit=limit),
        "type": "boolean" if type(value) is bool else type_.name(value),
        "variablesReference": 0,
    }
    if isinstance(type_, ContainerType) and place:
        if length := type_.length(value):
            described["variablesReference"] = _reference(session, Handle(place.depth, place, {}))
        described["indexedVariables" if _is_paged(type_, length) else "namedVariables"] = length
        if inspector.memory and place.variable.place == inspector.memory.slot:
            described["memoryReference"] = hex(inspector.memory.base)
    return described


def assign(session: Session, place: VariablePath, arguments: Arguments, depth: int) -> Message:
    debugger = session.stopped()
    value, type_, _ = parse(session, arguments.require("value", str), depth).evaluate(
        debugger.inspection, depth
    )
    if isinstance(type_, ContainerType):
        raise Refusal(f"a whole {type_.noun} cannot be assigned")
    accepted = place.type.accept(value)
    session.edit(lambda: debugger.inspection.write(place, accepted))
    return describe(session, place.type, accepted, place, arguments)


def stack_trace(session: Session, arguments: Arguments) -> Message:
    debugger = session.stopped()
    machine = debugger.machine
    depths = range(len(machine.frames), -1, -1)
    wanted = depths[arguments.count("startFrame") :][: arguments.count("levels") or _MOST_FRAMES]
    by_pc: dict[tuple[int, int], Message] = {}
    frames = []
    for depth in wanted:
        key = machine.pc_at(depth), machine.pc_at(depth - 1) if depth else -1
        if key not in by_pc:
            name, location = debugger.entry_at(depth)
            by_pc[key] = {
                "name": f"{name} (this line has changed)" if session.client.has_changed(location) else name,
                "source": session.client.source(location.source),
                **session.client.frame_range(location),
            }
        frames.append({"id": depth + 1, **by_pc[key]})
    return {"stackFrames": frames, "totalFrames": len(depths)}


def scopes(session: Session, arguments: Arguments) -> Message:
    debugger, depth = session.stopped(), depth_of(session, arguments)
    shown = [
        (scope, Handle(0 if scope.outermost else depth, scope, {}))
        for scope in debugger.inspector.scopes(debugger.machine.pc_at(depth))
    ]
    # Editors open the first scope, so that should be one with something in it.
    first = next(
        (index for index, (_, handle) in enumerate(shown) if any(_children(session, handle, 0, 1))), 0
    )
    described = []
    for scope, handle in (shown.pop(first), *shown):
        reference = _reference(session, handle)
        hint = {"presentationHint": scope.hint} if scope.hint else {}
        described.append({"name": scope.name, "variablesReference": reference, "expensive": False, **hint})
    return {"scopes": described}


def variables(session: Session, arguments: Arguments) -> Message:
    handle, inspection = _handle(session, arguments), session.stopped().inspection
    start, count = arguments.count("start"), arguments.count("count")
    length, paged = 0, False
    if isinstance(handle.content, VariablePath) and isinstance(type_ := handle.content.type, ContainerType):
        container = inspection.read(handle.content)
        length = 0 if container is None else type_.length(container)
        paged = _is_paged(type_, length)
    if arguments.get("filter", str) == ("named" if paged else "indexed"):
        return {"variables": []}
    described = []
    for label, place, value in _children(session, handle, start, count or _PAGE):
        handle.listed[label] = place
        fields = describe(session, place.type, value, place, arguments)
        described.append({"name": label, "evaluateName": inspection.spelling(place), **fields})
    if not count and (rest := handle.start + start + _PAGE) < length:
        reference = _reference(session, handle._replace(start=rest))
        described.append({"name": "…", "value": f"{length - rest:,} more", "variablesReference": reference})
    return {"variables": described}


def set_variable(session: Session, arguments: Arguments) -> Message:
    return assign(session, child_place(session, arguments), arguments, _handle(session, arguments).depth)


def _is_paged(type_: ContainerType, length: int) -> bool:
    return type_.indexed or length > _SMALL_MAP


def _reference(session: Session, handle: Handle) -> int:
    session.handles.append(handle)
    return len(session.handles)


def _handle(session: Session, arguments: Arguments) -> Handle:
    session.stopped()
    reference = arguments.require("variablesReference", int)
    if not 0 < reference <= len(session.handles):
        raise Refusal("that variable reference is from an earlier stop")
    return session.handles[reference - 1]


def _children(
    session: Session, handle: Handle, start: int, count: int
) -> Iterator[tuple[str, VariablePath, Any]]:
    inspection = session.stopped().inspection
    if isinstance(handle.content, Scope):
        places = (VariablePath(handle.depth, variable) for variable in handle.content.variables)
        known = [(p.variable.name, p, value) for p in places if (value := inspection.read(p)) is not None]
        yield from known[start : start + count]
        return
    place, type_ = handle.content, handle.content.type
    container = inspection.read(place)
    if isinstance(type_, ContainerType) and container is not None:
        for label, key in type_.entries(container, handle.start + start, count):
            yield label, place.element(key), type_.get(container, key)


HANDLERS = {"stackTrace": stack_trace, "scopes": scopes, "variables": variables, "setVariable": set_variable}
