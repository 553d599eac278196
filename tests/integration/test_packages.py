"""ellkit as others get it: from the built packages, from a git URL, and through pre-commit."""

import json
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest

from ellkit import __version__
from scripts.clients import DebugClient, LanguageClient
from tests.support.cases import ROOT, write_files

DIST = ROOT / "dist"
GIT = ["git", "-c", "user.name=ellkit", "-c", "user.email=ellkit@example.invalid"]


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the sdist's files, so that work not yet committed is tested too."""
    with tarfile.open(DIST / f"ellkit-{__version__}.tar.gz") as archive:
        archive.extractall(folder := tmp_path_factory.mktemp("source"), filter="data")
    [folder] = folder.iterdir()
    for command in (["init"], ["add", "."], ["commit", "--message", "ellkit"]):
        run(*GIT, *command, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_does_the_main_job(origin, repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(sys.executable, "-m", "venv", "venv", check=True)
    package = next(DIST.glob("*.whl")) if origin == "wheel" else f"git+{repository.as_uri()}"
    installed = run("venv/bin/pip", "install", "--no-compile", package)
    assert installed.returncode == 0, installed.stderr
    ellkit = str(tmp_path / "venv/bin/ellkit")
    main = shutil.copytree(ROOT / "examples/rlc/primes", tmp_path / "primes") / "main.rlc"

    assert run(ellkit, "run", main).stdout == main.with_suffix(".out").read_text()
    assert "unknown-name" in run(ellkit, "explain", "unknown-name").stdout
    text = main.read_text()
    line = next(number for number, each in enumerate(text.splitlines()) if "report.entry" in each)
    with LanguageClient([ellkit, "lsp"]) as server:
        server.initialize(main.parent)
        server.open(main, text + "print | totl;\n", "rlc")
        assert "unknown-name" in [each["code"] for each in server.diagnostics(main)["diagnostics"]]
        column = text.splitlines()[line].index("entry")
        assert "report.rlc" in json.dumps(server.ask("definition", main, line, column))
        assert "entry" in [item["label"] for item in server.ask("completion", main, line, column)["items"]]
    with DebugClient([ellkit, "dap"]) as adapter:
        adapter.request("initialize", adapterID="ellkit")
        adapter.post("launch", program=str(main), stopAtEnd=True)
        adapter.event("initialized")
        adapter.request("configurationDone")
        assert adapter.rest()["reason"] == "end"
        adapter.move("stepBack", granularity="statement")
        timeline = adapter.request("ellkit/timeline")
        assert timeline["now"] == timeline["latest"] - 1


def test_the_extension_carries_the_same_version():
    with zipfile.ZipFile(DIST / "ellkit.vsix") as archive:
        assert json.loads(archive.read("extension/package.json"))["version"] == __version__
        assert f"extension/wheel/ellkit-{__version__}-py3-none-any.whl" in archive.namelist()


def test_the_hooks_in_pre_commit(repository, tmp_path, monkeypatch):
    def hooks():
        run(*GIT, "add", ".", check=True)
        done = run(sys.executable, "-m", "pre_commit", "run")
        return re.findall(r"^ellkit (\w+)\.+(\w+)", done.stdout, flags=re.M) or done.stdout + done.stderr

    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    commit = run("git", "rev-parse", "HEAD", cwd=repository).stdout.strip()
    settings = re.search(r"^```yaml\n(.*?)^```$", page, flags=re.M | re.S)[1]
    settings = settings.replace("REPOSITORY", str(repository)).replace("COMMIT", f"'{commit}'")
    project = tmp_path / "project"
    write_files(project, {".pre-commit-config.yaml": settings, "A.LCL": "1   2 + .\n", "notes.txt": "1   2"})
    monkeypatch.chdir(project)
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    run(*GIT, "init", check=True)

    assert hooks() == [("check", "Passed"), ("fmt", "Failed")]
    assert (project / "A.LCL").read_text() == "1 2 + .\n"
    assert hooks() == [("check", "Passed"), ("fmt", "Passed")]
    write_files(project, {"A.LCL": "1 nonsense .\n"})
    assert hooks()[0] == ("check", "Failed")
