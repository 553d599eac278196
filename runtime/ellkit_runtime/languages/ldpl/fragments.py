"""Writes the Python for operands, expressions and comparisons.

Anything that can fail has two spellings. The careful one calls a helper that raises a Fault in LDPL's words.
The quick one lets Python fail, and serves as a Shortcut.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, DataType, element_type
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.problems import quoted
from ellkit_runtime.builder import Builder, append_text
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.languages.ldpl.builtins import TOLERANCE
from ellkit_runtime.languages.ldpl.storage import CellShape, VariableCell
from ellkit_runtime.program import Fault

#: Python's compiler takes only so much nesting. Longer formulas are worked out a piece at a time.
MAX_INLINE_TOKENS = 60
_MAX_BRACKETS = 40
_SPELT_OUT: dict[Callable[..., object], str] = {
    library.character_at: "{1}[at] if {0} >= 0.0 and (at := {floor}({0})) < len({1}) else {call}",
    library.floor: "{floor}({0}) + 0.0",
    library.index_of: "{1}.find({0}) + 0.0",
    library.trim: "{0}.strip({spaces})",
}


class Fragments:
    """Writes one instruction. The `prelude` must run before the fragments that were returned."""

    notation = library.NOTATION

    def __init__(self, builder: Builder, cell: Callable[[str], VariableCell], quick: bool = False) -> None:
        self._builder = builder
        self.call = builder.call
        self._cell = cell
        self._quick = quick
        self._positions: set[str] = set()
        self.prelude: list[str] = []
        self.risks = 0  # how many pieces written so far can fail
        self.has_quicker = False  # whether one that cannot has a quick spelling all the same

    def code(self, *lines: str) -> str:
        return "\n".join([*self.prelude, *filter(None, lines)])

    def keep(self, fragment: str) -> str:
        """Evaluates a fragment now, for use later in the instruction."""
        name = f"kept{len(self.prelude)}"
        self.prelude.append(f"{name} = {fragment}")
        return name

    def held(self, fragment: str) -> str:
        """The same, where a name will do as it is because nothing is stored before its use."""
        return fragment if fragment.isalnum() else self.keep(fragment)

    def value(self, operand: Operand) -> str:
        """Reads the operand; for a variable or element it can be assigned to as well."""
        if not operand.name:
            return self._builder.constant(self.literal(operand))
        if not self._is_element(operand):
            return self._cell(operand.name).place
        container, key = self.element(operand)
        return f"{container}[{key}]"

    def _is_element(self, operand: Operand) -> bool:
        return bool(operand.indexes or (operand.name and self._cell(operand.name).shape == CellShape.PAIR))

    def literal(self, operand: Operand) -> float | str:
        return operand.value

    def key(self, index: Operand) -> str:
        return self.converted(index, TEXT)

    def element(self, operand: Operand) -> tuple[str, str]:
        """The container and key of an element, or of what a parameter refers to. Evaluate them in order."""
        cell = self._cell(operand.name)
        name = self._builder.constant(quoted(cell.name))
        container, key = cell.slot, "" if cell.shape == CellShape.PLAIN else cell.key or "0"
        if cell.shape == CellShape.PAIR:
            self.risks += 1
            key = key if self._quick else self.call(library.surviving, container, key, name)
        for depth, (level, index) in enumerate(zip(operand.declared.levels, operand.indexes, strict=False)):
            container = f"{container}[{key}]" if key else container
            if container.count("[") > _MAX_BRACKETS:
                container = self.keep(container)
            inner = self.key(index) if level.is_map else self.converted(index, NUMBER)
            if inner.count("[") + inner.count("(") > _MAX_BRACKETS:
                inner = self.keep(inner)
            if level.is_map:
                key = inner
                continue
            self.risks += 1
            if self._quick:
                key = self._quick_position(index, inner)
                continue
            shown = self._builder.constant(quoted(cell.name + ":…" * min(depth, 3)))
            key = self.call(library.position, container if container.isalnum() else "inner", inner, shown)
            container = container if container.isalnum() else f"(inner := {container})"
        return container, key

    def _quick_position(self, index: Operand, fragment: str) -> str:
        if not index.name and isinstance(index.value, float) and 0 <= index.value < 1e9:
            return str(int(index.value))
        floor = self._builder.helper(math.floor)
        if not fragment.isalnum() or fragment.startswith("kept"):
            return f"{floor}(at) if (at := {fragment}) >= 0.0 else None"
        # A statement reads all its indexes before it stores, so each variable is converted once.
        if fragment not in self._positions:
            self._positions.add(fragment)
            self.prelude.append(f"pure_{fragment} = {floor}({fragment}) if {fragment} >= 0.0 else None")
        return f"pure_{fragment}"

    def converted(self, operand: Operand, wanted: DataType) -> str:
        if operand.type == wanted:
            return self.value(operand)
        convert: Callable[[Any], object] = (
            self.notation.to_text if wanted == TEXT else self.notation.to_number
        )
        if not operand.name:
            with suppress(Fault):  # only a run that gets here is to fail
                return self._builder.constant(convert(self.literal(operand)))
        return self.call(convert, self.value(operand))

    def applied(self, function: Callable[..., object], *arguments: str) -> str:
        """A call of a statement's function. The commonest have a quick spelling that spares the call."""
        if function not in _SPELT_OUT:
            return self.call(function, *arguments)
        self.has_quicker = True
        if not self._quick:
            return self.call(function, *arguments)
        names = list(map(self.held, arguments))
        return _SPELT_OUT[function].format(
            *names,
            call=self.call(function, *names),
            floor=self._builder.helper(math.floor),
            spaces=self._builder.constant(library.WHITE_SPACE),
        )

    def appended(self, target: Operand, additions: Sequence[Operand]) -> str:
        """Code that adds to the end of a text."""
        place = self.value(target)
        if place.isalnum():
            return append_text(place, self.joined(additions))
        container, key = map(self.held, self.element(target))
        place = f"{container}[{key}]"
        is_in_map = bool(target.indexes) and target.declared.levels[len(target.indexes) - 1].is_map
        self.has_quicker |= is_in_map
        if is_in_map and self._quick and not any(map(self._is_element, additions)):
            return append_text(place, self.joined(additions), present=f"{container}.get({key}, '')")
        # Reading a map's element creates it, and that must come before the other operands.
        self.prelude.append(place)
        return append_text(place, self.joined(additions))

    def joined(self, operands: Sequence[Operand]) -> str:
        return concatenation([self.converted(operand, TEXT) for operand in operands])

    def arithmetic(self, left: str, sign: str, right: str) -> str:
        """The operands are names, calls or in parentheses, and so is the result."""
        if sign == "%":
            return self.call(library.remainder, left, right)
        self.risks += sign == "/"
        return (
            self.call(library.divide, left, right)
            if sign == "/" and not self._quick
            else f"({left} {sign} {right})"
        )

    def modulo(self, dividend: Operand, divisor: Operand) -> str:
        self.risks += 1
        left, right = self.value(dividend), self.value(divisor)
        if not self._quick:
            return self.call(library.modulo, left, right)
        if isinstance(divisor.value, float) and not divisor.name:
            return f"{self.call(math.floor, left)} % {self._builder.constant(library.floor(divisor.value))}"
        return f"{self.call(math.floor, left)} % ({self.call(math.floor, right)} + 0.0)"

    def expression(self, formula: Formula, node: Node | int) -> str:
        piecemeal = len(formula.tokens) > MAX_INLINE_TOKENS
        if isinstance(node, int):
            return self.converted(formula.operand(node), NUMBER)
        if node.rule == "signed":
            negative = [formula.operator(sign) for sign in node.children[:-1]].count("-") % 2
            result = self.expression(formula, node.children[-1])
            result = f"(-{result})" if negative else result
            return self.keep(result) if piecemeal else result
        result = self.expression(formula, node.children[0])
        total = self.keep(result) if piecemeal else ""
        for sign, operand in zip(node.children[1::2], node.children[2::2], strict=True):
            result = self.arithmetic(
                total or result, formula.operator(sign), self.expression(formula, operand)
            )
            if piecemeal:
                self.prelude.append(f"{total} = {result}")
        return total or result

    def condition(self, formula: Formula, node: Node | int) -> str:
        assert isinstance(node, Node)
        if node.rule == "test":
            left, relation, right = node.children
            return self.test(formula.operand(left), formula.operator(relation), formula.operand(right))
        joiner = " or " if node.rule == "any" else " and "
        return f"({joiner.join(self.condition(formula, child) for child in node.children)})"

    def ordered(self, left: str, relation: str, right: str) -> str:
        """The comparison by which a FOR goes on."""
        return f"{left} {relation} {right}"

    def advance(self, counter: Operand, step: str) -> str:
        return f"{self.value(counter)} += {step}"

    def test(self, left: Operand, relation: str, right: Operand) -> str:
        if relation.endswith("in"):
            wanted = element_type(right.type) if right.type.is_list else TEXT
            return f"({self.converted(left, wanted)} {relation} {self.value(right)})"
        first, second = self.value(left), self.value(right)
        if left.type != NUMBER or relation in ("<", ">"):
            return f"({first} {relation} {second})"
        if not right.name and left.name and float(right.value).is_integer():
            low, high = map(self._builder.constant, library.equal_range(float(right.value)))
            inside = f"{low} <= " * (relation != "<=") + first + f" <= {high}" * (relation != ">=")
            return f"({'not ' * (relation == '!=')}{inside})"
        # Infinity is equal to itself, though the difference is not small.
        finite = any(not each.name and math.isfinite(float(each.value)) for each in (left, right))
        if finite:
            return self.near(f"{first} - {second}", relation)
        return self.near("left - right", relation, f"(left := {first}) == (right := {second}) or ")

    def near(self, difference: str, relation: str, same: str = "") -> str:
        """A comparison of numbers that allows for the tolerance."""
        low, high = f"{-TOLERANCE} < " * (relation != "<="), f" < {TOLERANCE}" * (relation != ">=")
        return f"({'not ' * (relation == '!=')}({same}{low}{difference}{high}))"


def concatenation(texts: Sequence[str]) -> str:
    return " + ".join(texts) if len(texts) < 4 else f"''.join(({', '.join(texts)}))"
