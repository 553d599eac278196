"""Renaming and moving, and the refactorings that are offered at a selection."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.languages.ldpl.ide.refactorings.calls import call_inlinings
from ellkit_grammar.languages.ldpl.ide.refactorings.conditions import inversions
from ellkit_grammar.languages.ldpl.ide.refactorings.extraction import extractions
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline
from ellkit_grammar.languages.ldpl.ide.refactorings.parameters import parameter_offers
from ellkit_grammar.languages.ldpl.ide.refactorings.renaming import (
    edits_for_moves as edits_for_moves,
    rename_obstacle as rename_obstacle,
)
from ellkit_grammar.languages.ldpl.ide.refactorings.variables import variable_offers
from ellkit_grammar.languages.ldpl.model import LdplFile


def refactorings(files: Sequence[LdplFile], file: LdplFile, selection: Selection) -> Iterator[Refactoring]:
    outline = LdplOutline(files, file, file.source.line_of(selection.span.start))
    for offers in (extractions, variable_offers, call_inlinings, inversions, parameter_offers):
        yield from offers(outline, selection)
