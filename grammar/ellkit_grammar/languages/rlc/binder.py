"""Gives each operand its meaning.

A bound statement refers to things by name, never by position, so it stays right from one version of a file
to the next until one of the names that it mentions changes its meaning.
"""

from operator import itemgetter
from typing import Literal, NamedTuple

from ellkit_grammar.kit.limits import MAX_ARRAY_LENGTH
from ellkit_grammar.kit.series import Series, Versions
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.rlc.syntax.literals import integer, literal, lowered
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS, RlcStatement

OperandKind = Literal[
    "variable",
    "element",
    "array",
    "tag",
    "number",
    "character",
    "text",
    "name",  # what a declaration declares
    "invalid",  # a dotted text that leads nowhere
]


class RlcNameMeaning(NamedTuple):
    """What a name means. An array has no `length` if its declaration is broken."""

    kind: OperandKind
    length: int | None = None


VARIABLE, TAG, BROKEN_ARRAY = RlcNameMeaning("variable"), RlcNameMeaning("tag"), RlcNameMeaning("array")

# The kinds of operand that fit each role of the grammar.
_VALUES = ("variable", "element", "number", "character")
ACCEPTED = {
    "place": ("variable", "element"),
    "value": _VALUES,
    "array": ("array",),
    "data": (*_VALUES, "array", "text"),
    "target": ("tag",),
    "flag": ("number",),
}


class RlcOperand(NamedTuple):
    """What the text of an operand means.

    `name` is the variable, array or tag, also for `a.length` and for what an invalid operand has of one.
    `value` is the number, a character's code, or an element's constant index. `text` holds the characters.
    """

    kind: OperandKind
    name: str = ""
    value: int = 0
    text: str = ""
    subscript: str = ""  # the variable that is an element's index
    alias: str = ""  # the file of a tag, if it is another one
    push: bool = False


class NameTable(NamedTuple):
    """The names of one file. An alias has the tags of its file, or None if that cannot be loaded."""

    names: dict[str, RlcNameMeaning]
    aliases: dict[str, frozenset[str] | None]

    def resolve(self, text: str, role: str) -> RlcOperand:
        if text and text[0] != "@":
            meaning = self.names.get(text)
            if meaning is not None:
                return RlcOperand(meaning.kind, text)
            if "." in text:
                return self._dotted(*text.split(".", 3))
            if text == "start" and role == "target":
                return RlcOperand("tag", text)
        return constant(text)

    def is_array(self, name: str) -> bool:
        return self.names.get(name, VARIABLE).kind == "array"

    def length(self, array: str) -> int:
        return self.names[array].length or 0

    def _dotted(self, first: str, second: str, *rest: str) -> RlcOperand:
        if self.is_array(first):
            element = self._element(first, second)
            return element._replace(kind="invalid") if rest else element
        if first in self.aliases:
            tags = self.aliases[first]
            found = second == "start" or (second != "" if tags is None else second in tags)
            push = len(rest) == 1 and rest[0].lower() == "push"
            return RlcOperand(
                "tag" if found and (push or not rest) else "invalid", second, alias=first, push=push
            )
        if self.names.get(first) == TAG or first == "start":
            push = not rest and second.lower() == "push"
            return RlcOperand("tag" if push else "invalid", first, push=push)
        return RlcOperand("invalid", first if first in self.names else "")

    def _element(self, array: str, index: str) -> RlcOperand:
        length = self.names[array].length
        if self.names.get(index) == VARIABLE:
            return RlcOperand("element", array, subscript=index)
        if index == "length":
            return RlcOperand("number", array, length or 0)
        number = integer(index)
        if number is not None and (length is None or 0 <= number < length):
            return RlcOperand("element", array, number)
        return RlcOperand("invalid", array)


def constant(text: str) -> RlcOperand:
    value = literal(text)
    if isinstance(value, int):
        return RlcOperand("number", "", value)
    return (
        RlcOperand("character", "", ord(value), value)
        if len(value) == 1
        else RlcOperand("text", "", 0, value)
    )


def meaning_of(declaration: RlcStatement) -> RlcNameMeaning:
    if declaration.symbol != "arr":
        return VARIABLE if declaration.symbol == "let" else TAG
    if not declaration.operation:
        return BROKEN_ARRAY
    contents = literal(declaration.operands[1])
    length = contents if isinstance(contents, int) else len(contents)
    return RlcNameMeaning("array", length) if 0 <= length <= MAX_ARRAY_LENGTH else BROKEN_ARRAY


