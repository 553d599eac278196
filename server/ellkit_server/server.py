"""The state that all features share, and the order in which the work between messages is done."""

import os
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

from lsprotocol import types as lsp

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.kit.steps import Result, Steps
from ellkit_grammar.kit.stretches import Stretches
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Edit, Source, Span
from ellkit_server.connection import Connection
from ellkit_server.diagnostics import Diagnostics
from ellkit_server.documents import Document, Documents
from ellkit_server.indexing import Indexer
from ellkit_server.symbol_index import SymbolIndex
from ellkit_server.transport.framing import Outbox
from ellkit_server.transport.protocol import RequestRefused

Handler = Callable[["Server", Any], Any]

_PIECE_LENGTH = 4000
_FINISHING_SECONDS = 1


class View(NamedTuple):
    """A document within the program that holds it, and the offset that a request is about."""

    program: Analysis
    file: FileAnalysis
    source: Source
    offset: int


def pieces(span: Span) -> Iterator[Span]:
    """The span in parts that take a few milliseconds each, for answers that must not hold up typing."""
    for start in range(span.start, span.end, _PIECE_LENGTH):
        yield Span(start, min(start + _PIECE_LENGTH, span.end))


class Server(Connection):
    def __init__(self, handlers: Mapping[str, Handler], outbox: Outbox, version: str) -> None:
        super().__init__(outbox, version)
        self.exited = False
        self.project = Workspace(roots=[])
        self.documents = Documents(self.project)
        self.symbols = SymbolIndex(self.project, self.documents)
        self.indexer = Indexer(self, self.project, self.documents, self.symbols)
        self.diagnostics = Diagnostics(self, self.project, self.documents, self.indexer)
        self.protocol.on_lost_text = self._lose_text
        self.protocol.fm.features.update({method: partial(run, self) for method, run in handlers.items()})

    def work(self) -> bool:
        """Take one step of the most urgent work, and tell whether there was any."""
        if not self.protocol.initialized or self.protocol.shut_down:
            return False
        return self._answer() or self.indexer.step()

    def finish(self) -> None:
        """Give what the client has asked for a moment to end, and cancel the rest."""
        deadline = time.monotonic() + _FINISHING_SECONDS
        while self.protocol.initialized and not self.protocol.shut_down and time.monotonic() < deadline:
            if not self._answer():
                break
        self.protocol.cancel_unfinished()

    def _answer(self) -> bool:
        self.documents.flush()
        if self.diagnostics.step():
            return True
        if not self.protocol.unfinished:
            return False
        self.indexer.step()  # A request may be waiting for it.
        self.protocol.advance()
        return True

    def view(self, uri: str, position: lsp.Position | None = None) -> View | None:
        """None for a document that is in none of the languages, cannot be read, or is out of step."""
        if not (program := self.documents.program(uri)):
            return None
        file = program.files[self.documents.path(uri)]
        offset = self.documents.offset(file.source, position) if position else 0
        return View(program, file, file.source, offset)

    def by_stretch(self, uri: str, make: Callable[..., Any]) -> Steps[list[tuple[int, Any]] | None]:
        """What `make(stretch, server)` gives for each stretch of a document, with its first line."""
        yield  # Editors ask after every edit, and diagnostics come first.
        if not (view := self.view(uri)):
            return None
        document = self.documents.get(uri)
        stretches = document.stretches if document else Stretches()
        setting = view.program.language, document and document.has_mark
        return (yield from stretches.each(view.file, make, self, setting=setting))

    def search(self, work: Callable[[], Steps[Result]], uri: str = "") -> Steps[Result]:
        """Do work that needs every importer, and all files in one state.

        It starts again if a file changes meanwhile, and fails if that is the document that was asked about.
        """
        document = self.documents.get(uri)
        changes_before = document.changes if document else None
        while True:
            yield from self.indexer.complete()
            _refuse_if_changed(document, changes_before)
            self.documents.flush()
            steps, changes = work(), self.project.file_changes
            while changes == self.project.file_changes:
                try:
                    next(steps)
                except StopIteration as end:
                    return cast(Result, end.value)
                yield

    def while_unchanged(self, steps: Steps[Result], uri: str) -> Steps[Result]:
        """Take the steps without waiting for the index, and fail if the document changes meanwhile."""
        document = self.documents.get(uri)
        changes_before = document.changes if document else None
        while True:
            try:
                next(steps)
            except StopIteration as end:
                return cast(Result, end.value)
            yield
            _refuse_if_changed(document, changes_before)

    def workspace_edit(self, edits: Mapping[Source, Sequence[Edit]]) -> lsp.WorkspaceEdit:
        """Raises RequestRefused if the editor's text of one of the files is not known."""
        documents = self.documents
        if lost := documents.out_of_step.intersection(source.path for source in edits):
            raise RequestRefused(_out_of_step(min(lost)))
        changes = {
            source.path: [documents.text_edit(source, edit) for edit in found]
            for source, found in edits.items()
        }
        if not self.client.document_changes:
            return lsp.WorkspaceEdit(changes={documents.uri(path): found for path, found in changes.items()})

        def identifier(path: str) -> lsp.OptionalVersionedTextDocumentIdentifier:
            document = documents.at(path)
            version = document.version if document else None
            return lsp.OptionalVersionedTextDocumentIdentifier(uri=documents.uri(path), version=version)

        return lsp.WorkspaceEdit(
            document_changes=[
                lsp.TextDocumentEdit(identifier(path), found) for path, found in changes.items()
            ]
        )

    def _lose_text(self, uri: str | None) -> None:
        """A change that names no document may have been to any."""
        for each in [uri] if uri else [document.uri for document in self.documents.all()]:
            if self.documents.lose_track(each):
                self.tell(_out_of_step(self.documents.path(each)))


def giving_way(handler: Handler) -> Handler:
    """For a request that editors repeat after each edit: an edit that follows it makes it fail at once."""

    def steps(server: Server, params: Any) -> Steps[Any]:
        if server.protocol.edits_follow:
            yield
        result = handler(server, params)
        return (yield from result) if isinstance(result, Generator) else result

    return lambda server, params: server.while_unchanged(steps(server, params), params.text_document.uri)


def _refuse_if_changed(document: Document | None, changes_before: int | None) -> None:
    if document and document.changes != changes_before:
        raise RequestRefused("the document has changed since the request", lsp.LSPErrorCodes.ContentModified)


def _out_of_step(path: str) -> str:
    return (
        f"ellkit could not read a change that the editor sent for {os.path.basename(path)}. "
        "Close the file and open it again; until then ellkit offers nothing for it."
    )
