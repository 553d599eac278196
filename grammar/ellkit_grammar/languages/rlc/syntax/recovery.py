"""Cuts a wrong statement apart where a `;` seems to be missing.

Without its `;` a statement runs into the next one. Cutting them apart leaves one error, at the right place,
and both statements keep their meaning for the editor.
"""

import re
from functools import cache
from itertools import pairwise

from ellkit_grammar.languages.rlc.syntax.parser import RlcStatement
from ellkit_grammar.languages.rlc.vocabulary import FORMS


def taken_apart(statements: list[RlcStatement], wrong: list[int]) -> list[RlcStatement]:
    """The statements with each of the wrong ones cut where a `;` seems to be missing."""
    if all(len(_parts(statements[index])) == 1 for index in wrong):
        return statements
    result: list[RlcStatement] = []
    done = 0
    for index in wrong:
        result += statements[done:index]
        result += _parts(statements[index])
        done = index + 1
    return result + statements[done:]


def seams(statement: RlcStatement) -> list[int]:
    """The ends of the lines after which another statement, or a foreign comment, seems to begin."""
    text, start = statement.text, statement.span.start
    if text.find("\n", start) < 0 and text.find("\r", start) < 0:
        return []
    return [found.start() for found in _patterns()[0].finditer(text, start)]


def _parts(statement: RlcStatement) -> list[RlcStatement]:
    """The statements that were probably meant, given that this one is wrong as it stands."""
    if statement.parts is None:
        text, cuts = statement.text, []
        for start, end in pairwise([0, *seams(statement), len(text)]):
            line = RlcStatement(text[start:end])
            if line.roles and len(line.operands) > len(line.roles):
                cuts += [start + found.start() for found in _patterns()[1].finditer(line.text)]
            cuts.append(end)
        bounds = pairwise([0, *cuts]) if len(cuts) > 1 else ()
        statement.parts = [
            RlcStatement(text[start:end], end == cuts[-1] and statement.terminated) for start, end in bounds
        ]
    return statement.parts or [statement]


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """The start of a statement on a later line, and on the same line."""
    symbol = f"(?ai:{'|'.join(FORMS)})[ \\t]*"
    return (
        re.compile(rf"(?:\r\n?|\n)[ \t]*(?:{symbol}(?=[|\r\n]|\Z)|//|#|/\*)"),
        re.compile(rf"(?<=[^| \t\r\n])[ \t]+{symbol}\|"),
    )
