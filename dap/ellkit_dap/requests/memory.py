"""Requests about raw memory, in languages that have it. A memory reference is an address."""

import base64
import binascii

from ellkit_dap.arguments import Arguments
from ellkit_dap.session import Session
from ellkit_dap.transport.wire import Message
from ellkit_runtime.values import Refusal


def read_memory(session: Session, arguments: Arguments) -> Message:
    memory, address, start = _locate(session, arguments)
    count = arguments.count("count")
    if start < 0:
        return {"address": hex(address), "unreadableBytes": min(count, -start)}
    data = memory[start : start + count]
    return {
        "address": hex(address),
        "data": base64.b64encode(data).decode(),
        "unreadableBytes": count - len(data),
    }


def write_memory(session: Session, arguments: Arguments) -> Message:
    memory, _, start = _locate(session, arguments)
    try:
        data = base64.b64decode(arguments.require("data", str), validate=True)
    except (binascii.Error, ValueError):
        raise Refusal("`data` must be base64") from None
    fitting = data[: max(len(memory) - start, 0)] if start >= 0 else b""
    partial = arguments.get("allowPartial", bool, False)
    if fitting != data and not (fitting and partial):
        raise Refusal("that would write outside the program's memory")
    session.edit(lambda: memory.__setitem__(slice(start, start + len(fitting)), fitting))
    return {"bytesWritten": len(fitting)}


def _locate(session: Session, arguments: Arguments) -> tuple[bytearray, int, int]:
    """The memory, the address that the request means, and its index."""
    debugger = session.stopped()
    memory = debugger.inspector.memory
    if memory is None:
        raise Refusal(f"{debugger.analysis.language.name} programs have no raw memory")
    try:
        address = int(arguments.require("memoryReference", str), 0) + arguments.get("offset", int, 0)
    except ValueError:
        raise Refusal("`memoryReference` must be an address") from None
    return debugger.machine.cells[memory.slot].cell_contents, address, address - memory.base


HANDLERS = {"readMemory": read_memory, "writeMemory": write_memory}
