"""A print added after the fact: the values of expressions at each pass of a statement."""

from collections.abc import Sequence
from typing import Any

from ellkit_runtime.debugging.expressions import Expression
from ellkit_runtime.debugging.inspection import FrameSlots
from ellkit_runtime.debugging.queries.ancestry import Ancestry
from ellkit_runtime.debugging.queries.listing import RunListing
from ellkit_runtime.debugging.queries.replay import Replay
from ellkit_runtime.debugging.showing import show_value
from ellkit_runtime.engine.weaving import DEPTH, MOMENT, lines
from ellkit_runtime.values import Refusal


class PassListing(RunListing):
    """As at a breakpoint, a condition that cannot be evaluated lets the pass through, with the reason."""

    def __init__(
        self,
        replay: Replay,
        ancestry: Ancestry,
        pcs: Sequence[int],
        expressions: Sequence[Expression],
        condition: Expression | None,
    ) -> None:
        super().__init__(replay, ancestry, replay.history.oldest)
        self._pcs = pcs
        self._expressions = expressions
        self._condition = condition
        # The slots travel with the report, since an inlined call has them in no cell.
        self._slots = sorted({slot for each in (*expressions, condition) if each for slot in each.slots})
        self._test = ""
        if condition:
            self._test = lines(
                f"try: tap_hit = {condition.quick_condition}",
                "except Exception:",
                f" try: tap_hit = {condition.condition}",
                " except Exception: tap_hit = True",
            )

    def before_slice(self) -> None:
        if self._condition:
            self.replay.machine.namespace.update(self._condition.constants)

    def reach(self, span: range) -> int:
        """A condition needs the state as it is before its statement."""
        return next((pc for pc in span[1:] if pc in self._pcs and self._condition), span.stop)

    def plain(self, pc: int, code: str) -> str:
        if pc not in self._pcs:
            return code
        counted = self.counted(f"tap.passing({', '.join([str(pc), DEPTH, MOMENT, *self._slots])})")
        if self._condition:
            counted = lines(self._test, "if tap_hit:", " " + counted.replace("\n", "\n "))
        return lines(counted, code)

    def fused(self, span: range, code: str) -> str:
        if not (passes := sum(pc in span for pc in self._pcs)):
            return code
        if self._condition:
            giving_way = f"if tap_hit:\n {self.unfuse_for('1.0')}"
            return lines(self._test, giving_way, code, f"if tap_hit: {self.skip} -= 1.0")
        return lines(self.unfuse_for(f"{passes}.0"), code, f"{self.skip} -= {passes}.0")

    def passing(self, pc: int, depth: int, reading: float, *values: object) -> None:
        frame = FrameSlots(self.replay.inspection, depth)
        frame.stand_ins = dict(zip(self._slots, values, strict=True))
        details: dict[str, Any] = {"values": [self._shown(each, frame) for each in self._expressions]}
        try:
            if self._condition:
                self._condition.holds(frame)
        except Refusal as refusal:
            details["error"] = f"the condition failed: {refusal}"
        self.add(pc, depth, reading, details)

    def _shown(self, expression: Expression, frame: FrameSlots) -> str:
        try:
            value, type_ = expression.value(frame)
        except Refusal as refusal:
            return f"<{refusal}>"
        return show_value(self.replay.debugger.inspector, type_, value)
