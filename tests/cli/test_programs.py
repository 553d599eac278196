"""Programs of several files, and releases, as chosen by flags and by ellkit.toml."""

import json

import pytest

from ellkit_grammar.programs import Choices, prepare_start
from ellkit_grammar.project.workspace import Workspace
from tests.support.cases import write_files
from tests.support.command import ellkit
from tests.support.shop import DECLARED_SHOP, ENTRY, MAIN, SHOP


@pytest.fixture
def inside(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda files: write_files(tmp_path, files)


def errors(*arguments):
    found = json.loads(ellkit("check", "--format", "json", *arguments).stdout)
    return [(each["path"], each["line"], each["code"]) for each in found if each["severity"] == "error"]


def test_flags_give_the_order_and_win_over_the_settings(inside):
    inside(SHOP | {"ellkit.toml": ENTRY.replace("lib/*", "lib/b")})
    flags = ("-i=lib/a.ldpl", "-i", "bell.cpp", "--include", "lib/b.ldpl")
    assert ellkit("run", *flags, "main.ldpl") == (0, "ab12", "")
    assert errors(*flags, "main.ldpl") == errors(*flags, ".") == []
    assert errors("-i=lib/b.ldpl", "-i=lib/a.ldpl", "main.ldpl") == [("lib/b.ldpl", 3, "unknown-name")]


def test_any_file_of_a_declared_program_starts_it(inside):
    inside(DECLARED_SHOP)
    assert ellkit("run", "main.ldpl") == (0, "ab12", "")
    done = ellkit("run", "lib/b.ldpl")
    assert done.stdout == "ab12"
    assert "starting main.ldpl" in done.stderr
    assert errors("lib/b.ldpl") == []
    assert ellkit("fmt", "lib/b.ldpl").status == 0


def test_a_file_is_judged_in_each_of_its_programs(inside):
    second = '[[program]]\nmain = "main.ldpl"\ninclude = ["lib/b.ldpl"]\n'
    inside(SHOP | {"ellkit.toml": ENTRY + second})
    assert errors("lib/b.ldpl") == [("lib/b.ldpl", 3, "unknown-name")]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--release", "4", "main.ldpl"), "choose standard, 3.0.5, 4.4 or 5.1"),
        (("--release", "4.4", "a.rlc"), "not for RLC"),
        (("-i", "lib/a.ldpl", "a.rlc"), "not in RLC"),
        (("-i", "a.rlc", "main.ldpl"), "another language"),
        (("-i", "gone.ldpl", "main.ldpl"), "gone.ldpl does not exist"),
    ],
)
@pytest.mark.parametrize("command", ["check", "run"])
def test_a_bad_flag_is_misuse(inside, command, arguments, words):
    inside(SHOP | {"a.rlc": "skip;"})
    done = ellkit(command, *arguments)
    assert done.status == 2
    assert words in done.stderr


def test_the_release_reaches_the_loader(inside):
    inside({"a.ldpl": "PROCEDURE:\n", "ellkit.toml": '[ldpl]\nrelease = "4.4"'})
    assert prepare_start("a.ldpl", None, None, Choices()).loader.release == "4.4"
    assert prepare_start("a.ldpl", None, None, Choices(release="5.1")).loader.release == "5.1"
    workspace = Workspace()
    assert workspace.programs(workspace.add("a.ldpl"))[0].models[0].program.loader.release == "4.4"


@pytest.mark.parametrize(
    ("settings", "line"),
    [("indent = ", 0), ("indent = 99", 0), ("\n[[program]", 2), ("[ldpl]\nrelease = 9", 2), (ENTRY, 2)],
)
def test_broken_settings_stop_no_run_and_are_told_where_they_matter(inside, settings, line):
    inside({"a.ldpl": "PROCEDURE:\nDISPLAY 1", "ellkit.toml": settings})
    done = ellkit("run", "a.ldpl")
    assert (done.status, done.stdout) == (0, "1")
    assert done.stderr.startswith(f"ellkit.toml:{line}:") if line else not done.stderr


def test_a_bad_entry_is_an_error_on_its_own_line(inside):
    second = (
        '[[program]] # main\nmain = "main.ldpl"\ninclude = [\n"lib/*.ldpl",\n"lib/c.ldpl",\n]\n[[program]]'
    )
    inside(SHOP | {"ellkit.toml": ENTRY + second})
    assert errors(".") == [("ellkit.toml", 8, "bad-setting"), ("ellkit.toml", 10, "bad-setting")]


def test_names_from_neighbours_are_explained_once_and_a_typo_stays(inside):
    inside(SHOP | {"main.ldpl": MAIN + "DISPLAY stock\nDISPLAY stokc\n"})
    assert errors("main.ldpl") == [("main.ldpl", 2, "unknown-name"), ("main.ldpl", 5, "unknown-name")]
    for command in ("check", "run"):
        done = ellkit(command, "main.ldpl")
        assert (done.stdout + done.stderr).count('include = ["lib/a.ldpl", "lib/b.ldpl"]') == 1


def test_a_separate_program_with_the_same_name_explains_nothing(inside):
    inside({"a.ldpl": "DATA:\ni IS NUMBER\nPROCEDURE:\nDISPLAY i", "b.ldpl": "PROCEDURE:\nDISPLAY i"})
    assert "no variable is called `i`" in ellkit("check", "b.ldpl").stdout
