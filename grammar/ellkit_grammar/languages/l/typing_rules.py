"""The types that are evident without running a program. An unknown type is the empty string."""

from collections.abc import Mapping
from typing import NamedTuple

from ellkit_grammar.languages.l.syntax.incremental import Phrase, ResultOf
from ellkit_grammar.languages.l.syntax.parser import Tree

NUMBER, STRING, BOOLEAN = "number", "string", "boolean"
_LITERALS = {"NUMBER": NUMBER, "STRING": STRING, "BOOLEAN": BOOLEAN}


class OperandClash(NamedTuple):
    """`word` is the index of the operator."""

    word: int
    message: str
    help: str


def operand_problem(operator: str, left: str, right: str) -> str:
    """Why a binary operator cannot take these types; empty if it may. Runtime errors say the same."""
    if operator in ("&&", "||"):
        return f"`{operator}` needs a boolean on its left, not a {left}" if left not in ("", BOOLEAN) else ""
    mixed = left and right and left != right
    if operator in ("==", "!="):
        return f"`{operator}` cannot compare a {left} with a {right}" if mixed else ""
    if operator == "+":
        if mixed:
            return f"`+` needs two numbers or two strings, not a {left} and a {right}"
        return "`+` needs two numbers or two strings, not a boolean" if BOOLEAN in (left, right) else ""
    wrong = left if left not in ("", NUMBER) else right
    return f"`{operator}` needs numbers, not a {wrong}" if wrong not in ("", NUMBER) else ""


class PhraseTyping:
    """The type of a phrase's value, and the clashes in it."""

    def __init__(self, phrase: Phrase, known: Mapping[str | ResultOf, str]) -> None:
        self._words = phrase.words
        self._kinds = phrase.shape.word_kinds
        self._known = known
        self.clashes: list[OperandClash] = []
        self.type = "" if phrase.tree is None else self._of(phrase.tree)

    def _of(self, tree: Tree) -> str:
        if isinstance(tree, int):
            kind = self._kinds[tree]
            if kind == "NAME":
                return self._known.get(self._words[tree], "")
            return _LITERALS.get(kind) or (STRING if kind == "READ" else BOOLEAN)
        rule, children = tree
        if rule in ("assignment", "write"):
            return self._of(children[-1])
        if rule == "group":
            return self._of(children[1])
        if rule == "heading":
            return ""
        first = children[0]
        if rule == "call":
            assert isinstance(first, int)
            for argument in children[1:]:
                self._of(argument)
            return self._known.get(ResultOf(self._words[first]), "")
        if rule == "negation":
            assert isinstance(first, int)
            self._check(first, NUMBER, self._of(children[-1]), chained=False)
            return NUMBER
        left = self._of(first)
        for index in range(1, len(children), 2):
            operator, right = children[index], self._of(children[index + 1])
            assert isinstance(operator, int)
            sound = self._check(operator, left, right, chained=rule == "comparison" and index > 1)
            if rule in ("either", "both"):
                left = BOOLEAN if right == BOOLEAN else ""
            elif rule == "comparison":
                left = BOOLEAN
            elif not sound:
                left = ""
            else:
                left = (left or right) if self._words[operator] == "+" else NUMBER
        return left

    def _check(self, operator: int, left: str, right: str, chained: bool) -> bool:
        message = operand_problem(self._words[operator], left, right)
        if message:
            advice = ""
            if chained:
                advice = "comparisons do not chain; write `a < b && b < c`"
            elif STRING in (left, right):
                advice = "L never converts between strings and numbers, and `read` always gives a string"
            self.clashes.append(OperandClash(operator, message, advice))
        return not message
