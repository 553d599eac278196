"""The extension's schema of ellkit.toml, and its launch options, say what the reader does."""

import json
import tomllib

import jsonschema
import pytest

from ellkit_grammar.language import languages
from ellkit_grammar.project.program_entries import PROGRAM_KEYS
from ellkit_grammar.project.settings import MAX_INDENT, read_settings, setting_names
from tests.support.cases import ROOT

EXTENSION = ROOT / "editors/vscode"
CONTRIBUTIONS = json.loads((EXTENSION / "package.json").read_text("utf-8"))["contributes"]
[VALIDATION] = CONTRIBUTIONS["tomlValidation"]
SCHEMA = json.loads((EXTENSION / VALIDATION["url"]).read_text("utf-8"))


def test_the_schema_is_packaged():
    assert f"!{VALIDATION['url'].split('/')[1]}/" in (EXTENSION / ".vscodeignore").read_text().splitlines()


def test_the_names_and_releases_are_the_readers():
    properties, releases = SCHEMA["properties"], list(languages()["ldpl"].releases)
    assert list(properties) == setting_names()
    assert tuple(properties["program"]["items"]["properties"]) == PROGRAM_KEYS
    assert properties["ldpl"]["properties"]["release"]["enum"] == releases
    launch = CONTRIBUTIONS["debuggers"][0]["configurationAttributes"]["launch"]
    assert launch["properties"]["release"]["enum"] == releases


@pytest.mark.parametrize(
    "text",
    [
        *(f"indent = {value}" for value in (0, 1, MAX_INDENT, MAX_INDENT + 1, '"tab"', '"2"', "true")),
        *(f"disable = {value}" for value in ('["unused-name"]', '"unused-name"', "[1]")),
        *(f"ldpl.release = {value}" for value in ('"4.4"', '"standard"', '"4"', "4.4", "[]")),
        *("colour = 1", "ldpl = 1", "ldpl.colour = 1", 'rlc.release = "1"', "program = 1", "program = []"),
        *(f"[[program]]\nmain = {value}" for value in ('"a.ldpl"', '"a.rlc"', "1", '""')),
        *(f'[[program]]\nmain = "a.ldpl"\n{line}' for line in ('include = ["*.ldpl"]', "include = [1]")),
        *(f'[[program]]\nmain = "a.ldpl"\n{line}' for line in ('include = "a.ldpl"', "includes = []")),
        *("[[program]]", '[program]\nmain = "a.ldpl"'),
    ],
)
def test_the_schema_accepts_what_the_reader_does(text, tmp_path):
    for name in ("a.ldpl", "a.rlc", "ellkit.toml"):
        (tmp_path / name).write_text(text)
    is_valid = jsonschema.Draft7Validator(SCHEMA).is_valid(tomllib.loads(text))
    assert is_valid == (not read_settings(str(tmp_path / "ellkit.toml")).problems)
