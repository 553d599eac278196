"""Keeps the text of the editor's open documents, and converts between its positions and our offsets."""

from functools import lru_cache

from lsprotocol import types as lsp

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.files import real_path
from ellkit_grammar.kit.stretches import Stretches
from ellkit_grammar.language import languages
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import ColumnUnit, Edit, Source, Span
from ellkit_server.transport.tolerance import NO_VERSION
from ellkit_server.uris import Spellings, key_of, path_of

_MARK = "\ufeff"


def _known(version: int) -> int | None:
    return None if version == NO_VERSION else version


class Document:
    """The text is kept as the client has it, in lines, so that an edit costs only the lines it touches."""

    def __init__(self, item: lsp.TextDocumentItem) -> None:
        self.uri = item.uri
        self.version = _known(item.version)
        self.changes = 0  # counted here, since a client need not number its versions
        self.language = languages().get(item.language_id)
        self.shown = path_of(item.uri) or item.uri
        self.path = key_of(item.uri)
        self.just_edited = False  # until completion is next asked for
        self.stretches = Stretches()
        self.tokens_sent: tuple[str, list[tuple[str, int]]] | None = None  # see features/colours.py
        self._lines = Source("", item.text).lines

    @property
    def has_mark(self) -> bool:
        """Some clients leave the byte-order mark in the text, and count it in the first line's columns."""
        return self._lines[0].startswith(_MARK)

    def apply(self, change: lsp.TextDocumentContentChangeEvent, unit: ColumnUnit) -> None:
        if not isinstance(change, lsp.TextDocumentContentChangePartial):
            self._lines = Source("", change.text).lines
            return
        start, end = sorted((end.line, end.character) for end in (change.range.start, change.range.end))
        # The lines on either side are taken along, because an edit can join a CR to an LF.
        first, stop = max(min(start[0], len(self._lines)) - 1, 0), end[0] + 2
        old = Source("", "".join(self._lines[first:stop]))
        before, after = (old.offset(line - first, column, unit) for line, column in (start, end))
        lines = Source("", old.text[:before] + change.text + old.text[after:]).lines
        self._lines[first:stop] = lines if stop >= len(self._lines) else lines[:-1]

    def snapshot(self) -> Source:
        lines = self._lines.copy()
        lines[0] = lines[0].removeprefix(_MARK)
        source = Source(self.path, "".join(lines), self.shown)
        # Unchanged lines stay the same objects, so the languages' caches need not hash them again.
        source.lines = lines
        return source


