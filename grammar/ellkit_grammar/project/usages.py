"""Finds every use of a symbol, in every program that holds one of the files concerned."""

from typing import NamedTuple

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.facts import Reference, Symbol
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Span


class Usage(NamedTuple):
    file: FileAnalysis
    reference: Reference


class Usages(NamedTuple):
    """`symbols` has the symbol as each of the `programs` that use it sees it."""

    found: list[Usage]
    programs: list[Analysis]
    symbols: list[tuple[Analysis, Symbol]]


def find_usages(workspace: Workspace, path: str, symbol: Symbol) -> Steps[Usages]:
    """The uses of a symbol that was met in the file at `path`.

    A name in a shared file can stand for a different declaration in each program that imports the file.
    Those count as one symbol, since none can be renamed without the others.
    """
    identities = {symbol.identity}
    found: dict[tuple[str, Span], Usage] = {}
    references: dict[Analysis, list[Usage]] = {}
    symbols: dict[tuple[Analysis, object], tuple[Analysis, Symbol]] = {}
    paths = [path] if symbol.predeclared else [path, symbol.source.path]
    searched: set[str] = set()
    while True:
        for path in paths:
            if path not in searched:
                searched.add(path)
                for program in workspace.each_program(path):
                    if program not in references:
                        references[program] = _namesakes(program, symbol)
                    yield
        known = len(identities), len(found)
        for program, usages in references.items():
            for usage in usages:
                place, meant = (usage.file.source.path, usage.reference.span), usage.reference.symbol
                if meant.identity in identities or (place in found and not usage.reference.implicit):
                    identities.add(meant.identity)
                    symbols.setdefault((program, meant.identity), (program, meant))
                    found.setdefault(place, usage)
        if known == (len(identities), len(found)):
            return Usages([found[place] for place in sorted(found)], list(references), list(symbols.values()))
        paths = [] if symbol.predeclared else sorted({path for path, _ in found})


def _namesakes(program: Analysis, symbol: Symbol) -> list[Usage]:
    name = symbol.name.casefold()
    return [
        Usage(file, reference)
        for file in program.files.values()
        for reference in file.references(file.source.whole)
        if reference.symbol.name.casefold() == name
    ]
