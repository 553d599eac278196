import json
import shutil
import subprocess
import sys

import pytest

from ellkit import __version__
from ellkit_grammar.language import languages
from scripts.generate import code_cell, prose_cell
from tests.support.cases import ROOT

MANIFEST = json.loads((ROOT / "editors/vscode/package.json").read_text(encoding="utf-8"))


def generate(*arguments):
    command = [sys.executable, "-m", "scripts.generate", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_generated_files_are_current():
    result = generate("--check")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "name",
    ["editors/vscode/syntaxes/lcl.tmLanguage.json", "editors/nvim/syntax/lcl.vim", "docs/languages/lcl.md"],
)
def test_a_stale_file_is_noticed_and_mended(tmp_path, name):
    for folder in ("editors", "docs"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("node_modules", "*.png")
        )
    path = tmp_path / name
    current = path.read_text(encoding="utf-8")
    path.write_text("swop".join(current.rsplit("swap", 1)), encoding="utf-8")

    result = generate("--check", "--root", tmp_path)
    assert result.returncode == 1
    assert f"{path.name} is out of date" in result.stderr
    generate("--root", tmp_path)
    assert path.read_text(encoding="utf-8") == current


def test_table_cells_keep_their_text():
    assert code_cell("set | place |\n value;") == r"`set \| place \| value;`"
    assert prose_cell("a <name> or `<b> || c`") == r"a \<name> or `<b> \|\| c`"


def test_the_extension_has_the_version_of_the_package():
    assert MANIFEST["version"] == __version__


def test_the_extension_claims_every_language_and_extension():
    declared = MANIFEST["contributes"]["languages"]
    assert {(entry["id"], entry["aliases"][0]) for entry in declared} == {
        (language.id, language.name) for language in languages().values()
    }
    assert {extension for entry in declared for extension in entry.get("extensions", ())} == {
        extension for language in languages().values() for extension in language.extensions
    }
