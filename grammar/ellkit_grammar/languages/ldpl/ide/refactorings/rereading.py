"""Checks that a line still does the same once names and literals in it have been exchanged.

No word is reserved and types choose among the forms, so another operand can change which form fits. And the
compiler hands literals to C++ as they are, so it treats some unlike a variable that holds the same number.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.refactoring import CannotRefactor
from ellkit_grammar.kit.rewriting import edited
from ellkit_grammar.languages.ldpl.datatypes import DataType
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline, is_element
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula
from ellkit_grammar.languages.ldpl.syntax.incremental import CachedLine
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, is_number
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit

_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}")
_SHOWING = ("display", "print", "write", "append")


def refuse_misreading(
    body: LdplOutline,
    line: int,
    edits: Sequence[Edit],
    new: Mapping[str, DataType],
    moved_to: LdplOutline | None = None,
) -> None:
    """`new` are variables that are yet to be declared. The line may move to that of another outline."""
    old, text = body.statement(line), edited(body.source, body.source.line_span(line), edits)
    scope = moved_to.bound.scope_at(moved_to.line) if moved_to else body.bound.scope_at(line)
    (statement,) = scope.with_locals({**scope.locals, **new}).read([CachedLine(text)])
    if statement.form is not old.form:
        raise CannotRefactor(f"{quoted(text.strip())} would not be read as the same statement")
    release = body.file.program.release
    is_compiled = bool(release and release.is_compiler)
    for operator in "/*" if is_compiled else "/":
        if _combines_literals(statement, operator) != _combines_literals(old, operator):
            raise CannotRefactor("the compiler works out whole literals as C does, where `7 / 2` is 3")
    if is_compiled and (old.action in _SHOWING or any(map(is_element, old.operands))):
        before, after = _odd_numbers(body.bound.lines[line]), _odd_numbers(Line(text))
        for number in (before - after) + (after - before):
            raise CannotRefactor(f"the chosen release treats the literal {number} unlike a variable here")


def _odd_numbers(line: Line) -> Counter[str]:
    return Counter(word for word in line.names() if is_number(word) and not _PLAIN_NUMBER.fullmatch(word))


def _combines_literals(statement: Statement, operator: str) -> bool:
    if statement.action == ("divide" if operator == "/" else "multiply"):
        return all(map(_is_whole_literal, statement.operands[:2]))
    formula = statement.formula
    return bool(
        formula and operator in formula.tokens and _constant_parts(formula, formula.tree, operator)[1]
    )


def _is_whole_literal(operand: Operand) -> bool:
    return not operand.name and isinstance(operand.value, float) and operand.value.is_integer()


def _constant_parts(formula: Formula, tree: Node | int, operator: str) -> tuple[bool, bool]:
    """Whether the tree has only whole literals, and whether the operator joins two such parts of it."""
    if isinstance(tree, int):
        token = formula.tokens[tree]
        return isinstance(token, str) or _is_whole_literal(token), False
    is_constant, joins, previous = True, False, None
    for child in tree.children:
        constant, inner = _constant_parts(formula, child, operator)
        is_constant &= constant
        joins |= inner or (previous == operator and is_constant)
        previous = formula.tokens[child] if isinstance(child, int) else None
    return is_constant, joins
