"""The problems that LCL reports."""

from ellkit_grammar.kit import codes
from ellkit_grammar.problems import Code

UNKNOWN_WORD = Code("unknown-word", "error", syntax=True)
RESERVED_OPERATOR = Code("reserved-operator", "error")
BAD_REGISTER = Code("bad-register", "error")
NESTED_DEFINITION = Code("nested-definition", "error", syntax=True)

STACK_UNDERFLOW = Code("stack-underflow", "warning")
UNBALANCED_BRANCHES = Code("unbalanced-branches", "warning")
BAD_ADDRESS = Code("bad-address", "warning")
LOST_RESULT = Code("lost-result", "warning")
UNCLOSED_COMMENT = Code("unclosed-comment", "warning")

UNBALANCED_LOOP = Code("unbalanced-loop", "hint")
LEFTOVER_VALUES = Code("leftover-values", "hint")
FORTH_ORDER = Code("forth-order", "hint")
UNALIGNED_ADDRESS = Code("unaligned-address", "hint")
EQUALS_FOR_MINUS = Code("equals-for-minus", "hint")
REDEFINITION = Code("redefinition", "hint")
UNSET_REGISTER = Code("unset-register", "hint")
SCRATCH_REGISTER = Code("scratch-register", "hint")

ALL = (
    codes.SYNTAX,
    codes.UNCLOSED_BLOCK,
    codes.UNMATCHED_CLOSER,
    codes.PASTED_CHARACTER,
    codes.TOO_DEEP,
    codes.UNKNOWN_NAME,
    codes.BAD_LITERAL,
    UNKNOWN_WORD,
    RESERVED_OPERATOR,
    BAD_REGISTER,
    NESTED_DEFINITION,
    codes.UNUSED_NAME,
    codes.UNREACHABLE_CODE,
    codes.ENDLESS_LOOP,
    STACK_UNDERFLOW,
    UNBALANCED_BRANCHES,
    BAD_ADDRESS,
    LOST_RESULT,
    UNCLOSED_COMMENT,
    UNBALANCED_LOOP,
    LEFTOVER_VALUES,
    FORTH_ORDER,
    UNALIGNED_ADDRESS,
    EQUALS_FOR_MINUS,
    REDEFINITION,
    codes.LOOP_WITHOUT_EXIT,
    UNSET_REGISTER,
    SCRATCH_REGISTER,
)
