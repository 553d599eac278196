"""Every problem that RLC reports: the shared codes that it uses, and its own."""

from ellkit_grammar.kit.codes import (
    BAD_IMPORT as BAD_IMPORT,
    BAD_LITERAL as BAD_LITERAL,
    DIVISION_BY_ZERO as DIVISION_BY_ZERO,
    DUPLICATE_NAME as DUPLICATE_NAME,
    ENDLESS_LOOP as ENDLESS_LOOP,
    FOREIGN_COMMENT as FOREIGN_COMMENT,
    LOOP_WITHOUT_EXIT as LOOP_WITHOUT_EXIT,
    MISPLACED_DECLARATION as MISPLACED_DECLARATION,
    PASTED_CHARACTER as PASTED_CHARACTER,
    UNKNOWN_NAME as UNKNOWN_NAME,
    UNKNOWN_STATEMENT as UNKNOWN_STATEMENT,
    UNREACHABLE_CODE as UNREACHABLE_CODE,
    UNUSED_NAME as UNUSED_NAME,
    WRONG_OPERAND as WRONG_OPERAND,
)
from ellkit_grammar.problems import Code

MISSING_SEMICOLON = Code("missing-semicolon", "error", syntax=True)
EMPTY_STATEMENT = Code("empty-statement", "error", syntax=True)
OPERAND_COUNT = Code("operand-count", "error", syntax=True)
OUT_OF_RANGE = Code("out-of-range", "error")

FUSED_STATEMENTS = Code("fused-statements", "warning")
BLANKS_IN_TEXT = Code("blanks-in-text", "warning")
QUOTED_TEXT = Code("quoted-text", "warning")
LOOK_ALIKE = Code("look-alike", "warning")
LOST_CAPITALS = Code("lost-capitals", "warning")
UNDECLARED_LETTER = Code("undeclared-letter", "warning")
NAME_AS_LITERAL = Code("name-as-literal", "warning")
TEXT_AS_NUMBER = Code("text-as-number", "warning")
CONFUSING_NAME = Code("confusing-name", "warning")
BAD_ARGUMENT = Code("bad-argument", "warning")
BREAK_WITHOUT_CALL = Code("break-without-call", "warning")
IGNORED_PIN = Code("ignored-pin", "warning")

DOUBTFUL_DIALECT = Code("doubtful-dialect", "hint")
INFERRED_DIALECT = Code("inferred-dialect", "hint")
GLUED_COMMENT = Code("glued-comment", "hint")
LETTER_AS_VALUE = Code("letter-as-value", "hint")
NAME_HIDES_TEXT = Code("name-hides-text", "hint")
START_TAG = Code("start-tag", "hint")
OLDER_FORM = Code("older-form", "hint")
ONE_WAY_JUMP = Code("one-way-jump", "hint")
FALLS_THROUGH = Code("falls-through", "hint")
UNCALLED_ROUTINE = Code("uncalled-routine", "hint", unnecessary=True)
