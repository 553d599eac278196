"""The condition or the expression of a line, with the place of each token in the text."""

from collections.abc import Iterator

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.refactoring import Selection
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline
from ellkit_grammar.languages.ldpl.operand_kinds import FORMULA_KINDS
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.parser import cut_formula, slot_words
from ellkit_grammar.text import Span

_SUM, _PRODUCT, _ATOM = range(3)
_TIGHTNESS = {"SIGN": _SUM, "FACTOR": _PRODUCT, "sum": _SUM, "product": _PRODUCT}


class PlacedFormula:
    def __init__(self, outline: LdplOutline, index: int) -> None:
        statement, line = outline.statement(index), outline.bound.lines[index]
        assert statement.form and statement.formula
        self.formula = statement.formula
        ((at, kind),) = [slot for slot in statement.form.slots if slot[1] in FORMULA_KINDS]
        words = slot_words(statement.form, at, len(line.words))
        cut = cut_formula(line, kind, words, outline.bound.scope_at(index).type_of)
        self.kinds = cut.kinds
        self.spans = cut.spans(
            line, outline.source.line_starts[index], outline.bound.spans(index)[words[0]].start
        )
        self.span = Span(self.spans[0].start, self.spans[-1].end)

    @property
    def tightness(self) -> int:
        tree = self.formula.tree
        return _TIGHTNESS.get(tree.rule, _ATOM) if isinstance(tree, Node) else _ATOM

    def tightness_needed(self, operand: Span) -> int:
        """How tightly an expression must bind to stand in the operand's place without parentheses."""
        at = self.spans.index(operand)
        second_before, before, _, after = ("_OPEN", "_OPEN", *self.kinds, "_CLOSE")[at : at + 4]
        if before == "SIGN" and second_before not in ("VALUE", "_CLOSE"):
            return _ATOM
        return max(_TIGHTNESS.get(before, -1) + 1, _TIGHTNESS.get(after, _SUM))

    def operands_in(self, span: Span) -> list[Operand]:
        pairs = zip(self.formula.tokens, self.spans, strict=True)
        return [
            token for token, at in pairs if isinstance(token, Operand) and span.start <= at.start < span.end
        ]

    def part_holding(self, selection: Selection) -> Span | None:
        """The smallest sum or product that holds the selection, without its parentheses."""
        parts = [
            part for part in self._parts(self.formula.tree) if selection.lies_in(self.with_parentheses(part))
        ]
        return min(parts, key=lambda part: part.end - part.start, default=None)

    def with_parentheses(self, part: Span) -> Span:
        inside = [at for at, span in enumerate(self.spans) if part.start <= span.start < part.end]
        before, after = inside[0] - 1, inside[-1] + 1
        if before >= 0 and self.kinds[before] == "_OPEN" and self.kinds[after : after + 1] == ("_CLOSE",):
            return Span(self.spans[before].start, self.spans[after].end)
        return part

    def _parts(self, tree: Node | int) -> Iterator[Span]:
        """Each chain of operators, and each beginning of one."""
        if isinstance(tree, Node):
            for count in range(3, len(tree.children) + 1, 2) if tree.rule in _TIGHTNESS else ():
                yield self._balanced(_leaf(tree, 0), _leaf(tree.children[count - 1], -1))
            for child in tree.children:
                yield from self._parts(child)

    def _balanced(self, first: int, last: int) -> Span:
        """The tree has no leaves for parentheses, so those that the tokens leave unpaired are taken in."""
        depth = lowest = 0
        for kind in self.kinds[first : last + 1]:
            depth += (kind == "_OPEN") - (kind == "_CLOSE")
            lowest = min(lowest, depth)
        return Span(self.spans[first + lowest].start, self.spans[last + depth - lowest].end)


def _leaf(tree: Node | int, side: int) -> int:
    return _leaf(tree.children[side], side) if isinstance(tree, Node) else tree
