"""A run made one instruction at a time, with everything written down, and a way to ask questions."""

from collections import Counter
from types import SimpleNamespace

from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.program import Fault
from ellkit_runtime.values import Refusal
from tests.runtime.debugging.driving import debugger_for


def answer(questions, work, chance=None):
    """With `chance`, the work is broken off now and then, as other requests would."""
    try:
        while True:
            with questions.turn():
                next(work)
                while not chance or chance.random() < 0.8:
                    next(work)
    except StopIteration as end:
        return end.value


def expression_at(debugger, text, depth=None):
    pc = debugger.machine.pc_at(debugger.depth if depth is None else depth)
    return Expression(text, debugger.inspector, visible_variables(debugger.inspector, pc))


def place_of(debugger, text, depth=None):
    depth = debugger.depth if depth is None else depth
    return expression_at(debugger, text, depth).place(debugger.inspection, depth)


def shown(debugger, text):
    try:
        value, type_, _ = expression_at(debugger, text).evaluate(debugger.inspection, debugger.depth)
    except Refusal as refusal:
        return f"<{refusal}>"
    return show_value(debugger.inspector, type_, value)


def line_of(location):
    return location.source.line_of(location.span.start) + 1


class NaiveRun:
    """`edits` has a change for some ticks. `look` is called after every instruction, with its statement."""

    def __init__(self, analysis, folder, most, edits=None, stdin="", look=lambda run, moment: None):
        self.debugger, terminal = debugger_for(analysis, folder, Pace(), 1 << 30, stdin)
        machine, instructions = self.debugger.machine, self.debugger.machine.program.instructions
        self.pcs, self.output, self.failed = [], [], False
        self.main = SimpleNamespace(children=[], moment=None)
        self.stack, begun, edits = [self.main], {}, dict(edits or {})
        while True:
            if machine.finished or instructions[machine.pc].stop:
                if machine.tick in edits:
                    edits.pop(machine.tick)(self.debugger)
                    look(self, machine.tick)
                if machine.finished or machine.tick == most:
                    break
                begun[len(machine.frames)] = machine.tick
                self.pcs.append(machine.pc)
                look(self, None)
            depth, printed = len(machine.frames), self.debugger.world.characters
            try:
                machine._run_instruction()
            except Fault:
                self.failed = True
            moment = begun.get(depth, 0)
            if new := self.debugger.world.characters - printed:
                self.output.append((moment, "".join(terminal.written)[-new:]))
            if self.failed:
                break
            self._follow_calls(depth)
            look(self, moment)
        for call in self.stack[1:]:
            call.statements = machine.tick - call.moment - 1
        self.counts = Counter(self.pcs)
        self.debugger.world.close()

    def _follow_calls(self, depth_before):
        debugger, machine = self.debugger, self.debugger.machine
        if debugger.depth < depth_before:
            call = self.stack.pop()
            call.statements = machine.tick - call.moment - 1
        elif debugger.depth > depth_before:
            call = SimpleNamespace(
                children=[], moment=machine.tick - 1, name=machine.entry_at(debugger.depth).name
            )
            places = [VariablePath(debugger.depth, each) for each in debugger.inspector.variables(machine.pc)]
            call.values = {
                place.variable.name: show_value(debugger.inspector, place.type, value, limit=200)
                for place in reversed(places)
                if place.variable.name != "mem" and (value := debugger.inspection.read(place)) is not None
            }
            self.stack[-1].children.append(call)
            self.stack.append(call)
