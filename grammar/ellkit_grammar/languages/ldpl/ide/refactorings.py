"""The rules for renaming names, and the edits that follow from moving files."""

import os
from collections.abc import Iterator, Mapping, Sequence

from ellkit_grammar.facts import Symbol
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


def edits_for_moves(file: LdplFile, moves: Mapping[str, str]) -> Iterator[Edit]:
    bound, home = file.bound, file.source.path
    for index, target in sorted(bound.includes.items()):
        if bound.lines[index].keys[0] != "INCLUDE" or not isinstance(target, Source):
            continue
        old, new = included_path(bound.lines[index]) or "", moves.get(target.path, target.path)
        folder = os.path.dirname(moves.get(home, home))
        if (home in moves or target.path in moves) and os.path.normpath(os.path.join(folder, old)) != new:
            path = new if os.path.isabs(old) else os.path.relpath(new, folder)
            yield Edit(bound.spans(index)[1], text_literal(path.replace(os.sep, "/")))
