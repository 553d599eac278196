"""Inverts a conditional jump, which then leads to where the program went when it was not taken."""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import CannotRefactor, FileEdits, Refactoring, invert_condition
from ellkit_grammar.kit.rewriting import deletion
from ellkit_grammar.languages.rlc.ide.refactorings.editor import RlcEditor
from ellkit_grammar.languages.rlc.syntax.literals import LARGEST, SMALLEST
from ellkit_grammar.text import Edit

_OPPOSITES = {"equal": "notequal", "notequal": "equal", "less": "greater", "greater": "less"}


def inversions(editor: RlcEditor) -> Iterator[Refactoring]:
    index = editor.index
    if index is not None and editor.file.statements[index].operation in ("if", "ifnot", *_OPPOSITES):
        yield invert_condition(partial(_invert, editor, index))


def _invert(editor: RlcEditor, index: int) -> FileEdits:
    file, source = editor.file, editor.source
    span, gap, taken = file.span_of(index), editor.gap_at(index), file.statements[index].operands[-1]
    if any(span.start < start < span.end for start in file.parsed.comment_starts):
        raise CannotRefactor("the statement has a comment within it")

    def tests(target: str) -> str:
        return gap.join(editor.written(*test, target) for test in _opposite_tests(editor, index))

    after = [each.operation for each in file.statements[index + 1 : index + 3]]
    if after[:1] == ["goto"] and not editor.goes_on(index + 1) and not _comes_back(editor, index):
        jump = Edit(span, tests(file.statements[index + 1].operands[0]))
        if after[1:] == ["tag"] and file.bound[index + 2].words[0] == file.bound[index].words[-1]:
            return {source: [jump, deletion(source, file.span_of(index + 1))]}
        return {source: [jump, Edit(file.fields_of(index + 1)[1], taken)]}
    otherwise = file.statements[index + 1].operands[0] if after[:1] == ["tag"] else editor.fresh("otherwise")
    tag = "" if after[:1] == ["tag"] else editor.resuming_tag(index, otherwise)
    return {source: [Edit(span, tests(otherwise) + gap + editor.written("goto", taken) + tag)]}


def _comes_back(editor: RlcEditor, index: int) -> bool:
    target = editor.file.bound[index].target
    return bool(target and editor.file.dialect.comes_back(target.alias, target.push))


def _opposite_tests(editor: RlcEditor, index: int) -> list[tuple[str, ...]]:
    """Symbols with their operands. One of them jumps exactly when the statement does not."""
    file = editor.file
    bound = file.bound[index]
    operation, values = bound.statement.operation, bound.statement.operands[:-1]

    def number(value: int) -> str:
        return "@" * (str(value) in file.declared) + str(value)

    if operation in ("if", "ifnot"):
        if file.dialect.if_takes_any_nonzero:
            return [("ifnot" if operation == "if" else "if", *values)]
        return [("notequal", *values, number(int(operation == "if")))]
    if operation in ("equal", "notequal"):
        return [(_OPPOSITES[operation], *values)]
    # Values are whole, so `not a < 5` is `a > 4`.
    step = -1 if operation == "less" else 1
    for position, shift in ((1, step), (0, -step)):
        operand = bound.operands[position]
        if operand.kind == "number" and not operand.name and SMALLEST < operand.value < LARGEST:
            return [
                (
                    _OPPOSITES[operation],
                    *values[:position],
                    number(operand.value + shift),
                    *values[position + 1 :],
                )
            ]
    return [(_OPPOSITES[operation], *values), ("equal", *values)]
