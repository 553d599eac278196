"""The rules for renaming names, and the edits that follow from moving files."""

import os
from collections.abc import Iterator, Mapping, Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.languages.rlc.imports import alias_of, has_extension
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import can_be_written, is_plain_name
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit


def rename_obstacle(files: Sequence[RlcFile], symbol: Symbol, new_name: str | None) -> str | None:
    if symbol.kind == "file":
        return "this name comes from a file: rename the file, and its imports and jumps will follow"
    if symbol.span.start == symbol.span.end:
        return "`start` is the name that every file has for its first statement"
    if new_name is None:
        return None
    if not new_name or not can_be_written(new_name):
        return "a name cannot be empty or hold a blank, `;` or `|`"
    if "." in new_name:
        return "a `.` in a name would be taken for an index or for a file's tag"
    if not is_plain_name(new_name):
        return f"{quoted(new_name)} would be taken for a literal"
    key = files[0].dialect.key(new_name)
    if key == ("start" if symbol.kind == "label" else "length"):
        return f"RLC gives `{key}` a meaning of its own, which this {symbol.noun} would hide"
    file = next((file for file in files if file.source.path == symbol.source.path), None)
    if file is None or key in file.declared:
        return None
    if key in file.aliases and symbol.kind != "variable":
        return f"{quoted(new_name)} is the name of an imported file"
    for index, bound in enumerate(file.bound):
        if key in bound.words and bound.statement.symbol not in DECLARATIONS:
            line = file.source.line_of(file.span_of(index).start) + 1
            return f"the literal {quoted(new_name)} on line {line} would turn into this {symbol.noun}"
    return None


def edits_for_moves(file: RlcFile, moves: Mapping[str, str]) -> Iterator[Edit]:
    here = file.source.path
    new_aliases = {}
    for index, found in file.imports.items():
        if found.source is None:
            continue
        old, new = found.source.path, moves.get(found.source.path, found.source.path)
        path = _route(moves.get(here, here), new)
        if path == _route(here, old) or not has_extension(path) or not can_be_written(path):
            continue
        as_written = file.statements[index].operands[0]
        if not has_extension(as_written) and path.endswith(".rlc"):
            path = path.removesuffix(".rlc")
        yield Edit(file.fields_of(index)[1], path.replace("/", "\\") if "\\" in as_written else path)
        if file.dialect.key(alias_of(path)) != file.dialect.key(found.alias):
            new_aliases[file.dialect.key(found.alias)] = alias_of(new)
    for index, bound in enumerate(file.bound if new_aliases else ()):
        for position, operand in enumerate(bound.operands):
            if operand.alias in new_aliases:
                parts = file.parts_of(file.fields_of(index)[position + 1], bound.words[position])
                yield Edit(parts[0], new_aliases[operand.alias])


def _route(importer: str, target: str) -> str:
    try:
        return os.path.relpath(target, os.path.dirname(importer)).replace(os.sep, "/")
    except ValueError:  # on another drive
        return target.replace(os.sep, "/")
