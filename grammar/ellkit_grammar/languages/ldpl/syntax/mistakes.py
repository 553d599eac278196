"""The kinds of mistake that parsing and binding note on a line. The diagnostics put them into words."""

from enum import StrEnum, auto

from ellkit_grammar.kit.findings import Mistake


class MistakeKind(StrEnum):
    """The mistakes of one line are reported in the alphabetical order of these names."""

    # The sections of a file or sub-procedure.
    NO_PROCEDURE = auto()
    NO_SUB_PROCEDURE = auto()  # a sub-procedure has sections but no PROCEDURE header
    NO_DATA = auto()
    SECOND_HEADER = auto()
    MISPLACED_HEADER = auto()
    INEXACT = auto()  # a header or END SUB is misspelt
    STRAY_LINE = auto()  # above the first section
    EARLY_STATEMENT = auto()
    LATE_PREAMBLE = auto()
    BROKEN_PREAMBLE = auto()
    BAD_INCLUDE = auto()

    # Declarations.
    BROKEN_DECLARATION = auto()
    BROKEN_SUB = auto()
    EXTERNAL_PARAMETERS = auto()
    SECOND_VARIABLE = auto()
    SECOND_SUB = auto()
    SECOND_LABEL = auto()
    BAD_PATTERN = auto()
    BAD_CREATE = auto()  # its sub-procedure is unknown so far, or has other parameters

    # Blocks.
    UNCLOSED = auto()
    UNCLOSED_QUOTE = auto()
    MISFIT = auto()  # a closer or ELSE does not fit the open block
    AFTER_ELSE = auto()
    SUB_IN_BLOCK = auto()
    TOO_DEEP = auto()

    # Statements.
    BROKEN = auto()  # the line matches no form
    OUTSIDE_LOOP = auto()
    OUTSIDE_SUB = auto()
    NESTED_CREATE = auto()
    BAD_CALL = auto()
    UNKNOWN_LABEL = auto()
    BAD_JUMP = auto()  # into a loop that keeps hidden state


LineMistake = Mistake[MistakeKind]
