"""Call hierarchy. A call belongs to the function around it, or else to the label above it, or to its file."""

import os
from bisect import bisect_right

from lsprotocol import types as lsp

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.facts import Symbol
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.project.usages import find_usages
from ellkit_grammar.text import Source, Span
from ellkit_server.features.structure import SYMBOL_KINDS, whole_extent
from ellkit_server.server import Server, View

Calls = dict[object, tuple[Symbol, list[lsp.Range]]]

_CALLABLE = ("function", "label")


def prepare_call_hierarchy(
    server: Server, params: lsp.CallHierarchyPrepareParams
) -> list[lsp.CallHierarchyItem] | None:
    view = server.view(params.text_document.uri, params.position)
    if not view or not (reference := view.file.reference_at(view.offset)):
        return None
    symbol = reference.symbol
    return [_item(server, symbol)] if symbol.kind in _CALLABLE and not symbol.predeclared else None


def incoming_calls(
    server: Server, params: lsp.CallHierarchyIncomingCallsParams
) -> Steps[list[lsp.CallHierarchyIncomingCall] | None]:
    return server.search(lambda: _callers(server, params.item), params.item.uri)


def _callers(
    server: Server, item: lsp.CallHierarchyItem
) -> Steps[list[lsp.CallHierarchyIncomingCall] | None]:
    view = server.view(item.uri, item.selection_range.start)
    if not view or not (symbol := _symbol_of(view, item)):
        return None
    usages = yield from find_usages(server.project, view.source.path, symbol)
    owners: dict[FileAnalysis, _Owners] = {}
    calls: Calls = {}
    for file, reference in usages.found:
        if reference.role == "call":
            if file not in owners:
                owners[file] = _Owners(file)
            caller = owners[file].at(reference.span.start)
            place = server.documents.range(file.source, reference.span)
            calls.setdefault(caller.identity, (caller, []))[1].append(place)
    return [lsp.CallHierarchyIncomingCall(_item(server, caller), places) for caller, places in calls.values()]


def outgoing_calls(
    server: Server, params: lsp.CallHierarchyOutgoingCallsParams
) -> list[lsp.CallHierarchyOutgoingCall] | None:
    view = server.view(params.item.uri, params.item.selection_range.start)
    if not view or not (symbol := _symbol_of(view, params.item)):
        return None
    owners = _Owners(view.file)
    calls: Calls = {}
    for span, callee, role, _ in view.file.references(view.source.whole):
        if role == "call" and not callee.predeclared and owners.at(span.start).identity == symbol.identity:
            calls.setdefault(callee.identity, (callee, []))[1].append(
                server.documents.range(view.source, span)
            )
    return [lsp.CallHierarchyOutgoingCall(_item(server, callee), places) for callee, places in calls.values()]


class _Owners:
    def __init__(self, file: FileAnalysis) -> None:
        symbols = [symbol for symbol in file.symbols() if symbol.kind in _CALLABLE and not symbol.predeclared]
        # Where there are functions, a label is only a place within one.
        functions = [symbol for symbol in symbols if symbol.kind == "function"]
        self._symbols = sorted(functions or symbols, key=lambda symbol: symbol.extent.start)
        self._starts = [symbol.extent.start for symbol in self._symbols]
        self._file = _file_symbol(file.source)

    def at(self, offset: int) -> Symbol:
        for index in reversed(range(bisect_right(self._starts, offset))):
            symbol = self._symbols[index]
            if symbol.kind == "label" or offset < symbol.extent.end:
                return symbol
        return self._file


def _file_symbol(source: Source) -> Symbol:
    return Symbol(os.path.basename(source.shown), "file", source, Span(0, 0), source.whole, "file", "")


def _symbol_of(view: View, item: lsp.CallHierarchyItem) -> Symbol | None:
    if item.kind == SYMBOL_KINDS["file"]:
        return _file_symbol(view.source)
    reference = view.file.reference_at(view.offset)
    return reference.symbol if reference else None


def _item(server: Server, symbol: Symbol) -> lsp.CallHierarchyItem:
    return lsp.CallHierarchyItem(
        name=symbol.name,
        kind=SYMBOL_KINDS[symbol.kind],
        uri=server.documents.uri(symbol.source.path),
        range=server.documents.range(symbol.source, whole_extent(symbol)),
        selection_range=server.documents.range(symbol.source, symbol.span),
        detail=symbol.detail or symbol.noun,
    )
