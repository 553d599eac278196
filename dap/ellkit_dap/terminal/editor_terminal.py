"""The adapter's end of the link to `relay`, which the client runs in its integrated terminal."""

import os
import secrets
import socket
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress

_CONNECT_SECONDS = 30
_SEND_SECONDS = 5


class EditorTerminal:
    """Both callbacks come from another thread. `on_ready` says whether the relay has connected."""

    def __init__(self, on_ready: Callable[[bool], None], on_input: Callable[[bytes], None]) -> None:
        self.on_input = on_input
        self._on_ready = on_ready
        self._secret = secrets.token_hex(16)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(_CONNECT_SECONDS)
        self._relay: socket.socket | None = None
        descriptor, self._ticket = tempfile.mkstemp(prefix="ellkit-")
        with open(descriptor, "w", encoding="ascii") as file:
            file.write(f"{self._listener.getsockname()[1]} {self._secret}")
        threading.Thread(target=self._serve, daemon=True).start()

    @property
    def command_line(self) -> list[str]:
        return [sys.executable, "-I", os.path.join(os.path.dirname(__file__), "relay.py"), self._ticket]

    def write(self, data: bytes) -> None:
        """A terminal that is closed or stuck is given up, so that it cannot hold the debugger."""
        try:
            if self._relay:
                self._relay.sendall(data)
        except OSError:
            self.close()

    def close(self) -> None:
        self._stop_listening()
        relay, self._relay = self._relay, None
        if relay:
            with suppress(OSError):
                relay.shutdown(socket.SHUT_RDWR)

    def _stop_listening(self) -> None:
        self._listener.close()
        with suppress(OSError):
            os.remove(self._ticket)

    def _serve(self) -> None:
        relay = self._relay = self._accept()
        self._stop_listening()
        self._on_ready(relay is not None)
        while relay:
            try:
                data = relay.recv(1 << 16)
            except TimeoutError:
                continue
            except OSError:
                data = b""
            self.on_input(data)
            if not data:
                return

    def _accept(self) -> socket.socket | None:
        while True:
            try:
                connection, _ = self._listener.accept()
            except OSError:
                return None
            connection.settimeout(_SEND_SECONDS)
            with suppress(OSError), connection.makefile("rb", buffering=0) as stream:
                if secrets.compare_digest(stream.read(len(self._secret)) or b"", self._secret.encode()):
                    return connection
            connection.close()
