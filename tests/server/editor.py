"""An editor for tests, on pytest-lsp's client, that speaks in marked source.

In a text, `$0` is the cursor and `«...»` marks the ranges that an answer is expected to have.
"""

import asyncio
import re
from collections import defaultdict

import pytest_lsp
from lsprotocol import types as lsp
from pytest_lsp import ClientServerConfig, LanguageClient
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

from ellkit_grammar.text import Edit, Source, Span, apply_edits
from scripts.clients import ELLKIT
from tests.support.cases import write_files

DEADLINE_SECONDS = 30
MODERN = {
    "workspace": {"workspaceEdit": {"documentChanges": True}},
    "window": {"workDoneProgress": True},
    "textDocument": {
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1]}},
        "completion": {"completionItem": {"snippetSupport": True, "documentationFormat": ["markdown"]}},
        "hover": {"contentFormat": ["markdown"]},
        "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": True}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "rename": {"prepareSupport": True},
    },
}


def make_client():
    client = LanguageClient()
    client.published = defaultdict(list)
    client.asked = []

    def publish(params):
        client.published[params.uri].append(params)

    def remember(method):
        return lambda params: client.asked.append((method, params))

    asked = [lsp.CLIENT_REGISTER_CAPABILITY, lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH]
    features = {method: remember(method) for method in asked} | {
        lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: publish
    }
    register_lsp_features(client, DEFAULT_CLIENT_FEATURES | features)
    return client


def server_fixture(scope):
    config = ClientServerConfig(server_command=[*ELLKIT, "lsp"], client_factory=make_client)

    @pytest_lsp.fixture(scope=scope, config=config)
    async def server(client: LanguageClient):
        yield
        await client.shutdown_session()

    return server


async def start(client, capabilities=MODERN, folders=(), name="tests"):
    params = {
        "capabilities": capabilities,
        "clientInfo": {"name": name},
        "workspaceFolders": [{"uri": f.as_uri(), "name": ""} for f in folders],
    }
    result = await client.initialize_session(
        client.protocol._converter.structure(params, lsp.InitializeParams)
    )
    client.offered = result.capabilities


async def until(condition):
    async with asyncio.timeout(DEADLINE_SECONDS):
        while not (result := condition()):
            await asyncio.sleep(0.002)
    return result


def unmarked(text):
    return re.sub(r"[«»]|\$0", "", text)


class Editor:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.documents = {}

    def uri(self, name):
        return (self.folder / name).as_uri()

    def save(self, files):
        write_files(self.folder, {name: unmarked(text) for name, text in files.items()})

    def open(self, name, text=None, language="", uri=None):
        """Open a document with the given text, or else the file's."""
        text = (self.folder / name).read_bytes().decode() if text is None else text
        document = Document(self, uri or self.uri(name), text)
        self.documents[document.uri] = document
        self.client.published.pop(document.uri, None)
        item = lsp.TextDocumentItem(document.uri, language, document.version, document.text)
        self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
        return document

    def notify(self, method, params):
        self.client.protocol.notify(method, self._typed(method, params))

    async def ask(self, method, params):
        request = self.client.protocol.send_request_async(method, self._typed(method, params))
        return await asyncio.wait_for(request, DEADLINE_SECONDS)

    def file(self, uri):
        """The open document, or else the saved file."""
        if uri in self.documents:
            return self.documents[uri]
        path = next(path for path in self.folder.rglob("*") if path.as_uri() == uri)
        return Document(self, uri, path.read_bytes().decode())

    def show(self, locations):
        """The files of the locations, each with its locations marked."""
        uris = {location.uri for location in locations}
        return {
            self.name(uri): self.file(uri).mark([each.range for each in locations if each.uri == uri])
            for uri in uris
        }

    def applied(self, edit):
        """The text of each file that a workspace edit changes."""
        changes = edit.changes or {change.text_document.uri: change.edits for change in edit.document_changes}
        return {self.name(uri): self.file(uri).edited(edits) for uri, edits in changes.items()}

    def name(self, uri):
        return uri.removeprefix(self.folder.as_uri() + "/")

    async def shows(self, uri, *codes):
        """Wait until the errors last published for a file have these codes."""
        published = self.client.published
        try:
            await until(lambda: published[uri] and errors(published[uri][-1].diagnostics) == list(codes))
        except TimeoutError:
            raise AssertionError(f"expected {codes}, but got {published[uri][-1:]}") from None

    def finish(self):
        for document in list(self.documents.values()):
            document.close()
        bugs = [each.message for each in self.client.log_messages if each.type == lsp.MessageType.Error]
        self.client.log_messages.clear()
        self.client.messages.clear()
        assert bugs == []

    def _typed(self, method, params):
        return self.client.protocol._converter.structure(params, lsp.METHOD_TO_TYPES[method][2])


def errors(diagnostics):
    return [each.code for each in diagnostics if each.severity == lsp.DiagnosticSeverity.Error]


class Document:
    def __init__(self, editor, uri, text):
        self.editor = editor
        self.uri = uri
        self.version = 1
        self.unit = editor.client.offered.position_encoding
        self._take(text)

    def _take(self, text):
        self.text = unmarked(text)
        self.expected = text.replace("$0", "")
        self.cursor = len(unmarked(text.partition("$0")[0]))

    def position(self, offset):
        line, character = Source("", self.text).position(offset, self.unit)
        return {"line": line, "character": character}

    def range(self, start, end):
        return {"start": self.position(start), "end": self.position(end)}

    def span(self, range):
        source = Source("", self.text)
        return Span(*(source.offset(end.line, end.character, self.unit) for end in (range.start, range.end)))

    def mark(self, ranges):
        spans = [self.span(range) for range in ranges]
        return apply_edits(self.text, [Edit(span, f"«{self.text[span.start : span.end]}»") for span in spans])

    def covered(self, range):
        return self.text[slice(*self.span(range))]

    def edited(self, edits):
        return apply_edits(self.text, [Edit(self.span(edit.range), edit.new_text) for edit in edits])

    def replace(self, old, new):
        start = self.text.index(old)
        self.change({"range": self.range(start, start + len(old)), "text": unmarked(new)})
        self._take(self.text.replace(old, new, 1))

    def change(self, *changes):
        self.version += 1
        identifier = {"uri": self.uri, "version": self.version}
        self.editor.notify(
            lsp.TEXT_DOCUMENT_DID_CHANGE, {"textDocument": identifier, "contentChanges": changes}
        )

    def close(self):
        del self.editor.documents[self.uri]
        self.editor.notify(lsp.TEXT_DOCUMENT_DID_CLOSE, {"textDocument": {"uri": self.uri}})

    async def ask(self, feature, **more):
        """Make a `textDocument/` request at the cursor, or about the whole text."""
        params = {"textDocument": {"uri": self.uri}, "position": self.position(self.cursor)}
        params |= {"range": self.range(0, len(self.text)), "options": {"tabSize": 4, "insertSpaces": True}}
        return await self.editor.ask(f"textDocument/{feature}", params | more)

    async def diagnostics(self):
        """Those that are published for the present version."""
        published = self.editor.client.published
        found = await until(lambda: [each for each in published[self.uri] if each.version == self.version])
        return list(found[-1].diagnostics)

    async def shows(self, *codes):
        await self.diagnostics()
        await self.editor.shows(self.uri, *codes)
