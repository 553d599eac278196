"""Drives a Debugger without an adapter."""

from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.values import ContainerType
from tests.support.running import ScriptedTerminal


def finish(motion):
    try:
        while True:
            next(motion)
    except StopIteration as end:
        return end.value


def debugger_for(analysis, folder, pace, warm_up=0, stdin=""):
    terminal = ScriptedTerminal(stdin)
    return Debugger(analysis, RecordedWorld(terminal, (), str(folder), 1), print, pace, warm_up), terminal


def contents(type_, value):
    if value is None or not isinstance(type_, ContainerType):
        return repr(value)
    return [
        (label, contents(type_.element, type_.get(value, key))) for label, key in type_.entries(value, 0, 99)
    ]


def state(debugger):
    """All that a user can see of the innermost frames."""
    machine = debugger.machine
    frames = [
        (
            machine.pc_at(depth),
            variable.name,
            contents(variable.type, debugger.inspection.read(VariablePath(depth, variable))),
        )
        for depth in range(max(debugger.depth - 2, 0), debugger.depth + 1)
        for scope in debugger.inspector.scopes(machine.pc_at(depth))
        for variable in scope.variables
    ]
    return machine.pc, debugger.depth, frames
