"""The problems that LDPL reports."""

from ellkit_grammar.kit import codes
from ellkit_grammar.problems import Code

MISSING_SECTION = Code("missing-section", "error", syntax=True)
MISPLACED_SECTION = Code("misplaced-section", "error", syntax=True)
MISPLACED_STATEMENT = Code("misplaced-statement", "error")
WRONG_ARGUMENTS = Code("wrong-arguments", "error")
BAD_PATTERN = Code("bad-pattern", "error")
BAD_JUMP = Code("bad-jump", "error")

FORGOTTEN_END = Code("forgotten-end", "warning")
HIDDEN_GLOBAL = Code("hidden-global", "warning")
LOOP_NEVER_RUNS = Code("loop-never-runs", "warning")
ZERO_STEP = Code("zero-step", "warning")
NOT_A_NUMBER = Code("not-a-number", "warning")
TEXT_INDEX = Code("text-index", "warning")
CHANGED_WHILE_VISITED = Code("changed-while-visited", "warning")
MIXED_RELEASES = Code("mixed-releases", "hint")
LITERAL_DIVISION = Code("literal-division", "hint")
MAP_ORDER = Code("map-order", "hint")

ALL = (
    codes.SYNTAX,
    codes.UNCLOSED_BLOCK,
    codes.UNMATCHED_CLOSER,
    codes.UNCLOSED_TEXT,
    codes.UNKNOWN_STATEMENT,
    codes.PASTED_CHARACTER,
    codes.TOO_DEEP,
    codes.UNKNOWN_NAME,
    codes.DUPLICATE_NAME,
    codes.MISPLACED_DECLARATION,
    codes.WRONG_OPERAND,
    codes.BAD_LITERAL,
    codes.BAD_IMPORT,
    MISSING_SECTION,
    MISPLACED_SECTION,
    MISPLACED_STATEMENT,
    WRONG_ARGUMENTS,
    BAD_PATTERN,
    BAD_JUMP,
    codes.UNUSED_NAME,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    codes.LOOP_WITHOUT_EXIT,
    codes.DIVISION_BY_ZERO,
    FORGOTTEN_END,
    HIDDEN_GLOBAL,
    LOOP_NEVER_RUNS,
    ZERO_STEP,
    NOT_A_NUMBER,
    TEXT_INDEX,
    CHANGED_WHILE_VISITED,
    MIXED_RELEASES,
    LITERAL_DIVISION,
    MAP_ORDER,
)
