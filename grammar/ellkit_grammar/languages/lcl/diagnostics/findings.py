"""Problems that can be moved, because the chunk that they were found in can."""

from typing import NamedTuple

from ellkit_grammar.languages.lcl.syntax.lexer import Word
from ellkit_grammar.problems import Code, Problem, replacing
from ellkit_grammar.text import Span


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


def finding(code: Code, word: Word, message: str, help: str, replacement: str = "") -> Finding:
    return Finding(word.span, code, message, help, replacement)
