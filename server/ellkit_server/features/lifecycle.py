"""Starts and ends the conversation with an editor, and tells it what the server offers."""

from typing import Any

from lsprotocol import types as lsp

from ellkit_grammar.files import SETTINGS_FILE
from ellkit_grammar.kit.refactoring import KINDS
from ellkit_grammar.language import languages
from ellkit_server.client import Client
from ellkit_server.features.colours import TOKEN_MODIFIERS, TOKEN_TYPES
from ellkit_server.features.commands import COMMANDS
from ellkit_server.server import Server
from ellkit_server.transport.framing import exit_with
from ellkit_server.transport.protocol import RequestRefused
from ellkit_server.uris import uri_of


def initialize(server: Server, params: Any) -> dict[str, Any]:
    if server.protocol.initialized:
        raise RequestRefused("the server is already initialized", lsp.ErrorCodes.InvalidRequest)
    if not isinstance(params, dict):
        raise RequestRefused("`initialize` needs parameters", lsp.ErrorCodes.InvalidParams)
    about = params.get("clientInfo")
    server.client = Client(params.get("capabilities"), about.get("name") if isinstance(about, dict) else None)
    server.documents.unit = server.client.unit
    server.indexer.change_roots(_root_uris(params))
    if type(process_id := params.get("processId")) is int and process_id > 0:
        exit_with(process_id)
    server.protocol.initialized = True
    information = {"name": server.name} | ({"version": server.version} if server.version else {})
    return {"capabilities": _capabilities(server.client), "serverInfo": information}


def initialized(server: Server, params: object) -> None:
    server.client_is_ready = True
    if server.client.file_watching:
        watchers = [{"globPattern": pattern} for pattern in (_source_glob(), f"**/{SETTINGS_FILE}")]
        method = lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES
        registration = lsp.Registration("ellkit-files", method, {"watchers": watchers})
        server.client_register_capability(lsp.RegistrationParams([registration]))


def shutdown(server: Server, params: object) -> None:
    server.finish()
    server.protocol.shut_down = True


def leave(server: Server, params: object) -> None:
    server.exited = True


def _root_uris(params: dict[str, Any]) -> list[str]:
    folders, root_path = params.get("workspaceFolders"), params.get("rootPath")
    if isinstance(folders, list) and folders:
        uris = [folder.get("uri") for folder in folders if isinstance(folder, dict)]
    else:
        uris = [params.get("rootUri") or (isinstance(root_path, str) and root_path and uri_of(root_path))]
    return [uri for uri in uris if isinstance(uri, str) and uri]


def _source_glob() -> str:
    extensions = sorted({ending[1:] for language in languages().values() for ending in language.extensions})
    return "**/*.{" + ",".join([*extensions, *map(str.upper, extensions)]) + "}"


def _capabilities(client: Client) -> dict[str, Any]:
    """Plain JSON, since building lsprotocol's converters for it would hold up the first diagnostics."""
    triggers = sorted({mark for language in languages().values() for mark in language.completion_triggers})
    closers = sorted({mark for language in languages().values() for mark in language.indent_triggers})
    # An import can name a file with any extension, and a folder's new name changes the paths into it.
    everything = {"filters": [{"scheme": "file", "pattern": {"glob": "**/*"}}]}
    capabilities: dict[str, Any] = {
        "positionEncoding": client.unit,
        "textDocumentSync": {"openClose": True, "change": lsp.TextDocumentSyncKind.Incremental},
        "completionProvider": {"triggerCharacters": triggers},
        "hoverProvider": True,
        "signatureHelpProvider": {"triggerCharacters": ["(", ",", "|"], "retriggerCharacters": [" "]},
        "definitionProvider": True,
        "declarationProvider": True,
        "referencesProvider": True,
        "documentHighlightProvider": True,
        "documentLinkProvider": {},
        "callHierarchyProvider": True,
        "documentSymbolProvider": True,
        "workspaceSymbolProvider": True,
        "foldingRangeProvider": True,
        "selectionRangeProvider": True,
        "semanticTokensProvider": {
            "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS},
            "full": {"delta": True},
            "range": True,
        },
        "codeLensProvider": {},
        "inlayHintProvider": True,
        "inlineValueProvider": True,
        "codeActionProvider": {
            "codeActionKinds": [lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.SourceFixAll, *KINDS],
            "resolveProvider": True,
        },
        "documentFormattingProvider": True,
        "documentRangeFormattingProvider": True,
        "documentOnTypeFormattingProvider": {"firstTriggerCharacter": "\n", "moreTriggerCharacter": closers},
        "linkedEditingRangeProvider": True,
        "renameProvider": {"prepareProvider": True} if client.prepare_rename else True,
        "workspace": {
            "workspaceFolders": {"supported": True, "changeNotifications": True},
            "fileOperations": {"willRename": everything},
        },
    }
    if client.pulls_diagnostics:
        capabilities["diagnosticProvider"] = {"interFileDependencies": True, "workspaceDiagnostics": False}
    if client.needs_commands_listed:
        capabilities["executeCommandProvider"] = {"commands": COMMANDS}
    return capabilities
