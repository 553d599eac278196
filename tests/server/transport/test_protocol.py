"""The wire: every request gets exactly one answer, whatever the client sends."""

import json
import os
import subprocess
import sys
import threading

import pytest

from ellkit_server.transport.framing import MAX_MESSAGE_BYTES
from scripts.clients import ELLKIT

URI = "untitled:a"
AT = {"textDocument": {"uri": URI}, "position": {"line": 0, "character": 6}}
FAULTY_SERVER = """
import sys
from ellkit_server.features import HANDLERS
from ellkit_server.main import serve

def hover(server, params):
    print("a stray line")
    raise KeyError("planted")

def late(server, params):
    yield
    raise KeyError("planted")

def endless(server, params):
    while True:
        yield

HANDLERS.update({"textDocument/hover": hover, "textDocument/didSave": hover})
HANDLERS.update({"textDocument/declaration": late, "workspace/symbol": endless})
HANDLERS["textDocument/codeLens"] = lambda server, params: {object()}
sys.exit(serve())
"""


def frame(message, header=b"Content-Length"):
    body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"%s: %d\r\n\r\n%s" % (header, len(body), body)


def request(number, method, params=None):
    return frame({"id": number, "method": method} | ({} if params is None else {"params": params}))


def notification(method, params=None):
    return frame({"method": method, "params": params})


def opening(text, uri=URI):
    item = {"uri": uri, "languageId": "rlc", "version": 0, "text": text}
    return notification("textDocument/didOpen", {"textDocument": item})


class Wire:
    def __init__(self, command=(*ELLKIT, "lsp", "--stdio")):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self.notices = []
        self._deadline = threading.Timer(120, self.process.kill)
        self._deadline.start()

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self._deadline.cancel()
        self.process.kill()
        self.process.__exit__(*failure)

    def send(self, *frames):
        self.process.stdin.write(b"".join(frames))
        self.process.stdin.flush()

    def read(self):
        headers = dict(
            line.split(b": ") for line in iter(lambda: self.process.stdout.readline().strip(), b"")
        )
        return json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))

    def answer(self, *frames):
        """The id of the next response, and its error code or else its result."""
        self.send(*frames)
        while "method" in (message := self.read()):
            self.notices.append(message)
        return message["id"], message["error"]["code"] if "error" in message else message["result"]

    def published(self, *frames):
        self.send(*frames)
        while (message := self.read()).get("method") != "textDocument/publishDiagnostics":
            self.notices.append(message)
        return message["params"]

    def initialize(self, **params):
        return self.answer(request(0, "initialize", {"capabilities": {}} | params))[1]


@pytest.fixture(scope="module")
def shared_wire():
    with Wire() as wire:
        wire.initialize()
        yield wire


@pytest.fixture
def wire(shared_wire):
    yield shared_wire
    assert shared_wire.answer(request("last", "nothing")) == ("last", -32601)
    assert [each for each in shared_wire.notices if each["method"].startswith("window/")] == []


@pytest.mark.parametrize(
    ("sent", "answer"),
    [
        (frame(b"{not json"), (None, -32700)),
        (frame(b""), (None, -32700)),
        (frame(b"[" * 100_000), (None, -32700)),
        (frame(b"[]"), (None, -32600)),
        (frame({"id": [1], "method": "shutdown"}), (None, -32600)),
        (frame({"id": 1}), (1, -32600)),
        (frame({"id": 1, "method": "shutdown", "jsonrpc": "1.0"}), (1, -32600)),
        (b"Content-Type: text\r\n\r\n", (None, -32600)),
        (request(1, "no/such"), (1, -32601)),
        (request(1, "$/unknown", {}), (1, -32601)),
        (request(1, "textDocument/didClose", AT), (1, -32600)),
        (request(1, "initialize", {}), (1, -32600)),
        (request("text", "textDocument/hover"), ("text", -32602)),
        (request(1, "textDocument/hover", {"textDocument": 3}), (1, -32602)),
        (request(1, "textDocument/hover", AT | {"position": {"line": -1, "character": 0}}), (1, -32602)),
        (
            request(1, "textDocument/hover", AT | {"textDocument": {"uri": "file:///no/such%00.rlc"}}),
            (1, None),
        ),
        (frame({"id": 1, "method": "no/such"}, b"content-length"), (1, -32601)),
        (request(1, "textDocument/hover", AT) + notification("$/cancelRequest", {"id": 1}), (1, -32800)),
    ],
    ids=range(18),
)
def test_a_bad_request_gets_the_right_error(wire, sent, answer):
    assert wire.answer(sent) == answer


