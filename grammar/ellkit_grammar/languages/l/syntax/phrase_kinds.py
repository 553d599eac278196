"""The kinds of phrase.

A phrase is a simple statement, a condition, a function's heading, or one keyword or brace of a block.
The kinds of a file's phrases are all that the nesting of its blocks depends on.
"""

from enum import IntEnum, auto


class PhraseKind(IntEnum):
    """An IntEnum, because a plain Enum is slow to hash and each keystroke looks up thousands of these."""

    ASSIGNMENT = auto()
    WRITE = auto()
    READ = auto()
    SKIP = auto()
    EXPRESSION = auto()
    NAMES = auto()  # only names: an expression, or part of a heading that spans lines
    LEADING_NAMES = auto()  # the same, at the start of a line
    HEADING = auto()  # a name, parameters and `<-`
    LONE_NAME_HEADING = auto()  # one name and `<-`
    ARROW = auto()  # `<-` with no name before it on its line
    IF = auto()
    THEN = auto()
    ELSE = auto()
    WHILE = auto()
    DO = auto()
    BEGIN = auto()
    END = auto()
    MISSING_END = auto()  # a `}` that is not written, where the indentation implies one


BARE_NAMES = frozenset({PhraseKind.NAMES, PhraseKind.LEADING_NAMES})
EXPRESSIONS = BARE_NAMES | {PhraseKind.EXPRESSION}
SIMPLE_STATEMENTS = EXPRESSIONS | {PhraseKind.ASSIGNMENT, PhraseKind.WRITE, PhraseKind.READ, PhraseKind.SKIP}
HEADINGS = frozenset({PhraseKind.HEADING, PhraseKind.LONE_NAME_HEADING, PhraseKind.ARROW})
CONDITION_KEYWORDS = frozenset({PhraseKind.IF, PhraseKind.WHILE})
BLOCK_ENDS = frozenset({PhraseKind.END, PhraseKind.MISSING_END})
