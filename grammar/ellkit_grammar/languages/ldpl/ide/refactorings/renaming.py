"""The rules for renaming names, and the edits that follow from moving files."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit.moves import Moves, path_after_moves
from ellkit_grammar.languages.ldpl.imports import included_path, text_literal
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Source


def rename_obstacle(files: Sequence[LdplFile], symbol: Symbol, new_name: str | None) -> str | None:
    if symbol.declaration.startswith("EXTERNAL ") or symbol.detail.startswith("EXTERNAL "):
        return f"{quoted(symbol.name)} is EXTERNAL, so C++ code knows it by this name"
    if new_name is None:
        return None
    if Line(new_name).words != (new_name,) or '"' in new_name:
        return 'a name is one word, without spaces, `"` or `#`'
    if symbol.kind != "label" and not is_name(new_name.upper()):
        return f"{quoted(new_name)} cannot be a name: that rules out numbers, CRLF and any word with `:`"
    return None


def edits_for_moves(file: LdplFile, moves: Moves) -> Iterator[Edit]:
    bound = file.bound
    for index, target in sorted(bound.includes.items()):
        line = bound.lines[index]
        if line.keys[0] != "INCLUDE" or not isinstance(target, Source):
            continue
        if path := path_after_moves(file.source, included_path(line) or "", target, moves):
            yield Edit(bound.spans(index)[1], text_literal(path))
