"""One file is one file, and its text is read and saved as it was written."""

import codecs
import os

import pytest

from ellkit_grammar import files
from ellkit_grammar.decoding import read_file
from ellkit_grammar.files import real_path
from ellkit_grammar.kit.parsing import Grammar, Node


def test_hard_links_are_one_file_if_their_names_differ_only_in_case(tmp_path):
    (tmp_path / "lib.rlc").write_text("")
    for name in ("Lib.rlc", "other.rlc"):
        if not (tmp_path / name).exists():
            os.link(tmp_path / "lib.rlc", tmp_path / name)
    found = [
        os.path.basename(real_path(str(tmp_path / name))) for name in ("Lib.rlc", "lib.rlc", "other.rlc")
    ]
    assert found == ["lib.rlc", "lib.rlc", "other.rlc"]


def test_two_files_whose_names_differ_only_in_case_stay_two(tmp_path):
    for name in ("lib.rlc", "Lib.rlc"):
        (tmp_path / name).write_text("")
    os.link(tmp_path / "Lib.rlc", tmp_path / "copy")
    names = set(os.listdir(tmp_path))
    assert {os.path.basename(real_path(str(tmp_path / name))) for name in names} == names


def test_a_disk_that_ignores_case_gives_the_stored_spelling(tmp_path, monkeypatch):
    root = tmp_path.resolve()
    (root / "Src").mkdir()
    (root / "Src/Lib.rlc").write_text("")
    stored = {str(path).lower(): str(path) for path in root.rglob("*")}
    entry = files._entry
    monkeypatch.setattr(files, "_entry", lambda path: entry(stored.get(path.lower(), path)))
    assert real_path(str(root / "SRC/lib.RLC")) == str(root / "Src/Lib.rlc")
    assert real_path(str(root / "src/New.rlc")) == str(root / "Src/New.rlc")


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("é ".encode() + b"\xe9 " + "é".encode(), "é é é"),
        (b"\x93a\x94 " + "π".encode(), "“a” π"),
        ("名 ".encode() + b"\x92", "名 ’"),
        (codecs.BOM_UTF8 + b"a \x92", "a ’"),
        ("„Gruß“ «\xa0café\xa0»".encode("cp1252"), "„Gruß“ «\xa0café\xa0»"),
    ],
)
def test_stray_windows_1252_bytes_garble_nothing_and_are_saved_again(data, text, tmp_path):
    (tmp_path / "a").write_bytes(data)
    decoded = read_file(str(tmp_path / "a"))
    assert decoded.text == text
    assert decoded.encode(text.replace(" ", "\n  ")) == data.replace(b" ", b"\n  ")


@pytest.mark.parametrize("damage", [lambda data: data.replace(b"$END", b"$ENE"), lambda data: data[:-9]])
def test_damaged_parser_tables_are_built_again(damage, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "a.lark").write_text("start: A A\n%declare A\n")

    def parse():
        return Grammar(str(tmp_path / "module.py"), "a.lark").parse(("A", "A"))

    parse()
    (cache,) = (tmp_path / "ellkit").iterdir()
    cache.write_bytes(damage(cache.read_bytes()))
    assert parse() == Node("start", (0, 1))
    monkeypatch.delattr(Grammar, "build")
    assert parse() == Node("start", (0, 1))
