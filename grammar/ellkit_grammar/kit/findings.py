"""What a unit remembers of its problems. Places are relative to the unit, so they stay right when it moves.

A `Finding` is already in words. A `Mistake` is not: parsing only notes it, and the language's `errors` job
words it, with the whole file at hand.
"""

from enum import Enum
from typing import Generic, NamedTuple, TypeVar

from ellkit_grammar.problems import Code, Problem, replacing
from ellkit_grammar.text import Span

Kind = TypeVar("Kind", bound=Enum)


class Finding(NamedTuple):
    """`replacement`, if there is one, is the text that mends the span."""

    span: Span
    code: Code
    message: str
    help: str
    replacement: str = ""

    def shifted(self, distance: int) -> "Finding":
        return Finding(self.span.shifted(distance), *self[1:])

    def problem(self) -> Problem:
        fixes = replacing(self.span, self.replacement) if self.replacement else tuple
        return Problem(self.code, self.span, self.message, self.help, fixes)


class Mistake(NamedTuple, Generic[Kind]):
    """`at` indexes the language's lines or tokens. So does `other`, a related one, unless it is -1."""

    at: int
    kind: Kind
    other: int = -1

    def shifted(self, distance: int) -> "Mistake[Kind]":
        return Mistake(self.at + distance, self.kind, self.other + distance if self.other >= 0 else -1)
