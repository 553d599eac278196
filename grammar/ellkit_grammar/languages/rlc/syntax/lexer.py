"""Finds the comments, symbols and operands in RLC's text.

RLC has no tokens in the usual sense. Comments and blanks are deleted wherever they stand, even inside a
word, and what is left is cut at each `;` and `|`.
"""

import re

from ellkit_grammar.kit.numerals import is_numeral
from ellkit_grammar.text import Span

BLANKS = " \t\r\n"
COMMENT = re.compile(r"(;;[^\r\n]*)")
# No statement is right with so many bars or dots, and cutting at a million of them would take seconds.
MOST_CUTS = 16


def without_blanks(text: str) -> str:
    return text.replace(" ", "").replace("\n", "").replace("\t", "").replace("\r", "")


def trimmed(text: str, start: int) -> Span:
    """Where the text at `start` is without its outer blanks. If all is blank, a place near its start."""
    content = text.lstrip(BLANKS)
    if not content:
        start += text.startswith(" ")
        return Span(start, start)
    start += len(text) - len(content)
    return Span(start, start + len(content.rstrip(BLANKS)))


def pieces(text: str, start: int, separator: str, most: int = MOST_CUTS) -> list[Span]:
    spans = []
    for piece in text.split(separator, most):
        spans.append(trimmed(piece, start))
        start += len(piece) + 1
    return spans


def can_be_written(text: str) -> bool:
    """Whether an operand can hold the text."""
    return text.isprintable() and not any(character in text for character in " ;|")


def is_plain_name(name: str) -> bool:
    return bool(name) and can_be_written(name) and "." not in name and name[0] != "@" and not is_numeral(name)
