"""The problem codes of L-XML."""

from ellkit_grammar.kit import codes
from ellkit_grammar.problems import Code

MISMATCHED_TAG = Code("mismatched-tag", "error", syntax=True)
UNESCAPED_CHARACTER = Code("unescaped-character", "error", syntax=True)
ILLEGAL_CHARACTER = Code("illegal-character", "error", syntax=True)
BAD_ENTITY = Code("bad-entity", "error", syntax=True)
BAD_ROOT = Code("bad-root", "error", syntax=True)
UNKNOWN_ELEMENT = Code("unknown-element", "error", syntax=True)
MISPLACED_ELEMENT = Code("misplaced-element", "error", syntax=True)
MISSING_ELEMENT = Code("missing-element", "error")
BAD_CONDITION = Code("bad-condition", "error")
EMPTY_NAME = Code("empty-name", "error")

IGNORED_TEXT = Code("ignored-text", "warning", unnecessary=True)
LONG_CHAR = Code("long-char", "warning")
UNDECLARED_STACK = Code("undeclared-stack", "warning")
EMPTY_STACK = Code("empty-stack", "warning")
SHADOWED_FUNCTION = Code("shadowed-function", "warning")
MIXED_OPERATORS = Code("mixed-operators", "hint")
UNCHECKED_INPUT = Code("unchecked-input", "hint")

ALL = (
    codes.SYNTAX,
    codes.UNCLOSED_BLOCK,
    codes.UNMATCHED_CLOSER,
    codes.UNCLOSED_TEXT,
    codes.PASTED_CHARACTER,
    codes.TOO_DEEP,
    codes.WRONG_OPERAND,
    codes.BAD_LITERAL,
    codes.UNUSED_NAME,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    codes.USE_BEFORE_SET,
    codes.UNDEFINED_NAME,
    codes.TYPE_CLASH,
    codes.DIVISION_BY_ZERO,
    codes.NO_ESCAPES,
    MISMATCHED_TAG,
    UNESCAPED_CHARACTER,
    ILLEGAL_CHARACTER,
    BAD_ENTITY,
    BAD_ROOT,
    UNKNOWN_ELEMENT,
    MISPLACED_ELEMENT,
    MISSING_ELEMENT,
    BAD_CONDITION,
    EMPTY_NAME,
    IGNORED_TEXT,
    LONG_CHAR,
    UNDECLARED_STACK,
    EMPTY_STACK,
    SHADOWED_FUNCTION,
    MIXED_OPERATORS,
    UNCHECKED_INPUT,
    codes.LOOP_WITHOUT_EXIT,
)
