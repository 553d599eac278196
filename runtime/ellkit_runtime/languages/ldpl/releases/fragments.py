"""Writes operands, expressions and comparisons as a release's C++ works them out.

The C++ compiler combines literals by C's rules before they become LDPL's numbers, and so does `operation`.
"""

from collections.abc import Callable

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.ldpl import differences
from ellkit_grammar.languages.ldpl.c_numbers import INT, LONG, CNumber, c_literal, wrapped
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, element_type
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.ldpl.fragments import MAX_INLINE_TOKENS, Fragments
from ellkit_runtime.languages.ldpl.releases import doubles, exact, texts
from ellkit_runtime.languages.ldpl.storage import VariableCell
from ellkit_runtime.program import Fault

#: A part of an expression: a fragment, or a number that is known already.
Term = str | CNumber


def literal_text(text: str, release: Release) -> str:
    return texts.c_text(text, trigraphs=differences.CHARACTERS.way(release) == "accents")


class DoubleFragments(Fragments):
    """For the releases in which every number is a double."""

    notation = doubles.NOTATION

    def __init__(
        self, builder: Builder, cell: Callable[[str], VariableCell], quick: bool, release: Release
    ) -> None:
        super().__init__(builder, cell, quick)
        self._release = release

    def literal(self, operand: Operand) -> float | str:
        if operand.spelling == "CRLF":
            return differences.LINE_BREAK.way(self._release)
        if isinstance(operand.value, str):
            return literal_text(operand.value, self._release)
        return self._number(c_literal(operand.spelling))

    def _number(self, known: CNumber) -> float:
        return self.notation.whole(known.value) if known.bits else known.value

    def term(self, operand: Operand) -> Term:
        is_literal = operand.type == NUMBER and not operand.name
        return c_literal(operand.spelling) if is_literal else self.converted(operand, NUMBER)

    def fragment(self, term: Term) -> str:
        return term if isinstance(term, str) else self._builder.constant(self._number(term))

    def operation(self, left: Term, sign: str, right: Term) -> Term:
        if isinstance(left, str) or isinstance(right, str):
            return self.arithmetic(self.fragment(left), sign, self.fragment(right))
        try:
            return doubles.combined(left, sign, right)
        except Fault:  # only a run that gets here is to fail
            return self.call(doubles.combined, *map(self._builder.constant, (left, sign, right)))

    def arithmetic(self, left: str, sign: str, right: str) -> str:
        self.risks += sign == "/"
        is_careful = sign == "/" and not self._quick
        return self.call(doubles.divide, left, right) if is_careful else f"({left} {sign} {right})"

    def modulo(self, dividend: Operand, divisor: Operand) -> str:
        function = exact.modulo if differences.MODULO.way(self._release) == "divisor" else doubles.modulo
        return self.call(function, self.value(dividend), self.value(divisor))

    def expression(self, formula: Formula, node: Node | int) -> str:
        return self.fragment(self._term_of(formula, node))

    def _term_of(self, formula: Formula, node: Node | int) -> Term:
        if isinstance(node, int):
            return self.term(formula.operand(node))
        if node.rule == "signed":
            result = self._term_of(formula, node.children[-1])
            if [formula.operator(sign) for sign in node.children[:-1]].count("-") % 2 == 0:
                return result
            if isinstance(result, str):
                return self._limited(formula, f"(-{result})")
            return CNumber(
                wrapped(-int(result.value), result.bits) if result.bits else -result.value, result.bits
            )
        result = self._term_of(formula, node.children[0])
        for sign, operand in zip(node.children[1::2], node.children[2::2], strict=True):
            result = self.operation(result, formula.operator(sign), self._term_of(formula, operand))
            result = self._limited(formula, result)
        return result

    def _limited(self, formula: Formula, term: Term) -> Term:
        """A long formula is worked out a piece at a time."""
        return self.keep(term) if isinstance(term, str) and len(formula.tokens) > MAX_INLINE_TOKENS else term

    def test(self, left: Operand, relation: str, right: Operand) -> str:
        if left.type == NUMBER and relation not in ("<", ">"):
            return self.near(f"{self.value(left)} - {self.value(right)}", relation)
        if (
            left.type == TEXT
            and relation[0] in "<>"
            and differences.TEXT_ORDER.way(self._release) == "length"
        ):
            return f"({self.call(texts.order_by_length, self.value(left), self.value(right))} {relation} 0)"
        return super().test(left, relation, right)


class ExactFragments(DoubleFragments):
    """For the release whose whole numbers have no limit."""

    notation = exact.NOTATION

    def key(self, index: Operand) -> str:
        known = self.term(index) if index.type == NUMBER and not index.name else None
        if not isinstance(known, CNumber):
            return super().key(index)
        highest = (1 << INT - 1) - 1
        whole = (
            wrapped(int(known.value), INT) if known.bits else int(max(~highest, min(known.value, highest)))
        )
        return self._builder.constant(str(whole))

    def operation(self, left: Term, sign: str, right: Term) -> Term:
        # With a whole literal, Python's arithmetic is the release's.
        has_whole = any(isinstance(each, CNumber) and 0 < each.bits <= LONG for each in (left, right))
        if has_whole and sign in "+-*" and isinstance(left, str) != isinstance(right, str):
            return f"({self.fragment(left)} {sign} {self.fragment(right)})"
        return super().operation(left, sign, right)

    def arithmetic(self, left: str, sign: str, right: str) -> str:
        return self.call(exact.OPERATORS[sign], left, right)

    def ordered(self, left: str, relation: str, right: str) -> str:
        return self.call(exact.COMPARISONS[relation], left, right)

    def advance(self, counter: Operand, step: str) -> str:
        return f"{self.value(counter)} = {self.call(exact.add, self.value(counter), step)}"

    def test(self, left: Operand, relation: str, right: Operand) -> str:
        if relation.endswith("in") and right.type.is_list and element_type(right.type) == NUMBER:
            found = self.call(exact.is_element, self.converted(left, NUMBER), self.value(right))
            return found if relation == "in" else f"(not {found})"
        if left.type == TEXT or relation.endswith("in"):
            return Fragments.test(self, left, relation, right)
        first, second = self.value(left), self.value(right)
        if relation[0] in "<>" and not (left.name or right.name):
            or_equal = f" or {self.ordered(first, '==', second)}" * relation.endswith("=")
            return f"({first} {relation[0]} {second}{or_equal})"
        return self.ordered(first, relation, second)
