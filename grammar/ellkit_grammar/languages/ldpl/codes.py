"""Every problem that LDPL reports: the shared codes that it uses, and its own."""

from ellkit_grammar.kit.codes import (
    BAD_IMPORT as BAD_IMPORT,
    BAD_LITERAL as BAD_LITERAL,
    DIVISION_BY_ZERO as DIVISION_BY_ZERO,
    DUPLICATE_NAME as DUPLICATE_NAME,
    ENDLESS_LOOP as ENDLESS_LOOP,
    LOOP_WITHOUT_EXIT as LOOP_WITHOUT_EXIT,
    MISPLACED_DECLARATION as MISPLACED_DECLARATION,
    PASTED_CHARACTER as PASTED_CHARACTER,
    SYNTAX as SYNTAX,
    TOO_DEEP as TOO_DEEP,
    UNCLOSED_BLOCK as UNCLOSED_BLOCK,
    UNCLOSED_TEXT as UNCLOSED_TEXT,
    UNKNOWN_NAME as UNKNOWN_NAME,
    UNKNOWN_STATEMENT as UNKNOWN_STATEMENT,
    UNMATCHED_CLOSER as UNMATCHED_CLOSER,
    UNREACHABLE_CODE as UNREACHABLE_CODE,
    UNUSED_NAME as UNUSED_NAME,
    WRONG_OPERAND as WRONG_OPERAND,
)
from ellkit_grammar.problems import Code

MISSING_SECTION = Code("missing-section", "error", syntax=True)
MISPLACED_SECTION = Code("misplaced-section", "error", syntax=True)
MISPLACED_STATEMENT = Code("misplaced-statement", "error")
WRONG_ARGUMENTS = Code("wrong-arguments", "error")
BAD_PATTERN = Code("bad-pattern", "error")
BAD_JUMP = Code("bad-jump", "error")
ENDLESS_THREAD = Code("endless-thread", "error")
NOT_IN_RELEASE = Code("not-in-release", "error")

FORGOTTEN_END = Code("forgotten-end", "warning")
HIDDEN_GLOBAL = Code("hidden-global", "warning")
KEYWORD_NAME = Code("keyword-name", "warning")
EXTERNAL_LOCAL_DATA = Code("external-local-data", "warning")
STUCK_THREAD = Code("stuck-thread", "warning")
LOOP_NEVER_RUNS = Code("loop-never-runs", "warning")
ZERO_STEP = Code("zero-step", "warning")
NOT_A_NUMBER = Code("not-a-number", "warning")
TEXT_INDEX = Code("text-index", "warning")
CHANGED_WHILE_VISITED = Code("changed-while-visited", "warning")
MIXED_RELEASES = Code("mixed-releases", "hint")
LITERAL_DIVISION = Code("literal-division", "hint")
NEEDS_CPP = Code("needs-cpp", "hint")
MAP_ORDER = Code("map-order", "hint")
