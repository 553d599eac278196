"""What has been typed on a line up to the cursor, and which statement forms can go on from there."""

from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.forms import LineForm
from ellkit_grammar.languages.ldpl.ide.offers import forms_in
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.operand_kinds import NAME_KINDS, PATTERN, SUB_NAME
from ellkit_grammar.languages.ldpl.syntax.lexer import Line, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import BadWord, Operand, read_operand


class FormProgress(NamedTuple):
    """The cursor is in the word at `position` of the form. `misfits` counts the operands that do not fit."""

    form: LineForm
    position: int
    misfits: int


class Cursor:
    """`words` are those that are complete, and `typed` is the start of the one at the cursor."""

    def __init__(self, file: LdplFile, offset: int) -> None:
        self.file = file
        self.offset = offset
        self.index = file.source.line_of(offset)
        self.scope = file.bound.scope_at(self.index)
        before = file.source.text[file.source.line_starts[self.index] : offset]
        line = Line(before)
        self.in_code = file.bound.lines[self.index].role != LineRole.QUOTED and line.comment() is None
        glued = bool(line.words) and line.spans()[-1].end == len(before)
        self.typed = line.words[-1] if glued else ""
        self.words = line.words[: len(line.words) - glued]
        self.keys = line.keys[: len(self.words)]

    def read(self, word: str) -> Operand | BadWord:
        return read_operand(word, self.scope.type_of)

    def progress(self) -> list[FormProgress]:
        """The forms that the complete words fit best."""
        found = [
            each
            for form in (*forms_in(self.scope.release), *self.scope.created.all())
            for each in self._progress(form)
        ]
        fewest = min((each.misfits for each in found), default=0)
        return [each for each in found if each.misfits == fewest]

    def _progress(self, form: LineForm) -> Iterator[FormProgress]:
        keys, split = self.keys, form.variadic
        position = len(keys) if split is None else min(len(keys), split)
        if position >= len(form.words) or any(
            word not in ("", key) for word, key in zip(form.words[:position], keys, strict=False)
        ):
            return
        misfits = 0
        for at, kind in form.slots:
            if at < position and kind not in (*NAME_KINDS, PATTERN):
                operand = self.read(self.words[at])
                fitting = isinstance(operand, Operand) and kind.fits(operand.type, bool(operand.name))
                if not fitting and at == 0:
                    return
                misfits += not fitting
            elif at < position:
                misfits += kind is SUB_NAME and keys[at] not in self.file.program.subs
        yield FormProgress(form, position, misfits)

    def called(self, form: LineForm) -> SubProcedure | None:
        """The sub-procedure whose arguments are being typed."""
        if form.action != "call" or form.variadic is None or len(self.keys) < form.variadic:
            return None
        found = self.file.program.subs.get(self.keys[form.variadic - 2])
        return found[2] if found else None
