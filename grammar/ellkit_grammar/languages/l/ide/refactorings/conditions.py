"""Inverts the condition of an `if` and exchanges its blocks. For want of `not`, it may add `== False`."""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import FileEdits, Refactoring, Selection, invert_condition
from ellkit_grammar.kit.rewriting import edited, exchange
from ellkit_grammar.kit.value_flow import NAN
from ellkit_grammar.languages.l.ide.refactorings.expressions import (
    CHAINS,
    LExpression,
    Replacement,
    expression_of,
    place_at,
    replace_all,
)
from ellkit_grammar.languages.l.ide.refactorings.program_facts import ProgramFacts
from ellkit_grammar.languages.l.syntax.phrase_kinds import PhraseKind
from ellkit_grammar.text import Edit

_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_DUALS = {"either": (" && ", CHAINS["both"]), "both": (" || ", CHAINS["either"])}


def inversions(facts: ProgramFacts, selection: Selection) -> Iterator[Refactoring]:
    parsed, start = facts.parsed, selection.span.start
    place = place_at(parsed, selection._replace(span=selection.span._replace(end=start)))
    for at in range(place - 3, place + 1) if place is not None else ():
        if parsed.kind_at(at) is PhraseKind.IF and (condition := expression_of(parsed, at + 1)):
            yield invert_condition(partial(_invert, facts, condition))


def _invert(facts: ProgramFacts, condition: LExpression) -> FileEdits:
    parsed, ends = facts.parsed, facts.parsed.structure.ends
    first = condition.place + 2
    blocks = [parsed.span(brace, ends[brace]) for brace in (first, ends[first] + 2)]
    opposite = _opposite(facts, condition.ungrouped())
    return {facts.source: [*replace_all([(condition, opposite)]), *exchange(facts.source, *blocks)]}


def _opposite(facts: ProgramFacts, condition: LExpression) -> Replacement:
    operands, comparison = condition.operands(), CHAINS["comparison"]
    if condition.rule == "BOOLEAN":
        return Replacement(str(condition.word == "False"))
    if condition.rule in _DUALS and not facts.has_effects(condition):
        sign, tightness = _DUALS[condition.rule]
        opposites = [_opposite(facts, each.ungrouped()) for each in operands]
        return Replacement(sign.join(_within(each, tightness) for each in opposites), tightness)
    if condition.rule == "comparison" and len(operands) == 2:
        (operator,) = condition.operators()
        if operator.word == "==" and operands[1].text == "False":
            return operands[0].as_replacement()
        if operator.word in ("==", "!=") or not any(facts.sorts(each) & NAN for each in operands):
            edit = Edit(operator.span, _OPPOSITES[operator.word])
            return Replacement(edited(facts.source, condition.span, [edit]), comparison)
    return Replacement(f"{_within(condition.as_replacement(), comparison + 1)} == False", comparison)


def _within(part: Replacement, tightness: int) -> str:
    return part.text if part.tightness >= tightness else f"({part.text})"
