"""The rules for renaming names, and the edits that follow from moving files."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit.moves import Moves, path_after_moves
from ellkit_grammar.languages.rlc.binder import VARIABLE, meaning_of
from ellkit_grammar.languages.rlc.imports import EXTENSION, alias_of, has_extension, relative_path
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import can_be_written, is_plain_name
from ellkit_grammar.languages.rlc.syntax.parser import DECLARATIONS
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span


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


def edits_for_moves(file: RlcFile, moves: Moves) -> Iterator[Edit]:
    for index, path in _new_paths(file, moves).items():
        if _import_obstacle(file, index, path):
            continue
        written = file.statements[index].operands[0]
        text = path if has_extension(written) else path.removesuffix(EXTENSION)
        yield Edit(file.fields_of(index)[1], text.replace("/", "\\") if "\\" in written else text)
        if _changes_alias(file, index, path):
            yield from (Edit(span, alias_of(path)) for span in _uses_of_alias(file, index))


def move_obstacles(file: RlcFile, moves: Moves) -> Iterator[str]:
    for index, path in _new_paths(file, moves).items():
        if obstacle := _import_obstacle(file, index, path):
            yield f"the import of {quoted(file.imports[index].alias)} cannot follow: {obstacle}"


def _new_paths(file: RlcFile, moves: Moves) -> dict[int, str]:
    """The path of each import that must change, by the index of its statement."""
    paths = {}
    for index, found in file.imports.items():
        written = relative_path(file.statements[index].operands[0])
        if found.source and (path := path_after_moves(file.source, written, found.source, moves)):
            paths[index] = path
    return paths


def _import_obstacle(file: RlcFile, index: int, path: str) -> str | None:
    alias = alias_of(path)
    if not has_extension(path):
        return f"only a file whose name ends in `{EXTENSION}` can be imported"
    if not can_be_written(alias):
        return f"an alias cannot hold the name {quoted(alias)}, since it has a blank, `;` or `|`"
    if not can_be_written(path):
        return f"an import cannot hold the path {quoted(path)}, since it has a blank, `;` or `|`"
    if not _changes_alias(file, index, path):
        return None
    key = file.dialect.key(alias)
    if key in file.aliases:
        return f"{quoted(alias)} is already the alias of another import"
    if not _uses_of_alias(file, index):
        return None
    if "." in alias or alias[:1] in ("", "@"):
        return f"an alias cannot hold the name {quoted(alias)}: it may have no `.`, and no `@` at its start"
    if key in file.declared and meaning_of(file.statements[file.declared[key]]) != VARIABLE:
        return f"{quoted(alias)} is already the name of a tag or an array"
    return None


def _changes_alias(file: RlcFile, index: int, path: str) -> bool:
    return file.dialect.key(alias_of(path)) != file.dialect.key(file.imports[index].alias)


def _uses_of_alias(file: RlcFile, index: int) -> list[Span]:
    alias = file.dialect.key(file.imports[index].alias)
    return [
        file.parts_of(file.fields_of(user)[position + 1], bound.words[position])[0]
        for user, bound in enumerate(file.bound)
        for position, operand in enumerate(bound.operands)
        if operand.alias == alias
    ]