class BoundStatement:
    """A statement with the meanings of its operands. It is `sound` if it has no error of its own.

    `words` are its operands as the dialect reads them. `uses` are the names of this file that it refers to,
    and `mentions` all the texts that could change its meaning by being declared.
    """

    __slots__ = (
        "bad_operands",
        "free_of_hints_in",
        "free_of_warnings",
        "mentions",
        "operands",
        "sound",
        "statement",
        "target",
        "uses",
        "words",
    )

    def __init__(self, statement: RlcStatement, scope: NameTable, ignores_case: bool) -> None:
        self.statement = statement
        self.words = words = tuple(map(lowered, statement.operands)) if ignores_case else statement.operands
        self.mentions = words
        if "." in statement.text:
            self.mentions += tuple(part for word in words if "." in word for part in word.split(".", 2))
        self.uses: tuple[str, ...] = ()
        self.target: RlcOperand | None = None
        self.bad_operands: tuple[int, ...] = ()  # the operands that do not fit their roles
        # The checks note what they do not find here, so that they run once. Hints depend on the dialect.
        self.free_of_warnings = False
        self.free_of_hints_in: int | None = None
        if statement.symbol in DECLARATIONS:
            self._declare()
        else:
            self._bind(scope)
        self.sound = bool(statement.operation) and statement.terminated and not self.bad_operands

    def _declare(self) -> None:
        words = self.words
        self.operands = (RlcOperand("name", words[0]), *map(constant, words[1:])) if words else ()
        if words and not words[0]:
            self.bad_operands = (0,)
        if self.statement.operation == "arr":
            if meaning_of(self.statement) == BROKEN_ARRAY:
                self.bad_operands += (1,)
            if len(words) == 3 and not self.operands[1].kind == self.operands[2].kind == "number":
                self.bad_operands += (2,)

    def _bind(self, scope: NameTable) -> None:
        roles = self.statement.roles
        operands = []
        uses = []
        for position, word in enumerate(self.words):
            role = roles[position] if position < len(roles) else ""
            operand = scope.resolve(word, role)
            operands.append(operand)
            if operand.name and not operand.alias:
                uses.append(operand.name)
            if operand.subscript:
                uses.append(operand.subscript)
            if role and (
                operand.kind not in ACCEPTED[role] or (role == "flag" and operand.value not in (0, 1))
            ):
                self.bad_operands += (position,)
            elif role == "target":
                self.target = operand
        self.operands = tuple(operands)
        self.uses = tuple(uses)
        if self.statement.operation == "setarr" and not self.bad_operands:
            array, source = operands
            length = scope.length(source.name) if source.kind == "array" else len(source.text)
            room = scope.names[array.name].length
            if source.kind in ("array", "text") and room is not None and room < length:
                self.bad_operands = (1,)


def declares(statement: RlcStatement) -> object:
    return statement.symbol in ("let", "arr", "tag") and statement.operands and statement.operands[0]


def _declaration(statement: RlcStatement) -> tuple[tuple[str, RlcNameMeaning], ...]:
    return ((statement.operands[0], meaning_of(statement)),) if declares(statement) else ()


_NAME, _MEANING = itemgetter(0), itemgetter(1)
_Names = tuple[dict[str, int], dict[str, RlcNameMeaning]]


class IncrementalBinder:
    """Binds the versions of one file, redoing only the statements that an edit can have affected."""

    def __init__(self) -> None:
        self._scope = NameTable({}, {})
        self._ignores_case = False
        self._bound: UnitCache[RlcStatement, BoundStatement] = UnitCache(self._bind)
        self._names: tuple[object, _Names] = None, ({}, {})
        self.statements = Versions[RlcStatement]()
        self.bound = Versions[BoundStatement]()

    def names(self, statements: Series[RlcStatement], ignores_case: bool) -> _Names:
        """Of the names that the statements declare, the first declaration and the meaning."""
        indexes, found = statements.where(declares), statements.joined(_declaration)[0]
        if self._names[0] != (key := (indexes, found, ignores_case)):
            names = list(map(_NAME, reversed(found)))
            if ignores_case:
                names = list(map(lowered, names))
            declared = dict(zip(names, reversed(indexes), strict=True))
            self._names = key, (declared, dict(zip(names, map(_MEANING, reversed(found)), strict=True)))
        return self._names[1]

    def bind(
        self, statements: list[RlcStatement], scope: NameTable, ignores_case: bool
    ) -> list[BoundStatement]:
        if ignores_case != self._ignores_case:
            self._bound.forget(list(self._bound))
        elif scope != self._scope:
            changed = {name for name, _ in scope.names.items() ^ self._scope.names.items()}
            changed.update(alias for alias, _ in scope.aliases.items() ^ self._scope.aliases.items())
            unaffected = changed.isdisjoint
            self._bound.forget([b.statement for b in self._bound.values() if not unaffected(b.mentions)])
        self._scope, self._ignores_case = scope, ignores_case
        return self._bound.units(statements)

    def _bind(self, statement: RlcStatement) -> BoundStatement:
        return BoundStatement(statement, self._scope, self._ignores_case)
