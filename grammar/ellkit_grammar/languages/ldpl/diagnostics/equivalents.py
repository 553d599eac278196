"""Other ways to write a statement, from which the release checks pick one that a release accepts."""

from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.languages.ldpl.binder import BoundFile
from ellkit_grammar.languages.ldpl.differences import MODULO
from ellkit_grammar.languages.ldpl.forms import FORMS, LineForm
from ellkit_grammar.languages.ldpl.syntax.formulas import cut_expression
from ellkit_grammar.languages.ldpl.syntax.incremental import CachedLine
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.operands import Operand
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_grammar.problems import Fix, quoted
from ellkit_grammar.text import Edit

#: By action and number of operands. The destination is the last operand, and `|` separates lines.
_TEMPLATES = {
    ("add", 3): ("IN {2} SOLVE {0} + {1}",),
    ("subtract", 3): ("IN {2} SOLVE {1} - {0}",),
    ("multiply", 3): ("IN {2} SOLVE {0} * {1}",),
    ("divide", 3): ("IN {2} SOLVE {0} / {1}",),
    ("increment", 1): ("ADD {0} AND 1 IN {0}", "IN {0} SOLVE {0} + 1"),
    ("decrement", 1): ("SUBTRACT 1 FROM {0} IN {0}", "IN {0} SOLVE {0} - 1"),
    ("replace", 4): ("REPLACE {0} WITH {2} FROM {1} IN {3}",),
    ("replace-with", 4): ("REPLACE {0} FROM {2} WITH {1} IN {3}",),
    ("forever", 0): ("WHILE 1 IS EQUAL TO 1 DO",),
    ("for-inclusive", 3): ("FOR {0} FROM {1} TO {2} INCLUSIVE STEP 1 DO",),
    ("abs", 1): ("IF {0} IS LESS THAN 0 THEN|    IN {0} SOLVE 0 - {0}|END IF",),
    ("floor", 2): ("STORE {0} IN {1}|FLOOR {1}",),
    ("ceil", 1): ("IN {0} SOLVE 0 - {0}|FLOOR {0}|IN {0} SOLVE 0 - {0}",),
    ("ceil", 2): ("STORE {0} IN {1}|CEIL {1}", "IN {1} SOLVE 0 - {0}|FLOOR {1}|IN {1} SOLVE 0 - {1}"),
}
_OPERATIONS = {
    "+": "ADD {0} AND {1} IN {2}",
    "-": "SUBTRACT {1} FROM {0} IN {2}",
    "*": "MULTIPLY {0} BY {1} IN {2}",
    "/": "DIVIDE {0} BY {1} IN {2}",
    "%": "MODULO {0} BY {1} IN {2}",
}


class Rewrite(NamedTuple):
    """Lines that can stand in place of one, and what they mean there."""

    lines: list[CachedLine]
    statements: list[Statement]

    @property
    def shown(self) -> str:
        return quoted(self.lines[0].text) + " and what follows it" * (len(self.lines) > 1)

    def fix(self, bound: BoundFile, index: int) -> Fix:
        source, span = bound.source, bound.extent(index)
        text = (source.newline + source.indentation(span.start)).join(line.text for line in self.lines)
        return Fix(f"Change to {self.shown}", (Edit(span, text),))


def rewrites(bound: BoundFile, index: int) -> Iterator[Rewrite]:
    """Each is valid where the line stands, and means a built-in statement."""
    line, statement = bound.lines[index], bound.statement_at(index)
    if statement.form is None or "PARALLEL" in statement.form.words:
        return
    release = bound.scope_at(index).release
    if "%" in line.keys and not (release and MODULO.way(release) == "dividend"):
        return  # MODULO would give another sign
    for template, words in _templates(line, statement, statement.form):
        lines = [CachedLine(bound.cased(part).format(*words)) for part in template.split("|")]
        statements = bound.scope_at(index).read(lines)
        if all(each.form in FORMS for each in statements):
            yield Rewrite(lines, statements)


def _templates(line: Line, statement: Statement, form: LineForm) -> Iterator[tuple[str, list[str]]]:
    action, operands = statement.action, statement.operands
    if action == "solve":
        yield from _as_one_operation(line)
        return
    if statement.formula:
        if action == "while":
            yield "WHILE {0} DO", [" ".join(line.words[1:-1])]
        return
    words = list(line.words[statement.name_at : statement.name_at + 1]) if statement.name_at > 0 else []
    words += [line.words[at] for at in statement.places]
    if action == "divide" and words[0].removeprefix("-").isdigit() and not operands[1].name:
        words[0] += ".0"  # or the fraction would be lost
    for other in FORMS:
        if other.action == action and len(other.slots) == len(words) and "PARALLEL" not in other.words:
            yield _template_of(other), words
    for template in _TEMPLATES.get((action, len(words)), ()):
        if "|" not in template or not _indexes_itself(operands[-1]):
            yield template, words
    yield from _for_any_number(action, operands, words)


def _for_any_number(
    action: str, operands: tuple[Operand, ...], words: list[str]
) -> Iterator[tuple[str, list[str]]]:
    if action == "print":
        yield from ((f"DISPLAY {{0}} {end}", [" ".join(words)]) for end in ("LF", "CRLF"))
    elif action == "join" and len(words) > 3:
        read_later = {variable.name for each in operands[2:-1] for variable in each.variables()}
        if operands[-1].name not in read_later and not _indexes_itself(operands[-1]):
            last = len(words) - 1
            steps = [(0, 1), *((last, at) for at in range(2, last))]
            yield "|".join(f"JOIN {{{a}}} AND {{{b}}} IN {{{last}}}" for a, b in steps), words
    elif action == "for" and len(words) == 3 and not (operands[1].name or operands[2].name):
        step = 1 if float(operands[1].value) <= float(operands[2].value) else -1
        yield f"FOR {{0}} FROM {{1}} TO {{2}} STEP {step} DO", words


def _indexes_itself(operand: Operand) -> bool:
    """Then a first line that changes it could make the next one mean another element."""
    return [each.name for each in operand.variables()].count(operand.name) > 1


def _template_of(form: LineForm) -> str:
    order = list(range(len(form.slots)))
    numbers = iter(order[-1:] + order[:-1] if form.words[0] == "IN" else order)
    return " ".join(word or f"{{{next(numbers)}}}" for word in form.words)


def _as_one_operation(line: Line) -> Iterator[tuple[str, list[str]]]:
    match cut_expression(line.words[3:]).texts:
        case [value]:
            yield "STORE {0} IN {1}", [value, line.words[1]]
        case [left, sign, right] if sign in _OPERATIONS:
            yield _OPERATIONS[sign], [left, right, line.words[1]]
