"""The problems that only L has."""

from ellkit_grammar.kit import codes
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

ALL = (
    codes.SYNTAX,
    codes.UNCLOSED_BLOCK,
    codes.UNMATCHED_CLOSER,
    codes.UNCLOSED_TEXT,
    codes.PASTED_CHARACTER,
    codes.TOO_DEEP,
    codes.BAD_LITERAL,
    codes.MISPLACED_DECLARATION,
    codes.UNUSED_NAME,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    codes.USE_BEFORE_SET,
    codes.UNDEFINED_NAME,
    codes.TYPE_CLASH,
    codes.NO_ESCAPES,
    LEX_FILE,
    codes.FOREIGN_COMMENT,
    BAD_NAME,
    MISSING_ELSE,
    EMPTY_BLOCK,
    NO_PARAMETERS,
    ARGUMENT_COUNT,
    IGNORED_DUPLICATE,
    LOST_ASSIGNMENT,
    DROPPED_VALUE,
    MISSPELT_OUTPUT,
    LOCAL_COPY,
    OUTPUT_TO_FILE,
    codes.LOOP_WITHOUT_EXIT,
)
