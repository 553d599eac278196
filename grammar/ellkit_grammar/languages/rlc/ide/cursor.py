"""Where in a statement the cursor is. It reads the text before the cursor, so half a statement is enough."""

from bisect import bisect_right
from typing import NamedTuple

from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS, without_blanks
from ellkit_grammar.languages.rlc.vocabulary import FORMS, RlcForm


class StatementCursor(NamedTuple):
    """The cursor is in operand number `position`, or in the symbol if that is -1, after the text `typed`."""

    form: RlcForm | None
    position: int
    typed: str


def cursor_at(file: RlcFile, offset: int) -> StatementCursor | None:
    parsed, code = file.parsed, file.parsed.code
    comment = bisect_right(parsed.comment_starts, offset - 1) - 1
    if comment >= 0 and offset <= parsed.comment_starts[comment] + len(parsed.comments[comment]):
        return None
    start = code.rfind(";", 0, offset) + 1
    if file.statements:
        start = max(start, file.starts[max(bisect_right(file.starts, offset - 1) - 1, 0)])
    fields = code[start:offset].split("|")
    line_start = max(fields[-1].rfind("\n"), fields[-1].rfind("\r")) + 1
    typed = fields[-1][line_start:].lstrip(BLANKS)
    # A new line after a finished operand is far more often a forgotten `;` than more of that operand.
    if len(fields) == 1 or fields[-1][:line_start].strip(BLANKS):
        return StatementCursor(None, -1, typed)
    return StatementCursor(FORMS.get(without_blanks(fields[0]).lower()), len(fields) - 2, typed)
