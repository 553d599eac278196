"""Follows constants and addresses through a straight run of words, to find misused memory.

What is known is forgotten at each keyword. It is kept from one chunk to the next.
"""

from itertools import islice
from typing import NamedTuple

from ellkit_grammar.kit.findings import Finding
from ellkit_grammar.languages.lcl import codes
from ellkit_grammar.languages.lcl.effects import StackEffect
from ellkit_grammar.languages.lcl.primitives import (
    ARITIES,
    CELL,
    COMPARISONS,
    LAST_ADDRESS,
    MEMORY_SIZE,
    MEMORY_START,
    SHUFFLES,
    wrapped,
)
from ellkit_grammar.languages.lcl.syntax.lexer import BUILTIN, NUMBER, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import Chunk, Loop, without_chunks


class _KnownValue(NamedTuple):
    """A value on the stack. `bases` is how often `mem` was added to make it, so an address has 1.

    `load` marks a number that lay just below the address of this `!`, as if the `!` were meant to store it.
    """

    number: int | None
    bases: int
    load: LclWord | None = None

    def shifted(self, distance: int) -> "_KnownValue":
        return self._replace(load=self.load.shifted(distance)) if self.load else self


class TopValues(NamedTuple):
    """What is known of the top of the stack. `comparison` is an `=` of two constants that has just run."""

    values: tuple[_KnownValue, ...] = ()
    comparison: LclWord | None = None

    def shifted(self, distance: int) -> "TopValues":
        if not self.values:
            return self
        values = tuple([value.shifted(distance) for value in self.values])
        return TopValues(values, self.comparison and self.comparison.shifted(distance))


_UNKNOWN = _KnownValue(None, 0)
_MEMORY = _KnownValue(MEMORY_START, 1)


