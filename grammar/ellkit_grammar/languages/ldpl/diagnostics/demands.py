"""What one line demands of a release: the features that it uses, of those that some release lacks."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.ldpl.c_numbers import HUGE, LONG, c_literal
from ellkit_grammar.languages.ldpl.conversions import to_number, to_text
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, TEXT, UNKNOWN, DataType, element_type
from ellkit_grammar.languages.ldpl.forms import RELATIONS, SIGNS
from ellkit_grammar.languages.ldpl.syntax.declarations import declaration_of
from ellkit_grammar.languages.ldpl.syntax.formulas import (
    PHRASES,
    Formula,
    cut_condition,
    cut_expression,
)
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, TypeOf
from ellkit_grammar.languages.ldpl.syntax.parser import loose_operands
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_grammar.text import Span

_WORDED = {meaning: words for words, meaning in RELATIONS.items()}
_NEED_LITERALS = ("raise", "log", "sin", "cos", "tan", "substring", "remove")
_VARIABLE = -1  # in place of the bits of a literal


class Demand(NamedTuple):
    """`feature` is a key of FEATURES. `span` counts from the start of the line, and None is all of it.

    `respellings` mean the same as the span's text. A release may accept one of them.
    """

    feature: str
    span: Span | None = None
    respellings: tuple[str, ...] = ()


def name_demands(key: str, span: Span) -> Iterator[Demand]:
    if key in ("+", "-", "*", "/") or "(" in key or ")" in key:
        yield Demand("sign-name", span)
    elif key in ("%", "LF"):
        yield Demand("percent-name" if key == "%" else "own-lf", span)


def declaration_demands(line: Line) -> Iterator[Demand]:
    datatype, spans = declaration_of(line).type, line.spans()
    if datatype is UNKNOWN:
        return
    yield from name_demands(line.keys[0], spans[0])
    external = line.keys[2] == "EXTERNAL"
    if external:
        yield Demand("external", spans[2])
    span = Span(spans[2 + external].start, spans[-1].end)
    scalar, *containers = reversed(datatype.levels)
    respellings = tuple(
        " ".join([scalar.name, *(word if level.is_map else "LIST" for level in containers)])
        for word in ("MAP", "VECTOR")
    )
    for feature in _type_features(line.keys[2 + external :], datatype, external):
        yield Demand(feature, span, respellings)


def _type_features(words: tuple[str, ...], datatype: DataType, external: bool) -> Iterator[str]:
    used = {
        "nested-type": len(datatype.levels) > 2,
        "list": datatype.is_list,
        "type-with-of": "OF" in words,
        "map": "MAP" in words,
        "odd-type": words[0].endswith("S") or (external and "OF" in words),
        "texts": "TEXTS" in words,
    }
    return (feature for feature, is_used in used.items() if is_used)


def statement_demands(line: Line, statement: Statement, type_of: TypeOf) -> Iterator[Demand]:
    """Those beyond its form."""
    spans = line.spans()
    places = [spans[at] for at in statement.places]
    if formula := statement.formula:
        solves, first = statement.action == "solve", statement.places[0]
        cut = (
            cut_expression(line.words[first:])
            if solves
            else cut_condition(line.words[first:-1], line.keys[first:-1], type_of)
        )
        tokens = cut.spans(line, 0, spans[first].start)
        values = [span for span, kind in zip(tokens, cut.kinds, strict=True) if kind == "VALUE"]
        places[: len(values)] = values
        yield from (_expression_demands if solves else _condition_demands)(formula, cut.texts, tokens)
    yield from _action_demands(statement, places)
    for operand, span in zip(statement.operands, places, strict=True):
        yield from _operand_demands(operand, span, statement.action)


def _action_demands(statement: Statement, places: list[Span]) -> Iterator[Demand]:
    action, operands = statement.action, statement.operands
    for at in loose_operands(statement):
        yield Demand("loose-operand", places[at], _converted(operands[at]))
    if statement.form and (needed := statement.form.feature()):
        yield Demand(needed)
    elif action in _NEED_LITERALS:
        variables = (at for at, each in enumerate(operands[:-1]) if each.name and each.type == NUMBER)
        yield from (Demand("variable-number", places[at]) for at in variables)
    elif action == "store" and {operands[0].type, operands[1].type} == {NUMBER, TEXT}:
        yield Demand("mixed-store", places[0], _converted(operands[0]))
        if isinstance(operands[0].value, str):
            yield Demand("literal-to-number", places[0], _converted(operands[0]))
    elif found := _operand_feature(action, operands):
        feature, at = found
        yield Demand(feature, places[at], _converted(operands[at]) * (feature == "write-number"))


def _operand_feature(action: str, operands: tuple[Operand, ...]) -> tuple[str, int] | None:
    match action, operands:
        case "wait", (Operand(name=""),):
            return "literal-wait", 0
        case "add" | "multiply" | "divide", (left, right, _) if _bits(left) == LONG and right.name:
            return "long-first", 0
        case "subtract", (right, left, _) if _bits(left) == LONG and right.name:
            return "long-first", 1
        case "floor", (Operand(name=""), _):
            return "literal-floor", 0
        case "character", (_, Operand(name=""), _):
            return "literal-subject", 1
        case "write" | "append", (value, _) if value.type == NUMBER:
            return "write-number", 0
        case "each", (item, source) if source.type.is_map and item.type not in (TEXT, UNKNOWN):
            return "each-value", 0
        case "each", (item, source) if item.type == TEXT and source.type.element not in (TEXT, None):
            return "each-key", 0
    return None


def _converted(literal: Operand) -> tuple[str, ...]:
    """A literal as one of the other type."""
    if literal.name:
        return ()
    value = literal.value
    if not isinstance(value, str):
        return (f'"{to_text(value)}"',)
    return (repr(to_number(value)),)  # with a point, or C++ would divide it as a whole number


def _operand_demands(operand: Operand, span: Span, action: str) -> Iterator[Demand]:
    if not operand.name:
        yield from _literal_demands(operand, span, action)
    for variable in operand.variables():
        for level, index in zip(variable.declared.levels, variable.indexes, strict=False):
            if level.is_list and index.type == TEXT:
                yield Demand("text-index", span)
            if any(inner.indexes for inner in index.indexes):
                yield Demand("deep-index", span)
            if index.spelling.upper() in ("CRLF", "LF"):
                yield Demand("constant-index", span)
            elif not index.name:
                yield from (Demand(each.feature, span) for each in _literal_demands(index, span, ""))


def _literal_demands(literal: Operand, span: Span, action: str) -> Iterator[Demand]:
    spelling, value = literal.spelling.upper(), literal.value
    if not isinstance(value, str):
        yield from _number_demands(spelling, value, span, action)
    elif spelling[0] == '"':
        if "\\" in spelling:
            yield Demand("escape", span)
    elif spelling == "CRLF":
        if action != "display":
            yield Demand("crlf-operand", span)
    else:
        escape = {"\n": "\\n", "\r": "\\r", "\t": "\\t", " ": " "}.get(value, f"\\{ord(value):03o}")
        respellings = (f'"{escape}"',) * (value != "\x7f") + ("CRLF",) * (value == "\n")
        yield Demand("lf" if spelling == "LF" else "control-constant", span, respellings)


def _number_demands(spelling: str, value: float, span: Span, action: str) -> Iterator[Demand]:
    if math.isinf(value) or re.match("-?0+E", spelling):
        yield Demand("odd-number", span)
    elif "E" in spelling or spelling[-1] == ".":
        yield Demand("exponent", span, (to_text(value),) * (float(to_text(value)) == value))
    elif c_literal(spelling).bits == HUGE:
        feature = "huge-output" if action in ("display", "write", "append") else "huge-number"
        yield Demand(feature, span, (spelling + ".0",))


def _bits(operand: Operand) -> int:
    return c_literal(operand.spelling).bits if operand.type == NUMBER and not operand.name else _VARIABLE


def _expression_demands(formula: Formula, texts: list[str], spans: list[Span]) -> Iterator[Demand]:
    found: list[Demand] = []

    def bits_of(node: Node | int) -> int:
        """The C++ type of a part, noting the operators that have no meaning for their operands."""
        if isinstance(node, int):
            return _bits(formula.operand(node))
        if node.rule == "signed":
            return bits_of(node.children[-1])
        left = bits_of(node.children[0])
        for sign, right in zip(node.children[1::2], map(bits_of, node.children[2::2]), strict=True):
            assert isinstance(sign, int)
            if left == LONG and right == _VARIABLE:
                found.append(Demand("long-first", spans[sign]))
            lowest = min(left, right)
            if texts[sign] == "%" and lowest == 0:
                found.append(Demand("fraction-percent", spans[sign]))
            left = max(left, right) if lowest > 0 else lowest
        return left

    for token, text, span in zip(formula.tokens, texts, spans, strict=True):
        if token == "%":
            yield Demand("percent", span)
        elif isinstance(token, Operand) and ("(" in text or ")" in text):
            yield Demand("bracket-in-solve", span)
        elif isinstance(token, Operand) and isinstance(token.value, str):
            yield Demand("literal-to-number", span, _converted(token))
    bits_of(formula.tree)
    yield from found


def _condition_demands(formula: Formula, texts: list[str], spans: list[Span]) -> Iterator[Demand]:
    tokens = formula.tokens
    for at, token in enumerate(tokens):
        if token in ("_OPEN", "_AND", "_OR"):
            yield Demand("compound", spans[at])
            if at and tokens[at - 1] == "_CLOSE":
                yield Demand("after-bracket", spans[at])
        elif token in _WORDED:
            words = texts[at].upper()
            if words.removeprefix("IS ") in SIGNS:
                yield Demand("sign", spans[at], (_WORDED[PHRASES[words]],))
            if feature := _test_feature(formula.operand(at - 1), str(token), formula.operand(at + 1)):
                yield Demand(feature, Span(spans[at - 1].start, spans[at + 1].end))


def _test_feature(left: Operand, relation: str, right: Operand) -> str | None:
    datatype = left.type
    if relation.endswith("in"):
        return "membership"
    if datatype.is_container:
        element = element_type(datatype)
        if element in SCALARS:
            return "container-equality"
        return "nested-equality" if element.is_map == datatype.is_map else "mixed-equality"
    if relation in ("==", "!="):
        return None
    if datatype == TEXT:
        return "text-order"
    return "long-first" if _bits(left) == LONG and right.name else None
