import os
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest

from scripts.clients import PATIENCE, LanguageClient
from tests.windows.wine import ELLKIT, save, started, vscode_uri, windows_path

CAPABILITIES = {
    "textDocument": {
        "publishDiagnostics": {"codeDescriptionSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
    }
}


class Editor(LanguageClient):
    def __init__(self, root, process=None):
        super().__init__([*ELLKIT, "lsp"], subprocess.DEVNULL)
        self.request("initialize", processId=process, rootUri=root, capabilities=CAPABILITIES)
        self.notify("initialized")

    def show(self, uri, path):
        """Open a file, and return its diagnostics."""
        document = {"uri": uri, "languageId": "", "version": 0, "text": path.read_bytes().decode()}
        self.notify("textDocument/didOpen", textDocument=document)
        published = "textDocument/publishDiagnostics"
        message = self.claim(lambda each: each.get("method") == published and each["params"]["uri"] == uri)
        return message["params"]["diagnostics"]

    def at(self, feature, uri, line, character, **more):
        position = {"line": line, "character": character}
        return self.request(f"textDocument/{feature}", textDocument={"uri": uri}, position=position, **more)


@pytest.fixture(scope="module")
def editor(drives):
    """Its folder is a whole drive."""
    (drives["q"] / "unopened.ldpl").write_text("DATA:\nat_the_root IS TEXT\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", "/home/.cache")  # It has no drive, so it must be passed over.
        client = Editor("file:///q%3A")
    with client:
        yield client
        client.request("shutdown")
        client.notify("exit")
        assert client.close() == 0


def test_a_file_is_one_file_in_any_case_and_keeps_the_editors_spelling(editor, here):
    main_text = 'INCLUDE "LIB\\\\PART.ldpl"\nPROCEDURE:\nSTORE "é" IN shared\nDISPLAY shared\n'
    save(here, {"main.ldpl": main_text, "lib/Part.ldpl": "DATA:\nshared IS TEXT\n"})
    main, part = vscode_uri(here / "main.ldpl"), vscode_uri(here / "lib/Part.ldpl")
    assert editor.show(main, here / "main.ldpl") == []
    assert editor.at("definition", main, 3, 9)["uri"] == part
    editor.show(part, here / "lib/Part.ldpl")
    changes = editor.at("rename", part, 1, 0, newName="common")["changes"]
    assert {uri: len(edits) for uri, edits in changes.items()} == {main: 2, part: 1}


def test_the_root_of_a_drive_is_a_workspace(editor):
    [symbol] = editor.request("workspace/symbol", query="at_the_root")
    assert symbol["location"]["uri"] == "file:///q%3A/unopened.ldpl"


def test_neovims_spelling_crlf_and_the_link_to_an_explanation(editor, elsewhere):
    save(elsewhere, {"a.ldpl": "PROCEDURE:\nDISPLAY   nothing\n"})
    uri = "file:///" + windows_path(elsewhere / "a.ldpl").replace("\\", "/")
    [problem] = editor.show(uri, elsewhere / "a.ldpl")
    assert problem["range"] == {"start": {"line": 1, "character": 10}, "end": {"line": 1, "character": 17}}
    link = unquote(problem["codeDescription"]["href"])
    assert link.startswith("file:///C:/") and "/AppData/Local/ellkit/" in link
    page = Path(os.environ["WINEPREFIX"], "drive_c", link.removeprefix("file:///C:/"))
    assert problem["code"] in page.read_text("utf-8")


def test_a_file_that_moves_to_another_drive_is_included_by_its_full_path(editor, here, elsewhere):
    save(here, {"main.ldpl": 'INCLUDE "lib.ldpl"\nPROCEDURE:\nDISPLAY 1\n', "lib.ldpl": "PROCEDURE:\n"})
    editor.show(main := vscode_uri(here / "main.ldpl"), here / "main.ldpl")
    move = {"oldUri": vscode_uri(here / "lib.ldpl"), "newUri": vscode_uri(elsewhere / "lib.ldpl")}
    [edit] = editor.request("workspace/willRenameFiles", files=[move])["changes"][main]
    assert edit["newText"].strip('"').lower() == f"q:/{elsewhere.name}/lib.ldpl".lower()


def test_the_server_ends_with_its_editor(here):
    waiting = "import os, sys; print(os.getpid(), flush=True); sys.stdin.read()"
    with (
        started(waiting) as parent,
        Editor(vscode_uri(here), int(parent.stdout.readline())) as client,
    ):
        assert client.request("workspace/symbol", query="absent") == []
        parent.stdin.close()
        assert client.process.wait(PATIENCE) == 1
