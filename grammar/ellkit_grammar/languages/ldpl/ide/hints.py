"""Signature help, and the names of parameters at calls."""

from collections.abc import Iterator

from ellkit_grammar.facts import Hint, Signature
from ellkit_grammar.languages.ldpl.ide.cursor import Cursor
from ellkit_grammar.languages.ldpl.ide.offers import entry_in
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.vocabulary import entry_of
from ellkit_grammar.text import Span


def signature(file: LdplFile, offset: int) -> Signature | None:
    cursor = Cursor(file, offset)
    if not cursor.in_code or not cursor.words or file.bound.is_declaring(cursor.index):
        return None
    found = [each for each in cursor.progress() if each.form.slots]
    if not found:
        return None
    written = file.bound.statement_at(cursor.index).form
    keys = file.bound.lines[cursor.index].keys
    form, position, _ = min(found, key=lambda each: (each.form is not written, not each.form.spells(keys)))
    if (sub := cursor.called(form)) and sub.types:
        pairs = zip(sub.parameter_names(), sub.types, strict=True)
        parameters = tuple(f"<{name}: {datatype.name}>" for name, datatype in pairs)
        active = min(len(cursor.words) - position, len(parameters) - 1)
        return Signature(f"CALL {sub.spelling} WITH {' '.join(parameters)}", parameters, active)
    entry = entry_in(file.program.release, entry_of(form)) or entry_of(form)
    active = min(sum(at < position for at, _ in form.slots), len(form.slots) - 1)
    return Signature(entry.form, entry.operands, active, entry.help)


def hints(file: LdplFile, span: Span) -> Iterator[Hint]:
    bound = file.bound
    for index in file.lines_at(span):
        statement = bound.statement_at(index)
        found = file.program.subs.get(statement.name) if statement.action == "call" else None
        if found:
            spans, keys = bound.spans(index), bound.lines[index].keys
            for at, name in zip(statement.places, found[2].parameter_names(), strict=False):
                if keys[at] != name.upper():
                    yield Hint(spans[at].start, f"{name}:", "parameter")
