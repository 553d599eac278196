"""Finds where a name is declared and used, and which files the imports lead to."""

from lsprotocol import types as lsp

from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.project.usages import find_usages
from ellkit_grammar.text import Span
from ellkit_server.server import Server, pieces

_HIGHLIGHTS = {
    "declare": lsp.DocumentHighlightKind.Write,
    "write": lsp.DocumentHighlightKind.Write,
    "read": lsp.DocumentHighlightKind.Read,
    "call": lsp.DocumentHighlightKind.Read,
}


def definition(server: Server, params: lsp.DefinitionParams | lsp.DeclarationParams) -> lsp.Location | None:
    if not (view := server.view(params.text_document.uri, params.position)):
        return None
    if reference := view.file.reference_at(view.offset):
        symbol = reference.symbol
        return None if symbol.predeclared else server.documents.location(symbol.source, symbol.span)
    for link in view.file.links():
        if link.span.touches(view.offset):
            return server.documents.location(link.target, Span(0, 0))
    return None


def references(server: Server, params: lsp.ReferenceParams) -> Steps[list[lsp.Location] | None]:
    return server.search(lambda: _references(server, params), params.text_document.uri)


def _references(server: Server, params: lsp.ReferenceParams) -> Steps[list[lsp.Location] | None]:
    view = server.view(params.text_document.uri, params.position)
    if not view or not (chosen := view.file.reference_at(view.offset)):
        return None
    usages = yield from find_usages(server.project, view.source.path, chosen.symbol)
    return [
        server.documents.location(file.source, reference.span)
        for file, reference in usages.found
        if params.context.include_declaration or reference.role != "declare"
    ]


def document_highlight(
    server: Server, params: lsp.DocumentHighlightParams
) -> Steps[list[lsp.DocumentHighlight] | None]:
    if not (view := server.view(params.text_document.uri, params.position)):
        return None
    found: dict[Span, lsp.DocumentHighlightKind] = {}
    if chosen := view.file.reference_at(view.offset):
        name, identity = chosen.symbol.name, chosen.symbol.identity
        for piece in pieces(view.source.whole):
            yield
            for span, symbol, role, _ in view.file.references(piece):
                if symbol.name == name and symbol.identity == identity:
                    found.setdefault(span, _HIGHLIGHTS[role])
    else:
        found = dict.fromkeys(view.file.twin_spans(view.offset), lsp.DocumentHighlightKind.Text)
    return [lsp.DocumentHighlight(server.documents.range(view.source, span), found[span]) for span in found]


def document_link(server: Server, params: lsp.DocumentLinkParams) -> list[lsp.DocumentLink] | None:
    if not (view := server.view(params.text_document.uri)):
        return None
    documents = server.documents
    return [
        lsp.DocumentLink(documents.range(view.source, link.span), documents.uri(link.target.path))
        for link in view.file.links()
    ]
