"""Answers requests about structure: outlines, the search for symbols, folding and growing a selection."""

import os
from itertools import chain
from typing import NamedTuple

from lsprotocol import types as lsp

from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.kit.stretches import Stretch
from ellkit_grammar.text import Source, Span
from ellkit_server.matching import best_matches
from ellkit_server.server import Server, View
from ellkit_server.transport.pygls_hooks import WrittenJson, as_json

MAX_WORKSPACE_SYMBOLS = 500

SYMBOL_KINDS = {
    "variable": lsp.SymbolKind.Variable,
    "parameter": lsp.SymbolKind.Variable,
    "container": lsp.SymbolKind.Array,
    "function": lsp.SymbolKind.Function,
    "label": lsp.SymbolKind.Function,
    "file": lsp.SymbolKind.File,
}
_FOLDS = {
    "code": '{"startLine":%d,"endLine":%d}',
    "comment": '{"startLine":%d,"endLine":%d,"kind":"comment"}',
    "imports": '{"startLine":%d,"endLine":%d,"kind":"imports"}',
}
# The columns are filled in first, and the lines whenever the stretch has moved.
_RANGE = '{"start":{"line":%%d,"character":%d},"end":{"line":%%d,"character":%d}}'
_TREE_TAIL = f'"range":{_RANGE},"selectionRange":{_RANGE},"children":['
_FLAT_TAIL = f'"location":{{"range":{_RANGE},'
# JSON readers recurse, and nobody reads an outline or grows a selection this deep.
_MAX_DEPTH = 40


def whole_extent(symbol: Symbol) -> Span:
    """Editors reject a symbol whose name lies outside its range."""
    return Span(min(symbol.extent.start, symbol.span.start), max(symbol.extent.end, symbol.span.end))


class _Written:
    """The JSON of a stretch's symbols or folds: templates, and their lines, counted from its first."""

    def __init__(self, templates: list[tuple[str, tuple[int, ...]]]) -> None:
        self._templates = templates
        self._line = -1
        self._texts: list[str] = []

    def at(self, line: int) -> list[str]:
        if line != self._line:
            self._line, moved = line, line.__add__
            self._texts = [template % tuple(map(moved, lines)) for template, lines in self._templates]
        return self._texts


class _Outlined(NamedTuple):
    """Where a symbol starts and ends, as lines from its stretch's first and columns, and its name as JSON."""

    start: tuple[int, int]
    end: tuple[int, int]
    holds_others: bool
    name: str


class _Nesting(NamedTuple):
    """The start, end and name of each symbol that is open at a place, and what joins the next one on."""

    around: tuple[tuple[tuple[int, int], tuple[int, int], str], ...] = ()
    comma: str = ""


class _Outline:
    """The symbols of a stretch."""

    def __init__(self, written: _Written, symbols: list[_Outlined]) -> None:
        self._written = written
        self._symbols = symbols
        self._latest: tuple[object, tuple[str, _Nesting]] = None, ("", _Nesting())

    def at(self, line: int, nesting: _Nesting, uri: str | None) -> tuple[str, _Nesting]:
        """Their JSON, and the nesting after them. With a URI they are a flat list."""
        if self._latest[0] != (line, nesting, uri):
            self._latest = (line, nesting, uri), self._nested(line, nesting, uri)
        return self._latest[1]

    def _nested(self, line: int, nesting: _Nesting, uri: str | None) -> tuple[str, _Nesting]:
        parts: list[str] = []
        around, comma = list(nesting.around), nesting.comma
        for text, (first, last, holds_others, name) in zip(
            self._written.at(line), self._symbols, strict=True
        ):
            start, end = (line + first[0], first[1]), (line + last[0], last[1])
            while around and not (around[-1][0] <= start and end <= around[-1][1]):
                around.pop()
                parts.append("" if uri else "]}")
                comma = ","
            opens = holds_others and len(around) < _MAX_DEPTH
            if uri:
                parts += (
                    comma,
                    text,
                    f'"uri":{uri}}}',
                    f',"containerName":{around[-1][2]}}}' if around else "}",
                )
            else:
                parts += comma, text, "" if opens else "]}"
            comma = "" if opens and not uri else ","
            if opens:
                around.append((start, end, name))
        return "".join(parts), _Nesting(tuple(around), comma)


def document_symbol(server: Server, params: lsp.DocumentSymbolParams) -> Steps[WrittenJson | None]:
    if (stretches := (yield from server.by_stretch(params.text_document.uri, _outline))) is None:
        return None
    path = server.documents.path(params.text_document.uri)
    uri = None if server.client.symbol_tree else as_json(server.documents.uri(path))
    parts, nesting = [], _Nesting()
    for line, outline in stretches:
        text, nesting = outline.at(line, nesting, uri)
        parts.append(text)
    parts.append("" if uri else "]}" * len(nesting.around))
    return WrittenJson(f"[{''.join(parts)}]")


