"""Small LSP and DAP clients over a real subprocess, for the demo, the benchmarks and the adapter's tests."""

import json
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from types import TracebackType
from typing import IO, Any, Self

Message = dict[str, Any]

ELLKIT = [sys.executable, "-m", "ellkit"]
PATIENCE = 120.0


class Client:
    """Keeps the messages that it has received and that nobody has claimed yet in `unclaimed`."""

    def __init__(self, command: Sequence[str], stderr: IO[bytes] | int | None = None) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr)
        self.unclaimed: list[Message] = []
        self._numbers = count(1)
        self._arrivals: queue.Queue[Message | None] = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self.close()

    def close(self) -> int:
        """Hang up, and return the process's exit status."""
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.close()
        try:
            return self.process.wait(20)
        finally:
            self.process.kill()

    def write(self, data: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, *messages: Message) -> None:
        bodies = (json.dumps(message).encode() for message in messages)
        self.write(b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies))

    def claim(self, wanted: Callable[[Message], object]) -> Message:
        """The first message, received already or yet to come, that is wanted."""
        for index, message in enumerate(self.unclaimed):
            if wanted(message):
                return self.unclaimed.pop(index)
        deadline = time.monotonic() + PATIENCE
        while arrival := self._arrivals.get(timeout=max(deadline - time.monotonic(), 0)):
            self.notice(arrival)
            if wanted(arrival):
                return arrival
            self.unclaimed.append(arrival)
        raise EOFError(f"the process has gone; its last messages: {self.unclaimed[-5:]}")

    def notice(self, message: Message) -> None:
        """Sees every message, in order."""

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream:
            length = 0
            while line := stream.readline():
                if line.lower().startswith(b"content-length:"):
                    length = int(line.partition(b":")[2])
                elif line == b"\r\n":
                    self._arrivals.put(json.loads(stream.read(length)))
        self._arrivals.put(None)


class LanguageClient(Client):
    def initialize(self, folder: Path, capabilities: Message | None = None) -> None:
        folders = [{"uri": folder.as_uri(), "name": folder.name}]
        self.request(
            "initialize",
            processId=None,
            rootUri=folder.as_uri(),
            workspaceFolders=folders,
            capabilities=capabilities or {},
        )
        self.notify("initialized")

    def request(self, method: str, **params: Any) -> Any:
        number = next(self._numbers)
        self.send({"jsonrpc": "2.0", "id": number, "method": method, "params": params})
        response = self.claim(lambda message: message.get("id") == number and "method" not in message)
        if "error" in response:
            raise RuntimeError(response["error"])
        return response["result"]

    def notify(self, method: str, **params: Any) -> None:
        self.send({"jsonrpc": "2.0", "method": method, "params": params})

    def notice(self, message: Message) -> None:
        if "method" in message and "id" in message:
            self.send({"jsonrpc": "2.0", "id": message["id"], "result": None})

    def open(self, path: Path, text: str, language: str) -> None:
        document = {"uri": path.as_uri(), "languageId": language, "version": 0, "text": text}
        self.notify("textDocument/didOpen", textDocument=document)

    def ask(self, feature: str, path: Path, line: int, column: int) -> Any:
        position = {"line": line, "character": column}
        return self.request(f"textDocument/{feature}", textDocument={"uri": path.as_uri()}, position=position)

    def diagnostics(self, path: Path) -> Message:
        """The parameters of the next publication for the file."""

        def wanted(message: Message) -> bool:
            published = message.get("method") == "textDocument/publishDiagnostics"
            return published and message["params"]["uri"] == path.as_uri()

        params: Message = self.claim(wanted)["params"]
        return params


class DebugClient(Client):
    def __init__(self, command: Sequence[str], stderr: IO[bytes] | int | None = None) -> None:
        super().__init__(command, stderr)
        #: The text of the output events so far, by category.
        self.output: dict[str, str] = {"stdout": "", "stderr": "", "console": ""}
        self.thread = 1

    def notice(self, message: Message) -> None:
        if message.get("event") == "output":
            category = message["body"].get("category", "console")
            self.output[category] = self.output.get(category, "") + message["body"]["output"]

    def post(self, command: str, **arguments: Any) -> int:
        number = next(self._numbers)
        self.send({"seq": number, "type": "request", "command": command, "arguments": arguments})
        return number

    def response(self, number: int) -> Message:
        return self.claim(lambda message: message["type"] == "response" and message["request_seq"] == number)

    def request(self, command: str, **arguments: Any) -> Any:
        response = self.response(self.post(command, **arguments))
        if not response["success"]:
            raise RuntimeError(response["message"])
        return response.get("body")

    def event(self, *names: str) -> Message:
        return self.claim(lambda message: message.get("event") in names)

    def rest(self) -> Message:
        """The body of the next `stopped` or `exited` event."""
        body: Message = self.event("stopped", "exited")["body"]
        self.thread = body.get("threadId", self.thread)
        return body

    def move(self, command: str, **arguments: Any) -> Message:
        self.request(command, threadId=self.thread, **arguments)
        return self.rest()

    def frames(self, **arguments: Any) -> list[Message]:
        frames: list[Message] = self.request("stackTrace", threadId=self.thread, **arguments)["stackFrames"]
        return frames

    def children(self, parent: Message, **arguments: Any) -> list[Message]:
        body = self.request("variables", variablesReference=parent["variablesReference"], **arguments)
        children: list[Message] = body["variables"]
        return children

    def scopes(self, frame: int = 0) -> list[Message]:
        scopes: list[Message] = self.request("scopes", frameId=self.frames()[frame]["id"])["scopes"]
        return scopes
