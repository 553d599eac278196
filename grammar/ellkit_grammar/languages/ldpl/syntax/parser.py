"""Matches a line against the statement forms, by word position and operand type.

LDPL reserves no word, so what a line means depends on the variables that it can see. The forms that
start like the line are tried in order, and the first whose keywords and operands fit is the statement.
"""

from collections.abc import Iterable

from ellkit_grammar.languages.ldpl.datatypes import NUMBER, TEXT, UNKNOWN, agree, element_type
from ellkit_grammar.languages.ldpl.forms import EARLY_FORMS, LATE_FORMS, UNINTENDED_FORMS, LineForm, head_of
from ellkit_grammar.languages.ldpl.operand_kinds import (
    CONDITION,
    FORMULA_KINDS,
    LABEL_NAME,
    NAME_KINDS,
    PATTERN,
    OperandKind,
)
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.languages.ldpl.syntax.formulas import (
    FormulaTokens,
    cut_condition,
    cut_expression,
    read_formula,
)
from ellkit_grammar.languages.ldpl.syntax.lexer import WITHOUT_CODE, Line, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, TypeOf, is_name, read_operand
from ellkit_grammar.languages.ldpl.syntax.recovery import broken_statement
from ellkit_grammar.languages.ldpl.syntax.statements import NOTHING, Flow, Statement

#: The flow of each action that is not plain. Most have one of their own name.
_FLOWS = {flow.name.lower(): flow for flow in Flow}
_FLOWS |= {"elif": Flow.ELSE_IF, "endif": Flow.END_IF, "each": Flow.FOR_EACH}
#: The types that the compilers insist on, where ellkit converts. None leaves an operand free.
_STRICT_TYPES = {
    **dict.fromkeys(("length", "code", "load"), (TEXT,)),
    **dict.fromkeys(("index", "count", "split"), (TEXT, TEXT)),
    **dict.fromkeys(("write", "append"), (None, TEXT)),
    "replace": (TEXT, TEXT, TEXT),
    "substring": (TEXT, NUMBER, NUMBER),
}


def operands_agree(action: str, operands: "list[Operand] | tuple[Operand, ...]") -> bool:
    """The rules that tie the type of one operand to that of another."""
    if action == "push":
        return agree(operands[0].type, element_type(operands[1].type))
    if action in ("push-list", "push-map"):
        element = element_type(operands[0].type)
        return element is UNKNOWN or (element.is_list if action == "push-list" else element.is_map)
    if action == "copy":
        return agree(operands[0].type, operands[1].type)
    if action == "each":
        item, container = operands[0].type, operands[1].type
        return agree(item, element_type(container)) or (item == TEXT and container.is_map)
    return True


def slot_words(form: LineForm, at: int, length: int) -> range:
    """The words of a line that the form's operand at position `at` covers."""
    first = form.place(at, length)
    return range(first, first + 1 + (length - len(form.words)) * (at == form.variadic))


def cut_formula(line: Line, kind: OperandKind, words: range, type_of: TypeOf) -> FormulaTokens:
    within = slice(words.start, words.stop)
    if kind is CONDITION:
        return cut_condition(line.words[within], line.keys[within], type_of)
    return cut_expression(line.words[within])


def forms_for(line: Line, created: Iterable[LineForm]) -> list[LineForm]:
    """The forms that a line could have, in the order in which they are tried."""
    head = head_of(line.keys)
    forms = [*EARLY_FORMS.get(head, ()), *created, *LATE_FORMS.get(head, ())]
    if head[-1] == "STORE":
        return [form for form in forms if form.action.endswith("quote") == (line.role == LineRole.QUOTE)]
    return forms


def loose_operands(statement: Statement) -> list[int]:
    """The positions of the operands that only ellkit would convert."""
    pairs = zip(statement.operands, _STRICT_TYPES.get(statement.action, ()), strict=False)
    return [at for at, (operand, wanted) in enumerate(pairs) if wanted and not agree(operand.type, wanted)]


def _read_as_release(
    line: Line, type_of: TypeOf, created: Iterable[LineForm], release: Release
) -> Statement | None:
    """A release tries all its own forms, and only those, before the created ones."""
    own = [form for form in (*forms_for(line, ()), *UNINTENDED_FORMS) if form.releases & release.bit]
    for form in (*own, *created):
        statement = _match(form, line, type_of) if form.spells(line.keys) else None
        if statement and not loose_operands(statement):
            return statement
    return None


def read_statement(
    line: Line, type_of: TypeOf, created: Iterable[LineForm], release: Release | None = None
) -> Statement:
    if line.role in WITHOUT_CODE:
        return NOTHING
    if release and (statement := _read_as_release(line, type_of, created, release)):
        return statement
    for form in forms_for(line, created):
        if form.spells(line.keys) and (statement := _match(form, line, type_of)):
            return statement
    return broken_statement(line)


def names_well(kind: OperandKind, key: str) -> bool:
    """Whether a word can be a name of this kind."""
    return '"' not in key if kind is LABEL_NAME else is_name(key)


def _match(form: LineForm, line: Line, type_of: TypeOf) -> Statement | None:
    statement = Statement(form.action, _FLOWS.get(form.action, Flow.PLAIN), form)
    for at, kind in form.slots:
        words = range(at, at + 1) if form.variadic is None else slot_words(form, at, len(line.words))
        if not _fill_slot(statement, kind, line, words, type_of):
            return None
    operands, places = statement.operands, statement.places
    if not operands_agree(form.action, operands):
        return None
    if form.target:
        statement.name = form.target
    elif form.words[0] == "IN":
        statement.operands, statement.places = operands[1:] + operands[:1], places[1:] + places[:1]
    elif form.action in ("for", "for-inclusive"):
        statement.flow = Flow.FOR if len(operands) == 4 else Flow.FOR_WITHOUT_STEP
    return statement


def _fill_slot(statement: Statement, kind: OperandKind, line: Line, words: range, type_of: TypeOf) -> bool:
    """Adds what these words say to the statement. False if they are not of the kind."""
    if kind in NAME_KINDS:
        statement.name, statement.name_at = line.keys[words.start], words.start
        return names_well(kind, statement.name)
    if kind in FORMULA_KINDS:
        statement.formula = read_formula(cut_formula(line, kind, words, type_of), type_of)
        if statement.formula is None:
            return False
        operands = [token for token in statement.formula.tokens if isinstance(token, Operand)]
        statement.places += (words.start,) * len(operands)
    else:
        operands = []
        for at in words:
            operand = read_operand(line.words[at], type_of)
            if not (isinstance(operand, Operand) and kind.fits(operand.type, bool(operand.name))):
                return False
            operands.append(operand)
        statement.places += tuple(words)
    statement.operands += tuple(operands)
    return kind is not PATTERN or line.words[words.start][0] == '"'
