"""Runs each script in nvim/ in a real headless Neovim, with the plugin installed as a plain package."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.support.cases import ROOT

SCRIPTS = Path(__file__).parent / "nvim"
BIN = sysconfig.get_path("scripts")


def isolated(home):
    folders = {f"XDG_{kind.upper()}_HOME": str(home / kind) for kind in ("config", "data", "state", "cache")}
    return os.environ | folders | {"PATH": BIN + os.pathsep + os.environ["PATH"], "SCRIPTS": str(SCRIPTS)}


def check(command, **options):
    result = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300, **options
    )
    assert result.returncode == 0, result.stderr
    assert "all checks passed" in result.stdout, result.stderr


@pytest.mark.parametrize("script", sorted(path.name for path in SCRIPTS.glob("test_*.lua")))
def test_in_neovim(tmp_path, script):
    shutil.copytree(ROOT / "editors/nvim", tmp_path / "data/nvim/site/pack/ellkit/start/ellkit")
    (tmp_path / "config/nvim").mkdir(parents=True)
    (tmp_path / "config/nvim/init.lua").write_text("vim.lsp.enable('ellkit')\n")
    folder = tmp_path / "my programs é"
    folder.mkdir()
    run_script = f"lua dofile(vim.env.SCRIPTS .. '/harness.lua').run('{script}')"
    command = [Path(BIN, "nvim"), "--headless", "-n", "-i", "NONE", "-c", run_script]
    check(command, cwd=folder, env=isolated(tmp_path))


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
