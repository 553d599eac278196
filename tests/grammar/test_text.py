import codecs

import pytest
from hypothesis import given, settings, strategies as st

from ellkit_grammar.decoding import SourceError, read_file
from ellkit_grammar.files import Loader
from ellkit_grammar.kit.flow import endless_loops, possibly_set, reachable
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.problems import Code, Problem
from ellkit_grammar.rendering import render_problem
from ellkit_grammar.text import Source, Span


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("a\r\n\f\x85\u2028é😀\ud800", max_size=12), st.sampled_from(["utf-8", "utf-16", "utf-32"]))
def test_positions_lead_back_to_their_offsets(text, unit):
    source = Source("a", text)
    assert "".join(source.lines) == text
    assert len(source.lines) == 1 + text.replace("\r\n", "\n").replace("\r", "\n").count("\n")
    for offset in range(len(text) + 1):
        inside_crlf = offset > 0 and text[offset - 1 : offset + 1] == "\r\n"
        assert source.offset(*source.position(offset, unit), unit) == offset - inside_crlf


def test_positions_beyond_a_line_or_the_text_are_clamped():
    source = Source("a", "😀b\r\nc")
    assert [source.offset(0, 9), source.offset(7, 0), source.offset(0, 1, "utf-16")] == [2, 5, 0]


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (codecs.BOM_UTF8 + "é".encode(), "é"),
        ("aé".encode("utf-16"), "aé"),
        ("aé".encode("utf-32"), "aé"),
        ("abé".encode("utf-16-be"), "abé"),
        (b"\x93\xe9\x81", "“é\x81"),
        (b'<?xml version="1.0" encoding="ISO-8859-7"?>\xe1', '<?xml version="1.0" encoding="ISO-8859-7"?>α'),
        (b'<?xml version="1.0" encoding="UTF-16"?>\xc3\xa9', '<?xml version="1.0" encoding="UTF-16"?>é'),
        (b'<?xml encoding="rot13"?>a', '<?xml encoding="rot13"?>a'),
    ],
)
def test_decoding_and_saving_again_keeps_every_byte(data, text, tmp_path):
    (tmp_path / "a").write_bytes(data)
    decoded = read_file(str(tmp_path / "a"))
    assert (decoded.text, decoded.encode(text)) == (text, data)


def test_a_marked_file_with_bad_bytes_names_the_line(tmp_path):
    (tmp_path / "a").write_bytes("a\n".encode("utf-16") + b"\xff")
    with pytest.raises(SourceError, match="line 2"):
        read_file(str(tmp_path / "a"))


def test_a_linked_file_finds_the_imports_beside_its_target(tmp_path):
    (tmp_path / "real").mkdir()
    for name in ("main", "Util"):
        (tmp_path / "real" / name).write_text(name)
    (tmp_path / "link").symlink_to(tmp_path / "real/main")
    loader = Loader()
    assert loader.load(loader.files.read(str(tmp_path / "link")), "util", any_case=True).text == "Util"


def test_nearest_names():
    names = ["total", "count", "x", "counter"]
    assert [nearest(typo, names) for typo in ("totl", "cuont", "X", "y", "tally")] == [
        "total",
        "count",
        "x",
        None,
        None,
    ]


def test_only_the_loop_that_traps_is_endless():
    graph = [[1], [2, 3], [1], [4], [3], [5]]
    assert endless_loops(graph, reachable(graph, [0])) == [[3, 4]]
    assert endless_loops(graph, reachable(graph, [0]), exits=[4]) == []


def test_a_name_set_late_in_a_loop_is_possibly_set_at_its_head():
    assert possibly_set([[1], [2], [1], []], 0, [0b01, 0, 0b10, 0]) == [0, 0b11, 0b11, None]


def test_marks_line_up_under_wide_characters_and_control_characters_stay_harmless():
    problem = Problem(Code("a-code", "error"), Span(4, 6), "bad", "mend it")
    assert render_problem(Source("a", "日\t\x1b 名x y"), problem).splitlines() == [
        "a:1:5: error: bad [a-code]",
        " 1 | 日    · 名x y",
        "   |         ^^^",
        "  help: mend it",
    ]
