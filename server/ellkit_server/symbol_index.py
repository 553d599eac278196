"""Keeps the names and places of every file's symbols, for the search across the workspace.

A file is analysed when it is first searched. Only its symbols are kept, since analyses take much memory.
"""

from typing import NamedTuple

from ellkit_grammar.facts import SymbolKind
from ellkit_grammar.files import Stamp, disk_stamp
from ellkit_grammar.project.workspace import Workspace
from ellkit_server.documents import Documents

_FILES_BETWEEN_RELEASES = 50


class Indexed(NamedTuple):
    name: str
    kind: SymbolKind
    start: tuple[int, int]
    end: tuple[int, int]


class SymbolIndex:
    def __init__(self, project: Workspace, documents: Documents) -> None:
        self._project = project
        self._documents = documents
        self._saved: dict[str, tuple[Stamp, list[Indexed]]] = {}

    def symbols(self, path: str) -> list[Indexed]:
        if self._documents.at(path):
            return self._read(path)
        stamp = disk_stamp(path)
        if path not in self._saved or self._saved[path][0] != stamp:
            self._saved[path] = stamp, self._read(path)
            if len(self._saved) % _FILES_BETWEEN_RELEASES == 0:
                self._project.release()
        return self._saved[path][1]

    def forget(self, path: str) -> None:
        self._saved.pop(path, None)

    def _read(self, path: str) -> list[Indexed]:
        self._documents.flush()
        place = self._documents.line_and_column
        return [
            Indexed(name, kind, place(source, span.start), place(source, span.end))
            for program in self._project.programs(path, limit=1)
            for name, kind, source, span, *_, predeclared in program.files[path].symbols()
            if kind not in ("file", "parameter") and not predeclared
        ]
