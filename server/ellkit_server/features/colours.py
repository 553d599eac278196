"""Semantic tokens."""

from collections.abc import Iterator

from lsprotocol import types as lsp

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.text import Span
from ellkit_server.server import Server

TOKEN_TYPES = [
    *("keyword", "operator", "type", "enumMember", "number", "string", "comment"),
    *("variable", "parameter", "function", "namespace"),
]
TOKEN_MODIFIERS = ["declaration", "modification", "defaultLibrary"]

_DECLARATION, _MODIFICATION, _DEFAULT_LIBRARY = 1, 2, 4
_ROLES = {"declare": _DECLARATION, "write": _MODIFICATION}
_OTHER_NAMES = {
    "constant": "enumMember",
    "builtin": "function",
    "container": "variable",
    "label": "function",
    "file": "namespace",
}
_TYPES = {name: index for index, name in enumerate(TOKEN_TYPES)}
_TYPES |= {kind: _TYPES[name] for kind, name in _OTHER_NAMES.items()}


def semantic_tokens(
    server: Server, params: lsp.SemanticTokensParams | lsp.SemanticTokensRangeParams
) -> dict[str, list[int]] | None:
    if not (view := server.view(params.text_document.uri)):
        return None
    documents, source = server.documents, view.source
    wanted = source.whole
    if isinstance(params, lsp.SemanticTokensRangeParams):
        wanted = documents.span(source, params.range)
    starts, lines = [*source.line_starts, len(source.text) + 1], source.lines
    data: list[int] = []
    done = line = last_line = last_column = 0
    for (start, end), kind, modifiers in sorted(_pieces(view.file, wanted)):
        if start < done or end <= wanted.start or start >= wanted.end:
            continue
        done = end
        # Not every client takes a token of several lines, so each line gets its own.
        while start < end:
            if start >= starts[line + 1]:
                line = source.line_of(start)
            if line and end < starts[line + 1] - 1 and lines[line].isascii():
                column, length = start - starts[line], end - start
            else:
                column = documents.line_and_column(source, start)[1]
                length = documents.line_and_column(source, min(end, starts[line + 1] - 1))[1] - column
            if length:
                data += (
                    line - last_line,
                    column - (last_column if line == last_line else 0),
                    length,
                    kind,
                    modifiers,
                )
                last_line, last_column = line, column
            start = starts[line + 1]
    return {"data": data}


def _pieces(file: FileAnalysis, span: Span) -> Iterator[tuple[Span, int, int]]:
    for token in file.tokens(span):
        yield token.span, _TYPES[token.kind], _DEFAULT_LIBRARY if token.kind == "builtin" else 0
    for found, symbol, role, implicit in file.references(span):
        if not implicit:
            yield found, _TYPES[symbol.kind], _ROLES.get(role, 0) | _DEFAULT_LIBRARY * symbol.predeclared
