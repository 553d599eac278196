"""Gives a number or character a name, and puts the value of a variable that never changes in its place."""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    CannotRefactor,
    FileEdits,
    Refactoring,
    extract_variable,
    inline_variable,
    on_line,
)
from ellkit_grammar.kit.rewriting import deletion, insertion, own_line_at, statement_before
from ellkit_grammar.languages.rlc.ide.refactorings.editor import RlcEditor
from ellkit_grammar.languages.rlc.syntax.lexer import without_blanks
from ellkit_grammar.languages.rlc.syntax.literals import has_escape, literal, stored
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span


def variable_offers(editor: RlcEditor) -> Iterator[Refactoring]:
    if (index := editor.index) is None:
        return
    bound = editor.file.bound[index]
    if bound.statement.symbol == "let":
        yield inline_variable(bound.statement.operands[0], partial(_inline, editor, bound.words[0]))
        return
    fields = editor.file.fields_of(index)[1:]
    for span, role, operand in zip(fields, bound.statement.roles, bound.operands, strict=False):
        if editor.selection.lies_in(span) and role in ("value", "data", "place"):
            if operand.kind in ("number", "character") and not operand.name:
                yield extract_variable(partial(_extract, editor, span))
            elif name := operand.name if operand.kind == "variable" else operand.subscript:
                yield inline_variable(name, partial(_inline, editor, name))


def _extract(editor: RlcEditor, span: Span) -> FileEdits:
    file, name = editor.file, editor.fresh("value")
    declaration = editor.written("let", name, without_blanks(file.parsed.code[span.start : span.end]) or "0")
    if file.body_start:
        last = file.body_start - 1
        end = editor.end_of(last)[0]
        gap = editor.gap_at(last) if end == file.span_of(last).end else own_line_at(file.source, end)
        edit = insertion(end, gap + declaration)
    else:
        edit = statement_before(file.source, file.span_of(0).start, declaration)
    return {file.source: [edit, Edit(span, name)]}


def _inline(editor: RlcEditor, name: str) -> FileEdits:
    file, source = editor.file, editor.source
    declaration = file.declared[name]
    written, value = file.statements[declaration].operands[1], literal(file.bound[declaration].words[1])
    number = stored(value)
    # An undeclared word is a literal, so the `@` keeps a name of the same spelling away.
    is_character = isinstance(value, str) and len(value) == 1
    text = (
        "@" + written.removeprefix("@")
        if is_character
        else "@" * (str(number) in file.declared) + str(number)
    )
    edits = [
        edit
        for at, bound in enumerate(file.bound)
        if name in bound.uses
        for edit in _uses(editor, at, name, number, text)
    ]
    if not edits:
        raise CannotRefactor(f"{quoted(name)} is never read")
    if not (has_escape(text) and any(edit.text == text for edit in edits)):
        editor.refuse_other_dialect(declaration)
    return {source: [deletion(source, file.span_of(declaration)), *edits]}


def _uses(editor: RlcEditor, index: int, name: str, number: int, text: str) -> Iterator[Edit]:
    file = editor.file
    bound = file.bound[index]
    for span, role, operand in zip(
        file.fields_of(index)[1:], bound.statement.roles, bound.operands, strict=True
    ):
        where = on_line(file.source, span.start)
        if operand.kind == "variable" and operand.name == name:
            if role == "place":
                raise CannotRefactor(f"{quoted(name)} is changed {where}")
            yield Edit(span, text)
        elif operand.subscript == name:
            if not 0 <= number < file.scope.length(operand.name) or str(number) in file.declared:
                raise CannotRefactor(f"{number} cannot be written as the index {where}")
            yield Edit(file.parts_of(span, f"{operand.name}.{name}")[-1], str(number))
