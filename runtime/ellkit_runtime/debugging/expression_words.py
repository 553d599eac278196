"""Cuts an expression into words.

The languages allow names such as `a-b`, `2nd`, `my var` and `and`, so no fixed rule can tell a name. Where
an operand is due, the longest name of a visible variable wins.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.problems import quoted
from ellkit_runtime.values import Inspector, Refusal, Variable

_LONGEST_NAME = 200
_SIGNS = {
    **dict.fromkeys(["==", "!=", "<=", ">=", "<", ">", "in", "not in"], "COMPARE"),
    **dict.fromkeys("*/%", "TIMES"),
    **dict.fromkeys(".:", "_PART"),
    "||": "_OR",
    "&&": "_AND",
    "!": "_NOT",
    "+": "PLUS",
    "-": "MINUS",
    "(": "_OPEN",
    ")": "_CLOSE",
    "[": "_OPEN_BRACKET",
    "]": "_CLOSE_BRACKET",
}
_ENDS_OPERAND = {"NAME", "LITERAL", "LENGTH", "_CLOSE", "_CLOSE_BRACKET"}
_NUMBER = re.compile(r"0[xX][0-9a-fA-F]+|[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")
_TEXT = re.compile(r'"((?:[^"\\]|\\.)*)"', re.S)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|.)", re.S)
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", '"': '"', "\\": "\\"}
_WORD = re.compile(r"\w+")


class Word(NamedTuple):
    """`value` is the variable of a name, the value of a literal, or the usual spelling of a sign."""

    kind: str
    text: str
    value: Any = None


class Scanner:
    def __init__(self, inspector: Inspector, variables: Mapping[str, Variable]) -> None:
        """`variables` are keyed by their folded names."""
        self._inspector = inspector
        self._variables = variables
        spellings = {sign.upper(): sign for sign in _SIGNS} | dict(inspector.phrases)
        self._spellings = {spelling: sign.lower() for spelling, sign in spellings.items()}
        patterns = (
            r"\s+".join(map(re.escape, spelling.split())) + r"\b" * spelling[-1].isalpha()
            for spelling in sorted(spellings, key=len, reverse=True)
        )
        self._sign = re.compile("|".join(patterns), re.I | re.A)

    def words(self, text: str) -> Iterator[Word]:
        previous = ""
        while text := text.lstrip():
            first, second = (self._sign_at, self._operand_at)[:: 1 if previous in _ENDS_OPERAND else -1]
            word = first(text, previous) or second(text, previous)
            if word is None:
                raise self._unknown(text)
            yield word
            text, previous = text[len(word.text) :], word.kind

    def _sign_at(self, text: str, previous: str) -> Word | None:
        found = self._sign.match(text)
        if found is None:
            return None
        sign = self._spellings[" ".join(found[0].upper().split())]
        return Word(_SIGNS[sign], found[0], sign)

    def _operand_at(self, text: str, previous: str) -> Word | None:
        if found := _TEXT.match(text):
            return Word("LITERAL", found[0], _ESCAPE.sub(_unescape, found[1]))
        if found := re.match("`([^`]+)`", text):
            variable = self._variables.get(self._inspector.fold(found[1]))
            return variable and Word("NAME", found[0], variable)
        name, number = self._name_at(text), _NUMBER.match(text)
        if number and not (name and len(name.text) > len(number[0])):
            try:
                return Word("LITERAL", number[0], self._inspector.literal(number[0]))
            except (ValueError, OverflowError):
                raise Refusal(f"{quoted(number[0])} is not a number of this language") from None
        if name or not (found := _WORD.match(text)):
            return name
        if found[0].lower() in ("true", "false"):
            return Word("LITERAL", found[0], found[0].lower() == "true")
        return Word("LENGTH", found[0]) if previous == "_PART" and found[0].lower() == "length" else None

    def _name_at(self, text: str) -> Word | None:
        for end in range(min(len(text), _LONGEST_NAME), 0, -1):
            variable = self._variables.get(self._inspector.fold(text[:end]))
            splits_word = end < len(text) and _WORD.fullmatch(text[end - 1 : end + 1])
            if variable and not splits_word:
                return Word("NAME", text[:end].rstrip(), variable)
        return None

    def _unknown(self, text: str) -> Refusal:
        if text[0] == '"':
            return Refusal("this text has no closing quote")
        found = re.match("`([^`]+)`", text) or re.match(r"(\w+)", text)
        if found is None:
            advice = "; compare with `==`" if text[0] == "=" else ""
            return Refusal(f"{quoted(text[0])} has no meaning in an expression{advice}")
        guess = nearest(found[1], (variable.name for variable in self._variables.values()))
        advice = f"; did you mean {quoted(guess)}?" if guess else ""
        return Refusal(f"no variable is called {quoted(found[1])} here{advice}")


def _unescape(escape: re.Match[str]) -> str:
    return chr(int(escape[1][1:], 16)) if len(escape[1]) == 3 else _ESCAPED.get(escape[1], escape[0])
