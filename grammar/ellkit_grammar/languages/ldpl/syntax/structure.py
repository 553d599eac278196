"""Pairs the openers and closers of a body, and finds its labels.

It reads only the `flow` of each line's statement, so typing within a line seldom makes it run again.
"""

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from ellkit_grammar.kit.limits import MAX_NESTING, MAX_PROBLEMS_PER_FILE

if TYPE_CHECKING:
    from ellkit_grammar.languages.ldpl.diagnostics.reachability import Paths

#: "count" is a FOR without STEP. Like FOR EACH it keeps hidden state, so no GOTO may enter it.
LOOPS = ("while", "forever", "for", "count", "each")
OPENERS = frozenset(("if", *LOOPS))
CLOSERS = frozenset(("endif", "repeat", "end"))
_STRAIGHT = frozenset(("", "do", "call", "exit"))


class Slip(NamedTuple):
    """A mistake in the layout of a file, which errors.py puts into words. `other` is a related line."""

    line: int
    kind: str
    other: int = -1

    def shifted(self, distance: int) -> "Slip":
        return Slip(self.line + distance, self.kind, self.other + distance if self.other >= 0 else -1)


class Structure:
    """All numbers are indexes into `flows`."""

    def __init__(self, flows: tuple[str, ...], in_sub: bool) -> None:
        self.flows = flows
        self.slips: list[Slip] = []
        self.ends: dict[int, int] = {}  # the closer of each opener
        self.arms: dict[int, list[int]] = {}  # the ELSE IF and ELSE lines of an IF
        self.loop_of: dict[int, int] = {}  # the loop that a BREAK or CONTINUE acts on
        self.labels: dict[str, int] = {}
        self.guards: dict[str, int] = {}  # the innermost loop around a label that no GOTO may enter
        self.gotos: list[tuple[int, str]] = []
        self.unclosed: list[int] = []
        self.paths: Paths | None = None  # kept here by the checks
        self._blamed: set[int] = set()
        self._too_deep = False
        for index, flow in enumerate(flows):
            if flow not in _STRAIGHT:
                self._read(index, flow, in_sub)
        self.unclosed = [opener for opener in self.unclosed if opener not in self._blamed]
        self.sound = not (self.slips or self.unclosed)

    def _read(self, index: int, flow: str, in_sub: bool) -> None:
        stack, flows = self.unclosed, self.flows
        if flow in OPENERS:
            stack.append(index)
            if len(stack) > MAX_NESTING and not self._too_deep:
                self._too_deep = True
                self.slips.append(Slip(index, "too-deep"))
        elif flow in CLOSERS:
            if stack and (flow == "end" or (flows[stack[-1]] == "if") == (flow == "endif")):
                self.ends[stack.pop()] = index
            else:
                self._mismatch(index, flow)
        elif flow in ("elif", "else"):
            self._arm(index)
        elif flow in ("break", "continue"):
            loop = self._innermost(LOOPS)
            if loop >= 0:
                self.loop_of[index] = loop
            elif not self._too_deep:
                self.slips.append(Slip(index, "outside-loop"))
        elif flow == "return" and not in_sub:
            self.slips.append(Slip(index, "outside-sub"))
        elif flow == "create" and (in_sub or stack):
            self.slips.append(Slip(index, "nested-create"))
        elif flow == "sub" and stack and stack[-1] not in self._blamed:
            self.slips.append(Slip(index, "sub-in-block", stack[-1]))
            self._blamed.update(stack[-MAX_NESTING:])
        elif flow.startswith("goto "):
            self.gotos.append((index, flow[5:]))
        elif flow.startswith("label "):
            if (first := self.labels.setdefault(flow[6:], index)) != index:
                self.slips.append(Slip(index, "second-label", first))
            elif (guard := self._innermost(("count", "each"))) >= 0:
                self.guards[flow[6:]] = guard

    def _innermost(self, kinds: tuple[str, ...]) -> int:
        return next((at for at in reversed(self.unclosed[-MAX_NESTING:]) if self.flows[at] in kinds), -1)

    def _arm(self, index: int) -> None:
        opener = self.unclosed[-1] if self.unclosed else -1
        if opener < 0 or self.flows[opener] != "if":
            self.slips.append(Slip(index, "misfit", opener))
            # Either the IF is missing, or the closers of the loops since.
            if (chain := self._innermost(("if",))) >= 0 and self._surplus(index) < len(self.unclosed):
                del self.unclosed[self.unclosed.index(chain) + 1 :]
            elif self._surplus(index) > len(self.unclosed):
                self.flows = (*self.flows[:index], "if", *self.flows[index + 1 :])
                self.unclosed.append(index)
            return
        arms = self.arms.setdefault(opener, [])
        if arms and self.flows[arms[-1]] == "else":
            self.slips.append(Slip(index, "after-else", arms[-1]))
        arms.append(index)

    def _mismatch(self, index: int, flow: str) -> None:
        """The closers that follow tell whether this one is surplus, the wrong word, or one too early."""
        stack = self.unclosed
        self.slips.append(Slip(index, "misfit", stack[-1] if stack else -1))
        missing = len(stack) - self._surplus(index) if stack else 0
        fitting = self._innermost(("if",) if flow == "endif" else LOOPS)
        if missing > 1 and fitting >= 0:
            del stack[stack.index(fitting) + 1 :]
        if missing > 0:
            self.ends[stack.pop()] = index

    def _surplus(self, index: int) -> int:
        """How many more closers than openers follow."""
        if len(self.slips) > MAX_PROBLEMS_PER_FILE // 10:
            return len(self.unclosed)
        counts = Counter(self.flows[index + 1 :])
        return max(sum(counts[flow] for flow in CLOSERS) - sum(counts[flow] for flow in OPENERS), 0)
