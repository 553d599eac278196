"""Answers requests about structure: outlines, the search for symbols, folding and growing a selection."""

import os

from lsprotocol import types as lsp

from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.text import Span
from ellkit_server.matching import best_matches
from ellkit_server.server import Server, View

MAX_WORKSPACE_SYMBOLS = 500

SYMBOL_KINDS = {
    "variable": lsp.SymbolKind.Variable,
    "parameter": lsp.SymbolKind.Variable,
    "container": lsp.SymbolKind.Array,
    "function": lsp.SymbolKind.Function,
    "label": lsp.SymbolKind.Function,
    "file": lsp.SymbolKind.File,
}
_FOLDING_KINDS = {"comment": lsp.FoldingRangeKind.Comment, "imports": lsp.FoldingRangeKind.Imports}
# JSON readers recurse, and nobody reads an outline or grows a selection this deep.
_MAX_DEPTH = 40


def whole_extent(symbol: Symbol) -> Span:
    """Editors reject a symbol whose name lies outside its range."""
    return Span(min(symbol.extent.start, symbol.span.start), max(symbol.extent.end, symbol.span.end))


def document_symbol(
    server: Server, params: lsp.DocumentSymbolParams
) -> Steps[list[lsp.DocumentSymbol] | list[lsp.SymbolInformation] | None]:
    if not (view := server.view(params.text_document.uri)):
        return None
    yield  # Editors ask after every edit, and diagnostics come first.
    documents, source = server.documents, view.source
    tree: list[lsp.DocumentSymbol] = []
    flat: list[lsp.SymbolInformation] = []
    around: list[tuple[Symbol, list[lsp.DocumentSymbol]]] = []
    for symbol in view.file.symbols():
        if symbol.predeclared or symbol.kind == "file" or not symbol.name.strip():
            continue
        extent, kind = whole_extent(symbol), SYMBOL_KINDS[symbol.kind]
        while around and not (
            around[-1][0].extent.start <= extent.start <= extent.end <= around[-1][0].extent.end
        ):
            around.pop()
        children: list[lsp.DocumentSymbol] = []
        if server.client.symbol_tree:
            whole, name = documents.range(source, extent), documents.range(source, symbol.span)
            node = lsp.DocumentSymbol(
                symbol.name, kind, whole, name, symbol.detail or None, children=children
            )
            (around[-1][1] if around else tree).append(node)
        else:
            location, container = documents.location(source, extent), around[-1][0].name if around else None
            flat.append(lsp.SymbolInformation(location, symbol.name, kind, container_name=container))
        if symbol.kind == "function" and len(around) < _MAX_DEPTH:
            around.append((symbol, children))
    return tree or flat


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


def folding_range(server: Server, params: lsp.FoldingRangeParams) -> Steps[list[lsp.FoldingRange] | None]:
    if not (view := server.view(params.text_document.uri)):
        return None
    yield
    source = view.source
    ranges: dict[int, lsp.FoldingRange] = {}
    blocks = sorted(view.file.blocks(), key=lambda block: (block.span.start, -block.span.end))
    for (start, end), kind in blocks:
        first, last = source.line_of(start), source.line_of(max(end - 1, start))
        if kind == "code" and _ends_in_closer(view, first, last):
            last -= 1
        if last > first:
            ranges.setdefault(first, lsp.FoldingRange(first, last, kind=_FOLDING_KINDS.get(kind)))
    return list(ranges.values())[: server.client.folding_limit]


def _ends_in_closer(view: View, first: int, last: int) -> bool:
    """A closer stays visible. It stands no deeper than its opener, unlike the last line of a mere section."""
    source = view.source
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
