"""Matches a line against the statement forms, by word position and operand type."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ellkit_grammar.languages.ldpl.datatypes import (
    LIST,
    MAP,
    NUMBER,
    SCALARS,
    TEXT,
    UNKNOWN,
    agree,
    element_type,
)
from ellkit_grammar.languages.ldpl.forms import EARLY_FORMS, LATE_FORMS, NAME_KINDS, Form, head_of
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.formulas import (
    Cut,
    Formula,
    cut_condition,
    cut_expression,
    read_formula,
)
from ellkit_grammar.languages.ldpl.syntax.lexer import SUB_WORDS, Line
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, TypeOf, is_name, read_operand

if TYPE_CHECKING:
    from ellkit_grammar.languages.ldpl.diagnostics.line_checks import Review

_SCALAR_KINDS = {"n": (NUMBER,), "t": (TEXT,), "v": SCALARS, "v...": SCALARS}
_SCALAR_KINDS |= {kind.upper(): _SCALAR_KINDS[kind] for kind in "ntv"}
_CONTAINER_KINDS = {"list": (LIST,), "map": (MAP,), "coll": (LIST, MAP), "tl": ("Lt",), "tm": ("Mt",)}
_FLOWS = {"if", "elif", "else", "endif", "while", "forever", "each", "repeat", "break", "continue", "return"}
_FLOWS |= {"exit", "create", "call"}
_BROKEN_OPENERS = {"IF": "if", "WHILE": "while", "FOR": "for", "FOREVER": "forever"}
_BROKEN_OPENERS |= {"ELSEIF": "elif", "ELSE-IF": "elif", "ELIF": "elif", "ELSIF": "elif"}
_BROKEN_CLOSERS = {"ENDIF": "endif", "FI": "endif", "ELSE": "else", "END": "end"}
_BROKEN_CLOSERS |= dict.fromkeys(
    ("REPEAT", "ENDWHILE", "ENDFOR", "ENDLOOP", "WEND", "NEXT", "DONE"), "repeat"
)


class Statement:
    """A line as understood in a scope. Without a `form` it is blank or, if `action` says so, broken.

    `operands` end with the destination, wherever that stands in the line; `places` has the word of each,
    or the first word of its formula. `name` is the sub-procedure or label in word `name_at`.
    `asked` are the names whose types decided the reading.
    """

    __slots__ = (
        "action",
        "asked",
        "flow",
        "form",
        "formula",
        "name",
        "name_at",
        "operands",
        "places",
        "review",
    )

    def __init__(self, action: str, flow: str, form: Form | None = None) -> None:
        self.action = action
        self.flow = flow
        self.form = form
        self.operands: tuple[Operand, ...] = ()
        self.places: tuple[int, ...] = ()
        self.formula: Formula | None = None
        self.asked: tuple[str, ...] = ()
        self.name = ""
        self.name_at = -1
        self.review: Review | None = None


NOTHING = Statement("", "")
SUB_HEADER = Statement("", "sub")


def fits(kind: str, datatype: str, is_variable: bool = True) -> bool:
    if kind in _SCALAR_KINDS:
        return (datatype in _SCALAR_KINDS[kind] or datatype == UNKNOWN) and (is_variable or kind.islower())
    if kind[0] == "=":
        return agree(kind[1:], datatype)
    if kind in ("X", "any..."):
        return is_variable or kind != "X"
    return datatype == UNKNOWN or datatype.startswith(_CONTAINER_KINDS[kind.lower()])


def operands_agree(action: str, operands: "list[Operand] | tuple[Operand, ...]") -> bool:
    """The rules that tie the type of one operand to that of another."""
    if action == "push":
        return agree(operands[0].type, element_type(operands[1].type))
    if action in ("push-list", "push-map"):
        return element_type(operands[0].type)[0] in (UNKNOWN, LIST if action == "push-list" else MAP)
    if action == "copy":
        return agree(operands[0].type, operands[1].type)
    if action == "each":
        item, container = operands[0].type, operands[1].type
        return agree(item, element_type(container)) or (item == TEXT and container[0] == MAP)
    return True


def slot_words(form: Form, at: int, length: int) -> range:
    """The words of a line that the form's operand at position `at` covers."""
    first = form.place(at, length)
    return range(first, first + 1 + (length - len(form.words)) * (at == form.variadic))


