"""Answers requests for semantic tokens, which tell the editor how to colour each word.

Those of a whole file are kept stretch by stretch, already as JSON, so an answer is little more than a join.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from lsprotocol import types as lsp

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.kit.stretches import Stretch
from ellkit_grammar.text import Span
from ellkit_server.documents import Documents
from ellkit_server.server import Server, pieces
from ellkit_server.transport.pygls_hooks import WrittenJson, as_json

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
_RESULT_IDS = count(1)

#: Some numbers of the protocol's array, as JSON without brackets, and how many they are.
Run = tuple[str, int]


class _Coloured(NamedTuple):
    """The tokens of a stretch. `rest` lacks the first number, which depends on the stretches above."""

    first_line: int
    last_line: int
    rest: Run


def all_tokens(
    server: Server, params: lsp.SemanticTokensParams | lsp.SemanticTokensDeltaParams
) -> Steps[WrittenJson | None]:
    """As changes to the last answer for the document, if that is the one that the client names."""
    if (stretches := (yield from server.by_stretch(params.text_document.uri, _colour))) is None:
        return None
    runs: list[Run] = []
    latest = 0
    for line, coloured in stretches:
        if coloured:
            runs += (str(line + coloured.first_line - latest), 1), coloured.rest
            latest = line + coloured.last_line
    result_id, earlier = str(next(_RESULT_IDS)), None
    if document := server.documents.get(params.text_document.uri):
        earlier, document.tokens_sent = document.tokens_sent, (result_id, runs)
    if (
        earlier
        and isinstance(params, lsp.SemanticTokensDeltaParams)
        and params.previous_result_id == earlier[0]
    ):
        return WrittenJson(f'{{"resultId":"{result_id}","edits":[{",".join(_edits(earlier[1], runs))}]}}')
    return WrittenJson(f'{{"resultId":"{result_id}","data":{_array(runs)}}}')


def tokens_in_range(
    server: Server, params: lsp.SemanticTokensRangeParams
) -> Steps[dict[str, list[int]] | None]:
    if not (view := server.view(params.text_document.uri)):
        return None
    yield
    encoder = _Encoder(server.documents, view.file, view.source.whole)
    yield from encoder.add_all(server.documents.span(view.source, params.range))
    return {"data": encoder.data}


def _colour(stretch: Stretch, server: Server) -> Steps[_Coloured | None]:
    encoder = _Encoder(server.documents, stretch.file, stretch.span)
    yield from encoder.add_all(stretch.span)
    if not encoder.data:
        return None
    first, *rest = encoder.data
    return _Coloured(first - stretch.line, encoder.line - stretch.line, (as_json(rest)[1:-1], len(rest)))


def _array(runs: list[Run]) -> str:
    return f"[{','.join([text for text, _ in runs])}]"


def _edits(old: list[Run], new: list[Run]) -> Iterator[str]:
    """Runs come in pairs, a pair to a stretch, so each edit covers whole tokens."""
    shortest = min(len(old), len(new))
    same_end = next((at for at in range(shortest) if old[~at] != new[~at]), shortest) // 2 * 2
    old, new = old[: len(old) - same_end], new[: len(new) - same_end]
    start = 0
    for at in range(0, max(len(old), len(new)), 2):
        before, after = old[at : at + 2], new[at : at + 2]
        # Where stretches have come or gone, the later ones no longer pair up.
        if is_last := before != after and len(old) != len(new):
            before, after = old[at:], new[at:]
        size = sum([size for _, size in before])
        if before != after:
            yield f'{{"start":{start},"deleteCount":{size},"data":{_array(after)}}}'
        if is_last:
            return
        start += size


class _Encoder:
    """Writes tokens in the protocol's form, each relative to the one before, cut to the lines of `limits`."""

    def __init__(self, documents: Documents, file: FileAnalysis, limits: Span) -> None:
        self.data: list[int] = []
        self.line = self._column = self._done = 0
        self._documents = documents
        self._file = file
        self._limits = limits

    def add_all(self, wanted: Span) -> Steps[None]:
        for piece in pieces(wanted):
            # A token that covers the whole piece has been written already.
            if self._done >= piece.end:
                continue
            if piece.start > wanted.start:
                yield
            for span, kind, modifiers in sorted(_coloured(self._file, piece)):
                if self._done <= span.start < piece.end and span.end > piece.start:
                    self._add(span, kind, modifiers)

    def _add(self, span: Span, kind: int, modifiers: int) -> None:
        source, self._done = self._file.source, span.end
        start, stop = max(span.start, self._limits.start), min(span.end, self._limits.end)
        line = source.line_of(start)
        # Not every client takes a token of several lines, so each line gets its own.
        while start < stop:
            text, line_start = source.lines[line], source.line_starts[line]
            line_end = line_start + len(text)
            if line and span.end < line_end - 1 and text.isascii():
                column, length = start - line_start, span.end - start
            else:
                end = min(span.end, source.line_span(line).end)
                column = self._documents.line_and_column(source, start)[1]
                length = self._documents.line_and_column(source, end)[1] - column
            if length > 0:
                step = column - self._column if line == self.line else column
                self.data += line - self.line, step, length, kind, modifiers
                self.line, self._column = line, column
            start, line = line_end, line + 1


def _coloured(file: FileAnalysis, span: Span) -> Iterator[tuple[Span, int, int]]:
    for token in file.tokens(span):
        yield token.span, _TYPES[token.kind], _DEFAULT_LIBRARY if token.kind == "builtin" else 0
    for found, symbol, role, implicit in file.references(span):
        if not implicit:
            yield found, _TYPES[symbol.kind], _ROLES.get(role, 0) | _DEFAULT_LIBRARY * symbol.predeclared