def _outline(stretch: Stretch, server: Server) -> _Outline:
    """A symbol's JSON stops short of its children, or without a tree, of its URI."""

    def place(offset: int) -> tuple[int, int]:
        line, column = server.documents.line_and_column(stretch.file.source, offset)
        return line - stretch.line, column

    templates, symbols = [], []
    for symbol in stretch.symbols():
        if symbol.predeclared or symbol.kind == "file" or not symbol.name.strip():
            continue
        name, places = as_json(symbol.name), list(map(place, whole_extent(symbol)))
        head, tail = f'{{"name":{name},"kind":{SYMBOL_KINDS[symbol.kind].value},', _FLAT_TAIL
        if server.client.symbol_tree:
            head, tail = head + (f'"detail":{as_json(symbol.detail)},' if symbol.detail else ""), _TREE_TAIL
            places += map(place, symbol.span)
        lines, columns = zip(*places, strict=True)
        templates.append((head.replace("%", "%%") + tail % columns, lines))
        symbols.append(_Outlined(places[0], places[1], symbol.kind == "function", name))
    return _Outline(_Written(templates), symbols)


def workspace_symbol(server: Server, params: lsp.WorkspaceSymbolParams) -> Steps[list[lsp.SymbolInformation]]:
    yield from server.indexer.complete()
    server.documents.flush()
    found = []
    for path in sorted(server.indexer.members | server.project.graph.below(*server.project.files.unsaved)):
        found += [(path, symbol) for symbol in server.symbols.symbols(path)]
        yield
    server.project.release()
    found.sort(key=lambda each: len(each[1].name))
    return [
        lsp.SymbolInformation(
            location=lsp.Location(
                server.documents.uri(path), lsp.Range(lsp.Position(*start), lsp.Position(*end))
            ),
            name=name,
            kind=SYMBOL_KINDS[kind],
            container_name=os.path.basename(path),
        )
        for path, (name, kind, start, end) in best_matches(
            params.query, found, lambda each: each[1].name, MAX_WORKSPACE_SYMBOLS
        )
    ]


def folding_range(server: Server, params: lsp.FoldingRangeParams) -> Steps[WrittenJson | None]:
    if (stretches := (yield from server.by_stretch(params.text_document.uri, _folds))) is None:
        return None
    folds = list(chain.from_iterable([written.at(line) for line, written in stretches]))
    return WrittenJson(f"[{','.join(folds[: server.client.folding_limit])}]")


def _folds(stretch: Stretch, server: Server) -> _Written:
    source = stretch.file.source
    folds: dict[int, tuple[str, tuple[int, ...]]] = {}
    for (start, end), kind in sorted(stretch.blocks(), key=lambda block: (block.span.start, -block.span.end)):
        first, last = source.line_of(start), source.line_of(max(end - 1, start))
        if kind == "code" and _ends_in_closer(source, first, last):
            last -= 1
        if last > first:
            folds.setdefault(first, (_FOLDS[kind], (first - stretch.line, last - stretch.line)))
    return _Written(list(folds.values()))


def _ends_in_closer(source: Source, first: int, last: int) -> bool:
    """A closer stays visible. It stands no deeper than its opener, unlike the last line of a mere section."""
    opener, closer = (source.indentation(source.line_starts[line]) for line in (first, last))
    return len(closer) <= len(opener)


def selection_range(server: Server, params: lsp.SelectionRangeParams) -> list[lsp.SelectionRange] | None:
    if not (view := server.view(params.text_document.uri)):
        return None
    blocks = [block.span for block in view.file.blocks()]
    return [
        _selection(server, view, blocks, server.documents.offset(view.source, at)) for at in params.positions
    ]


def _selection(server: Server, view: View, blocks: list[Span], offset: int) -> lsp.SelectionRange:
    smallest = (view.file.reference_at(offset), view.file.token_at(offset))
    spans = {*blocks, *view.file.statements(Span(offset, offset)), *(each.span for each in smallest if each)}
    nested: list[Span] = []
    for span in sorted(spans, key=lambda span: (span.end - span.start, -span.start)):
        inner = nested[-1] if nested else Span(offset, offset)
        if span.start <= inner.start and inner.end <= span.end and span != view.source.whole:
            nested.append(span)
    selection = lsp.SelectionRange(server.documents.range(view.source, view.source.whole))
    for span in reversed(nested[:_MAX_DEPTH]):
        selection = lsp.SelectionRange(server.documents.range(view.source, span), selection)
    return selection
