"""Guesses what broken or misplaced lines were meant to be, so that one mistake causes no further errors."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.languages.ldpl.forms import EARLY_FORMS, LATE_FORMS, head_of
from ellkit_grammar.languages.ldpl.syntax.lexer import SUB_WORDS, TYPE_WORDS, Line, LineRole, LineRoles
from ellkit_grammar.languages.ldpl.syntax.statements import Flow, Statement

_BROKEN_OPENERS = {"IF": Flow.IF, "WHILE": Flow.WHILE, "FOR": Flow.FOR, "FOREVER": Flow.FOREVER}
_BROKEN_OPENERS |= dict.fromkeys(("ELSEIF", "ELSE-IF", "ELIF", "ELSIF"), Flow.ELSE_IF)
_BROKEN_CLOSERS = {"ENDIF": Flow.END_IF, "FI": Flow.END_IF, "ELSE": Flow.ELSE, "END": Flow.END}
_BROKEN_CLOSERS |= dict.fromkeys(
    ("REPEAT", "ENDWHILE", "ENDFOR", "ENDLOOP", "WEND", "NEXT", "DONE"), Flow.REPEAT
)


def broken_statement(line: Line) -> Statement:
    """A broken line still opens or closes its block, and still names its sub-procedure or label."""
    keys = line.keys
    statement = Statement("broken", _broken_flow(keys))
    if keys[0] in ("CALL", "GOTO", "LABEL"):
        at = 1
        while keys[0] == "CALL" and at < len(keys) - 1 and keys[at] in ("PARALLEL", "EXTERNAL", *SUB_WORDS):
            at += 1
    else:
        creates = line.role == LineRole.CREATE and "EXECUTING" in keys
        at = keys.index("EXECUTING") + 1 if creates else len(keys)
    if at < len(keys):
        statement.name, statement.name_at = keys[at], at
        if keys[0] == "LABEL":
            statement.flow = Flow.LABEL
    return statement


def _broken_flow(keys: tuple[str, ...]) -> Flow:
    from ellkit_grammar.kit.suggestions import nearest  # a valid program starts without it

    if keys[0] == "ELSE":
        return Flow.ELSE_IF if len(keys) > 1 else Flow.ELSE
    if keys[0] in _BROKEN_OPENERS:
        return _BROKEN_OPENERS[keys[0]]
    if keys[-1] in ("THEN", "DO") and len(keys) > 1:
        return Flow.WHILE if keys[-1] == "DO" else Flow.ELSE_IF if keys[1] == "IF" else Flow.IF
    if keys[0] in ("REPEAT", "END-IF") or keys[:2] == ("END", "IF"):
        return Flow.REPEAT if keys[0] == "REPEAT" else Flow.END_IF
    if keys[0] == "NEXT" and len(keys) == 2:
        return Flow.REPEAT
    squeezed = "".join(keys).replace("-", "").replace("_", "") if len(keys) < 3 else ""
    meant = squeezed if squeezed in _BROKEN_CLOSERS else nearest(squeezed, ("ENDIF", "ELSE", "REPEAT"))
    return _BROKEN_CLOSERS.get(meant or "", Flow.PLAIN)


def looks_like_statement(line: Line) -> bool:
    if line.role == LineRole.DECLARATION or line.keys[1:2] == ("IS",) or line.keys[-1] in TYPE_WORDS:
        return False
    head = head_of(line.keys)
    return head in EARLY_FORMS or head in LATE_FORMS or line.role in (LineRole.SUB, LineRole.END_SUB)


def first_misplaced_statement(lines: Sequence[Line], indexes: range) -> int:
    """Where a forgotten PROCEDURE header belongs."""
    for index in indexes:
        line = lines[index]
        unknown = line.role == LineRole.OTHER and line.keys[1:2] != ("IS",)
        if line.words and (looks_like_statement(line) or (unknown and not _declares_later(lines, index))):
            return index
    return indexes.stop


def _declares_later(lines: Sequence[Line], index: int) -> bool:
    roles = (line.role for line in lines[index + 1 : index + 20] if line.words)
    return next(roles, None) == LineRole.DECLARATION


def broken_sub_headers(layout: LineRoles) -> Iterator[int]:
    """A line such as `SUB a b` was meant as a header if an END SUB follows that has no other."""
    start = 0
    for end in layout.all(LineRole.END_SUB):
        header = layout.first(LineRole.DOUBTFUL_SUB, start)
        if header < end < layout.first(LineRole.SUB, start):
            yield header
        start = end + 1


def stray_declarations(layout: LineRoles, start: int) -> list[int]:
    """Those among the statements of the main body, which goes on after each END SUB or RETURN."""
    found = []
    for header in (*layout.all(LineRole.SUB, start), len(layout)):
        found += layout.all(LineRole.DECLARATION, start, header)
        start = min(layout.first(LineRole.END_SUB, header), layout.first(LineRole.RETURN, header))
    return found
