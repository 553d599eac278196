"""The rules of docs/architecture.md that can be checked by reading the source."""

import ast
import subprocess
import sys

import pytest

from ellkit_grammar.language import languages
from tests.support.cases import ROOT

PACKAGES = {path.name: path for path in ROOT.glob("*/ellkit*") if (path / "py.typed").exists()}
MAY_IMPORT = {
    "ellkit_grammar": {"lark", "lxml"},
    "ellkit_runtime": {"ellkit_grammar"},
    "ellkit_server": {"ellkit_grammar", "pygls", "lsprotocol", "attrs", "cattrs"},
    "ellkit_dap": {"ellkit_grammar", "ellkit_runtime", "debugpy"},
    "ellkit": {"ellkit_grammar", "ellkit_runtime", "ellkit_server", "ellkit_dap", "debugpy"},
}
FOLDERS = {language.folder for language in languages().values()}


def modules(package):
    return [(path, ast.parse(path.read_text("utf-8"))) for path in sorted(PACKAGES[package].rglob("*.py"))]


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    used = {name[0] for _, tree in modules(package) for name in imports(tree)}
    assert used - sys.stdlib_module_names - {package} <= MAY_IMPORT[package]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_only_a_language_imports_its_own_folders(package):
    for path, tree in modules(package):
        used = {name[2] for name in imports(tree) if name[0] in PACKAGES and name[1:2] == ["languages"]}
        # `ellkit build` exists for LCL alone.
        own = {"lcl"} if path == PACKAGES["ellkit"] / "build.py" else set(path.relative_to(ROOT).parts)
        assert used <= own, path


@pytest.mark.parametrize("package", ["ellkit_server", "ellkit_dap"])
def test_the_protocols_never_name_a_language(package):
    names = {*languages(), *(e for language in languages().values() for e in language.extensions)}
    for path, tree in modules(package):
        assert names.isdisjoint(node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)), path


@pytest.mark.parametrize("package", ["ellkit_grammar", "ellkit_server"])
def test_analysis_has_no_means_to_run_anything(package):
    for path, tree in modules(package):
        assert {"subprocess", "socket"}.isdisjoint(name[0] for name in imports(tree)), path
        assert {"eval", "exec"}.isdisjoint(n.id for n in ast.walk(tree) if isinstance(n, ast.Name)), path


def test_running_a_program_imports_no_protocol(tmp_path):
    (tmp_path / "a.lcl").write_text("1 .")
    command = [sys.executable, "-X", "importtime", "-m", "ellkit", "run", tmp_path / "a.lcl"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "ellkit_runtime.machine" in imported
    assert not [name for name in ("pygls", "debugpy", "lxml", "ellkit_runtime.debugging") if name in imported]
