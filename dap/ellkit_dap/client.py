"""What the client can do, and how it writes places.

Its places are in the text that it shows. After a save with changes, that is no longer the running text.
"""

import os
import re

from ellkit_dap.arguments import Arguments
from ellkit_dap.saved_text import SavedText
from ellkit_dap.transport.wire import Message
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.files import is_same_file, real_path
from ellkit_grammar.text import Location, Source, Span
from ellkit_runtime.debugging.recorded_paths import number_in_recording, path_in_recording

#: A column beyond the end of any line.
LINE_END = 1 << 40
# nvim-dap names a source that it got by reference as it named its buffer.
_REFERENCE_BUFFER = re.compile(r"dap-src://[0-9]+/([0-9]{1,9})/")


class Client:
    def __init__(self, initialize: Arguments) -> None:
        self.runs_in_terminal = initialize.get("supportsRunInTerminalRequest", bool, False)
        self.accepts_invalidation = initialize.get("supportsInvalidatedEvent", bool, False)
        self.shows_progress = initialize.get("supportsProgressReporting", bool, False)
        self._first_line = int(initialize.get("linesStartAt1", bool, True))
        self._first_column = int(initialize.get("columnsStartAt1", bool, True))
        self._uses_uris = initialize.get("pathFormat", str) == "uri"
        # VS Code selects a frame's range, so the user's next key would replace the statement.
        self._selects_frames = initialize.get("clientID", str) == "vscode"
        is_nvim_dap = initialize.get("clientID", str) == "neovim"
        #: nvim-dap counts a completion's start from 0, whatever it has said of columns.
        self.completion_shift = self._first_column * is_nvim_dap
        #: It also puts output at the end of the line that the user has just entered.
        self.appends_to_prompt = is_nvim_dap
        self._spellings: dict[str, str] = {}
        self._saved: dict[Source, SavedText] = {}
        self._recorded = False

    def follow(self, analysis: Analysis, *, recorded: bool = False) -> None:
        """Translate places in these files from now on, as they are saved with changes.

        In a program that is `recorded`, the paths that sources are shown by are another machine's.
        """
        on_disk = (file.source for path, file in analysis.files.items() if not number_in_recording(path))
        self._saved, self._recorded = {source: SavedText(source) for source in on_disk}, recorded

    def changed_files(self) -> list[Source]:
        """Look at the disk for files of the program that have been saved with changes."""
        for text in self._saved.values():
            text.refresh()
        return [source for source, text in self._saved.items() if text.differs]

    def has_changed(self, location: Location) -> bool:
        """Whether the line on which a statement starts has been changed or deleted."""
        return not self._text(location.source).is_intact(location.span.start)

    def identify_source(self, source: Arguments) -> str:
        """As `identify`, for a DAP Source, which may be one that is served by reference."""
        buffer = _REFERENCE_BUFFER.match(source.get("path", str, ""))
        if reference := int(buffer[1]) if buffer else source.count("sourceReference"):
            return path_in_recording(reference)
        return self.identify(source.require("path", str))

    def identify(self, spelling: str) -> str:
        """The real path of a file that the client named. It is told of the file in that spelling."""
        path = real_path(path_of(spelling))
        if os.path.isabs(path_of(spelling)) and spelling.startswith("file:") == self._uses_uris:
            self._spellings[path] = spelling
        return path

    def find(self, analysis: Analysis, path: str) -> Source | None:
        """The program's file for a path from `identify`, which may be another hard link to it."""
        if path in analysis.files:
            return analysis.files[path].source
        known = next((each for each in analysis.files if is_same_file(each, path)), None)
        if known and path in self._spellings:
            self._spellings[known] = self._spellings[path]
        return analysis.files[known].source if known else None

    def source(self, source: Source) -> Message:
        if reference := number_in_recording(source.path):
            name = re.split(r"[/\\]", source.shown)[-1]
            return {"name": name, "sourceReference": reference, "origin": "from the recording"}
        shown = source.path if self._recorded else os.path.abspath(source.shown)
        spelling = self._spellings.get(source.path) or (_uri_of(shown) if self._uses_uris else shown)
        return {"name": os.path.basename(path_of(spelling)), "path": spelling}

    def range(self, location: Location) -> Message:
        text = self._text(location.source)
        line, column = start = text.position(location.span.start)
        end_line, end_column = max(start, text.position(location.span.end))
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

    def offset(self, source: Source, line: int, column: int | None) -> int | None:
        """None on a line that the running program does not have."""
        return self._text(source).offset(line - self._first_line, (column or 0) - self._first_column)

    def span(self, source: Source, first: tuple[int, int | None], last: tuple[int, int]) -> Span:
        """The running text between two lines and columns, less any new or changed lines at its ends."""
        count = len(self._text(source).saved.lines) + self._first_line
        lines = range(max(first[0], self._first_line), min(last[0] + 1, count))
        starts = (self.offset(source, line, first[1] if line == first[0] else None) for line in lines)
        ends = (
            self.offset(source, line, last[1] if line == last[0] else LINE_END) for line in reversed(lines)
        )
        start, end = (next((each for each in found if each is not None), -1) for found in (starts, ends))
        return Span(start, end)

    def shown_line(self, line: int) -> int:
        """A line of the client's as people count, from 1."""
        return line + 1 - self._first_line

    def from_shown_line(self, line: int) -> int:
        return line - 1 + self._first_line

    def has_line(self, source: Source, line: int) -> bool:
        return 0 <= line - self._first_line < len(self._text(source).saved.lines)

    def column(self, text: str, index: int) -> int:
        """The column of an index into one line of text."""
        return Source("", text).position(index, "utf-16")[1] + self._first_column

    def index(self, text: str, column: int) -> int:
        return Source("", text).offset(0, column - self._first_column, "utf-16")

    def _text(self, source: Source) -> SavedText:
        return self._saved.get(source) or SavedText(source)


def _uri_of(path: str) -> str:
    from pathlib import Path  # Slow to import, and most clients send no URIs.

    return Path(path).as_uri()


def path_of(spelling: str) -> str:
    if not spelling.startswith("file:"):
        return spelling
    from urllib.parse import unquote, urlsplit

    _, host, path, _, _ = urlsplit(spelling)
    path = unquote(path)
    if host not in ("", "localhost"):
        return f"//{host}{path}"
    return path[1:] if path[2:3] == ":" else path
