"""What one statement uses and changes, and the warnings that it earns by itself."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.languages.ldpl.conversions import to_number
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, TEXT
from ellkit_grammar.languages.ldpl.forms import SIGNS, LineForm
from ellkit_grammar.languages.ldpl.releases import EVERY, releases
from ellkit_grammar.languages.ldpl.syntax.formulas import Formula, cut_expression
from ellkit_grammar.languages.ldpl.syntax.lexer import Line, spans_of
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_grammar.problems import Problem, quoted
from ellkit_grammar.text import Span

SETS_ERROR = ("load", "write", "append", "code")
_ERROR_VARIABLES = (Operand(NUMBER, "ERRORCODE"), Operand(TEXT, "ERRORTEXT"))
_WITH_CHECKED_LITERALS = frozenset(
    ("divide", "modulo", "store", "substring", "solve", "for", "for-inclusive")
)


class StatementReview(NamedTuple):
    """The spans of the `warnings` count from the start of the line."""

    uses: tuple[str, ...]
    changes: tuple[Operand, ...]
    releases: int
    warnings: tuple[Problem, ...]


def review_statements(body: Body) -> list[StatementReview]:
    """One for each line. A statement keeps its review for as long as it is reused."""
    for at in body.series.still(_lacks_review):
        if _lacks_review(statement := body.statements[at]):
            _review(body.lines[at], statement)
    return list(map(attrgetter("memo"), body.statements))


def _lacks_review(statement: Statement) -> bool:
    return statement.memo is None


def _review(line: Line, statement: Statement) -> StatementReview:
    form, operands = statement.form, statement.operands
    if form is None:
        review = statement.memo = StatementReview(line.names() if statement.action else (), (), EVERY, ())
        return review
    warnings = list(_value_warnings(line, statement)) if statement.action in _WITH_CHECKED_LITERALS else []
    uses = [operand.name for operand in operands]
    indexed_by_text = []
    for operand, at in zip(operands, statement.places, strict=True):
        if operand.indexes:
            uses += [variable.name for variable in operand.variables()]
            if any(map(_has_text_index, operand.variables())):
                indexed_by_text.append(at)
    if indexed_by_text:
        spans = line.spans()
        warnings += [_text_index(spans, statement, at) for at in dict.fromkeys(indexed_by_text)]
    review = statement.memo = StatementReview(
        tuple(uses), _changes(statement, form), statement_releases(line, statement), tuple(warnings)
    )
    return review


def _changes(statement: Statement, form: LineForm) -> tuple[Operand, ...]:
    if statement.action in ("for", "for-inclusive", "each"):
        return statement.operands[:1]
    writes = form.slots and (form.slots[-1][1].changed or form.slots[0][1].changed)
    changed = statement.operands[-1:] if writes else ()
    return changed + _ERROR_VARIABLES if statement.action in SETS_ERROR else changed


def statement_releases(line: Line, statement: Statement) -> int:
    """Those that accept it, as far as the hint about mixtures cares."""
    found, formula = statement.form.releases if statement.form else EVERY, statement.formula
    if formula is None:
        return found
    if statement.action == "solve":
        return found & releases("5.1-") if "%" in formula.tokens else found
    if not SIGNS.keys().isdisjoint(line.keys):
        return found & releases("5.1-")
    if "in" in formula.tokens or "not in" in formula.tokens:
        return found & releases("5.0-")
    return found & releases("4.1-") if len(formula.tokens) > 3 else found


def _has_text_index(operand: Operand) -> bool:
    return any(
        level.is_list and index.type == TEXT
        for level, index in zip(operand.declared.levels, operand.indexes, strict=False)
    )


def _text_index(spans: list[Span], statement: Statement, at: int) -> Problem:
    in_formula = statement.formula and not (statement.action == "solve" and at == 1)
    span = Span(spans[at].start, spans[-1 - (statement.action != "solve")].end) if in_formula else spans[at]
    way_out = "it is converted to a number, and most text gives 0; a MAP takes text keys"
    return Problem(codes.TEXT_INDEX, span, "a list is indexed with text here", way_out)


def _value_warnings(line: Line, statement: Statement) -> Iterator[Problem]:
    action, operands, places = statement.action, statement.operands, statement.places
    if statement.formula:
        yield from _expression_warnings(line, statement.formula)
    elif action in ("divide", "modulo"):
        if _is_zero(operands[1], floored=action == "modulo"):
            yield _zero_divisor(line.spans()[places[1]])
        elif action == "divide" and _truncates(line.words[places[0]], line.words[places[1]]):
            yield _literal_division(Span(line.spans()[places[0]].start, line.spans()[places[1]].end))
    elif action.startswith("for"):
        yield from _range_warnings(line, statement)
    else:
        converted = (1, 2) if action == "substring" else (0,) if operands[1].type == NUMBER else ()
        yield from (
            _not_a_number(line.spans()[places[at]], operands[at])
            for at in converted
            if _is_non_numeric_text(operands[at])
        )


def _expression_warnings(line: Line, formula: Formula) -> Iterator[Problem]:
    tokens = formula.tokens
    suspects = [
        at
        for at, token in enumerate(tokens)
        if isinstance(token, Operand)
        and not token.name
        and (token.type == TEXT or tokens[at - 1] in ("/", "%"))
    ]
    if not suspects:
        return
    texts = cut_expression(line.words[3:]).texts
    spans = spans_of(line.text, texts, line.spans()[3].start)
    for at in suspects:
        if _is_non_numeric_text(formula.operand(at)):
            yield _not_a_number(spans[at], formula.operand(at))
        elif tokens[at - 1] in ("/", "%") and _is_zero(formula.operand(at), floored=tokens[at - 1] == "%"):
            yield _zero_divisor(spans[at])
        elif (
            tokens[at - 1] == "/"
            and tokens[at - 3 : at - 2] not in (("*",), ("/",), ("%",))
            and _truncates(texts[at - 2], texts[at])
        ):
            yield _literal_division(Span(spans[at - 2].start, spans[at].end))


def _range_warnings(line: Line, statement: Statement) -> Iterator[Problem]:
    first, last, *rest = [
        None if each.name or each.type != NUMBER else float(each.value) for each in statement.operands[1:]
    ]
    inclusive = statement.action == "for-inclusive"
    step = rest[0] if rest else 1.0
    if step == 0:
        way_out = "the variable changes only if the body changes it"
        yield Problem(
            codes.ZERO_STEP,
            line.spans()[statement.places[3]],
            "with STEP 0 this loop makes no progress",
            way_out,
        )
    elif first is not None and last is not None and step is not None:
        backwards = (first > last if step > 0 else first < last) and (inclusive or bool(rest))
        if backwards or (first == last and not inclusive):
            span = Span(line.spans()[statement.places[1]].start, line.spans()[-2].end)
            way_out = (
                "its step leads away from its end"
                if backwards
                else "the end is excluded unless INCLUSIVE follows it"
            )
            yield Problem(codes.LOOP_NEVER_RUNS, span, "the body of this loop never runs", way_out)


def _is_zero(divisor: Operand, floored: bool) -> bool:
    if divisor.name or divisor.type not in SCALARS:
        return False
    value = to_number(divisor.value) if isinstance(divisor.value, str) else divisor.value
    return 0 <= value < 1 if floored else value == 0


def _is_non_numeric_text(operand: Operand) -> bool:
    text = operand.value
    return isinstance(text, str) and to_number(text) == 0 and not ("0" in text and not text.strip("-.0"))


def _truncates(dividend: str, divisor: str) -> bool:
    whole = all(
        word.isascii() and word.removeprefix("-").isdigit() and len(word) < 19 for word in (dividend, divisor)
    )
    return whole and int(dividend) % int(divisor) != 0


def _zero_divisor(span: Span) -> Problem:
    return Problem(
        codes.DIVISION_BY_ZERO, span, "this divides by zero", "the program stops when it gets here"
    )


def _literal_division(span: Span) -> Problem:
    message = "the original compiler drops the fraction when it divides two whole literals"
    return Problem(
        codes.LITERAL_DIVISION, span, message, "write one of them with `.0` to get the same result there"
    )


def _not_a_number(span: Span, operand: Operand) -> Problem:
    text = f"the text {quoted(str(operand.value))}" if operand.value else "empty text"
    message = f"{text} becomes the number 0"
    return Problem(codes.NOT_A_NUMBER, span, message, "only digits, `.` and `-` convert, without spaces")
