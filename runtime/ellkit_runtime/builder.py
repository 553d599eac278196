"""What a language's lowering uses to put a Program together."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ellkit_grammar.text import Location
from ellkit_runtime.program import Call, Instruction, Jump, Label, Program, Return, Shortcut, Writes

if TYPE_CHECKING:
    from ellkit_runtime.values import Inspector

DEFAULT_CALL_LIMIT = 250_000
_SHORT_TEXT = 400
_WHOLE = (int, bool)


class Builder:
    """The engine finds loops and branches by position, so emit code in source order.

    It does best with a loop as `head: jump to exit if done; body; jump to head; exit:` and a branch as
    `jump to else unless true; then-part; jump to end; else: else-part; end:`. Any other shape runs too.
    """

    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        self.shortcuts: dict[int, Shortcut] = {}
        self.end = Label()  # jump here to end the program
        self._slots: list[object] = []
        self._constants: dict[str, object] = {}
        self._names: dict[object, str] = {}
        self._writing_helpers: dict[str, Writes] = {}

    @property
    def pc(self) -> int:
        """The number of the next instruction."""
        return len(self.instructions)

    def slot(self, initial: object = None) -> str:
        self._slots.append(initial)
        return f"v{len(self._slots) - 1}"

    def constant(self, value: Any) -> str:
        """An expression for a value that is not part of the program's state."""
        kind = type(value)
        if math.isfinite(value) if kind is float else kind in _WHOLE and abs(value) < 1 << 65:
            text = repr(value)
            return f"({text})" if text[0] == "-" else text
        key = value if kind is str or callable(value) else id(value)
        if key not in self._names:
            self._names[key] = name = f"k{len(self._constants)}"
            self._constants[name] = value
        return self._names[key]

    def helper(self, function: Callable[..., object], writes: Writes | None = None) -> str:
        """The name by which fragments call a function.

        `writes` says that it changes its first argument: as a whole, or the element keyed by its second.
        """
        name = self.constant(function)
        if writes:
            self._writing_helpers[name] = writes
        return name

    def call(self, function: Callable[..., object], *arguments: str) -> str:
        """A fragment that calls a helper."""
        return f"{self.helper(function)}({', '.join(arguments)})"

    def place(self, label: Label) -> Label:
        """Make the label stand for the next instruction."""
        label.pc = len(self.instructions)
        return label

    def statement(
        self,
        location: Location,
        code: str = "",
        transfer: Jump | Call | Return | None = None,
        explain: str = "",
    ) -> None:
        """Emit the instruction that begins a statement."""
        self.instructions.append(Instruction(location, True, code, transfer, explain))

    def follow(
        self,
        location: Location,
        code: str = "",
        transfer: Jump | Call | Return | None = None,
        explain: str = "",
    ) -> None:
        """Emit an instruction that is no stop: the rest of a statement, or the end of a block."""
        self.instructions.append(Instruction(location, False, code, transfer, explain))

    def finish(self, inspector: "Callable[[], Inspector]", call_limit: int = DEFAULT_CALL_LIMIT) -> Program:
        self.place(self.end)
        return Program(
            self.instructions,
            self._slots,
            self._constants,
            self._writing_helpers,
            self.shortcuts,
            call_limit,
            inspector,
        )


def append_text(place: str, addition: str, present: str = "") -> str:
    """Code for `place += addition` that takes linear time in a loop. `place` must be cheap and not fail.

    Python extends a string in place only if a local variable holds the sole reference to it. A short one is
    sooner copied than taken out of a map, whose text as it is `present` gives.
    """
    if present:
        taking = f"head = {present}\nif len(head) > {_SHORT_TEXT}: {place} = ''"
        return f"tail = {addition}\n{taking}\nhead += tail\n{place} = head\ndel head"
    return f"tail = {addition}\nhead = {place}\n{place} = ''\nhead += tail\n{place} = head\ndel head"
