"""Takes in changes. The loop brings diagnostics up to date once no more input is waiting."""

from typing import Any

from lsprotocol import types as lsp

from ellkit_grammar.kit.steps import Steps
from ellkit_server.server import Server
from ellkit_server.uris import key_of


def did_open(server: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    document = server.documents.open(params.text_document)
    server.documents.flush()
    server.project.look_around(document.path)


def did_change(server: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    server.documents.change(params)


def did_close(server: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    server.documents.close(params.text_document.uri)


def did_change_watched_files(server: Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    server.indexer.file_events({key_of(change.uri) for change in params.changes})


def did_change_workspace_folders(server: Server, params: lsp.DidChangeWorkspaceFoldersParams) -> None:
    event = params.event
    server.indexer.change_roots([each.uri for each in event.added], [each.uri for each in event.removed])


def diagnostic(server: Server, params: lsp.DocumentDiagnosticParams) -> Steps[dict[str, Any]]:
    if server.protocol.edits_follow:
        yield  # It is answered for the text after them.
    items = yield from server.diagnostics.pull(params.text_document.uri)
    return {"kind": "full", "items": items}
