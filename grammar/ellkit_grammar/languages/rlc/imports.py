"""Finds the files of a program by following its imports, and says why an import fails."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.limits import MAX_IMPORT_DEPTH
from ellkit_grammar.languages.rlc.syntax.incremental import IncrementalParser, ParsedRlc
from ellkit_grammar.languages.rlc.syntax.lexer import COMMENT, without_blanks
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Source

EXTENSION = ".rlc"


class Import(NamedTuple):
    """One `import` that has an operand. `failure` says why it is an error."""

    alias: str
    source: Source | None
    failure: str = ""
    help: str = ""
    missing: bool = False


def has_extension(path: str) -> bool:
    return path.lower().endswith(EXTENSION)


def alias_of(path: str) -> str:
    name = path.replace("\\", "/").rpartition("/")[2]
    return name[: -len(EXTENSION)] if has_extension(name) else name


def parse_file(source: Source, loader: Loader) -> ParsedRlc:
    return loader.memo(source, IncrementalParser).of(source)


def relative_path(operand: str) -> str:
    """The path that the operand of an `import` stands for."""
    return operand.replace("\\", "/") + ("" if has_extension(operand) else EXTENSION)


def find(importer: Source, path: str, loader: Loader) -> Import:
    relative = relative_path(path)
    try:
        source = loader.load(importer, relative, any_case=True, from_working_folder="/" in relative)
    except SourceError as error:
        return Import(alias_of(path), None, f"{quoted(relative)} {error.reason}", missing=error.missing)
    return Import(alias_of(path), source)


def imported_files(source: Source, loader: Loader) -> Iterator[Source]:
    # Most files import nothing, and this look is far quicker than parsing them.
    if "import|" in without_blanks(COMMENT.sub("", source.text)).lower():
        for statement in parse_file(source, loader).imports:
            if found := find(source, statement.operands[0], loader).source:
                yield found


class ImportWalk:
    """Loads each file once, depth first from the main one."""

    def __init__(self, main: Source, loader: Loader) -> None:
        self.parsed_files: dict[str, ParsedRlc] = {}  # in the order of discovery
        self.imports: dict[str, list[Import]] = {}  # each file after those that it imports
        self._loader = loader
        self._visit([main])

    def _visit(self, chain: list[Source]) -> None:
        source = chain[-1]
        parsed = self.parsed_files[source.path] = parse_file(source, self._loader)
        imports = []
        seen = set()
        for statement in parsed.imports:
            found = find(source, statement.operands[0], self._loader)
            target = found.source
            if target and target.path in seen:
                found = found._replace(failure=f"{_name(target)} is imported twice by this file")
            elif target:
                seen.add(target.path)
                found = self._follow(found, target, chain)
            imports.append(found)
        self.imports[source.path] = imports

    def _follow(self, found: Import, target: Source, chain: list[Source]) -> Import:
        if target.path in self.imports:
            return found
        if target.path == chain[-1].path:
            return found._replace(failure="a file cannot import itself", help="its own tags need no import")
        if target.path in self.parsed_files:
            cycle = chain[[source.path for source in chain].index(target.path) :]
            route = " imports ".join(map(_name, [*cycle, target]))
            advice = "move the tags that both files need into a third file"
            return found._replace(failure=f"this import closes a cycle: {route}", help=advice)
        if len(chain) > MAX_IMPORT_DEPTH:
            return found._replace(failure=f"imports are nested more than {MAX_IMPORT_DEPTH} deep")
        self._visit([*chain, target])
        return found


def _name(source: Source) -> str:
    return quoted(os.path.basename(source.shown))
