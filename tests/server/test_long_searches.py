"""A search through many programs lets other messages in, and still answers for one state of the files."""

import sys

import pytest

from tests.server.transport.test_protocol import Wire, notification, opening, request
from tests.support.cases import write_files

PROGRAM = "import | util;\ngoto | util.go;\n"
COUNT = 40
AT = {"position": {"line": 0, "character": 7}}
# The search stands still after the 20th program, until a hover is asked for.
HALTING_SERVER = """
import sys
from ellkit_grammar.project.workspace import Workspace
from ellkit_server.features import HANDLERS
from ellkit_server.main import serve
from ellkit_server.server import Server

halted = []
answer, program = Server._answer, Workspace._program

def analyse(workspace, main):
    if main.endswith("p020.rlc") and not halted:
        halted.append(True)
    return program(workspace, main)

def work(server):
    if halted == [True]:
        halted.append(True)
        server.protocol.send_json("halted", {})
    return halted != [True, True] and answer(server)

Server._answer, Workspace._program = work, analyse
HANDLERS["textDocument/hover"] = lambda server, params: halted.append(False)
sys.exit(serve())
"""


@pytest.fixture
def wire(tmp_path):
    folder = tmp_path.resolve()
    write_files(folder, {f"p{number:03}.rlc": PROGRAM for number in range(COUNT)} | {"util.rlc": "tag | go;"})
    with Wire([sys.executable, "-c", HALTING_SERVER]) as wire:
        wire.initialize(rootUri=folder.as_uri())
        wire.uri = lambda name: (folder / name).as_uri()
        wire.at = AT | {"textDocument": {"uri": wire.uri("util.rlc")}}
        wire.published(opening("tag | go;", wire.uri("util.rlc")))
        yield wire


def interrupted(wire, method, params, *frames):
    """The answer to a request in the middle of which the frames and a hover arrive."""
    wire.send(request(1, method, wire.at | params))
    while wire.read().get("method") != "halted":
        pass
    answers = [wire.answer(*frames, request(2, "textDocument/hover", wire.at)), wire.answer()]
    return dict(answers)[1]


def test_references_can_be_cancelled(wire):
    params = {"context": {"includeDeclaration": True}}
    cancel = notification("$/cancelRequest", {"id": 1})
    assert interrupted(wire, "textDocument/references", params, cancel) == -32800


def test_a_rename_fails_if_its_document_is_edited_meanwhile(wire):
    edit = {
        "textDocument": {"uri": wire.uri("util.rlc"), "version": 1},
        "contentChanges": [{"text": "tag | a;"}],
    }
    change = notification("textDocument/didChange", edit)
    assert interrupted(wire, "textDocument/rename", {"newName": "on"}, change) == -32801


@pytest.mark.parametrize("method", ["textDocument/rename", "workspace/willRenameFiles"])
def test_edits_fit_a_file_that_changed_meanwhile(wire, method):
    params = {"newName": "on", "files": [{"oldUri": wire.uri("util.rlc"), "newUri": wire.uri("tools.rlc")}]}
    changes = interrupted(wire, method, params, opening("\n\n" + PROGRAM, wire.uri("p001.rlc")))["changes"]
    lines = [changes[wire.uri(f"p{number:03}.rlc")][-1]["range"]["start"]["line"] for number in range(COUNT)]
    assert lines == [1, 3] + [1] * (COUNT - 2)