class Documents:
    def __init__(self, workspace: Workspace) -> None:
        self.unit: ColumnUnit = "utf-16"
        self.spellings = Spellings()
        self.out_of_step: set[str] = set()  # the paths whose text in the editor is not known
        self._workspace = workspace
        # Spelling asks the disk, and an answer may name one file thousands of times in a row.
        self._spelt_uri = lru_cache(maxsize=1)(self._spell_uri)
        self._open: dict[str, Document] = {}  # by the path as spelt, the last edited last
        self._by_path: dict[str, Document] = {}  # the one whose text counts, if a file is open twice
        self._edited: dict[Document, None] = {}

    def all(self) -> list[Document]:
        """The open documents, the last edited first."""
        return list(reversed(self._open.values()))

    def get(self, uri: str) -> Document | None:
        return self._open.get(path_of(uri) or uri)

    def at(self, path: str) -> Document | None:
        return self._by_path.get(path)

    def open(self, item: lsp.TextDocumentItem) -> Document:
        document = Document(item)
        self.spellings.learn(item.uri.rpartition("/")[0])
        self.out_of_step.discard(document.path)
        self._touch(document)
        return document

    def change(self, params: lsp.DidChangeTextDocumentParams) -> None:
        if document := self.get(params.text_document.uri):
            for change in params.content_changes:
                document.apply(change, self.unit)
                if not isinstance(change, lsp.TextDocumentContentChangePartial):
                    self.out_of_step.discard(document.path)
            document.version = _known(params.text_document.version)
            document.changes += 1
            document.just_edited = True
            self._touch(document)

    def lose_track(self, uri: str) -> bool:
        """Distrust a document's text until the editor sends all of it again. False if that was so already."""
        path = self.path(uri)
        was_in_step = path not in self.out_of_step
        self.out_of_step.add(path)
        if document := self.get(uri):
            document.changes += 1
            self._touch(document)
        return was_in_step

    def close(self, uri: str) -> None:
        self.out_of_step.discard(document.path if (document := self.get(uri)) else key_of(uri))
        if document := self._open.pop(path_of(uri) or uri, None):
            self.flush()
            del self._by_path[document.path]
            self._workspace.close(document.path)
            if twin := next((other for other in self.all() if other.path == document.path), None):
                self._touch(twin)

    def flush(self) -> None:
        """Pass edits on to the workspace. This waits until an answer is needed, as more may follow."""
        edited, self._edited = self._edited, {}
        for document in edited:
            self._workspace.edit(document.snapshot(), document.language)

    def path(self, uri: str) -> str:
        """The workspace's name for a document, open or not."""
        if document := self.get(uri):
            if self._by_path[document.path] is not document:
                self._touch(document)
            return document.path
        shown = path_of(uri)
        return real_path(shown) if shown else uri

    def program(self, uri: str) -> Analysis | None:
        """The first program that holds a document, open or not, if its text is known."""
        path = self.path(uri)
        self.flush()
        if path in self.out_of_step:
            return None
        if path not in self._workspace.files.unsaved:
            self._workspace.look_around(path)
        return next(self._workspace.each_program(path), None)

    def uri(self, path: str) -> str:
        if path in self._by_path:
            return self._by_path[path].uri
        return self._spelt_uri(path, self._workspace.revision, len(self._workspace.files.links))

    def offset(self, source: Source, position: lsp.Position) -> int:
        column = position.character - self._mark_width(source, position.line)
        return source.offset(position.line, column, self.unit)

    def span(self, source: Source, range: lsp.Range) -> Span:
        return Span(*sorted((self.offset(source, range.start), self.offset(source, range.end))))

    def line_and_column(self, source: Source, offset: int) -> tuple[int, int]:
        line, column = source.position(offset, self.unit)
        return line, column + self._mark_width(source, line)

    def position(self, source: Source, offset: int) -> lsp.Position:
        return lsp.Position(*self.line_and_column(source, offset))

    def range(self, source: Source, span: Span) -> lsp.Range:
        return lsp.Range(self.position(source, span.start), self.position(source, span.end))

    def json_range(self, source: Source, span: Span) -> dict[str, dict[str, int]]:
        """For the answers that follow every keystroke, where lsprotocol's classes cost too much time."""
        start, end = self.line_and_column(source, span.start), self.line_and_column(source, span.end)
        return {
            "start": {"line": start[0], "character": start[1]},
            "end": {"line": end[0], "character": end[1]},
        }

    def location(self, source: Source, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(source.path), self.range(source, span))

    def text_edit(self, source: Source, edit: Edit) -> lsp.TextEdit:
        return lsp.TextEdit(self.range(source, edit.span), edit.text)

    def _spell_uri(self, path: str, *state: int) -> str:
        """`state` is there so that a cached answer is dropped when the workspace changes."""
        return self.spellings.uri(self._workspace.spelling(path))

    def _touch(self, document: Document) -> None:
        self._open.pop(document.shown, None)
        self._open[document.shown] = self._by_path[document.path] = document
        self._edited.pop(document, None)
        self._edited[document] = None

    def _mark_width(self, source: Source, line: int) -> int:
        if line or source.path not in self._by_path or not self._by_path[source.path].has_mark:
            return 0
        return len(_MARK.encode()) if self.unit == "utf-8" else 1
