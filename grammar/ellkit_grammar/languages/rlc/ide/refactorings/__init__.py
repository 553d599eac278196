"""Renaming and moving, and the refactorings that are offered at a selection. Tags have no parameters."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.languages.rlc.ide.refactorings.conditions import inversions
from ellkit_grammar.languages.rlc.ide.refactorings.dialect_changes import dialect_offers
from ellkit_grammar.languages.rlc.ide.refactorings.editor import RlcEditor
from ellkit_grammar.languages.rlc.ide.refactorings.renaming import (
    edits_for_moves as edits_for_moves,
    move_obstacles as move_obstacles,
    rename_obstacle as rename_obstacle,
)
from ellkit_grammar.languages.rlc.ide.refactorings.routines import routine_offers
from ellkit_grammar.languages.rlc.ide.refactorings.variables import variable_offers
from ellkit_grammar.languages.rlc.model import RlcFile


def refactorings(files: Sequence[RlcFile], file: RlcFile, selection: Selection) -> Iterator[Refactoring]:
    editor = RlcEditor(files, file, selection)
    for offers in (routine_offers, variable_offers, inversions, dialect_offers):
        yield from offers(editor)
