"""Offers to pin a program's dialect, and to convert the program to another."""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import REWRITE, FileEdits, Refactoring
from ellkit_grammar.languages.rlc.conversion import converted
from ellkit_grammar.languages.rlc.diagnostics.fixes import pinning
from ellkit_grammar.languages.rlc.dialects import NUMBERS, dialect_effects, pins
from ellkit_grammar.languages.rlc.ide.refactorings.editor import RlcEditor


def dialect_offers(editor: RlcEditor) -> Iterator[Refactoring]:
    if not _concerns_dialect(editor):
        return
    main = editor.files[0]
    dialect = main.dialect

    def pin() -> FileEdits:
        return {main.source: [pinning(main, dialect.number)]}

    if not dialect.pin:
        yield Refactoring(REWRITE, f"Pin dialect {dialect.number}", pin)
    for number in map(int, NUMBERS):
        if number != dialect.number:
            yield Refactoring(
                REWRITE, f"Convert to dialect {number}", partial(converted, editor.files, number)
            )


def _concerns_dialect(editor: RlcEditor) -> bool:
    """The first line counts, since the lens that names the dialect stands above it."""
    file, selection = editor.file, editor.selection
    if file.source.line_of(selection.span.end) == 0:
        return True
    if editor.index is None:
        return any(selection.lies_in(span) for _, span in pins(file.parsed))
    bound = file.bound[editor.index]
    return bound.statement.suggested_dialect > 1 or any(dialect_effects(bound, file.dialect))
