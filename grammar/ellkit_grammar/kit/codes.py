"""The problem codes that mean the same in several languages. Each language's folder adds its own."""

from ellkit_grammar.problems import Code

SYNTAX = Code("syntax", "error", syntax=True)
UNCLOSED_BLOCK = Code("unclosed-block", "error", syntax=True)
UNMATCHED_CLOSER = Code("unmatched-closer", "error", syntax=True)
UNCLOSED_TEXT = Code("unclosed-text", "error", syntax=True)
UNKNOWN_STATEMENT = Code("unknown-statement", "error", syntax=True)
PASTED_CHARACTER = Code("pasted-character", "error", syntax=True)
FOREIGN_COMMENT = Code("foreign-comment", "error", syntax=True)
TOO_DEEP = Code("too-deep", "error", syntax=True)
UNUSABLE_FILE = Code("unusable-file", "error", syntax=True)
UNKNOWN_NAME = Code("unknown-name", "error")
DUPLICATE_NAME = Code("duplicate-name", "error")
MISPLACED_DECLARATION = Code("misplaced-declaration", "error")
WRONG_OPERAND = Code("wrong-operand", "error")
BAD_LITERAL = Code("bad-literal", "error")
BAD_IMPORT = Code("bad-import", "error")

UNUSED_NAME = Code("unused-name", "warning", unnecessary=True)
UNREACHABLE_CODE = Code("unreachable-code", "warning", unnecessary=True)
ENDLESS_LOOP = Code("endless-loop", "warning")
USE_BEFORE_SET = Code("use-before-set", "warning")
UNDEFINED_NAME = Code("undefined-name", "warning")  # where names are looked up at run time
TYPE_CLASH = Code("type-clash", "warning")
DIVISION_BY_ZERO = Code("division-by-zero", "warning")
LOOP_WITHOUT_EXIT = Code("loop-without-exit", "hint")  # it reads, prints or waits, so it may be meant
NO_ESCAPES = Code("no-escapes", "hint")
