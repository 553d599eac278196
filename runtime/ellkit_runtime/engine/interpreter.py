"""Runs code that is not yet worth compiling.

Python takes many times as long to compile an instruction as this takes to run it. A program's instructions
have few shapes: most differ from an earlier one only in their digits. So one function is compiled for each
shape. It is given the instruction's text, and reads its slots, constants and numbers from there.
"""

import re
from collections.abc import Callable, Container, Mapping
from operator import itemgetter
from types import CellType
from typing import Any

from ellkit_runtime.engine.regions import COLD_BUDGET, Mark
from ellkit_runtime.program import Call, Jump, Program, Return

FILE_NAME = "<shape>"
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"000000000")
#: A word, or a number with all its points and signs. Only the kinds that have names can be read from a text.
_TOKEN = re.compile(
    r"(?:(?P<slot>v\d+)|(?P<constant>k\d+)|(?P<float>\d+\.\d+|\d[\d.]*e[-+]\d+))\b"
    r"|(?P<int>\d+)(?![\w.])|\.?\d[\w.]*(?:(?<=e)[-+]\d+)?|\w+"
)
_READINGS: dict[str | None, str] = {
    "slot": "engine_cells[{}].cell_contents",
    "constant": "engine_names[{}]",
    "float": "float({})",
    "int": "int({})",
}

Action = Callable[[str], Any]


class Interpreter:
    """It runs each instruction at most `passes` times, and leaves it to the compiler after that."""

    def __init__(
        self,
        program: Program,
        cells: Mapping[str, CellType],
        namespace: dict[str, Any],
        passes: int,
    ) -> None:
        self._instructions = program.instructions
        self._depth_test = f"if len(frames) >= {program.call_limit}: too_deep()"
        self._cells = cells
        self._namespace = namespace
        self._frames = namespace["frames"]
        self._actions: dict[bytes, Action] = {}
        #: For each instruction, and the end, how often it may still be run here.
        self.passes_left = [passes] * len(program.instructions) + [0]
        #: Where the last run failed, until the machine has dealt with that.
        self.failure: Mark | None = None

    def run(self, pc: int, avoided: Container[int]) -> tuple[int, int]:
        """Go as far as a return or a jump back. Gives the next instruction and the statements begun."""
        instructions, passes_left, actions = self._instructions, self.passes_left, self._actions
        statements = 0
        try:
            for _ in range(COLD_BUDGET):
                if not passes_left[pc] or pc in avoided:
                    break
                passes_left[pc] -= 1
                _, stop, text, transfer, _ = instructions[pc]
                statements += stop
                if transfer is not None:
                    text += self._ending(transfer)
                shape = text.encode().translate(_DIGITS_TO_ZERO)
                result = (actions.get(shape) or self._learn(shape, text))(text)
                if transfer is None:
                    pc += 1
                elif type(transfer) is Jump:
                    origin, pc = pc, transfer.target.pc if result or not transfer.condition else pc + 1
                    # As in a region, an interrupt waits for no more than one round of a loop.
                    if pc <= origin:
                        break
                elif type(transfer) is Call:
                    pc = self._enter(transfer, pc + 1, result)
                else:
                    return self._go_back(transfer, result), statements
        except Exception:
            self.failure = Mark(pc, statements)
            raise
        return pc, statements

    def _ending(self, transfer: Jump | Call | Return) -> str:
        if isinstance(transfer, Jump):
            return f"\nreturn {transfer.condition}"
        if isinstance(transfer, Return):
            return "\nreturn frames.pop()"
        test = self._depth_test if transfer.procedure.may_recurse else ""
        return f"\n{test}\nreturn [{', '.join([value for _, value in transfer.arguments])}]"

    def _enter(self, call: Call, back: int, values: list[Any]) -> int:
        saved = [self._cells[slot].cell_contents for slot in call.procedure.saves]
        self._frames.append((back, *saved) if saved else back)
        for (slot, _), value in zip(call.arguments, values, strict=True):
            self._cells[slot].cell_contents = value
        return call.procedure.entry.pc

    def _go_back(self, transfer: Any, frame: Any) -> int:
        back, *saved = frame if transfer.saves else (frame,)
        for slot, value in zip(transfer.saves, saved, strict=True):
            self._cells[slot].cell_contents = value
        return int(back)

    def _learn(self, shape: bytes, text: str) -> Action:
        """Digits that cannot be read from the text, as in a temporary's name, choose among variants."""
        fixed = [slice(*found.span()) for found in _TOKEN.finditer(text) if _is_fixed(found)]
        if not fixed:
            action = self._actions[shape] = self._compile(text)
            return action
        key_of = itemgetter(*fixed)
        variants: dict[object, Action] = {}

        def choose(text: str) -> Any:
            if (key := key_of(text)) not in variants:
                variants[key] = self._compile(text)
            return variants[key](text)

        self._actions[shape] = choose
        return choose

    def _compile(self, text: str) -> Action:
        body = _TOKEN.sub(lambda found: _reading(found) or found[0], text).replace("\n", "\n ")
        header = "def action(engine_text, engine_cells=cells, engine_names=names):"
        scope: dict[str, Any] = {"cells": self._cells, "names": self._namespace}
        exec(compile(f"{header}\n {body}\n pass", FILE_NAME, "exec"), self._namespace, scope)
        action: Action = scope["action"]
        return action


def _reading(token: re.Match[str]) -> str:
    """Code that reads the token from the instruction's text, or nothing. Literals never hold slots."""
    has_literal = "'" in token.string.replace("''", "") or '"' in token.string or "'''" in token.string
    if token.lastgroup is None or (has_literal and token.lastgroup != "slot"):
        return ""
    return _READINGS[token.lastgroup].format(f"engine_text[{token.start()}:{token.end()}]")


def _is_fixed(token: re.Match[str]) -> bool:
    return any(map(str.isdigit, token[0])) and not _reading(token)
