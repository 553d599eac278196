"""The rules of docs/architecture.md that can be checked by reading the source."""

import ast
import re
import subprocess
import sys
from collections import Counter
from functools import cache
from graphlib import TopologicalSorter

import pytest

from ellkit_grammar.kit.declaration import JOBS
from ellkit_grammar.language import languages
from scripts.clients import ELLKIT, DebugClient
from tests.support.cases import ROOT

MAY_IMPORT = {
    "ellkit_grammar": {"lark", "lxml"},
    "ellkit_runtime": {"ellkit_grammar"},
    "ellkit_server": {"ellkit_grammar", "pygls", "lsprotocol", "attrs", "cattrs"},
    "ellkit_dap": {"ellkit_grammar", "ellkit_runtime", "debugpy"},
    "ellkit": {"ellkit_grammar", "ellkit_runtime", "ellkit_server", "ellkit_dap", "debugpy"},
}
PATHS = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ROOT.glob("*/ellkit*")
    if (package / "py.typed").exists()
    for path in sorted(package.rglob("*.py"))
}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
each_folder = pytest.mark.parametrize("folder", [language.folder for language in languages().values()])


@cache
def tree(module):
    return ast.parse(PATHS[module].read_text("utf-8"))


@cache
def nodes(module):
    return list(ast.walk(tree(module)))


def within(module, *packages):
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


def modules(*packages):
    found = [module for module in PATHS if within(module, *packages)]
    assert found, packages
    return found


@cache
def imports(module):
    """All of them, also those inside functions and those for type checking."""
    found = set()
    for node in nodes(module):
        if isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            parts = (f"{node.module}.{alias.name}" for alias in node.names)
            found.update(part if part in PATHS else node.module for part in parts)
    return found


def imports_between(importers, *packages):
    return [(each, name) for each in importers for name in imports(each) if within(name, *packages)]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    used = {name.partition(".")[0] for module in modules(package) for name in imports(module)}
    assert used - sys.stdlib_module_names - {package} <= MAY_IMPORT[package]


def test_there_is_no_import_cycle():
    order = TopologicalSorter({module: imports(module) & PATHS.keys() for module in PATHS}).static_order()
    assert set(order) == set(PATHS)


