"""Frames messages, and sees to it that the process does not outlive its editor.

A thread reads the input so that the loop can tell, on any platform, whether more of it is waiting.
"""

import logging
import os
import re
import sys
import threading
import time
from queue import Empty, SimpleQueue
from typing import NamedTuple

if sys.platform == "win32":
    import _winapi

MAX_MESSAGE_BYTES = 64 * 1024 * 1024

_MAX_HEADER_BYTES = 8192
_CHUNK_BYTES = 1 << 18
_GRACE_SECONDS = 10
_HEADER_END = re.compile(rb"\r?\n\r?\n")
_LENGTH = re.compile(rb"content-length[ \t]*:[ \t]*(\d{1,18})[ \t]*\r?$", re.IGNORECASE | re.MULTILINE)

log = logging.getLogger(__name__)


class Unreadable(NamedTuple):
    """A message that was skipped. `start` is the beginning of its body."""

    reason: str
    start: bytes = b""


class EndOfInput(Exception):
    pass


class Inbox:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._buffer = bytearray()
        self._complete: list[bytes | Unreadable] = []
        self._batches: SimpleQueue[list[bytes | Unreadable] | None] = SimpleQueue()
        self._ended = False
        threading.Thread(target=self._read_all, name="inbox", daemon=True).start()

    def take(self, timeout: float) -> list[bytes | Unreadable]:
        """All the messages that have arrived, waiting up to `timeout` for the first. Raises EndOfInput."""
        messages: list[bytes | Unreadable] = []
        try:
            while not self._ended:
                batch = self._batches.get(block=timeout > 0 and not messages, timeout=timeout)
                self._ended = batch is None
                messages += batch or ()
        except Empty:
            return messages
        if not messages:
            raise EndOfInput
        return messages

    def _read_all(self) -> None:
        try:
            while True:
                self._complete.append(self._read_message())
        except (EndOfInput, OSError):
            self._batches.put(None)
        time.sleep(_GRACE_SECONDS)
        os._exit(1)  # The loop is stuck, and nobody is left to notice.

    def _read_message(self) -> bytes | Unreadable:
        while not (end := _HEADER_END.search(self._buffer)):
            del self._buffer[:-_MAX_HEADER_BYTES]
            self._fill()
        length = _LENGTH.search(self._cut(end.end()))
        if length is None:
            return Unreadable("the message has no Content-Length header")
        size = int(length[1])
        if size <= MAX_MESSAGE_BYTES:
            return self._cut(size)
        start = self._cut(_MAX_HEADER_BYTES)
        for done in range(len(start), size, _CHUNK_BYTES):
            self._cut(min(_CHUNK_BYTES, size - done))
        return Unreadable(f"the message is larger than {MAX_MESSAGE_BYTES >> 20} MB", start)

    def _cut(self, size: int) -> bytes:
        while len(self._buffer) < size:
            self._fill()
        piece = bytes(self._buffer[:size])
        del self._buffer[:size]
        return piece

    def _fill(self) -> None:
        """Messages that came together are handed over together, just before waiting for more."""
        if self._complete:
            self._batches.put(self._complete.copy())
            self._complete.clear()
        if not (chunk := os.read(self._descriptor, _CHUNK_BYTES)):
            raise EndOfInput
        self._buffer += chunk


class Outbox:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self.closed = False

    def write(self, data: bytes) -> None:
        rest = memoryview(data)
        try:
            while rest and not self.closed:
                rest = rest[os.write(self._descriptor, rest) :]
        except OSError:
            self.close()

    def close(self) -> None:
        self.closed = True


def exit_with(process_id: int) -> None:
    """End this process when that one ends. One that cannot be seen, as from a container, is not watched."""

    def watch() -> None:
        while _is_running(process_id):
            time.sleep(1)
        log.warning("the editor's process has ended")
        os._exit(1)

    if _is_running(process_id):
        threading.Thread(target=watch, name="editor watch", daemon=True).start()


def _is_running(process_id: int) -> bool:
    try:
        if sys.platform == "win32":
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process_id)
            running = _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
            _winapi.CloseHandle(handle)
            return running
        os.kill(process_id, 0)
    except PermissionError:
        return True
    except (OSError, OverflowError):
        return False
    return True
