"""The kinds of operand that statement forms take: which types fit each, and what messages call it."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

from ellkit_grammar.languages.ldpl.datatypes import (
    NUMBER,
    SCALARS,
    TEXT,
    UNKNOWN,
    DataType,
    agree,
    known_or_number,
    list_of,
    map_of,
)


class OperandKind:
    """`noun` names the kind in a form, and `described` in a sentence.

    `likeliest` is the type to propose for a new variable. A `changed` operand is written to, so it must be
    a variable. A `variadic` one takes all the words that the rest of the form leaves.
    """

    def __init__(
        self,
        noun: str,
        described: str,
        accepts: Callable[[DataType], bool] = lambda datatype: True,
        likeliest: DataType = NUMBER,
        changed: bool = False,
        variadic: bool = False,
    ) -> None:
        self.noun = noun
        self.described = described
        self.accepts = accepts
        self.likeliest = likeliest
        self.changed = changed
        self.variadic = variadic

    def when_changed(self) -> "OperandKind":
        return OperandKind(self.noun, self.described, self.accepts, self.likeliest, changed=True)

    def fits(self, datatype: DataType, is_variable: bool = True) -> bool:
        return (self.accepts(datatype) or datatype is UNKNOWN) and (is_variable or not self.changed)


def _of_type(datatype: DataType, noun: str, described: str = "", changed: bool = False) -> OperandKind:
    return OperandKind(noun, described or f"a {noun}", {datatype}.__contains__, datatype, changed)


def parameter_kind(datatype: DataType) -> OperandKind:
    """The kind of a `$` in a created statement."""
    return OperandKind(datatype.name, datatype.name, partial(agree, datatype), known_or_number(datatype))


VALUE = OperandKind("value", "a number or text", SCALARS.__contains__)
VALUES = OperandKind("values", VALUE.described, VALUE.accepts, variadic=True)
ARGUMENTS = OperandKind("arguments", "an argument", variadic=True)
CONDITION = OperandKind("condition", "a condition", variadic=True)
EXPRESSION = OperandKind("expression", "an expression", variadic=True)
SUB_NAME = OperandKind("sub-procedure", "a sub-procedure")
EXTERNAL_NAME = OperandKind("name", "a name")
LABEL_NAME = OperandKind("label", "a label")
LOCK_NAME = OperandKind("lock", "a lock")
PATTERN = OperandKind("pattern", "a pattern")
_LIST = OperandKind("list", "a list", attrgetter("is_list"), list_of(NUMBER))
_CONTAINER = OperandKind("container", "a list or map", attrgetter("is_container"), list_of(NUMBER))

FORMULA_KINDS = (CONDITION, EXPRESSION)
NAME_KINDS = (SUB_NAME, EXTERNAL_NAME, LABEL_NAME, LOCK_NAME)

#: Each kind by its abbreviation in the table of forms.py, where capitals mark what a statement changes.
ABBREVIATIONS = {
    "n": _of_type(NUMBER, "number"),
    "t": _of_type(TEXT, "text", "text"),
    "v": VALUE,
    "v...": VALUES,
    "N": _of_type(NUMBER, "number variable", changed=True),
    "T": _of_type(TEXT, "text variable", changed=True),
    "V": OperandKind("variable", "a number or text variable", VALUE.accepts, changed=True),
    "X": OperandKind("variable", "a variable", changed=True),
    "list": _LIST,
    "LIST": _LIST.when_changed(),
    "map": OperandKind("map", "a map", attrgetter("is_map"), map_of(NUMBER)),
    "coll": _CONTAINER,
    "COLL": _CONTAINER.when_changed(),
    "TL": _of_type(list_of(TEXT), "list of text", changed=True),
    "TM": _of_type(map_of(TEXT), "map of text", changed=True),
    "any...": ARGUMENTS,
    "cond...": CONDITION,
    "expr...": EXPRESSION,
    "sub": SUB_NAME,
    "extern": EXTERNAL_NAME,
    "label": LABEL_NAME,
    "lock": LOCK_NAME,
    "pattern": PATTERN,
}