def test_few_imports_are_deferred():
    deferred = {
        f"{module}:{node.lineno}"
        for module in PATHS
        for function in nodes(module)
        if isinstance(function, FUNCTIONS)
        for node in ast.walk(function)
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert len(deferred) <= 40, sorted(deferred)


@each_folder
def test_only_a_language_imports_its_own_folders(folder):
    own = f"ellkit_grammar.languages.{folder}", f"ellkit_runtime.languages.{folder}"
    importers = {module for module, _ in imports_between(PATHS, *own) if not within(module, *own)}
    # `ellkit build` exists for LCL alone.
    assert importers == ({"ellkit.build"} if folder == "lcl" else set())


@each_folder
def test_the_layers_of_a_language_rise(folder):
    def parts(*names):
        return [f"ellkit_grammar.languages.{folder}.{name}" for name in names]

    upwards = imports_between(modules(*parts("syntax", "binder")), *parts("model"))
    upwards += imports_between(modules(*parts("syntax", "binder", "model")), *parts("diagnostics", "ide"))
    upwards += imports_between(modules(*parts("diagnostics")), *parts("ide"))
    assert upwards + imports_between(PATHS, *parts("analysis")) == []


@each_folder
def test_the_same_job_has_the_same_name_in_every_language(folder):
    grammar = {"vocabulary", "codes", "syntax.lexer", "syntax.parser", "binder", "model", *JOBS}
    grammar -= {"imports", "diagnostics.neighbours"}
    expected = {f"ellkit_grammar.languages.{folder}.{name}" for name in grammar}
    expected |= {
        f"ellkit_runtime.languages.{folder}.{name}" for name in ("lowering", "builtins", "inspector")
    }
    assert expected - PATHS.keys() == set()


def branches(function):
    def count(node):
        if isinstance(node, ast.BoolOp):
            return len(node.values) - 1
        if isinstance(node, ast.comprehension):
            return 1 + len(node.ifs)
        return isinstance(node, ast.If | ast.IfExp | ast.For | ast.While | ast.ExceptHandler | ast.match_case)

    return sum(map(count, ast.walk(function)))


def test_no_function_has_more_than_20_branches():
    functions = [(module, node) for module in PATHS for node in nodes(module) if isinstance(node, FUNCTIONS)]
    assert [(module, function.name) for module, function in functions if branches(function) > 20] == []


@pytest.mark.parametrize("protocol", ["ellkit_server", "ellkit_dap"])
def test_a_public_class_has_a_name_of_its_own(protocol):
    """The two protocols never meet, so each may have its own `Client`."""
    together = modules("ellkit_grammar", "ellkit_runtime", "ellkit", protocol)
    names = Counter(node.name for each in together for node in tree(each).body if type(node) is ast.ClassDef)
    assert [name for name, count in names.items() if count > 1 and not name.startswith("_")] == []


def test_every_module_opens_with_its_idea():
    assert [module for module in PATHS if not ast.get_docstring(tree(module))] == []


def test_the_protocols_never_name_a_language():
    names = {*languages(), *(e for language in languages().values() for e in language.extensions)}
    for module in modules("ellkit_server", "ellkit_dap"):
        assert names.isdisjoint(node.value for node in nodes(module) if isinstance(node, ast.Constant)), (
            module
        )


def test_analysis_has_no_means_to_run_anything():
    analysing = modules("ellkit_grammar", "ellkit_server")
    assert imports_between(analysing, "subprocess", "socket") == []
    for module in analysing:
        assert {"eval", "exec"}.isdisjoint(n.id for n in nodes(module) if isinstance(n, ast.Name)), module


def test_a_language_reaches_files_only_through_the_loader():
    opening = {"open", "listdir", "scandir", "stat", "isfile", "isdir", "read_file"}
    for module in modules("ellkit_grammar.languages"):
        called = [node.func for node in nodes(module) if isinstance(node, ast.Call)]
        names = {getattr(f, "id", None) for f in called}
        names |= {f.attr for f in called if isinstance(f, ast.Attribute) and ast.unparse(f).startswith("os.")}
        assert opening.isdisjoint(names), module


def test_running_a_program_imports_nothing_for_editing_or_debugging(tmp_path, monkeypatch):
    monkeypatch.delenv("ELLKIT_VALIDATE")
    (tmp_path / "a.lcl").write_text("1 .")
    code = "import sys; from ellkit.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "run", tmp_path / "a.lcl"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "ellkit_runtime.machine" in imported
    unwanted = "pygls", "debugpy", "lxml", "ellkit_runtime.debugging", "ellkit_runtime.engine.validation"
    unwanted += "ellkit_grammar.languages.lcl.ide", "ellkit_grammar.languages.lcl.diagnostics"
    assert [name for name in imported if within(name, *unwanted)] == []


def test_a_launch_imports_nothing_that_only_some_sessions_use(tmp_path, monkeypatch):
    monkeypatch.delenv("ELLKIT_VALIDATE")
    (tmp_path / "a.lcl").write_text("1 .")
    with (
        open(tmp_path / "log", "w") as log,
        DebugClient([sys.executable, "-v", *ELLKIT[1:], "dap"], log) as client,
    ):
        client.request("initialize", adapterID="test")
        client.request("launch", program=str(tmp_path / "a.lcl"), stopOnEntry=True)
        client.request("configurationDone")
        client.rest()
        client.children(client.scopes()[0])
    imported = re.findall(r"^import '([\w.]+)'", (tmp_path / "log").read_text(), re.M)
    assert "ellkit_runtime.debugging.history" in imported
    unwanted = "argparse", "difflib", "hashlib", "importlib.metadata", "ellkit_runtime.debugging.queries"
    unwanted += "ellkit_dap.terminal.editor_terminal", "ellkit_dap.recorded_launch"
    assert [name for name in imported if within(name, *unwanted)] == []
