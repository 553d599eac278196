"""Inverts the condition of an IF and exchanges its branches.

There is no NOT, so each test gets its opposite. Numbers less than 1e-8 apart are equal and yet one is
greater, so an ordering of numbers has an opposite only where they are sure to be whole.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.refactoring import CannotRefactor, FileEdits, Refactoring, Selection, invert_condition
from ellkit_grammar.kit.rewriting import edited, exchange, insertion, moved
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT
from ellkit_grammar.languages.ldpl.differences import TEXT_ORDER
from ellkit_grammar.languages.ldpl.forms import RELATIONS, SIGNS
from ellkit_grammar.languages.ldpl.ide.refactorings.formulas import PlacedFormula
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline, is_element
from ellkit_grammar.languages.ldpl.ide.refactorings.whole_numbers import WholeNumbers
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span

_OPPOSITES = {"==": "!=", "<": ">=", ">": "<=", "in": "not in"}
_OPPOSITES |= {opposite: relation for relation, opposite in _OPPOSITES.items()}


def inversions(outline: LdplOutline, selection: Selection) -> Iterator[Refactoring]:
    if outline.statement(outline.line).flow in (Flow.IF, Flow.ELSE_IF):
        yield invert_condition(partial(_invert, outline, selection.indent))


def _invert(outline: LdplOutline, indent: str) -> FileEdits:
    source, line, starts = outline.source, outline.line, outline.source.line_starts
    opener = line if outline.statement(line).flow == Flow.IF else outline.enclosing(line)[-1]
    *arms, end = [at for at in (*outline.arms(opener), outline.last_line(opener)) if at > line]
    formula = PlacedFormula(outline, line)
    condition = Edit(formula.span, _opposite(outline, formula, formula.formula.tree, WholeNumbers(outline)))
    if _goes_on_after_group(condition.text) and not _goes_on_after_group(source[formula.span]):
        raise CannotRefactor("the opposite would go on after a `)`, which the compiler does not accept")
    if not arms:
        otherwise = source.indentation(starts[line]) + outline.bound.cased("ELSE") + source.newline
        return {source: [condition, insertion(starts[line + 1], otherwise)]}
    if outline.statement(arms[0]).flow == Flow.ELSE_IF:
        return {source: [condition, _nesting_the_rest(outline, arms[0], end, indent)]}
    first, second = Span(starts[line + 1], starts[arms[0]]), Span(starts[arms[0] + 1], starts[end])
    if not source[first] and not outline.bound.lines[arms[0]].comment():
        return {source: [condition, Edit(Span(first.start, second.start), "")]}
    return {source: [condition, *exchange(source, first, second)]}


def _nesting_the_rest(outline: LdplOutline, arm: int, end: int, indent: str) -> Edit:
    """The ELSE IF parts become an IF of their own in the first branch, and that branch the ELSE."""
    source, starts = outline.source, outline.source.line_starts
    margin = source.indentation(starts[outline.line])
    rest = Span(outline.bound.spans(arm)[1].start, outline.bound.extent(end).end)
    nested = moved(source, rest, margin + indent, verbatim=outline.quotes(range(arm, end)))
    lines = [margin + indent + nested, margin + outline.bound.cased("ELSE")]
    first = source[Span(starts[outline.line + 1], starts[arm])]
    return Edit(Span(starts[outline.line + 1], starts[end]), source.newline.join([*lines, first]))


def _opposite(outline: LdplOutline, placed: PlacedFormula, tree: Node | int, numbers: WholeNumbers) -> str:
    """AND binds tighter than OR, so an AND within an OR comes to need parentheses. It goes last if it can."""
    assert isinstance(tree, Node)
    if tree.rule != "test":
        parts = [(_opposite(outline, placed, child, numbers), child) for child in tree.children]
        if tree.rule == "all":
            return outline.bound.cased(" OR ").join(text for text, _ in parts)
        grouped = [f"( {text} )" if _is_conjunction(child) else text for text, child in parts]
        if not any(map(is_element, placed.operands_in(placed.span))):
            grouped.sort(key=lambda text: text.startswith("( "))
        return outline.bound.cased(" AND ").join(grouped)
    return _opposite_test(outline, placed, tree, numbers)


def _opposite_test(outline: LdplOutline, placed: PlacedFormula, tree: Node, numbers: WholeNumbers) -> str:
    source, formula = outline.source, placed.formula
    left, relation, right = [at for at in tree.children if isinstance(at, int)]
    opposite, written = _OPPOSITES[formula.operator(relation)], source[placed.spans[relation]]
    release = outline.file.program.release
    if (
        opposite[0] in "<>"
        and formula.operand(left).type is TEXT
        and release
        and TEXT_ORDER.way(release) == "length"
    ):
        raise CannotRefactor(f"in {release.title}, each of two texts can be greater than the other")
    for at in (left, right) if opposite[0] in "<>" and formula.operand(left).type is NUMBER else ():
        if not numbers.is_whole(outline, formula.operand(at)):
            raise CannotRefactor(
                f"{quoted(source[placed.spans[at]])} may not be a whole number, so the test has no exact "
                "opposite: a number can be both greater than another and, within 1e-8, equal to it"
            )
    is_sign = not written[-1].isalpha()
    phrase = next(text for text, meaning in (SIGNS if is_sign else RELATIONS).items() if meaning == opposite)
    text = written.rstrip("<=>") + phrase if is_sign else phrase.lower() if written.islower() else phrase
    return edited(
        source, Span(placed.spans[left].start, placed.spans[right].end), [Edit(placed.spans[relation], text)]
    )


def _is_conjunction(tree: Node | int) -> bool:
    return isinstance(tree, Node) and tree.rule == "all"


def _goes_on_after_group(condition: str) -> bool:
    return any(word == ")" and following != ")" for word, following in pairwise(Line(condition).words))
