"""Renaming, and the refactorings that are offered at a selection."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.kit.refactoring import Refactoring, Selection
from ellkit_grammar.languages.l.ide.refactorings.conditions import inversions
from ellkit_grammar.languages.l.ide.refactorings.extraction import extractions
from ellkit_grammar.languages.l.ide.refactorings.inlining import inlinings
from ellkit_grammar.languages.l.ide.refactorings.parameters import parameter_offers
from ellkit_grammar.languages.l.ide.refactorings.program_facts import ProgramFacts
from ellkit_grammar.languages.l.ide.refactorings.renaming import rename_obstacle as rename_obstacle
from ellkit_grammar.languages.l.model import LFile


def refactorings(files: Sequence[LFile], file: LFile, selection: Selection) -> Iterator[Refactoring]:
    facts = ProgramFacts(file)
    for offers in (extractions, inlinings, inversions, parameter_offers):
        yield from offers(facts, selection)
