"""Relates a file as it was launched to the file as it has been saved since.

The program goes on running the old text while the editor shows the new. Lines that are the same in both,
apart from their indentation, are matched up, so that places can be translated either way.
"""

from ellkit_grammar.decoding import SourceError, read_file
from ellkit_grammar.files import Stamp, disk_stamp
from ellkit_grammar.text import Source


class SavedText:
    """Lines count from 0, and columns in UTF-16 units from 0."""

    def __init__(self, running: Source) -> None:
        self._running = self.saved = running
        self._stamp: Stamp = None
        self._saved_lines: dict[int, int] = {}
        self._running_lines: dict[int, int] = {}

    @property
    def differs(self) -> bool:
        return self.saved is not self._running

    def refresh(self) -> None:
        """Look at the disk. A file that cannot be read is taken to be as it last was."""
        path = self._running.path
        stamp, self._stamp = self._stamp, disk_stamp(path)
        if stamp == self._stamp:
            return
        try:
            text = read_file(path).text
        except SourceError:
            return
        if text == self._running.text:
            self.saved = self._running
        elif text != self.saved.text:
            self.saved = Source(path, text)
            self._saved_lines = _matching_lines(self._running, self.saved)
            self._running_lines = {saved: running for running, saved in self._saved_lines.items()}

    def is_intact(self, offset: int) -> bool:
        """Whether the saved text still has the running line that holds the offset."""
        return not self.differs or self._running.line_of(offset) in self._saved_lines

    def position(self, offset: int) -> tuple[int, int]:
        """Where an offset of the running text is now. For a line that has changed, that is a guess."""
        line, column = self._running.position(offset, "utf-16")
        if not self.differs:
            return line, column
        if (saved := self._saved_lines.get(line)) is not None:
            return saved, max(column + _indent(self.saved, saved) - _indent(self._running, line), 0)
        above = max((each for each in self._saved_lines if each < line), default=-1)
        start = self._saved_lines.get(above, -1)
        guess = start + line - above
        # A rewritten line stays within the lines that replaced it; a deleted one gives way to the next.
        if below := [each for each in self._running_lines if each > start]:
            guess = max(min(guess, min(below) - 1), start + 1)
        return guess, _indent(self.saved, min(guess, len(self.saved.lines) - 1))

    def offset(self, line: int, column: int) -> int | None:
        """The offset in the running text for a place in the saved one; None on a new or changed line."""
        if not self.differs:
            return self._running.offset(line, column, "utf-16")
        if (running := self._running_lines.get(line)) is None:
            return None
        shift = _indent(self._running, running) - _indent(self.saved, line) if column > 0 else 0
        return self._running.offset(running, column + shift, "utf-16")


def _indent(source: Source, line: int) -> int:
    text = source.line_text(line)
    return len(text) - len(text.lstrip())


def _matching_lines(before: Source, after: Source) -> dict[int, int]:
    from ellkit_runtime.debugging.correspondence import matching_items

    return matching_items(*([line.strip() for line in source.lines] for source in (before, after)))
