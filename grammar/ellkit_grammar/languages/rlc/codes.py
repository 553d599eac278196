"""RLC's problem codes."""

from ellkit_grammar.kit import codes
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
GLUED_COMMENT = Code("glued-comment", "hint")
LETTER_AS_VALUE = Code("letter-as-value", "hint")
NAME_HIDES_TEXT = Code("name-hides-text", "hint")
START_TAG = Code("start-tag", "hint")
OLDER_FORM = Code("older-form", "hint")
ONE_WAY_JUMP = Code("one-way-jump", "hint")
FALLS_THROUGH = Code("falls-through", "hint")
UNCALLED_ROUTINE = Code("uncalled-routine", "hint", unnecessary=True)

ALL = (
    codes.UNKNOWN_STATEMENT,
    codes.PASTED_CHARACTER,
    codes.UNKNOWN_NAME,
    codes.DUPLICATE_NAME,
    codes.MISPLACED_DECLARATION,
    codes.WRONG_OPERAND,
    codes.BAD_LITERAL,
    codes.BAD_IMPORT,
    codes.UNUSED_NAME,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    codes.LOOP_WITHOUT_EXIT,
    codes.FOREIGN_COMMENT,
    codes.DIVISION_BY_ZERO,
    *(value for value in list(globals().values()) if isinstance(value, Code)),
)
