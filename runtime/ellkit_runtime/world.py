"""The one object through which a program meets the outside.

Text is str. A byte that is not valid UTF-8 travels as a lone surrogate (Python's `surrogateescape`), so
`chr(0xDC00 + byte)` writes a raw byte from 128 up. Helpers must do all their input, output, timing and
random choices here, since the debugger records the results in order to replay them.

Input that is read as text loses its byte-order mark and is turned into UTF-8; see `input_encoding`. A program
that reads bytes gets each one as it came.
"""

import os
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from io import FileIO
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ellkit_runtime.input_encoding import Transcoder, file_as_utf8, shows_encoding

if TYPE_CHECKING:
    from random import Random

Result = TypeVar("Result")
#: What a program asks of the outside: a kind, such as "line" or "command", and then the particulars.
Question = tuple[Any, ...]


def encode(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "replace")


def decode(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def decode_command_output(data: bytes) -> str:
    """The commands of Windows write in its OEM code page, and other programs there in UTF-8."""
    if sys.platform == "win32":
        return "".join(map(_decode_utf8_or_oem, data.splitlines(keepends=True)))
    return decode(data)


def _decode_utf8_or_oem(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeError:
        return line.decode("oem", "replace")


def without_line_end(text: str) -> str:
    """The text without a final LF, CR LF or CR."""
    return text.removesuffix("\n").removesuffix("\r")


class FileFailure(NamedTuple):
    opened: bool
    reason: str


class CommandResult(NamedTuple):
    status: int
    output: str

    @staticmethod
    def of(returncode: int, output: bytes) -> "CommandResult":
        """A command that a signal ended has the status that shells give it."""
        return CommandResult(
            returncode if returncode >= 0 else 128 - returncode, decode_command_output(output)
        )


NOT_STARTED = CommandResult(127, "")


class Terminal(ABC):
    """Where a program's streams lead, and how it waits."""

    @abstractmethod
    def write(self, text: str) -> None: ...

    @abstractmethod
    def read(self) -> bytes:
        """Wait for some input. Empty at its end."""

    @abstractmethod
    def sleep(self, seconds: float) -> None: ...

    @abstractmethod
    def shell(self, command: bytes, folder: str | None, capture: bool) -> CommandResult: ...

    def notice(self, message: str) -> None:  # noqa: B027 - only a debugger has a place for it
        """Tell the user something that is not the program's output."""

    def take_shown(self) -> Sequence[tuple[str, str]]:
        """What the latest command showed, if the terminal saw it: pieces of "stdout" and "stderr"."""
        return ()

    def show(self, stream: str, text: str, offset: int | None = None) -> None:
        """Show such a piece again; or, with its `offset` in all of it, some of the program's own output."""
        self.write(text)


class World:
    def __init__(
        self,
        terminal: Terminal,
        arguments: Sequence[str] = (),
        folder: str | None = None,
        seed: int | None = None,
    ) -> None:
        self.arguments = arguments
        self.write: Callable[[str], None] = terminal.write
        self._terminal = terminal
        self._folder = folder
        self._seed = seed
        self._started = time.monotonic()
        self._unread = bytearray()
        self._input_ended = False
        self._transcoder: Transcoder | None = None  # chosen when input is first read as text
        self._line_end = b""  # chosen when the first line is read
        self._noticed: set[str] = set()
        self._appending: tuple[str, FileIO] | None = None

    def notice(self, message: str) -> None:
        """Tell the debug console, the first time only. `ellkit run` shows nothing."""
        if message not in self._noticed:
            self._noticed.add(message)
            self._terminal.notice(message)

    def read_line(self) -> str | None:
        """The next line with its ending, if it has one. None at the end of input."""
        return decode(self._outside(("line",), self._take_line)) or None

    def read_byte(self) -> int | None:
        data = self._outside(("byte",), lambda: self._take(1) if self._has_input() else b"")
        return data[0] if data else None

    def read_rest(self) -> str:
        return decode(self._outside(("rest",), self._take_rest))

    def at_end_of_input(self) -> bool:
        """Looks ahead, so it may wait."""
        return not self._outside(("more",), self._has_input)

    def read_file(self, path: str, locate: Callable[[str], str] = str) -> str | None:
        """The file's text; None if it cannot be read.

        Paths start at the working folder. `locate` does what depends on the machine, such as expanding `~`.
        """
        return self._outside(("read", path), lambda: self._read_file(locate(path)))

    def write_file(
        self, path: str, text: str, append: bool, locate: Callable[[str], str] = str
    ) -> FileFailure | None:
        return self._outside(
            ("append" if append else "write", path, text),
            lambda: self._write_file(locate(path), text, append),
        )

    def full_path(self, path: str) -> str:
        return os.path.abspath(os.path.join(self._folder or "", path))

    def shell(self, command: str, capture: bool = False) -> CommandResult:
        """Run a command. Unless it is captured, its output appears in order with the program's."""
        self.close()
        # A shell reads its command as a C string.
        text = encode(command).partition(b"\0")[0]
        return self._outside(
            ("command", command, capture), lambda: self._terminal.shell(text, self._folder, capture)
        )

    def sleep(self, seconds: float) -> None:
        """Anything that is not above zero does not wait."""
        if seconds > 0:
            bounded = float(min(seconds, 1e6))
            self._outside(("sleep", bounded), lambda: self._terminal.sleep(bounded))

    def random_fraction(self) -> float:
        return self._outside(("fraction",), self._random.random)

    def random_integer(self, low: int, high: int) -> int:
        """From `low` up to, but not including, `high`."""
        return self._outside(("integer", low, high), lambda: self._random.randrange(low, high))

    def epoch_seconds(self) -> float:
        return self._outside(("time",), time.time)

    def local_time(self) -> tuple[int, ...]:
        """The year, month, day, hour, minute and second, in this machine's time zone."""
        return self._outside(("date",), lambda: time.localtime()[:6])

    def elapsed_seconds(self) -> float:
        return self._outside(("elapsed",), lambda: time.monotonic() - self._started)

    def close(self) -> None:
        if self._appending:
            self._appending[1].close()
            self._appending = None

    def _outside(self, question: Question, action: Callable[[], Result]) -> Result:
        """Every effect but output passes here. A result of type bytes is input that was consumed."""
        return action()

    @cached_property
    def _random(self) -> "Random":
        from random import Random  # Spares the start of a program that needs none.

        return Random(self._seed)

    def _read_more(self) -> bool:
        if not self._input_ended:
            data = self._terminal.read()
            self._input_ended = not data
            self._unread += self._transcoder.convert(data, last=not data) if self._transcoder else data
        return not self._input_ended

    def _begin_text(self) -> None:
        if self._transcoder:
            return
        while not shows_encoding(self._unread) and self._read_more():
            pass
        start = bytes(self._unread)
        transcoder = self._transcoder = Transcoder(start, whole=self._input_ended)
        self._unread[:] = transcoder.convert(start[len(transcoder.mark) :], last=self._input_ended)

    def _has_input(self) -> bool:
        return bool(self._unread) or self._read_more()

    def _take(self, count: int) -> bytes:
        data = bytes(self._unread[:count])
        del self._unread[:count]
        return data

    def _take_line(self) -> bytes:
        if not self._line_end:
            self._begin_text()
            # A CR alone ends lines only in input that has no LF at all. Elsewhere it is part of its line.
            self._line_end = b"\r" if not self._length_through(b"\n") and b"\r" in self._unread else b"\n"
        return self._take(self._length_through(self._line_end) or len(self._unread))

    def _length_through(self, byte: bytes) -> int:
        """Wait for the byte, and count the unread input up to and including it. 0 if the input ends first."""
        searched = 0
        while (found := self._unread.find(byte, searched)) < 0:
            searched = len(self._unread)
            if not self._read_more():
                return 0
        return found + 1

    def _take_rest(self) -> bytes:
        self._begin_text()
        while self._read_more():
            pass
        return self._take(len(self._unread))

    def _system_path(self, path: str) -> str:
        """File names are UTF-8 whatever the locale says."""
        return os.path.join(self._folder or "", os.fsdecode(encode(path)))

    def _read_file(self, path: str) -> str | None:
        try:
            with open(self._system_path(path), "rb") as file:
                return decode(file_as_utf8(file.read()))
        except (OSError, ValueError):
            return None

    def _write_file(self, path: str, text: str, append: bool) -> FileFailure | None:
        """The file stays open, unbuffered, so that appending in a loop is quick and nothing is lost."""
        if not (append and self._appending and self._appending[0] == path):
            self.close()
            try:
                self._appending = path, FileIO(self._system_path(path), "a" if append else "w")
            except (OSError, ValueError) as error:
                return FileFailure(False, getattr(error, "strerror", None) or "the name is not valid")
        data = memoryview(encode(text))
        try:
            while data:
                data = data[self._appending[1].write(data) :]
        except OSError as error:
            return FileFailure(True, error.strerror or "the system refused")
        return None
