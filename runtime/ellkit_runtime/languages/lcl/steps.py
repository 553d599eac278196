"""A program as one flat list of steps, from which both the interpreter and the compiler work.

Each function and inline is there once, however often it is used. There is no recursion, so each can have
fixed places for its parameters and its stack.
"""

from math import inf
from typing import Literal, NamedTuple

from ellkit_grammar.languages.lcl.primitives import ARITIES
from ellkit_grammar.languages.lcl.syntax.lexer import BUILTIN, NUMBER, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import (
    Branch,
    Definition,
    LclNode,
    Loop,
    PlacedChunk,
    last_word,
)

STACK_LIMIT = 2**20

Action = Literal[
    "number",  # push `operand`
    "parameter",  # push the parameter with that index
    "builtin",
    "test",  # pop, and go to step `operand` on 0
    "jump",
    "pass",  # begin a use of the body numbered `operand`, by moving the arguments
    "call",
    "receive",  # push what the function returned
    "finish",  # take a function's result, and throw its stack away
    "return",
]


class LclBody:
    """The main program, a function or an inline. `peak` bounds how far its stack grows."""

    def __init__(self, number: int, definition: Definition | None, entry: int) -> None:
        self.number = number
        self.name = definition.name.text if definition else "main"
        self.parameters = [word.text for word in definition.parameters] if definition else []
        self.is_inline = definition is not None and definition.inline
        self.is_function = definition is not None and not definition.inline
        self.entry = entry
        self.returns = False
        self.growth: float = 0
        self.peak: float = 0

    @property
    def may_overflow(self) -> bool:
        return self.is_inline or self.peak > STACK_LIMIT


class Step(NamedTuple):
    action: Action
    word: LclWord
    body: LclBody
    operand: int = 0


class FlatProgram:
    """The main program is body 0. It comes first, and its `return` ends the run."""

    def __init__(self, nodes: list[LclNode]) -> None:
        self.steps: list[Step] = []
        self.bodies = [LclBody(0, None, 0)]
        self._body = self.bodies[0]
        self._names: dict[str, LclBody] = {}
        self._parameters: dict[str, int] = {}
        self._defined: list[Step] = []
        self._sequence(nodes, 0)
        self._emit("return", last_word(nodes) or LclWord(0, "", "end", "end"))
        shift = len(self.steps)
        for body in self.bodies[1:]:
            body.entry += shift
        self.steps += [
            step._replace(operand=step.operand + shift) if step.action in ("test", "jump") else step
            for step in self._defined
        ]
        self.targets = {step.operand for step in self.steps if step.action in ("test", "jump")}

    def arity(self, step: Step) -> tuple[int, int]:
        """How many values the step takes from its body's stack, and how many it leaves."""
        if step.action == "builtin":
            return ARITIES[step.word.plain]
        if step.action == "pass":
            return len(self.bodies[step.operand].parameters), 0
        if step.action == "test" or (step.action == "finish" and step.body.returns):
            return 1, 0
        return 0, int(step.action in ("number", "parameter", "receive"))

    def _emit(self, action: Action, word: LclWord, operand: int = 0) -> int:
        step = Step(action, word, self._body, operand)
        self.steps.append(step)
        takes, leaves = self.arity(step)
        self._grow(leaves - takes, leaves - takes)
        return len(self.steps) - 1

    def _grow(self, by: float, at_most: float) -> None:
        body = self._body
        body.peak = max(body.peak, body.growth + at_most)
        # Past the limit either way, exact counts no longer matter; they must only not be too low.
        body.growth = inf if body.growth + by > STACK_LIMIT else max(body.growth + by, -STACK_LIMIT)

    def _aim_here(self, jump: int) -> None:
        self.steps[jump] = self.steps[jump]._replace(operand=len(self.steps))

    def _sequence(self, nodes: list[LclNode], base: int) -> None:
        for node in nodes:
            if isinstance(node, LclWord):
                self._word(node.shifted(base) if base else node)
            elif isinstance(node, PlacedChunk):
                self._sequence(node.chunk.nodes, node.start)
            elif isinstance(node, Branch):
                self._branch(node, base)
            elif isinstance(node, Loop):
                self._loop(node, base)
            else:
                self._definition(node, base)

    def _word(self, word: LclWord) -> None:
        if word.kind == NUMBER:
            self._emit("number", word, int(word.plain))
        elif word.kind == BUILTIN:
            self._emit("builtin", word)
        elif word.text in self._parameters:
            self._emit("parameter", word, self._parameters[word.text])
        else:
            callee = self._names[word.text]
            self._emit("pass", word, callee.number)
            self._emit("call", word, callee.number)
            if callee.is_inline:
                self._grow(callee.growth, callee.peak)
            elif callee.returns:
                self._emit("receive", word)

    def _branch(self, branch: Branch, base: int) -> None:
        body = self._body
        skip = self._emit("test", branch.opener.shifted(base))
        growth = body.growth
        self._sequence(branch.first, base)
        if branch.second:
            test, skip = skip, self._emit("jump", branch.middle.shifted(base))
            self._aim_here(test)
            growth, body.growth = body.growth, growth
            self._sequence(branch.second, base)
        self._aim_here(skip)
        body.growth = max(body.growth, growth)

    def _loop(self, loop: Loop, base: int) -> None:
        body, head = self._body, len(self.steps)
        before = body.growth
        self._sequence(loop.condition, base)
        test = self._emit("test", loop.middle.shifted(base))
        on_leaving = body.growth
        self._sequence(loop.body, base)
        self._emit("jump", loop.closer.shifted(base), head)
        self._aim_here(test)
        if body.growth > before:
            self._grow(inf, inf)
        else:
            body.growth = on_leaving

    def _definition(self, definition: Definition, base: int) -> None:
        main_steps, self.steps = self.steps, self._defined
        body = self._body = LclBody(len(self.bodies), definition, len(self.steps))
        self.bodies.append(body)
        self._parameters = {name: index for index, name in enumerate(body.parameters)}
        self._sequence(definition.body, base)
        last = last_word(definition.body) or definition.closer
        if last.kind == BUILTIN:
            body.returns = ARITIES[last.plain][1] > 0
        elif last.kind != "end":
            body.returns = (
                last.kind == NUMBER or last.text in self._parameters or self._names[last.text].returns
            )
        if body.is_function:
            self._emit("finish", last.shifted(base))
        self._emit("return", definition.closer.shifted(base))
        self._names[body.name] = body
        self.steps, self._body, self._parameters = main_steps, self.bodies[0], {}
