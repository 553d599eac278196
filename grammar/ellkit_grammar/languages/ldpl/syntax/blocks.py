"""Pairs the openers and closers of a body, and finds its labels.

It reads only the flow of each statement and the names of labels, so typing within a line seldom
makes it run again.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.limits import MAX_NESTING, MAX_PROBLEMS_PER_FILE
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.languages.ldpl.syntax.statements import (
    ARMS,
    CLOSERS,
    LOOPS,
    OPENERS,
    STATEFUL_LOOPS,
    Flow,
    Statement,
)

_STRAIGHT = frozenset((Flow.NONE, Flow.PLAIN, Flow.CALL, Flow.EXIT))
_NAMING = frozenset((Flow.GOTO, Flow.LABEL))


def jump_names(statements: Sequence[Statement], flows: tuple[Flow, ...]) -> tuple[str, ...]:
    """The name in each GOTO and LABEL."""
    return (
        () if _NAMING.isdisjoint(flows) else tuple([each.name for each in statements if each.flow in _NAMING])
    )


class BlockStructure:
    """All numbers are indexes into `flows`. `names` come from `jump_names`."""

    def __init__(self, flows: tuple[Flow, ...], names: tuple[str, ...], in_sub: bool) -> None:
        self.flows = flows
        self.mistakes: list[LineMistake] = []
        self.ends: dict[int, int] = {}  # the closer of each opener
        self.arms: dict[int, list[int]] = {}  # the ELSE IF and ELSE lines of an IF
        self.loop_of: dict[int, int] = {}  # the loop that a BREAK or CONTINUE acts on
        self.labels: dict[str, int] = {}
        self.guards: dict[str, int] = {}  # the innermost loop around a label that no GOTO may enter
        self.gotos: list[tuple[int, str]] = []
        self.unclosed: list[int] = []
        self.memo: Any = None  # for the checks, as in Statement
        self._blamed: set[int] = set()  # openers already reported, because a sub-procedure starts in them
        self._too_deep = False
        unread_names = iter(names)
        for index, flow in enumerate(flows):
            if flow in _NAMING:
                self._jump(index, flow, next(unread_names))
            elif flow not in _STRAIGHT:
                self._read(index, flow, in_sub)
        self.unclosed = [opener for opener in self.unclosed if opener not in self._blamed]
        self.sound = not (self.mistakes or self.unclosed)

    def _read(self, index: int, flow: Flow, in_sub: bool) -> None:
        stack, flows = self.unclosed, self.flows
        if flow in OPENERS:
            stack.append(index)
            if len(stack) > MAX_NESTING and not self._too_deep:
                self._too_deep = True
                self.mistakes.append(Mistake(index, MistakeKind.TOO_DEEP))
        elif flow in CLOSERS:
            if stack and (flow == Flow.END or (flows[stack[-1]] == Flow.IF) == (flow == Flow.END_IF)):
                self.ends[stack.pop()] = index
            else:
                self._mismatch(index, flow)
        elif flow in ARMS:
            self._arm(index)
        else:
            self._check_surroundings(index, flow, in_sub)

    def _check_surroundings(self, index: int, flow: Flow, in_sub: bool) -> None:
        """Some statements may stand only inside, or only outside, a loop, block or sub-procedure."""
        stack = self.unclosed
        if flow in (Flow.BREAK, Flow.CONTINUE):
            loop = self._innermost(LOOPS)
            if loop >= 0:
                self.loop_of[index] = loop
            elif not self._too_deep:
                self.mistakes.append(Mistake(index, MistakeKind.OUTSIDE_LOOP))
        elif flow == Flow.RETURN and not in_sub:
            self.mistakes.append(Mistake(index, MistakeKind.OUTSIDE_SUB))
        elif flow == Flow.CREATE and (in_sub or stack):
            self.mistakes.append(Mistake(index, MistakeKind.NESTED_CREATE))
        elif flow == Flow.SUB and stack and stack[-1] not in self._blamed:
            self.mistakes.append(Mistake(index, MistakeKind.SUB_IN_BLOCK, stack[-1]))
            self._blamed.update(stack[-MAX_NESTING:])

    def _jump(self, index: int, flow: Flow, name: str) -> None:
        if flow == Flow.GOTO:
            self.gotos.append((index, name))
        elif (first := self.labels.setdefault(name, index)) != index:
            self.mistakes.append(Mistake(index, MistakeKind.SECOND_LABEL, first))
        elif (guard := self._innermost(STATEFUL_LOOPS)) >= 0:
            self.guards[name] = guard

    def _innermost(self, kinds: tuple[Flow, ...]) -> int:
        return next((at for at in reversed(self.unclosed[-MAX_NESTING:]) if self.flows[at] in kinds), -1)

    def _arm(self, index: int) -> None:
        opener = self.unclosed[-1] if self.unclosed else -1
        if opener < 0 or self.flows[opener] != Flow.IF:
            self.mistakes.append(Mistake(index, MistakeKind.MISFIT, opener))
            # Either the IF is missing, or the closers of the loops since.
            if (chain := self._innermost((Flow.IF,))) >= 0 and self._surplus(index) < len(self.unclosed):
                del self.unclosed[self.unclosed.index(chain) + 1 :]
            elif self._surplus(index) > len(self.unclosed):
                self.flows = (*self.flows[:index], Flow.IF, *self.flows[index + 1 :])
                self.unclosed.append(index)
            return
        arms = self.arms.setdefault(opener, [])
        if arms and self.flows[arms[-1]] == Flow.ELSE:
            self.mistakes.append(Mistake(index, MistakeKind.AFTER_ELSE, arms[-1]))
        arms.append(index)

    def _mismatch(self, index: int, flow: Flow) -> None:
        """The closers that follow tell whether this one is surplus, the wrong word, or one too early."""
        stack = self.unclosed
        self.mistakes.append(Mistake(index, MistakeKind.MISFIT, stack[-1] if stack else -1))
        missing = len(stack) - self._surplus(index) if stack else 0
        fitting = self._innermost((Flow.IF,) if flow == Flow.END_IF else LOOPS)
        if missing > 1 and fitting >= 0:
            del stack[stack.index(fitting) + 1 :]
        if missing > 0:
            self.ends[stack.pop()] = index

    def _surplus(self, index: int) -> int:
        """How many more closers than openers follow."""
        if len(self.mistakes) > MAX_PROBLEMS_PER_FILE // 10:
            return len(self.unclosed)
        counts = Counter(self.flows[index + 1 :])
        return max(sum(counts[flow] for flow in CLOSERS) - sum(counts[flow] for flow in OPENERS), 0)