class KnownValues:
    def __init__(self, findings: list[Finding], top: TopValues) -> None:
        self._findings = findings
        self._stack = list(top.values)
        self._constant_comparison = top.comparison
        self._has_forgotten = False

    def forget(self) -> None:
        self._stack = []
        self._constant_comparison = None
        self._has_forgotten = True

    def hand_over(self, count: int) -> TopValues:
        """Remove the top values, for a chunk to start with."""
        kept = max(len(self._stack) - count, 0)
        values, self._stack[kept:] = tuple(self._stack[kept:]), []
        return TopValues(values, self._constant_comparison if values else None)

    def take_back(self, chunk: "KnownValues", base: int) -> None:
        """Go on from the end of the chunk to which the top values were handed over."""
        if chunk._has_forgotten:
            self.forget()
        self._stack += [value.shifted(base) for value in chunk._stack]
        self._constant_comparison = chunk._constant_comparison and chunk._constant_comparison.shifted(base)

    def top_is_true(self) -> bool:
        return bool(self._stack and self._stack[-1].number)

    def idle_load(self) -> LclWord | None:
        """The `!` of a `5 mem !` whose number has not been used since."""
        return next((value.load for value in self._stack if value.load), None)

    def run(self, word: LclWord, effect: StackEffect) -> None:
        stack, plain = self._stack, word.plain
        compared, self._constant_comparison = self._constant_comparison, None
        if word.kind == NUMBER:
            stack.append(_KnownValue(int(plain), 0))
        elif plain == "mem":
            stack.append(_MEMORY)
        elif word.kind != BUILTIN:
            if effect.takes or not effect.least == effect.most == 1:
                stack.clear()
                self._has_forgotten = True
            stack.append(_UNKNOWN)
        else:
            takes, leaves = ARITIES[plain]
            if len(stack) < takes:
                stack[:0] = [_UNKNOWN] * (takes - len(stack))
            taken = stack[len(stack) - takes :]
            del stack[len(stack) - takes :]
            if plain in SHUFFLES:
                stack += [taken[index] for index in SHUFFLES[plain][1]]
            elif takes == 2 and leaves:
                stack.append(self._combine(word, *taken))
            else:
                if plain in ("!", "@"):
                    self._access(word, *taken)
                    if plain == "!" and taken[0].bases == 1 and stack and stack[-1].number is not None:
                        stack[-1] = stack[-1]._replace(load=word)
                elif plain == "." and compared:
                    self._suspect_minus(compared, "this compares two different numbers, so it prints 0")
                stack += [_UNKNOWN] * leaves

    def check_loop_step(self, loop: Loop) -> None:
        match list(without_chunks(loop.body[-2:]))[-2:]:
            case [LclWord(kind="number"), LclWord(plain="=") as equals] if _starts_with_dup(loop):
                self._suspect_minus(equals, "this comparison turns the loop's counter into 0 or 1")

    def _suspect_minus(self, equals: LclWord, message: str) -> None:
        help = "`=` compares; `-` subtracts"
        self._findings.append(Finding(equals.span, codes.EQUALS_FOR_MINUS, message, help, "-"))

    def _combine(self, word: LclWord, left: _KnownValue, right: _KnownValue) -> _KnownValue:
        sign = {"+": 1, "-": -1}.get(word.plain, 0)
        bases = left.bases + sign * right.bases if sign else 0
        if left.number is None or right.number is None or abs(bases) > 2:
            return _KnownValue(None, bases if abs(bases) <= 2 else 0)
        if sign:
            return _KnownValue(wrapped(left.number + sign * right.number), bases)
        a, b = left.number, right.number
        if word.plain == "=" and a > max(b, 2):  # `1 2 = .` is more likely a demonstration.
            self._constant_comparison = word
        return _KnownValue(int((a < b, a > b, a == b, a != b)[COMPARISONS.index(word.plain)]), 0)

    def _access(self, word: LclWord, address: _KnownValue, stored: _KnownValue = _UNKNOWN) -> None:
        swapped = stored.bases == 1 and address.bases == 0
        order = "the address comes first and the value second, as in `mem 5 @`; `!` is what loads"
        if address.number is None:
            if swapped:
                message = "this stores an address, at whatever lies below it on the stack"
                self._findings.append(Finding(word.span, codes.FORTH_ORDER, message, order))
            return
        offset = address.number - MEMORY_START
        place = f"`mem {offset} +`" if address.bases == 1 else f"address {address.number}"
        if not MEMORY_START <= address.number <= LAST_ADDRESS:
            help, mended = f"addresses run from `mem` to `mem {MEMORY_SIZE - CELL} +`", ""
            if swapped and (stored.number is None or MEMORY_START <= stored.number <= LAST_ADDRESS):
                help, mended = order, "" if stored.number is None or stored.number % CELL else "swap @"
            elif not address.bases and 0 <= address.number < MEMORY_SIZE:
                help = "add `mem` to an offset to make an address"
            self._findings.append(
                Finding(word.span, codes.BAD_ADDRESS, f"{place} is outside memory", help, mended)
            )
        elif offset % CELL:
            help = "addresses count bytes, so the cells are `mem`, `mem 8 +`, `mem 16 +` and so on"
            self._findings.append(
                Finding(word.span, codes.UNALIGNED_ADDRESS, f"{place} lies across two cells", help)
            )


def values_read(chunk: Chunk) -> int:
    """How many of the values that the chunk finds on the stack can matter to these checks, at most."""
    depth = deepest = 0
    for word in chunk.nodes:
        if not isinstance(word, LclWord):
            break
        takes, leaves = ARITIES.get(word.plain, (0, 1))
        # A `!` also looks at the value below its address.
        deepest = max(deepest, takes + (word.plain == "!") - depth)
        depth += leaves - takes
    return deepest


def _starts_with_dup(loop: Loop) -> bool:
    return any(
        isinstance(node, LclWord) and node.plain == "dup"
        for node in islice(without_chunks(loop.condition), 1)
    )


def never_changes(loop: Loop) -> bool:
    """Whether a loop of built-in words alone starts every round with the same stack and memory."""
    stack: list[int | None] = []
    reached = 0
    for word in without_chunks([*loop.condition, loop.middle, *loop.body]):
        if not isinstance(word, LclWord) or word.plain.startswith("@"):
            return False
        if word.kind not in (NUMBER, BUILTIN, "do"):
            return False
        takes, leaves = ARITIES.get(word.plain, (1, 0) if word.kind == "do" else (0, 1))
        while len(stack) < takes:
            stack.insert(0, reached)
            reached += 1
        taken = [stack.pop() for _ in range(takes)][::-1]
        stack += (
            [taken[index] for index in SHUFFLES[word.plain][1]] if word.plain in SHUFFLES else [None] * leaves
        )
    return reached > 0 and stack == list(reversed(range(reached)))
