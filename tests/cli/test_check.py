import json
import os

import pytest

from ellkit.check import check
from tests.support.cases import CASES, analyse_path, write_files
from tests.support.command import ellkit

WRONG = ";; 😀\nlet | spare | 1;\ngoto | nowhere;\n"


def records(folder, *arguments):
    done = ellkit("check", "--format", "json", *arguments, cwd=folder)
    return done.status, [(each["path"], each["code"]) for each in json.loads(done.stdout)]


def test_text_ends_in_a_summary(tmp_path):
    write_files(tmp_path, {"a.rlc": WRONG, "b.lcl": "1 .\n"})
    done = ellkit("check", ".", cwd=tmp_path)
    assert (done.status, done.stderr) == (1, "")
    assert done.stdout.startswith("a.rlc:3:8: error: ")
    assert done.stdout.endswith("\nChecked 2 files: 1 error and 1 warning.\n")
    assert ellkit("check", "b.lcl", cwd=tmp_path) == (0, "Checked 1 file: no problems.\n", "")


def test_json_counts_from_1(tmp_path):
    write_files(tmp_path, {"a.rlc": WRONG})
    error, _ = json.loads(ellkit("check", "--format", "json", tmp_path / "a.rlc").stdout)
    assert "`nowhere`" in error.pop("message")
    place = {"path": str(tmp_path / "a.rlc"), "line": 3, "column": 8, "end_line": 3, "end_column": 15}
    assert error == place | {"severity": "error", "code": "unknown-name"}


def test_github_annotations_keep_names_as_data(tmp_path):
    write_files(tmp_path, {"a,b:\n::c%.rlc": "goto | x%0Ay;"})
    (line,) = ellkit("check", "--format", "github", ".", cwd=tmp_path).stdout.splitlines()
    start = "::error file=a%2Cb%3A%0A%3A%3Ac%25.rlc,line=1,endLine=1,col=8,endColumn=13,title=unknown-name::"
    assert (line[: len(start)], "x%250Ay" in line) == (start, True)


def test_an_imported_file_is_reported_once(tmp_path):
    main = "import | lib/util;\ngoto | util.start;"
    write_files(tmp_path, {"a.rlc": main, "b.rlc": main, "lib/util.rlc": "goto | nowhere;"})
    for paths in (["."], ["a.rlc", "b.rlc"], ["a.rlc", "lib/util.rlc", "./lib"]):
        assert records(tmp_path, *paths) == (1, [(os.path.join("lib", "util.rlc"), "unknown-name")])


def test_a_fragment_is_checked_within_its_program_and_alone_reported(tmp_path):
    main = 'INCLUDE "data.ldpl"\nINCLUDE "lib/part.ldpl"\nPROCEDURE:\nDISPLAY wrong\n'
    parts = {"data.ldpl": "DATA:\nn IS NUMBER\n", "lib/part.ldpl": "PROCEDURE:\nDISPLAY n\n"}
    write_files(tmp_path, {"main.ldpl": main} | parts)
    assert records(tmp_path / "lib", "part.ldpl") == (0, [])


def test_another_program_s_misuse_of_a_shared_file_does_not_fail_this_one(tmp_path):
    parts = {"data.ldpl": "DATA:\nn IS NUMBER\n", "part.ldpl": "PROCEDURE:\nDISPLAY n\n"}
    bad = 'INCLUDE "part.ldpl"\nPROCEDURE:\n'
    write_files(tmp_path, {"good.ldpl": 'INCLUDE "data.ldpl"\n' + bad, "bad.ldpl": bad} | parts)
    assert records(tmp_path, "good.ldpl") == (0, [])
    assert records(tmp_path, "bad.ldpl") == (1, [("part.ldpl", "unknown-name")])


@pytest.mark.parametrize(("name", "closer"), [("a.rlc", "b.rlc"), ("b.rlc", "a.rlc")])
def test_a_cycle_is_reported_where_it_closes(tmp_path, name, closer):
    write_files(tmp_path, {"a.rlc": "import | b;\ngoto | b.start;", "b.rlc": "import | a;\ngoto | a.start;"})
    assert records(tmp_path, name) == (1, [(closer, "bad-import")])


def test_warnings_pass_and_settings_apply(tmp_path):
    write_files(tmp_path, {"src/a.rlc": "let | spare | 1;"})
    assert records(tmp_path / "src", ".") == (0, [("a.rlc", "unused-name")])
    write_files(tmp_path, {"ellkit.toml": 'disable = ["unused-name"]\nwidth = 1'})
    assert records(tmp_path / "src", ".") == (0, [(os.path.join("..", "ellkit.toml"), "bad-setting")])


