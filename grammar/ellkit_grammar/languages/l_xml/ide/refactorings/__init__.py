"""Renaming, and the refactorings that are offered at a selection. Functions have no parameters to change."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.languages.l_xml.ide.refactorings.conditions import inversions
from ellkit_grammar.languages.l_xml.ide.refactorings.elements import element_at
from ellkit_grammar.languages.l_xml.ide.refactorings.extraction import extractions
from ellkit_grammar.languages.l_xml.ide.refactorings.inlining import inlinings
from ellkit_grammar.languages.l_xml.ide.refactorings.renaming import (
    rename_obstacle as rename_obstacle,
    spell as spell,
)
from ellkit_grammar.languages.l_xml.model import XmlFile


def refactorings(files: Sequence[XmlFile], file: XmlFile, selection: Selection) -> Iterator[Refactoring]:
    element = element_at(file, selection)
    for offers in (extractions, inlinings, inversions):
        yield from offers(element, selection)
