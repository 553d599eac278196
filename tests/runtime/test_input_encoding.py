"""Input and loaded files are read alike however they were saved, and what is not text stays as it is."""

import codecs

import pytest

from ellkit_runtime.world import World, decode, encode
from tests.support.running import ScriptedTerminal, run_text

FORMS = {
    "UTF-8": str.encode,
    "marked UTF-8": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "unmarked UTF-16 LE": lambda text: text.encode("utf-16-le"),
    "unmarked UTF-16 BE": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
}
LDPL = "DATA:\nn IS NUMBER\nt IS TEXT\nPROCEDURE:\n"
READERS = {
    "rlc": ("let|a|0;input|a;print|a;input|a;print|a;", "12\n233\n"),
    "ldpl": (LDPL + 'ACCEPT n\nACCEPT t\nDISPLAY n "[" t "]"', "12[é]"),
    "l": ('line p <- { read }\noutputFile := "str.out"\nwrite line(0) + line(0)', '"12é"\n'),
}
L_XML_COPY = "<root>" + "<exec>getc</exec><exec>putc</exec>" * 6 + "</root>"
NOT_UNICODE = [b"caf\xe9\n", b"\xff\xfe raw\n", b"\xff\xfe\x00\xd8a\x00\n", b"a\0\n", b"\x01\0\x02\0\n\0"]


class Pieces(ScriptedTerminal):
    """Gives one piece for each read, and fails where a real terminal would wait."""

    def __init__(self, pieces):
        super().__init__("")
        self.pieces = list(pieces)

    def read(self):
        return self.pieces.pop(0)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("language", READERS)
def test_lines_are_read_however_they_were_saved(language, form, ending):
    program, expected = READERS[language]
    stdin = decode(FORMS[form](f"12{ending}é{ending}"))
    assert run_text(language, program, stdin).stdout == expected


@pytest.mark.parametrize("form", FORMS)
def test_the_rest_of_the_input_and_a_loaded_file_keep_their_inner_line_ends(form, tmp_path):
    data = FORMS[form]("one\r\nand é\r\n")
    (tmp_path / "a").write_bytes(data)
    program = LDPL + 'ACCEPT t UNTIL EOF\nDISPLAY t "|"\nLOAD FILE "a" IN t\nDISPLAY t'
    assert run_text("ldpl", program, decode(data), folder=tmp_path).stdout == "one\r\nand é|one\r\nand é\r\n"


@pytest.mark.parametrize("form", FORMS)
def test_a_loaded_number_is_that_number(form, tmp_path):
    (tmp_path / "a").write_bytes(FORMS[form]("12"))
    program = LDPL + 'LOAD FILE "a" IN t\nSTORE t IN n\nDISPLAY n'
    assert run_text("ldpl", program, folder=tmp_path).stdout == "12"


@pytest.mark.parametrize("line", ["\n", "1\n", "a line\r\n"])
@pytest.mark.parametrize("form", FORMS)
def test_reading_a_line_waits_for_no_more_than_that_line(form, line):
    assert World(Pieces([FORMS[form](line)])).read_line() == line


@pytest.mark.parametrize("form", [form for form in FORMS if "unmarked" not in form])
def test_input_may_come_a_byte_at_a_time(form):
    world = World(Pieces(bytes([byte]) for byte in FORMS[form]("上😀\nb\n")))
    assert [world.read_line(), world.read_line()] == ["上😀\n", "b\n"]


@pytest.mark.parametrize("data", NOT_UNICODE)
def test_what_is_not_unicode_passes_unchanged(data, tmp_path):
    (tmp_path / "a").write_bytes(data)
    world = World(Pieces([data, b""]), folder=str(tmp_path))
    assert [encode(world.read_rest()), encode(world.read_file("a"))] == [data, data]


def test_a_cr_or_a_mark_inside_the_input_is_data():
    world = World(Pieces(["a\rb\n\ufeffc\rd".encode(), b""]))
    assert [world.read_line(), world.read_line(), world.read_line()] == ["a\rb\n", "\ufeffc\rd", None]


def test_rlc_gives_a_windows_1252_character_its_code():
    assert run_text("rlc", "let|a|0;input|a;print|a;", decode(b"\x80\n")).stdout.strip() == str(ord("€"))


@pytest.mark.parametrize("data", [b"a\r\nb\r\n", b"\xef\xbb\xbf1\r\n", b"\xff\xfe1\0\n\0"])
def test_getc_sees_every_byte(data):
    assert encode(run_text("l-xml", L_XML_COPY, decode(data)).stdout) == data
