"""Answers requests for semantic tokens, which tell the editor how to colour each word."""

from collections.abc import Iterator

from lsprotocol import types as lsp

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.text import Source, Span
from ellkit_server.documents import Documents
from ellkit_server.server import Server, pieces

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
) -> Steps[dict[str, list[int]] | None]:
    if not (view := server.view(params.text_document.uri)):
        return None
    wanted = view.source.whole
    if isinstance(params, lsp.SemanticTokensRangeParams):
        wanted = server.documents.span(view.source, params.range)
    encoder = _Encoder(server.documents, view.source)
    for piece in pieces(wanted):
        yield
        # A token that covers the whole piece has been sent already.
        for span, kind, modifiers in sorted(_coloured(view.file, piece)) if encoder.done < piece.end else ():
            if encoder.done <= span.start < piece.end and span.end > piece.start:
                encoder.add(span, kind, modifiers)
    return {"data": encoder.data}


class _Encoder:
    """Writes tokens in the protocol's form, each relative to the one before."""

    def __init__(self, documents: Documents, source: Source) -> None:
        self.data: list[int] = []
        self.done = 0
        self._documents = documents
        self._source = source
        self._line = self._column = 0

    def add(self, span: Span, kind: int, modifiers: int) -> None:
        source = self._source
        start, self.done = span
        line = source.line_of(start)
        # Not every client takes a token of several lines, so each line gets its own.
        while start < span.end:
            text, line_start = source.lines[line], source.line_starts[line]
            line_end = line_start + len(text)
            if line and span.end < line_end - 1 and text.isascii():
                column, length = start - line_start, span.end - start
            else:
                end = min(span.end, source.line_span(line).end)
                column = self._documents.line_and_column(source, start)[1]
                length = self._documents.line_and_column(source, end)[1] - column
            if length > 0:
                step = column - self._column if line == self._line else column
                self.data += line - self._line, step, length, kind, modifiers
                self._line, self._column = line, column
            start, line = line_end, line + 1


def _coloured(file: FileAnalysis, span: Span) -> Iterator[tuple[Span, int, int]]:
    for token in file.tokens(span):
        yield token.span, _TYPES[token.kind], _DEFAULT_LIBRARY if token.kind == "builtin" else 0
    for found, symbol, role, implicit in file.references(span):
        if not implicit:
            yield found, _TYPES[symbol.kind], _ROLES.get(role, 0) | _DEFAULT_LIBRARY * symbol.predeclared
