"""What the client can do, and how it writes places."""

import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ellkit_dap.arguments import Arguments
from ellkit_dap.transport.wire import Message
from ellkit_grammar.files import real_path
from ellkit_grammar.text import Location, Source


class Client:
    def __init__(self, initialize: Arguments) -> None:
        self.runs_in_terminal = initialize.get("supportsRunInTerminalRequest", bool, False)
        self.accepts_invalidation = initialize.get("supportsInvalidatedEvent", bool, False)
        self._first_line = int(initialize.get("linesStartAt1", bool, True))
        self._first_column = int(initialize.get("columnsStartAt1", bool, True))
        self._uses_uris = initialize.get("pathFormat", str) == "uri"
        # VS Code selects a frame's range, so the user's next key would replace the statement.
        self._selects_frames = initialize.get("clientID", str) == "vscode"
        self._spellings: dict[str, str] = {}

    def identify(self, spelling: str) -> str:
        """The real path of a file that the client named. It is told of the file in that spelling."""
        path = real_path(path_of(spelling))
        if os.path.isabs(path_of(spelling)) and spelling.startswith("file:") == self._uses_uris:
            self._spellings[path] = spelling
        return path

    def source(self, source: Source) -> Message:
        shown = os.path.abspath(source.shown)
        spelling = self._spellings.get(source.path) or (Path(shown).as_uri() if self._uses_uris else shown)
        return {"name": os.path.basename(path_of(spelling)), "path": spelling}

    def range(self, location: Location) -> Message:
        line, column = location.source.position(location.span.start, "utf-16")
        end_line, end_column = location.source.position(location.span.end, "utf-16")
        return {
            "line": line + self._first_line,
            "column": column + self._first_column,
            "endLine": end_line + self._first_line,
            "endColumn": end_column + self._first_column,
        }

    def start(self, location: Location) -> Message:
        whole = self.range(location)
        return {"line": whole["line"], "column": whole["column"]}

    def frame_range(self, location: Location) -> Message:
        return self.start(location) if self._selects_frames else self.range(location)

    def offset(self, source: Source, line: int, column: int | None) -> int:
        return source.offset(line - self._first_line, (column or 0) - self._first_column, "utf-16")

    def has_line(self, source: Source, line: int) -> bool:
        return 0 <= line - self._first_line < len(source.lines)

    def column(self, text: str, index: int) -> int:
        """The column of an index into one line of text."""
        return Source("", text).position(index, "utf-16")[1] + self._first_column

    def index(self, text: str, column: int) -> int:
        return Source("", text).offset(0, column - self._first_column, "utf-16")


def path_of(spelling: str) -> str:
    if not spelling.startswith("file:"):
        return spelling
    _, host, path, _, _ = urlsplit(spelling)
    path = unquote(path)
    if host not in ("", "localhost"):
        return f"//{host}{path}"
    return path[1:] if path[2:3] == ":" else path
