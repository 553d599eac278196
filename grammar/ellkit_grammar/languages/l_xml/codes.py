"""Every problem that L-XML reports: the shared codes that it uses, and its own."""

from ellkit_grammar.kit.codes import (
    BAD_LITERAL as BAD_LITERAL,
    DIVISION_BY_ZERO as DIVISION_BY_ZERO,
    ENDLESS_LOOP as ENDLESS_LOOP,
    LOOP_WITHOUT_EXIT as LOOP_WITHOUT_EXIT,
    NO_ESCAPES as NO_ESCAPES,
    PASTED_CHARACTER as PASTED_CHARACTER,
    SYNTAX as SYNTAX,
    TOO_DEEP as TOO_DEEP,
    TYPE_CLASH as TYPE_CLASH,
    UNCLOSED_BLOCK as UNCLOSED_BLOCK,
    UNCLOSED_TEXT as UNCLOSED_TEXT,
    UNDEFINED_NAME as UNDEFINED_NAME,
    UNMATCHED_CLOSER as UNMATCHED_CLOSER,
    UNREACHABLE_CODE as UNREACHABLE_CODE,
    UNUSED_NAME as UNUSED_NAME,
    USE_BEFORE_SET as USE_BEFORE_SET,
    WRONG_OPERAND as WRONG_OPERAND,
)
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