def cut_formula(line: Line, kind: str, words: range, type_of: TypeOf) -> Cut:
    within = slice(words.start, words.stop)
    if kind == "cond...":
        return cut_condition(line.words[within], line.keys[within], type_of)
    return cut_expression(line.words[within])


def forms_for(line: Line, created: Iterable[Form]) -> list[Form]:
    """The forms that a line could have, in the order in which they are tried."""
    head = head_of(line.keys)
    forms = [*EARLY_FORMS.get(head, ()), *created, *LATE_FORMS.get(head, ())]
    if head[-1] == "STORE":
        return [form for form in forms if form.action.endswith("quote") == (line.role == roles.QUOTE)]
    return forms


def read_statement(line: Line, type_of: TypeOf, created: Iterable[Form]) -> Statement:
    if line.role in (roles.BLANK, roles.QUOTED):
        return NOTHING
    for form in forms_for(line, created):
        if form.spells(line.keys) and (statement := _match(form, line, type_of)):
            return statement
    return broken_statement(line)


def _match(form: Form, line: Line, type_of: TypeOf) -> Statement | None:
    action, words = form.action, line.words
    statement = Statement(action, action if action in _FLOWS else "do", form)
    operands: list[Operand] = []
    places: list[int] = []
    for at, kind in form.slots:
        covered = (at,) if form.variadic is None else slot_words(form, at, len(words))
        if kind in NAME_KINDS:
            statement.name, statement.name_at = line.keys[covered[0]], covered[0]
            if '"' in statement.name or not (kind == "label" or is_name(statement.name)):
                return None
        elif kind in ("cond...", "expr..."):
            cut = cut_formula(line, kind, slot_words(form, at, len(words)), type_of)
            statement.formula = read_formula(cut, type_of)
            if statement.formula is None:
                return None
            found = [token for token in statement.formula.tokens if isinstance(token, Operand)]
            operands += found
            places += [at] * len(found)
        else:
            for place in covered:
                operand = read_operand(words[place], type_of)
                if not isinstance(operand, Operand):
                    return None
                if not (
                    words[place][0] == '"'
                    if kind == "pattern"
                    else fits(kind, operand.type, bool(operand.name))
                ):
                    return None
                operands.append(operand)
                places.append(place)
    if not operands_agree(action, operands):
        return None
    if form.target:
        statement.name = form.target
    elif form.words[0] == "IN":
        operands.append(operands.pop(0))
        places.append(places.pop(0))
    elif action in ("label", "goto"):
        statement.flow = f"{action} {statement.name}"
    elif action in ("for", "for-inclusive"):
        statement.flow = "for" if len(operands) == 4 else "count"
    statement.operands, statement.places = tuple(operands), tuple(places)
    return statement


def broken_statement(line: Line) -> Statement:
    """A broken line still opens or closes its block, and still names its sub-procedure or label."""
    keys = line.keys
    statement = Statement("broken", _broken_flow(keys))
    if keys[0] in ("CALL", "GOTO", "LABEL"):
        at = 1
        while keys[0] == "CALL" and at < len(keys) - 1 and keys[at] in ("PARALLEL", "EXTERNAL", *SUB_WORDS):
            at += 1
    else:
        at = keys.index("EXECUTING") + 1 if line.role == roles.CREATE and "EXECUTING" in keys else len(keys)
    if at < len(keys):
        statement.name, statement.name_at = keys[at], at
        if keys[0] == "LABEL":
            statement.flow = f"label {keys[at]}"
    return statement


def _broken_flow(keys: tuple[str, ...]) -> str:
    from ellkit_grammar.kit.suggestions import nearest

    if keys[0] == "ELSE":
        return "elif" if len(keys) > 1 else "else"
    if keys[0] in _BROKEN_OPENERS:
        return _BROKEN_OPENERS[keys[0]]
    if keys[-1] in ("THEN", "DO") and len(keys) > 1:
        return "while" if keys[-1] == "DO" else "elif" if keys[1] == "IF" else "if"
    if keys[0] in ("REPEAT", "END-IF") or keys[:2] == ("END", "IF"):
        return "repeat" if keys[0] == "REPEAT" else "endif"
    if keys[0] == "NEXT" and len(keys) == 2:
        return "repeat"
    squeezed = "".join(keys).replace("-", "").replace("_", "") if len(keys) < 3 else ""
    meant = squeezed if squeezed in _BROKEN_CLOSERS else nearest(squeezed, ("ENDIF", "ELSE", "REPEAT"))
    return _BROKEN_CLOSERS.get(meant or "", "do")
