"""DAP's framing. This is the only module that knows debugpy's `JsonIOStream`, which is internal to it."""

import json
import threading
from typing import Any, BinaryIO

from ellkit_dap.transport.postponing import postponed

# debugpy's log imports this for a report that is never made here, at a fifth of the adapter's start-up.
with postponed("importlib.metadata"):
    from debugpy.common import log as debugpy_log
    from debugpy.common.messaging import JsonIOStream, NoMoreMessages

Message = dict[str, Any]

MAX_MESSAGE_BYTES: int = JsonIOStream.MAX_BODY_SIZE
_MAX_HEADER_BYTES = 8192


class Closed(Exception):
    """The client is gone, or the stream can no longer be cut into messages."""


class Unreadable(Exception):
    """One message was not JSON. The next may be."""


class _Reader:
    """Ends at an unfinished line, on which `JsonIOStream` would spin, and takes headers in any case."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.read = stream.read

    def readline(self) -> bytes:
        line = self._stream.readline(_MAX_HEADER_BYTES)
        if not line.endswith(b"\n"):
            raise EOFError
        return line.rstrip(b"\r\n").title() + b"\r\n"


class Wire:
    """Any thread may send."""

    def __init__(self, reader: BinaryIO, writer: BinaryIO) -> None:
        debugpy_log.stderr.levels = set()
        self._stream = JsonIOStream(_Reader(reader), writer, "client")
        self._lock = threading.Lock()
        self._sent = 0

    def receive(self) -> object:
        try:
            return self._stream.read_json(json.JSONDecoder())
        except NoMoreMessages:
            raise Closed from None
        except OSError:
            raise Closed(
                f"a message has no Content-Length, or one above {MAX_MESSAGE_BYTES:,} bytes"
            ) from None
        except (ValueError, RecursionError):
            raise Unreadable from None

    def send(self, message: Message) -> None:
        with self._lock:
            self._sent += 1
            try:
                self._stream.write_json({"seq": self._sent, **message}, json.JSONEncoder())
            except OSError:
                raise Closed from None

    def event(self, name: str, body: Message | None = None) -> None:
        self.send({"type": "event", "event": name, **({} if body is None else {"body": body})})
