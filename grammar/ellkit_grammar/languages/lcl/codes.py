"""Every problem that LCL reports: the shared codes that it uses, and its own."""

from ellkit_grammar.kit.codes import (
    BAD_LITERAL as BAD_LITERAL,
    ENDLESS_LOOP as ENDLESS_LOOP,
    LOOP_WITHOUT_EXIT as LOOP_WITHOUT_EXIT,
    PASTED_CHARACTER as PASTED_CHARACTER,
    SYNTAX as SYNTAX,
    TOO_DEEP as TOO_DEEP,
    UNCLOSED_BLOCK as UNCLOSED_BLOCK,
    UNKNOWN_NAME as UNKNOWN_NAME,
    UNMATCHED_CLOSER as UNMATCHED_CLOSER,
    UNREACHABLE_CODE as UNREACHABLE_CODE,
    UNUSED_NAME as UNUSED_NAME,
)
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
