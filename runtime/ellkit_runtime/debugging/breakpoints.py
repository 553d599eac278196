"""Breakpoints of every kind: where each applies, and what it does when reached."""

import operator
import re
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from ellkit_grammar.problems import quoted
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import FrameSlots, Inspection
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.values import Inspector, Refusal

Kind = Literal["breakpoint", "function breakpoint", "data breakpoint"]

_HIT_TESTS: dict[str, Callable[[int, int], bool]] = {
    **dict.fromkeys(["", "=", "=="], operator.eq),
    ">=": operator.ge,
    ">": operator.gt,
    "<=": operator.le,
    "<": operator.lt,
    "!=": operator.ne,
    "%": lambda count, every: count % every == 0,
}
_LOG_PARTS = re.compile(r'\{\{|\}\}|\{((?:"(?:[^"\\]|\\.)*"|[^{}"])*)\}')


class Rules(NamedTuple):
    """What the user wrote. Each may be empty."""

    condition: str = ""
    hit_condition: str = ""
    log_message: str = ""


class Hit(NamedTuple):
    """A breakpoint took effect: it logs `text`, or it stops, and `text` says if its condition failed."""

    breakpoint: "Breakpoint"
    stops: bool
    text: str = ""


class HitCount:
    """`count` is the number of hits at the ticks after `origin`, up to and including `through`."""

    def __init__(self, rule: str, origin: int) -> None:
        found = re.fullmatch(r"([<>=!]=|[<>=%]|)\s*([0-9]{1,18})", rule.strip())
        if found is None or (found[1] == "%" and not int(found[2])):
            raise Refusal(f"{quoted(rule)} is no hit count; write `3`, `>= 3` or `% 3`")
        self._test, self._number = _HIT_TESTS[found[1]], int(found[2])
        #: For each tick at which the user made an edit, whether the run had arrived there with a hit.
        self.before_edits: dict[int, bool] = {}
        self.restart(origin)

    def restart(self, origin: int) -> None:
        self.origin = self.through = origin
        self.count = 0

    def passes(self) -> bool:
        return self._test(self.count, self._number)


class Breakpoint:
    """At the statements `pcs`, or on writes to `watch`. Raises Refusal if a rule does not parse.

    With `on_call` it applies only straight after a call, and not when a loop comes back to the statement.
    """

    def __init__(
        self,
        id: int,
        kind: Kind,
        rules: Rules,
        inspector: Inspector,
        *,
        origin: int,
        pcs: Iterable[int] = (),
        watch: Watch | None = None,
        on_call: bool = False,
    ) -> None:
        self.id = id
        self.kind = kind
        self.pcs = tuple(pcs)
        self.watch = watch
        self.on_call = on_call
        self.hits = HitCount(rules.hit_condition, origin) if rules.hit_condition.strip() else None
        self.conditions: dict[int, Expression] = {}
        self._logs: dict[int, list[str | Expression]] = {}
        self._inspector = inspector
        for pc in (watch.pc,) if watch else self.pcs:
            if rules.condition.strip():
                self.conditions[pc] = Expression(rules.condition, inspector, visible_variables(inspector, pc))
                _ = self.conditions[pc].condition
            if rules.log_message:
                self._logs[pc] = _log_parts(rules.log_message, inspector, pc)

    def reach(self, inspection: Inspection, pc: int) -> Hit | None:
        """Count an arrival at `pc`, or a write, if the condition holds, and say what comes of it."""
        condition = self.conditions.get(self.watch.pc if self.watch else pc)
        try:
            if condition and not condition.holds(self._frame(inspection)):
                return None
        except Refusal as refusal:
            assert condition
            return Hit(self, True, f"The condition {quoted(condition.text)} failed: {refusal}")
        return self.count(inspection, pc)

    def count(self, inspection: Inspection, pc: int) -> Hit | None:
        """As `reach`, where the condition is known to have held."""
        if self.hits:
            self.hits.count += 1
            if not self.hits.passes():
                return None
        if (parts := self._logs.get(self.watch.pc if self.watch else pc)) is not None:
            frame = self._frame(inspection)
            return Hit(self, False, "".join(self._logged(part, frame) for part in parts))
        return Hit(self, True)

    def _frame(self, inspection: Inspection) -> FrameSlots:
        if self.watch:
            return self.watch.frame(inspection)
        return FrameSlots(inspection, len(inspection.machine.frames))

    def _logged(self, part: str | Expression, frame: FrameSlots) -> str:
        if isinstance(part, str):
            return part
        try:
            value, type_ = part.value(frame)
        except Refusal as refusal:
            return f"<{refusal}>"
        shown = show_value(self._inspector, type_, value)
        return value if type(value) is str and value.isprintable() and len(value) < len(shown) else shown


def _log_parts(message: str, inspector: Inspector, pc: int) -> list[str | Expression]:
    """`{expression}` is replaced by its value; `{{` and `}}` are plain braces."""
    variables = visible_variables(inspector, pc)
    parts: list[str | Expression] = []
    done = 0
    for found in _LOG_PARTS.finditer(message):
        inside = found[0][0] if found[1] is None else Expression(found[1], inspector, variables)
        parts += [message[done : found.start()], inside]
        done = found.end()
    return [*parts, message[done:]]
