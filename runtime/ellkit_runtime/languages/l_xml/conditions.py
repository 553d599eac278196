"""Lowers conditions. Each comparison is an instruction, so that its error has its own line."""

from collections import defaultdict

from ellkit_grammar.languages.l_xml.syntax.tree import Placed, XmlNode
from ellkit_grammar.languages.l_xml.vocabulary import BRANCHES, COMPARISONS, OPERATORS
from ellkit_grammar.text import Location, Source, Span
from ellkit_runtime.builder import Builder
from ellkit_runtime.languages.l_xml.builtins import OPERATIONS
from ellkit_runtime.languages.l_xml.fragments import StatementWriter
from ellkit_runtime.program import Jump, Label, Shortcut

# In instructions. A longer condition would strain Python's compiler as one expression.
_LONGEST_SHORTCUT = 30


class ConditionLowering:
    def __init__(self, builder: Builder, fragments: StatementWriter, source: Source) -> None:
        self._builder = builder
        self._fragments = fragments
        self._source = source
        # The result so far at each depth of parentheses. Between statements they are all unset.
        self._results: dict[int, str] = defaultdict(builder.slot)
        self._has_inferred = False

    def jump_unless(self, node: XmlNode, start: int, target: Label) -> None:
        """Emit the stop of an `if`, and the test of its condition."""
        builder, first = self._builder, self._builder.pc
        end = node.start_tag(start).end
        for part, at in node.parts(start):
            if part.tag in BRANCHES:
                break
            end = at + part.length
        here = Location(self._source, Span(start, end))
        builder.statement(here)
        terms = _terms(node, start)
        if len(terms) == 1 and terms[0][1][0].tag in COMPARISONS:
            comparison, at = terms[0][1]
            checks, test = self._comparison(comparison)
            builder.follow(Location(self._source, comparison.span(at)), checks, Jump(target, f"not {test}"))
        else:
            self._fold(node, start, 0)
            result = self._results[0]
            builder.follow(here, f"holds = {result}\n{result} = None", Jump(target, "not holds"))
        if builder.pc - first <= _LONGEST_SHORTCUT:
            lines: list[str] = []
            self._has_inferred = False
            test = self._expression(node, lines, is_first=True)
            builder.shortcuts[first] = Shortcut(
                builder.pc, "\n".join(lines), Jump(target, f"not {test}"), self._has_inferred
            )

    def _comparison(self, node: XmlNode) -> tuple[str, str]:
        left, right = map(self._fragments.operand, node.elements())
        test = f"{self._builder.helper(OPERATIONS[node.tag][1])}({left.code}, {right.code})"
        return (left.check + right.check).rstrip(), test

    def _fold(self, condition: XmlNode, start: int, depth: int) -> None:
        result = self._results[depth]
        for operator, (node, at) in _terms(condition, start):
            location = Location(self._source, node.span(at))
            joined = f" {operator} {result}" if operator else ""
            if node.tag in COMPARISONS:
                checks, test = self._comparison(node)
                code = f"{checks}\n{result} = {test}{joined}".lstrip()
            else:
                self._fold(node, at, depth + 1)
                inner = self._results[depth + 1]
                code = f"{result} = {'not ' * (node.tag == 'not')}{inner}{joined}\n{inner} = None"
            self._builder.follow(location, code)

    def _expression(self, condition: XmlNode, lines: list[str], is_first: bool) -> str:
        """The condition in Python. Comparisons that `and` or `or` might skip go into `lines` instead."""
        expression = ""
        for operator, (node, _) in _terms(condition, 0):
            if node.tag in COMPARISONS:
                term = self._quick_comparison(node, lines, may_be_skipped=bool(operator) or not is_first)
            else:
                term = "not " * (node.tag == "not") + self._expression(node, lines, is_first and not operator)
            expression = f"({expression} {operator} {term})" if operator else f"({term})"
        return expression

    def _quick_comparison(self, node: XmlNode, lines: list[str], may_be_skipped: bool) -> str:
        left, right = map(self._fragments.operand, node.elements())
        term = f"{left.code} {OPERATIONS[node.tag][0]} {right.code}"
        if node.tag != "eq" and not may_be_skipped:
            return term  # It fails by itself on an unset variable.
        if all(map(self._fragments.is_a_number, node.elements())):
            self._has_inferred = True
            return term
        if node.tag == "eq":
            lines += (left.check + right.check).splitlines()
        if may_be_skipped:
            lines.append(f"holds{len(lines)} = {term}")
            return f"holds{len(lines) - 1}"
        return term


def _terms(condition: XmlNode, start: int) -> list[tuple[str, Placed]]:
    """Each criterion with the operator before it, which is empty for the first."""
    parts = [part for part in condition.parts(start) if part[0].tag not in BRANCHES]
    operators = ["", *(node.tag for node, _ in parts if node.tag in OPERATORS)]
    return list(zip(operators, parts[::2], strict=True))