def test_bad_notifications_and_stray_responses_pass_in_silence(wire):
    change = {"textDocument": {"uri": "untitled:never", "version": 1}, "contentChanges": [{"text": ""}]}
    wire.send(
        notification("textDocument/didChange", change),
        notification("textDocument/didClose", change),
        notification("textDocument/didOpen", {}),
        notification("no/such"),
        notification("$/cancelRequest", {"id": 99}),
        notification("shutdown"),
        frame({"id": 99, "result": None}),
        frame({"id": None, "error": {"code": 1}}),
    )
    assert wire.answer(request(1, "workspace/symbol", {"query": "none"})) == (1, [])


def test_a_message_past_the_limit_is_skipped(wire):
    assert wire.answer(request(7, "textDocument/hover", {"padding": " " * MAX_MESSAGE_BYTES})) == (7, -32600)


def test_a_lone_surrogate_is_survived(wire):
    assert (
        wire.published(opening("goto | \ud800;", "untitled:odd"))["diagnostics"][0]["range"]["end"][
            "character"
        ]
        == 8
    )


def test_a_windows_uri_is_one_document_however_it_is_spelt_and_keeps_its_spelling(wire):
    uri = "file:///C%3A/My%20Code/a.rlc"
    assert wire.published(opening("let | a | 1; print | a;", uri))["uri"] == uri
    at = AT | {"textDocument": {"uri": "file:///c:/My Code/a.rlc"}}
    assert wire.answer(request(1, "textDocument/definition", at))[1]["uri"] == uri


def test_a_burst_of_edits_is_analysed_for_its_last_version_alone(wire):
    uri = "untitled:burst"
    wire.published(opening("", uri))
    start = {"line": 0, "character": 0}
    changes = [{"range": {"start": start, "end": start}, "text": "goto | nowhere;"}]
    # Few enough to fit a pipe's one atomic write.
    burst = [
        notification(
            "textDocument/didChange", {"textDocument": {"uri": uri, "version": n}, "contentChanges": changes}
        )
        for n in range(1, 15)
    ]
    published = wire.published(*burst)
    assert (published["version"], len(published["diagnostics"])) == (14, 14)


def test_a_session_that_is_piped_in_at_once_gets_its_answers():
    with Wire() as wire:
        wire.send(request(0, "initialize", {}), opening("tag | a; goto | b;"))
        wire.send(request(1, "textDocument/documentSymbol", AT), request(2, "shutdown"), notification("exit"))
        wire.process.stdin.close()
        messages = [wire.read() for _ in range(4)]
        assert [each.get("id") for each in messages if "error" not in each] == [0, None, 1, 2]


def test_the_life_cycle():
    with Wire() as wire:
        assert wire.answer(opening("goto | early;"), request(1, "textDocument/hover", AT)) == (1, -32002)
        newer = {
            "general": {"positionEncodings": ["utf-7", "utf-8"]},
            "textDocument": {"hover": {"contentFormat": ["x"]}},
        }
        offered = wire.initialize(capabilities=newer, rootUri=5, trace="loud")
        assert offered["capabilities"]["positionEncoding"] == "utf-8"
        assert wire.answer(request(2, "shutdown", {})) == (2, None)
        assert wire.answer(request(3, "textDocument/hover", AT)) == (3, -32600)
        wire.send(notification("exit"))
        assert (wire.process.wait(), wire.notices) == (0, [])


@pytest.mark.parametrize(
    "ending", [notification("exit"), b"", b"Content-Len", b"Content-Length: 9\r\n\r\n{"], ids=range(4)
)
def test_the_process_ends_with_1_if_it_was_not_shut_down(ending):
    with Wire() as wire:
        wire.send(request(0, "initialize", {}), ending)
        if b"exit" not in ending:
            wire.process.stdin.close()
        assert wire.process.wait() == 1


def test_the_process_ends_with_the_editor_s():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as parent, Wire() as wire:
        wire.initialize(processId=parent.pid)
        parent.communicate(os.linesep.encode())
        assert wire.process.wait() == 1


def test_a_bug_costs_one_request_and_long_requests_make_way():
    with Wire([sys.executable, "-c", FAULTY_SERVER]) as wire:
        wire.initialize()
        wire.send(opening("let | a | 1;"), request(1, "workspace/symbol", {"query": ""}))
        assert wire.answer(request(2, "textDocument/hover", AT)) == (2, -32603)
        assert wire.answer(request(3, "textDocument/declaration", AT)) == (3, -32603)
        wire.send(notification("textDocument/didSave", AT))
        assert wire.answer(request(4, "textDocument/definition", AT))[1]["uri"] == URI
        logged = [each["params"] for each in wire.notices if each["method"] == "window/logMessage"]
        assert [(each["type"], "KeyError: 'planted'" in each["message"]) for each in logged] == [
            (1, True)
        ] * 3
        assert wire.answer(request(7, "textDocument/codeLens", AT)) == (7, -32603)
        assert wire.answer(notification("$/cancelRequest", {"id": 1})) == (1, -32800)
        assert wire.answer(request(5, "workspace/symbol", {"query": ""}), request(6, "shutdown")) == (
            5,
            -32800,
        )
        assert wire.answer() == (6, None)
