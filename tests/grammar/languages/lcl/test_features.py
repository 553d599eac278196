import pytest

from ellkit_grammar.text import Edit, Span, apply_edits
from tests.benchmarks.documents.lcl import document
from tests.support.analysing import analyse, at_cursor, formatted, labels, marked


def with_hints(text):
    file = analyse("lcl", text).main
    edits = [Edit(Span(hint.offset, hint.offset), f"«{hint.text}»") for hint in file.hints(file.source.whole)]
    return apply_edits(text, edits)


@pytest.mark.parametrize(
    "expected",
    [
        "1 2«‹depth 2›» // two\n\n+«‹depth 1›»\n.«‹depth 0›»",
        "fn f a b«( b a -- result )» do\n  a b«‹depth 2›»\n  -«‹depth 1›»\nend\n«b:»1 «a:»2 f«‹depth 1›»",
        "inline nip«( 2 -- 1 )» do\n  swap drop«‹depth -1›»\nend",
        "1 if«‹depth 0›»\n  1«‹depth 1›»\nelse«‹depth 0›»\n  1 2«‹depth 2›»\nend«‹depth 1 to 2›»",
        "3 while«‹depth 1 or more›»\n  dup do dup 1 - end«‹depth 1 or more›»",
        ".«‹depth 0›»\n1«‹depth 1›»",
    ],
)
def test_inlay_hints(expected):
    assert with_hints("".join(piece.split("»")[-1] for piece in expected.split("«"))) == expected


@pytest.mark.parametrize(
    ("text", "offered", "withheld"),
    [
        ("fn a do end $0 fn b do end", {"a", "fn", "dup", "@r1"}, {"b", "end", "else", "do"}),
        ("fn a do end fn b n do n$0", {"a", "n", "end"}, {"b", "fn", "else"}),
        ("fn b n do n end $0", {"b"}, {"n"}),
        ("1 if e$0", {"else", "end"}, {"do", "inline"}),
        ("1 if else $0 end", {"end"}, {"else"}),
        ("while 1 d$0", {"do", "dup"}, {"end"}),
        ("fn f n $0", {"do"}, {"dup", "n"}),
    ],
)
def test_completion_knows_its_place(text, offered, withheld):
    found = set(labels("lcl", text))
    assert offered <= found
    assert not withheld & found


@pytest.mark.parametrize("text", ["// d$0", "/* d$0 */", "fn $0", "fn na$0 do end", "12$0"])
def test_nothing_to_complete(text):
    assert labels("lcl", text) == []


@pytest.mark.parametrize(
    "text",
    [
        "fn ^k do 1 end fn k do $0k end",
        "fn k do 1 end fn ^k do k end $0k",
        "fn k do 1 end fn f ^k do $0k end",
        "fn f k ^k do $0k end",
        "fn f ^k do 1+ if $0k",
    ],
)
def test_a_use_leads_to_its_declaration(text):
    file, offset = at_cursor("lcl", text.replace("^", ""))
    assert file.reference_at(offset).symbol.span.start == text.index("^")


def test_registers_are_read_and_written():
    file = analyse("lcl", "1 @r2 !r2").main
    assert [(r.symbol.name, r.role) for r in file.references(file.source.whole)] == [
        ("r2", "write"),
        ("r2", "read"),
    ]


def test_signature_shows_the_order_of_pushing():
    file, offset = at_cursor("lcl", "fn less n x do x n - end 5 1 less $0")
    assert file.signature(offset)[:2] == ("less ( x n -- result )", ("x", "n"))


def test_rename_takes_only_names():
    analysis = analyse("lcl", "fn f do end")
    [symbol] = analysis.main.symbols()
    names = ["ok?", "my-fn", "dup", "end", "mem", "2x", "a b", "", "//", "5"]
    assert [name for name in names if analysis.rename_obstacle(symbol, name) is None] == ["ok?", "my-fn"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "\n fn f\tn   do \nn if\n1\n  else\n2 end\n end",
            "fn f n do\n    n if\n        1\n    else\n        2 end\nend\n",
        ),
        (
            "inline fn a do\r\n// why  \r\n1  2    // two\r\nend",
            "inline fn a do\r\n    // why\r\n    1  2    // two\r\nend\r\n",
        ),
        ("while\n1\ndo\n/**/2 .\nend /* open ", "while\n    1\ndo\n    /**/2 .\nend /* open "),
    ],
)
def test_format(text, expected):
    assert formatted("lcl", text) == expected
    assert formatted("lcl", expected) == expected


def test_the_benchmark_document_is_clean():
    assert marked("lcl", document(500)) == []