@pytest.mark.parametrize("command", ["check", "fmt"])
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["gone.rlc"], "gone.rlc does not exist"),
        (["a.txt"], "--language"),
        (["--language", "c", "a.txt"], "`c`"),
    ],
)
def test_misuse(tmp_path, command, arguments, words):
    write_files(tmp_path, {"a.txt": WRONG})
    done = ellkit(command, *arguments, cwd=tmp_path)
    assert (done.status, done.stdout, words in done.stderr) == (2, "", True)


def test_a_named_language_overrides_the_extension(tmp_path):
    write_files(tmp_path, {"a.txt": "goto | nowhere;", "b.lcl": "exit;"})
    assert records(tmp_path, "--language", "rlc", "a.txt", "b.lcl") == (1, [("a.txt", "unknown-name")])


def test_files_that_are_not_source_are_errors(tmp_path):
    (tmp_path / "a.rlc").write_bytes(b"\x7fELF\0\0")
    with open(tmp_path / "b.l", "wb") as large:
        large.truncate(17 << 20)
    assert records(tmp_path, ".") == (1, [("a.rlc", "unusable-file"), ("b.l", "unusable-file")])


@pytest.mark.parametrize("case", [case for case in CASES if len(case.files) > 1], ids=str)
def test_check_finds_the_errors_that_run_does(case, tmp_path, monkeypatch, capsys):
    def errors(path):
        check([str(path)], None, "json")
        found = json.loads(capsys.readouterr().out)
        return sorted((each["path"], each["line"]) for each in found if each["severity"] == "error")

    monkeypatch.chdir(tmp_path)
    main = case.write(tmp_path.resolve())
    program = analyse_path(case.language, main)
    found = program.errors()
    assert errors(main) == sorted(
        (source.path, source.line_of(error.span.start) + 1) for source, error in found
    )
    if case.error != "static":
        assert not any(map(errors, program.files))


def test_the_named_language_holds_for_a_file_that_another_language_imports(tmp_path):
    write_files(tmp_path, {"main.ldpl": 'INCLUDE "part.txt"\nPROCEDURE:\n', "part.txt": "1 2 + .\n"})
    assert ellkit("check", "--language", "lcl", "part.txt", cwd=tmp_path).status == 0


def test_a_file_behind_a_link_is_reported_by_the_link(tmp_path):
    write_files(tmp_path, {"ws/main.rlc": "import | shared/x;", "far/x.rlc": "goto | nowhere;"})
    (tmp_path / "ws/shared").symlink_to(tmp_path / "far")
    assert "shared/x.rlc:1:8: error" in ellkit("check", "main.rlc", cwd=tmp_path / "ws").stdout


def test_no_path_is_the_current_folder(tmp_path):
    write_files(tmp_path, {"in/a.rlc": WRONG})
    assert records(tmp_path) == (1, [("in/a.rlc", "unknown-name"), ("in/a.rlc", "unused-name")])


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")])
def test_fix_mends_what_is_sure_and_keeps_the_saved_form(tmp_path, encoding, newline):
    def saved(text):
        return text.replace("\n", newline).encode(encoding)

    (tmp_path / "a.lcl").write_bytes(saved("// é\n1 if\n    2 dorp\n3 .\n"))
    (tmp_path / "b.rlc").write_text("princ | @K;\n")
    done = ellkit("check", "--fix", cwd=tmp_path)
    assert (tmp_path / "a.lcl").read_bytes() == saved("// é\n1 if\n    2 drop\nend\n3 .\n")
    assert (tmp_path / "b.rlc").read_text() == "princ | @K;\n"
    assert done.stdout.startswith("Fixed a.lcl:2: Add the missing `end`\nFixed a.lcl:3: Change to `drop`\n")
    assert (done.status, done.stdout.splitlines()[-1]) == (1, "Checked 2 files: 1 error.")


def test_fix_leaves_warnings_and_files_that_are_only_imported(tmp_path):
    files = {"a.rlc": "import | b;\nlet | spare | 1;\ngoto | b.go;\n", "b.rlc": "tag | go;\nprnit | 1;\n"}
    write_files(tmp_path, files)
    assert ellkit("check", "--fix", "a.rlc", cwd=tmp_path).status == 1
    assert {name: (tmp_path / name).read_text() for name in files} == files
    assert records(tmp_path, "--fix") == (0, [("a.rlc", "unused-name")])


def test_fix_says_when_a_file_cannot_be_saved(tmp_path):
    write_files(tmp_path, {"a.lcl": "1 dorp\n"})
    (tmp_path / "a.lcl").chmod(0o444)
    done = ellkit("check", "--fix", cwd=tmp_path)
    assert (done.status, done.stderr) == (1, "a.lcl:1:1: error: this file is read-only\n")
    assert "Fixed" not in done.stdout
