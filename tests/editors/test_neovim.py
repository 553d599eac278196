"""Runs each script in nvim/ in a real headless Neovim, with the plugin installed as a plain package.

A journey plays a person at a second Neovim. Some need other plugins, which are in no package registry: they
run when NVIM_PLUGINS names a folder that holds nvim-dap, nvim-lspconfig and lazy.nvim.
"""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.support.cases import ROOT

SCRIPTS = Path(__file__).parent / "nvim"
BIN = sysconfig.get_path("scripts")
LANGUAGES = ("rlc", "ldpl", "lcl", "l-xml", "l")


def isolated(home):
    folders = {f"XDG_{kind.upper()}_HOME": str(home / kind) for kind in ("config", "data", "state", "cache")}
    return os.environ | folders | {"PATH": BIN + os.pathsep + os.environ["PATH"], "SCRIPTS": str(SCRIPTS)}


def check(command, **options):
    result = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300, **options
    )
    assert result.returncode == 0, result.stderr
    assert "all checks passed" in result.stdout, result.stderr


def run_script(home, script, **variables):
    shutil.copytree(ROOT / "editors/nvim", home / "data/nvim/site/pack/ellkit/start/ellkit")
    (home / "config/nvim").mkdir(parents=True)
    (home / "config/nvim/init.lua").write_text("vim.lsp.enable('ellkit')\n")
    folder = home / "my programs é"
    folder.mkdir()
    lua = f"lua dofile(vim.env.SCRIPTS .. '/harness.lua').run('{script}')"
    command = [Path(BIN, "nvim"), "--headless", "-n", "-i", "NONE", "-c", lua]
    check(command, cwd=folder, env=isolated(home) | {"MANUAL": str(ROOT / "docs/neovim.md")} | variables)


@pytest.mark.parametrize("script", sorted(path.name for path in SCRIPTS.glob("test_*.lua")))
def test_in_neovim(tmp_path, script):
    run_script(tmp_path, script, EXAMPLES=str(ROOT / "examples"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_typing_journey(tmp_path, language):
    run_script(tmp_path, "journey_typing.lua", CASE=language)


def test_refactoring_journey(tmp_path):
    run_script(tmp_path, "journey_refactoring.lua")


def test_projects_journey(tmp_path):
    run_script(tmp_path, "journey_projects.lua")


@pytest.mark.parametrize(
    ("journey", "case", "plugins"),
    [
        *(("debugging", language, "nvim-dap") for language in LANGUAGES),
        *(("questions", language, "nvim-dap") for language in LANGUAGES),
        ("recording", "", "nvim-dap"),
        ("stepping", "", "nvim-dap"),
        ("launching", "", "nvim-dap"),
        ("lspconfig", "", "nvim-lspconfig"),
        *(("lazy", trigger, "nvim-dap lazy.nvim") for trigger in ("require", "command", "config", "ellkit")),
    ],
)
def test_journey_with_other_plugins(tmp_path, journey, case, plugins):
    folder = os.environ.get("NVIM_PLUGINS")
    if not folder:
        pytest.skip(f"needs NVIM_PLUGINS to name a folder that holds {' and '.join(plugins.split())}")
    for plugin in plugins.split():
        shutil.copytree(Path(folder, plugin), tmp_path / "plugins" / plugin, ignore=lambda *_: [".git"])
    run_script(tmp_path, f"journey_{journey}.lua", CASE=case, NVIM_PLUGINS=str(tmp_path / "plugins"))


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_nvim_attaches_and_ignores_the_users_configuration(tmp_path):
    configuration = tmp_path / "config/nvim/init.lua"
    configuration.parent.mkdir(parents=True)
    configuration.write_text("vim.g.users_configuration = true\n")
    venv = Path(BIN).parent
    flags = """--headless -n -c "lua dofile(vim.env.SCRIPTS .. '/harness.lua').run('demo.lua')" """
    command = ["make", "nvim", f"VENV={venv}", f"--assume-old={venv}/.dev", f"NVIM_FLAGS={flags}"]
    check(command, cwd=ROOT, env=isolated(tmp_path))
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [configuration]
