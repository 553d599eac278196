"""Renaming, and the refactorings that are offered at a selection."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.languages.lcl.ide.refactorings.conditions import inversions
from ellkit_grammar.languages.lcl.ide.refactorings.extraction import extractions
from ellkit_grammar.languages.lcl.ide.refactorings.inlining import inlinings
from ellkit_grammar.languages.lcl.ide.refactorings.outline import LclOutline
from ellkit_grammar.languages.lcl.ide.refactorings.parameters import parameter_offers
from ellkit_grammar.languages.lcl.ide.refactorings.renaming import rename_obstacle as rename_obstacle
from ellkit_grammar.languages.lcl.model import LclFile


def refactorings(files: Sequence[LclFile], file: LclFile, selection: Selection) -> Iterator[Refactoring]:
    outline = LclOutline(file)
    for offers in (extractions, inlinings, inversions, parameter_offers):
        yield from offers(outline, selection)
