"""Holds pygls to the private parts that we override and call."""

import ast
import inspect
import json
import tomllib
from importlib.metadata import version

import pytest
from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage, LanguageServerProtocol

from ellkit_server.transport.pygls_hooks import HookedProtocol
from tests.support.cases import ROOT

OVERRIDDEN = {"_register_builtin_features", "_execute_handler", "_send_response"}
USED = {"_converter", "_handle_response", "_request_futures", "_serialize_message"}


class Sent:
    def __init__(self):
        self.frames = []

    def write(self, data):
        self.frames.append(data)

    def messages(self):
        return [json.loads(data.partition(b"\r\n\r\n")[2]) for data in self.frames]


def make(protocol_class=HookedProtocol):
    protocol = LanguageServer("test", "1", protocol_cls=protocol_class).protocol
    protocol.set_writer(Sent())
    return protocol


def two_steps(params):
    yield
    return [params]


def ask(protocol, handler):
    protocol.fm.features["test"] = handler
    protocol.handle_message(JsonRPCRequestMessage(1, "test", "2.0", "x"))


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def test_these_are_the_methods_that_we_override():
    ours = filter(is_private, vars(HookedProtocol))
    assert {name for name in ours if hasattr(LanguageServerProtocol, name)} == OVERRIDDEN


@pytest.mark.parametrize("name", sorted(OVERRIDDEN))
def test_an_override_has_the_signature_of_the_original(name):
    def parameters(owner):
        found = inspect.signature(getattr(owner, name)).parameters.values()
        return [(each.name, each.kind, each.default) for each in found]

    assert parameters(HookedProtocol) == parameters(LanguageServerProtocol)


def test_one_module_touches_the_private_parts():
    private = set(filter(is_private, dir(make(LanguageServerProtocol)))) - {"_workspace"}  # ours too
    touched = {}
    for path in (ROOT / "server").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        names = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        names |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        if names & private:
            touched[path.name] = names & private
    assert touched == {"pygls_hooks.py": OVERRIDDEN | USED}


def test_pygls_registers_its_own_features_only_through_our_hook():
    assert lsp.TEXT_DOCUMENT_DID_OPEN in make(LanguageServerProtocol).fm.builtin_features
    assert make().fm.builtin_features == {}


def test_pygls_runs_requests_and_notifications_through_our_hook():
    protocol = make()
    ask(protocol, two_steps)
    protocol.handle_message(JsonRPCNotification("test", "2.0", "y"))
    assert (len(protocol.unfinished), protocol.writer.messages()) == (2, [])
    protocol.advance()
    assert protocol.writer.messages() == [{"jsonrpc": "2.0", "id": 1, "result": ["x"]}]


def test_pygls_sends_results_and_errors_through_our_hook():
    protocol, sent = make(), []
    protocol.send_message = lambda **fields: sent.append(fields)
    ask(protocol, lambda params: 5)
    protocol.handle_message(JsonRPCRequestMessage(2, "unknown", "2.0", None))
    assert (sent[0], sent[1]["error"].code) == ({"id": 1, "result": 5}, lsp.ErrorCodes.MethodNotFound)


def test_pygls_cancels_an_unfinished_request():
    protocol = make()
    ask(protocol, two_steps)
    protocol.handle_message(JsonRPCNotification(lsp.CANCEL_REQUEST, "2.0", lsp.CancelParams(1)))
    protocol.advance()
    assert [each["error"]["code"] for each in protocol.writer.messages()] == [
        lsp.LSPErrorCodes.RequestCancelled
    ]


def test_pygls_converts_both_ways_and_ends_our_own_requests():
    protocol, params = make(), {"textDocument": {"uri": "a"}}
    ask(protocol, lambda _: protocol.structure_params(lsp.TEXT_DOCUMENT_DID_CLOSE, params))
    assert protocol.writer.messages()[0]["result"] == params
    answer = protocol.send_request(lsp.WORKSPACE_CODE_LENS_REFRESH, msg_id="ours")
    protocol.end_own_request("ours", None)
    assert answer.result(timeout=0) is None


def test_only_the_tested_minor_release_is_allowed():
    major, minor = map(int, version("pygls").split(".")[:2])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"pygls>={major}.{minor}.0,<{major}.{minor + 1}" in project["dependencies"]
