"""Follows constants and addresses through a straight run of words, to find misused memory."""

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
from ellkit_grammar.languages.lcl.syntax.parser import Loop


class _Value(NamedTuple):
    """`bases` is how often `mem` was added in, as far as is known. `load` is a `!` made right above it."""

    number: int | None
    bases: int
    load: LclWord | None = None


_UNKNOWN = _Value(None, 0)
_MEMORY = _Value(MEMORY_START, 1)


class KnownValues:
    def __init__(self, findings: list[Finding]) -> None:
        self._findings = findings
        self._stack: list[_Value] = []
        self._constant_comparison: LclWord | None = None

    def forget(self) -> None:
        self._stack = []
        self._constant_comparison = None

    def top_is_true(self) -> bool:
        return bool(self._stack and self._stack[-1].number)

    def idle_load(self) -> LclWord | None:
        """The `!` of a `5 mem !` whose number has not been used since."""
        return next((value.load for value in self._stack if value.load), None)

    def run(self, word: LclWord, effect: StackEffect) -> None:
        stack, plain = self._stack, word.plain
        compared, self._constant_comparison = self._constant_comparison, None
        if word.kind == NUMBER:
            stack.append(_Value(int(plain), 0))
        elif plain == "mem":
            stack.append(_MEMORY)
        elif word.kind != BUILTIN:
            if effect.takes or not effect.least == effect.most == 1:
                stack.clear()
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
        match loop.body[-2:]:
            case [LclWord(kind="number"), LclWord(plain="=") as equals] if _starts_with_dup(loop):
                self._suspect_minus(equals, "this comparison turns the loop's counter into 0 or 1")

    def _suspect_minus(self, equals: LclWord, message: str) -> None:
        help = "`=` compares; `-` subtracts"
        self._findings.append(Finding(equals.span, codes.EQUALS_FOR_MINUS, message, help, "-"))

    def _combine(self, word: LclWord, left: _Value, right: _Value) -> _Value:
        sign = {"+": 1, "-": -1}.get(word.plain, 0)
        bases = left.bases + sign * right.bases if sign else 0
        if left.number is None or right.number is None or abs(bases) > 2:
            return _Value(None, bases if abs(bases) <= 2 else 0)
        if sign:
            return _Value(wrapped(left.number + sign * right.number), bases)
        a, b = left.number, right.number
        if word.plain == "=" and a > max(b, 2):  # `1 2 = .` is more likely a demonstration.
            self._constant_comparison = word
        return _Value(int((a < b, a > b, a == b, a != b)[COMPARISONS.index(word.plain)]), 0)

    def _access(self, word: LclWord, address: _Value, stored: _Value = _UNKNOWN) -> None:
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


def _starts_with_dup(loop: Loop) -> bool:
    return any(isinstance(node, LclWord) and node.plain == "dup" for node in loop.condition[:1])


def never_changes(loop: Loop) -> bool:
    """Whether a loop of built-in words alone starts every round with the same stack and memory."""
    stack: list[int | None] = []
    reached = 0
    for word in (*loop.condition, loop.middle, *loop.body):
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
