"""Reads the files of an RLC program, chooses its dialect, and binds each file after those that it imports."""

import os

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.rlc.dialects import Dialect, choose
from ellkit_grammar.languages.rlc.imports import Import, ImportWalk, alias_of
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Source


def analyse(main: Source, loader: Loader) -> list[RlcFile]:
    walk = ImportWalk(main, loader)
    dialect = choose(list(walk.parsed_files.values()))
    owners: dict[str, Source] = {}
    for parsed in walk.parsed_files.values():
        owners.setdefault(_base_name(parsed.source, dialect), parsed.source)
    loaded: dict[str, RlcFile] = {}
    for path, imports in walk.imports.items():
        checked = [_refusing_namesakes(found, owners, dialect) for found in imports]
        loaded[path] = RlcFile(walk.parsed_files[path], checked, dialect, loaded, loader)
        _note_entries(loaded[path])
    files = [loaded[path] for path in walk.parsed_files]
    files[0].is_main = True
    return files


def _base_name(source: Source, dialect: Dialect) -> str:
    return dialect.key(alias_of(os.path.basename(source.shown)))


def _refusing_namesakes(found: Import, owners: dict[str, Source], dialect: Dialect) -> Import:
    if found.source is None or found.failure:
        return found
    owner = owners.get(_base_name(found.source, dialect), found.source)
    if owner.path == found.source.path:
        return found
    return found._replace(
        failure=f"the program already has another file called {quoted(found.alias)}",
        help=f"rename this file or {quoted(owner.shown, 200)}",
    )


def _note_entries(file: RlcFile) -> None:
    if file.aliases:
        for target in {bound.target for bound in file.bound}:
            if target and (other := file.aliases.get(target.alias)):
                returning = file.dialect.comes_back(target.alias, target.push)
                other.entered[target.name] = returning or other.entered.get(target.name, False)
