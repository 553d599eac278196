"""Follows docs/adding-a-language.md in a copy of the checkout, and uses the language that it adds."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from scripts.clients import ELLKIT, DebugClient, LanguageClient
from tests.support.cases import ROOT, write_files

PAGE = (ROOT / "docs/adding-a-language.md").read_text(encoding="utf-8")
FILES = dict(re.findall(r"^```python (\S+)\n(.*?)^```$", PAGE, flags=re.M | re.S))
PROGRAM = re.search(r"^```text\n(.*?)^```$", PAGE, flags=re.M | re.S)[1]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkout")
    for part in ("grammar", "runtime"):
        shutil.copytree(ROOT / part, folder / part)
    assert not [name for name in FILES if (folder / name).exists()]
    write_files(folder, FILES)
    return folder


@pytest.fixture
def program(checkout, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(str(checkout / part) for part in ("grammar", "runtime")))
    write_files(tmp_path, {"fruit.tally": PROGRAM})
    return tmp_path / "fruit.tally"


def test_run(program):
    done = subprocess.run([*ELLKIT, "run", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "7\n", "")


def test_diagnostics_and_completion(program):
    with LanguageClient([*ELLKIT, "lsp"]) as server:
        server.initialize(program.parent)
        server.open(program, PROGRAM + "show aples\nsh", "tally")
        found = server.diagnostics(program)["diagnostics"]
        assert [(each["range"]["start"]["line"], each["code"]) for each in found] == [
            (3, "unknown-name"),
            (4, "syntax"),
        ]
        assert "did you mean `apples`?" in found[0]["message"]
        assert [item["label"] for item in server.ask("completion", program, 3, 7)["items"]] == ["apples"]
        assert [item["label"] for item in server.ask("completion", program, 4, 2)["items"]] == ["show"]
        assert server.ask("hover", program, 0, 5) is None


def test_step_back(program):
    def state():
        [counter] = adapter.children(adapter.scopes()[0])
        return adapter.frames()[0]["line"], counter["value"]

    with DebugClient([*ELLKIT, "dap"]) as adapter:
        adapter.request("initialize", adapterID="ellkit")
        adapter.post("launch", program=str(program))
        adapter.event("initialized")
        adapter.request("setBreakpoints", source={"path": str(program)}, breakpoints=[{"line": 3}])
        adapter.request("configurationDone")
        adapter.rest()
        assert state() == (3, "7")
        adapter.move("stepBack")
        assert state() == (2, "3")


def test_the_editors_learn_of_it(program, checkout):
    for part in ("docs", "editors"):
        shutil.copytree(ROOT / part, checkout / part, ignore=shutil.ignore_patterns("node_modules", "*.png"))
    subprocess.run([sys.executable, "-m", "scripts.generate", "--root", checkout], cwd=ROOT, check=True)
    manifest = json.loads((checkout / "editors/vscode/package.json").read_text("utf-8"))["contributes"]
    assert [each["id"] for each in manifest["languages"] if ".tally" in each.get("extensions", ())] == [
        "tally"
    ]
    assert "add|show" in (checkout / "editors/vscode/syntaxes/tally.tmLanguage.json").read_text("utf-8")
    show = "lua io.write(vim.bo.filetype, ' ', vim.fn.synIDattr(vim.fn.synID(1, 1, 1), 'name'))"
    neovim = [os.path.join(os.path.dirname(sys.executable), "nvim"), "--clean", "--headless", "-n"]
    neovim += ["--cmd", f"set rtp^={checkout}/editors/nvim", program, "-c", show, "-c", "quit"]
    done = subprocess.run(neovim, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert (done.stdout, done.stderr) == ("tally tallyStatement", "")
