"""What the editor adds to the text: the dialect behind a statement, and the character behind a number."""

from collections.abc import Iterable, Iterator

from ellkit_grammar.facts import Hint, Note, Signature
from ellkit_grammar.languages.rlc.dialects import dialect_effects
from ellkit_grammar.languages.rlc.ide.cursor import cursor_at
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.literals import is_character
from ellkit_grammar.text import Span

_CHARACTER_NAMES = {0: "NUL", 7: "bell", 8: "backspace", 9: "tab", 10: "newline", 13: "return", 27: "escape"}


def hints(file: RlcFile, span: Span) -> Iterator[Hint]:
    for index in file.indexes(span):
        bound = file.bound[index]
        if bound.statement.operation in ("printc", "printcnl"):
            operand = bound.operands[0]
            if operand.kind == "number" and bound.words[0] and is_character(operand.value):
                yield Hint(file.fields_of(index)[1].end, _shown(operand.value))


def _shown(code: int) -> str:
    if code == ord(" "):
        return "space"
    return f"'{chr(code)}'" if chr(code).isprintable() else _CHARACTER_NAMES.get(code, f"U+{code:04X}")


def note_at(file: RlcFile, offset: int) -> Note | None:
    dialect = file.dialect
    if file.is_main and dialect.pin and dialect.pin.touches(offset):
        return Note(dialect.pin, f"This comment pins the whole program to dialect {dialect.number}.")
    for index in reversed(file.indexes(Span(offset, offset))):
        span = file.span_of(index)
        if span.touches(offset) and (effects := list(dialect_effects(file.bound[index], dialect))):
            return Note(span, f"Dialect {dialect.number}, {dialect.reason}: {'; '.join(effects)}.")
        if span.touches(offset) and file.statements[index] is dialect.chooser:
            return Note(span, f"Dialect {dialect.number}, {dialect.reason}.")
    return None


def lenses(file: RlcFile) -> Iterable[Note]:
    span = file.dialect.pin if file.is_main and file.dialect.pin else Span(0, 0)
    return [Note(span, f"RLC dialect {file.dialect.number}, {file.dialect.reason}")]


def signature(file: RlcFile, offset: int) -> Signature | None:
    cursor = cursor_at(file, offset)
    if cursor is None or cursor.form is None or cursor.position >= len(cursor.form.roles):
        return None
    entry = cursor.form.entry
    return Signature(entry.form, entry.operands, cursor.position, entry.help)
