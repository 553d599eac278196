"""Turns each step into one instruction over a list that holds the stack."""

from typing import TYPE_CHECKING

from ellkit_grammar.kit.declaration import ProgramAnalysis
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.text import Location
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.lcl import messages
from ellkit_runtime.languages.lcl.builtins import WORD_CODE
from ellkit_runtime.languages.lcl.fusing import Shortcuts
from ellkit_runtime.languages.lcl.steps import STACK_LIMIT, FlatProgram, Step
from ellkit_runtime.languages.lcl.storage import LclStorage
from ellkit_runtime.program import Call, Jump, Label, Procedure, Program, Return
from ellkit_runtime.world import World

if TYPE_CHECKING:
    from ellkit_runtime.values import Inspector

# The steps at which the debugger can stop.
_STOPS = {"number", "parameter", "builtin", "test", "pass"}


def lower(analysis: ProgramAnalysis[LclFile], world: World) -> Program:
    flattened = FlatProgram(analysis.models[0].nodes)
    builder = Builder()
    storage = LclStorage(builder, flattened.bodies, world)
    labels = {pc: Label() for pc in (*flattened.targets, *(body.entry for body in flattened.bodies))}
    procedures = [Procedure(body.name, labels[body.entry], may_recurse=False) for body in flattened.bodies]

    def explain_underflow(pc: int, stack: list[int]) -> str:
        step = flattened.steps[pc]
        holds = f"{messages.HOLDS_ONLY}{len(stack)}" if stack else messages.EMPTY
        return messages.underflow_start(step, flattened.arity(step)[0]) + holds

    def inspector() -> "Inspector":
        from ellkit_runtime.languages.lcl.inspector import LclInspector

        return LclInspector(flattened, storage)

    explain = builder.helper(explain_underflow)
    for pc, step in enumerate(flattened.steps):
        if pc in labels:
            builder.place(labels[pc])
        stack = storage.stacks[step.body.number]
        takes, leaves = flattened.arity(step)
        code = _code(step, stack, flattened, storage)
        if leaves > takes and step.body.may_overflow:
            code = f"if len({stack}) >= {STACK_LIMIT}: {storage.overflow}()\n{code}"
        transfer: Jump | Call | Return | None = None
        if step.action in ("test", "jump"):
            transfer = Jump(labels[step.operand], f"not {stack}.pop()" if takes else "")
        elif step.action == "call":
            transfer = Call(procedures[step.operand])
        elif step.action == "return":
            transfer = Return() if step.body.number else Jump(builder.end)
        emit = builder.statement if step.action in _STOPS else builder.follow
        location = Location(analysis.main.source, step.word.span)
        emit(location, code, transfer, f"{explain}({pc}, {stack})" if takes else "")
    return builder.finish(inspector)._replace(shortcuts=Shortcuts(flattened, storage, labels))


def _code(step: Step, stack: str, flattened: FlatProgram, storage: LclStorage) -> str:
    plain = step.word.plain
    match step.action:
        case "number":
            return f"{stack}.append({step.operand})"
        case "parameter":
            return f"{stack}.append({storage.parameters[step.body.number][step.operand]})"
        case "builtin" if plain in WORD_CODE:
            return WORD_CODE[plain].format(s=stack, at=storage)
        case "builtin":
            register = storage.registers[plain[1:]]
            return f"{register} = {stack}.pop()" if plain[0] == "@" else f"{stack}.append({register})"
        case "pass" if flattened.bodies[step.operand].is_inline:
            return f"{storage.stacks[step.operand]} = {stack}"
        case "pass" if slots := storage.parameters[step.operand]:
            moves = [f"{slot} = {stack}[-{depth}]" for depth, slot in enumerate(slots, 1)]
            return "\n".join([*reversed(moves), f"del {stack}[-{len(slots)}:]"])
        case "receive":
            return f"{stack}.append({storage.result})"
        case "finish":
            return f"{storage.result} = {stack}[-1]\n" * step.body.returns + f"{stack}.clear()"
    return ""
