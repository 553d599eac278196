import sys

import pytest

from ellkit import __version__
from scripts.clients import DebugClient, LanguageClient
from tests.support.command import ellkit

BROKEN = """
import sys
from ellkit.main import main
from ellkit_grammar.kit.declaration import DeclaredLanguage
DeclaredLanguage.analyse = lambda *arguments: 1 / 0
main(sys.argv[1:])
"""


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", "")
    (tmp_path / "a.lcl").write_text("1 .")


def test_versions_without_the_home_folder(tmp_path):
    status, report, _ = ellkit("bug-report")
    assert status == 0
    assert f"ellkit:     {__version__}," in report
    assert "pygls:      3." in report
    assert report.endswith("Internal errors, from ~/cache/ellkit/errors.log:\nnone\n")


def test_an_internal_error_of_the_server_is_quoted(tmp_path):
    with LanguageClient([sys.executable, "-c", BROKEN, "lsp"]) as server:
        server.initialize(tmp_path)
        server.open(tmp_path / "a.lcl", "1 .", "lcl")
        with pytest.raises(RuntimeError):
            server.ask("hover", tmp_path / "a.lcl", 0, 0)
    assert "ZeroDivisionError" in ellkit("bug-report").stdout


def test_an_internal_error_of_the_adapter_starts_a_full_log_again(tmp_path):
    log = tmp_path / "cache/ellkit/errors.log"
    log.parent.mkdir(parents=True)
    log.write_text("old\n" * 100_000)
    with DebugClient([sys.executable, "-c", BROKEN, "dap"]) as adapter:
        adapter.request("initialize", adapterID="ellkit")
        launch = adapter.post("launch", program=str(tmp_path / "a.lcl"))
        adapter.post("configurationDone")
        assert not adapter.response(launch)["success"]
    report = ellkit("bug-report").stdout
    assert "ZeroDivisionError" in report
    assert "old\n" not in report
