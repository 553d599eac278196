"""Guesses what broken or misplaced lines were meant to be, so that one mistake causes no further errors."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.languages.ldpl.forms import EARLY_FORMS, LATE_FORMS, head_of
from ellkit_grammar.languages.ldpl.syntax.lexer import (
    HEADERS,
    SUB_WORDS,
    TYPE_WORDS,
    WITHOUT_CODE,
    Line,
    LineRole,
    LineRoles,
    sub_name_position,
)
from ellkit_grammar.languages.ldpl.syntax.statements import Flow, Statement

_LONGEST_SUB = 1000  # lines searched for a broken header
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


def margin_of(line: Line) -> int:
    return len(line.text[: -len(line.text.lstrip(" \t")) or None].expandtabs(4))


def broken_sub_headers(lines: Sequence[Line], layout: LineRoles) -> Iterator[int]:
    """A line such as `SUB a b` or `SBU a` was meant as a header if an END SUB follows that has no other."""
    start = 0
    for end in layout.all(LineRole.END_SUB):
        if end < layout.first(LineRole.SUB, start):
            header = layout.first(LineRole.DOUBTFUL_SUB, start)
            yield from [header] if header < end else _header_by_indentation(lines, range(start, end))
        start = end + 1


def _header_by_indentation(lines: Sequence[Line], above: range) -> list[int]:
    """The short line that is no statement and lines up with the END SUB below these lines."""
    margin = margin_of(lines[above.stop])
    for index in reversed(above[-_LONGEST_SUB:]):
        line = lines[index]
        if line.role not in (*WITHOUT_CODE, *HEADERS) and margin_of(line) <= margin:
            has_header_size = sub_name_position(line.keys) <= len(line.keys) <= 3
            fits = line.role == LineRole.OTHER and has_header_size and margin_of(line) == margin
            return [index] if fits and index < above.stop - 1 and not looks_like_statement(line) else []
    return []


def has_spare_end(layout: LineRoles, start: int) -> bool:
    return layout.count(LineRole.END_SUB, start) > layout.count(LineRole.SUB, start)


def indented_end(lines: Sequence[Line], header: int, limit: int) -> int:
    """The line after a sub-procedure that nothing closes: where its indentation ends, or else `limit`."""
    margin, last, has_sections = margin_of(lines[header]), header, False
    for index in range(header + 1, limit):
        line = lines[index]
        has_sections |= line.role in HEADERS
        if line.role in (*WITHOUT_CODE, *HEADERS) or line.keys[0] == "LABEL":
            continue
        if margin_of(line) > margin:
            last = index
        elif last > header and lines[last].role != LineRole.DECLARATION:
            return index
        else:
            has_return = any(each.role == LineRole.RETURN for each in lines[index:limit])
            return limit if has_sections or has_return else index
    return limit


def stray_declarations(layout: LineRoles, start: int) -> list[int]:
    """Those among the statements of the main body, which goes on after each END SUB or RETURN."""
    found = []
    for header in (*layout.all(LineRole.SUB, start), len(layout)):
        found += layout.all(LineRole.DECLARATION, start, header)
        start = min(layout.first(LineRole.END_SUB, header), layout.first(LineRole.RETURN, header))
    return found
