"""Every problem that L reports: the shared codes that it uses, and its own."""

from ellkit_grammar.kit.codes import (
    BAD_LITERAL as BAD_LITERAL,
    ENDLESS_LOOP as ENDLESS_LOOP,
    FOREIGN_COMMENT as FOREIGN_COMMENT,
    LOOP_WITHOUT_EXIT as LOOP_WITHOUT_EXIT,
    MISPLACED_DECLARATION as MISPLACED_DECLARATION,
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
)
from ellkit_grammar.problems import Code

LEX_FILE = Code("lex-file", "info", syntax=True)
BAD_NAME = Code("bad-name", "error", syntax=True)
MISSING_ELSE = Code("missing-else", "error", syntax=True)
EMPTY_BLOCK = Code("empty-block", "error", syntax=True)
NO_PARAMETERS = Code("no-parameters", "error", syntax=True)

ARGUMENT_COUNT = Code("argument-count", "warning")
IGNORED_DUPLICATE = Code("ignored-duplicate", "warning")
LOST_ASSIGNMENT = Code("lost-assignment", "warning")
DROPPED_VALUE = Code("dropped-value", "warning")
MISSPELT_OUTPUT = Code("misspelt-output", "warning")
LOCAL_COPY = Code("local-copy", "hint")
OUTPUT_TO_FILE = Code("output-to-file", "hint")
