import codecs
import os

import pytest

from ellkit.fmt import fmt
from tests.support.cases import write_files
from tests.support.command import ellkit

UNTIDY, TIDY = ";; café\nprint|1;\n", ";; café\nprint | 1;\n"


def test_formatting_a_folder(tmp_path):
    write_files(tmp_path, {"a.rlc": UNTIDY, "b.rlc": TIDY})
    untouched = (tmp_path / "b.rlc").stat()
    done = ellkit("fmt", ".", cwd=tmp_path)
    assert done == (0, "Formatted a.rlc\n1 file changed, 1 already formatted.\n", "")
    assert (tmp_path / "a.rlc").read_bytes() == TIDY.encode()
    assert (tmp_path / "b.rlc").stat().st_mtime_ns == untouched.st_mtime_ns
    assert ellkit("fmt", "--check", ".", cwd=tmp_path).status == 0


def test_check_and_diff_change_nothing(tmp_path):
    write_files(tmp_path, {"a.rlc": "print|1;"})
    done = ellkit("fmt", "--check", "a.rlc", cwd=tmp_path)
    assert done == (1, "Would format a.rlc\n1 file would change, 0 already formatted.\n", "")
    difference = "--- a.rlc\n+++ a.rlc\n@@ -1 +1 @@\n-print|1;\n\\ No newline at end of file\n+print | 1;\n"
    assert ellkit("fmt", "--diff", "a.rlc", cwd=tmp_path)[:2] == (0, difference)
    assert ellkit("fmt", "--diff", "--check", "a.rlc", cwd=tmp_path)[:2] == (1, difference)
    assert (tmp_path / "a.rlc").read_text() == "print|1;"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_BE, "utf-16-be"), (b"", "cp1252")],
)
def test_encoding_mark_and_line_ends_are_kept(tmp_path, mark, encoding, newline):
    before, after = (mark + text.replace("\n", newline).encode(encoding) for text in (UNTIDY, TIDY))
    (tmp_path / "a.rlc").write_bytes(before)
    assert fmt([str(tmp_path)], None, False, False) == 0
    assert (tmp_path / "a.rlc").read_bytes() == after


def test_a_stray_windows_1252_byte_is_kept_among_utf8(tmp_path):
    (tmp_path / "a.rlc").write_bytes(b";; caf\xe9\n" + UNTIDY.encode())
    assert fmt([str(tmp_path)], None, False, False) == 0
    assert (tmp_path / "a.rlc").read_bytes() == b";; caf\xe9\n" + TIDY.encode()


def test_mode_and_links_are_kept(tmp_path):
    write_files(tmp_path, {"real/a.rlc": UNTIDY})
    (tmp_path / "real/a.rlc").chmod(0o751)
    (tmp_path / "link.rlc").symlink_to("real/a.rlc")
    assert fmt([str(tmp_path / "link.rlc")], None, False, False) == 0
    assert (tmp_path / "link.rlc").is_symlink()
    assert [(each.read_bytes(), each.stat().st_mode & 0o777) for each in (tmp_path / "real").iterdir()] == [
        (TIDY.encode(), 0o751)
    ]


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch, capsys):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write_files(tmp_path, {"a.rlc": UNTIDY})
    monkeypatch.setattr(os, "fsync", full)
    assert fmt([str(tmp_path)], None, False, False) == 1
    assert "cannot be written: No space left" in capsys.readouterr().err
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [UNTIDY.encode()]


def test_files_that_cannot_be_formatted_are_left_alone_and_the_rest_are_not(tmp_path):
    files = {"binary.rlc": "\0", "broken.lcl": "1 .\n1   if", "locked.rlc": UNTIDY}
    write_files(tmp_path, files | {"ok.rlc": UNTIDY})
    (tmp_path / "locked.rlc").chmod(0o444)
    done = ellkit("fmt", ".", cwd=tmp_path)
    assert (done.status, done.stdout) == (
        1,
        "Formatted ok.rlc\n1 file changed, 0 already formatted, 3 failed.\n",
    )
    for words in (
        "[unusable-file]",
        "broken.lcl:2:5: error: ",
        "broken.lcl is left as it is",
        "is read-only",
    ):
        assert words in done.stderr
    assert {name: (tmp_path / name).read_bytes().decode() for name in files} == files


def test_the_indent_comes_from_the_settings(tmp_path):
    write_files(tmp_path, {"ellkit.toml": "indent = 3\nwidth = 9", "src/a.lcl": "1 if\n2 .\nend\n"})
    assert "ellkit.toml:2:1: warning: " in ellkit("fmt", "src", cwd=tmp_path).stderr
    assert (tmp_path / "src/a.lcl").read_text() == "1 if\n   2 .\nend\n"


def test_a_lex_file_is_skipped_without_failing(tmp_path):
    write_files(tmp_path, {"a.rlc": TIDY, "scanner.l": "%{\n%}\n%%\n.   ECHO;\n"})
    done = ellkit("fmt", "--check", ".", cwd=tmp_path)
    assert done[:2] == (0, "0 files would change, 1 already formatted, 1 skipped.\n")
    assert done.stderr.startswith("scanner.l is left as it is: this looks like a lex")


def test_a_difference_holds_the_byte_order_mark(tmp_path, capsys):
    (tmp_path / "a.rlc").write_bytes(codecs.BOM_UTF8 + b"print|1;\n")
    fmt([str(tmp_path)], None, False, True)
    assert capsys.readouterr().out.endswith("-\ufeffprint|1;\n+\ufeffprint | 1;\n")
