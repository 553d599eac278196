import os

import pytest

from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.project.discovery import sources_under
from ellkit_grammar.project.import_graph import ImportGraph, Scan
from ellkit_grammar.project.reporting import Reporter, reported_problems
from ellkit_grammar.project.settings import Settings
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Source
from tests.support.analysing import analyse
from tests.support.cases import write_files

DATA = "DATA:\ntotal IS NUMBER\n"
PART = "PROCEDURE:\nDISPLAY total\n"


def including(*names):
    return "".join(f'INCLUDE "{name}.ldpl"\n' for name in names) + "PROCEDURE:\n"


def codes(folder, files, name, workspace=None):
    write_files(folder, files)
    workspace = workspace or Workspace()
    workspace.look_around(path := workspace.add(str(folder / name)))
    return [problem.code.name for problem in Reporter(workspace).report(path).problems]


@pytest.mark.parametrize(
    ("edges", "mains"),
    [
        ("", ["x"]),
        ("xx", ["x"]),
        ("ax bx", ["a", "b"]),
        ("ab ac bx cx", ["a"]),
        ("xa ax", ["ax"]),
        ("ab ba bx", ["ab"]),
        ("zy yz ya ab ba bx mx", ["m", "yz"]),
    ],
)
def test_the_mains_of_a_file(edges, mains):
    graph = ImportGraph(lambda path: Scan(frozenset(to for start, to in edges.split() if start == path)))
    for path in edges.replace(" ", ""):
        graph.add(path)
    assert ["".join(group) for group in graph.mains("x")] == mains


@pytest.mark.parametrize(
    ("main", "part"), [("main", "part"), ("main", "a/b/c/part"), ("src/main", "lib/part")]
)
def test_a_fragment_is_judged_within_a_program_nearby(tmp_path, main, part):
    assert codes(tmp_path, {f"{part}.ldpl": PART}, f"{part}.ldpl") == ["unknown-name"]
    paths = (os.path.relpath(name, os.path.dirname(main) or ".") for name in ("data", part))
    assert codes(tmp_path, {f"{main}.ldpl": including(*paths), "data.ldpl": DATA}, f"{part}.ldpl") == []


def test_an_included_file_of_another_extension_includes_further(tmp_path):
    files = {"main.ldpl": 'INCLUDE "all.inc"\nPROCEDURE:', "all.inc": including("data", "part")}
    assert codes(tmp_path, files | {"data.ldpl": DATA, "part.ldpl": PART}, "part.ldpl") == []


def test_an_error_in_any_program_counts_once(tmp_path):
    files = {
        "good.ldpl": including("data", "part"),
        "bad.ldpl": including("part"),
        "worse.ldpl": including("part"),
    }
    assert codes(tmp_path, files | {"data.ldpl": DATA, "part.ldpl": PART}, "part.ldpl") == ["unknown-name"]


def test_code_is_unnecessary_only_if_it_is_so_in_every_program():
    def view(text):
        return analyse("rlc", "let | a | 1;\nlet | b | 1;\n" + text).main

    uses_nothing, uses_b = view(""), view("print | b;")
    for views, others in (([uses_nothing, uses_b], []), ([uses_nothing], [uses_b])):
        found = reported_problems(views, Settings(), others.copy)
        assert [uses_nothing.source[problem.span] for problem in found] == ["a"]


def test_code_is_not_called_unnecessary_while_a_program_that_holds_it_is_left_out(tmp_path):
    write_files(tmp_path, {"part.ldpl": "PROCEDURE:\nLABEL rare\n", "a.ldpl": including("part")})
    workspace = Workspace()
    workspace.look_around(part := workspace.add(str(tmp_path / "part.ldpl")))
    reporter = Reporter(workspace, limit=1)
    assert [problem.code.name for problem in reporter.report(part).problems] == ["unused-name"]
    write_files(tmp_path, {"b.ldpl": including("part") + "GOTO rare\n"})
    workspace.add(str(tmp_path / "b.ldpl"))
    assert reporter.report(part).problems == []


def test_the_main_file_of_a_cycle_is_the_one_that_works(tmp_path):
    files = {"a.ldpl": 'INCLUDE "z.ldpl"\n' + PART, "z.ldpl": including("data", "b", "a"), "data.ldpl": DATA}
    files["b.ldpl"] = PART
    assert codes(tmp_path, files, "a.ldpl") == codes(tmp_path, files, "b.ldpl") == []


def test_an_editor_finds_imports_that_start_from_the_main_file_s_folder(tmp_path):
    files = {"main.rlc": "import | lib/a;\ngoto | a.start;", "lib/a.rlc": "import | lib/b;\ngoto | b.start;"}
    assert codes(tmp_path, files | {"lib/b.rlc": "exit;"}, "lib/a.rlc", Workspace(roots=[])) == []


def test_a_program_is_analysed_again_only_after_a_change_to_its_files(tmp_path):
    write_files(tmp_path, {"main.ldpl": including("data"), "data.ldpl": DATA, "apart.ldpl": PART})
    workspace = Workspace()
    main, data, apart = (workspace.add(str(tmp_path / f"{name}.ldpl")) for name in ("main", "data", "apart"))
    before = workspace.programs(main)
    workspace.edit(Source(apart, ""))
    assert (workspace.poll(workspace.in_use()), workspace.programs(data)) == ([], before)
    write_files(tmp_path, {"data.ldpl": DATA + "more IS TEXT\n"})
    assert workspace.poll(workspace.in_use()) == [data]
    assert "more" in workspace.programs(main)[0].files[data].source.text


def test_errors_come_first_and_the_list_is_capped(tmp_path):
    text = "".join(f"let | spare{n} | 1;\n" for n in range(MAX_PROBLEMS_PER_FILE)) + "goto | nowhere;"
    found = codes(tmp_path, {"a.rlc": text}, "a.rlc")
    assert found == ["unknown-name", *["unused-name"] * (MAX_PROBLEMS_PER_FILE - 1), "too-many-problems"]


def test_a_search_skips_hidden_folders_and_survives_link_loops(tmp_path):
    names = ["a.RLC", "sub/b.l", "notes.txt", ".git/c.rlc", "node_modules/d.rlc", ".#e.rlc"]
    write_files(tmp_path, dict.fromkeys(names, ""))
    for link, target in {"sub/up": "..", "self.rlc": "self.rlc", "broken.rlc": "gone"}.items():
        (tmp_path / link).symlink_to(target)
    assert list(sources_under(str(tmp_path))) == [str(tmp_path / name) for name in names[:2]]
