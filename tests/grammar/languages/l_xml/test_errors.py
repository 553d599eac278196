import re

import pytest

from ellkit_grammar.kit.limits import MAX_NESTING
from tests.benchmarks.documents.l_xml import document
from tests.support.analysing import analyse, fixed, marked

SET = "<var><name>s</name><value><int>1</int></value></var>"
PUTS = "<exec>puts</exec>"
TEST = "<eq><name>s</name><name>s</name></eq>"


def root(*lines):
    return "<root>\n" + "".join(f"  {line}\n" for line in lines) + "</root>\n"


def literal(tag, text):
    return f"<var><name>s</name><value><{tag}>{text}</{tag}></value></var>"


def errors(text):
    return list(analyse("l-xml", text).main.errors())


@pytest.mark.parametrize(
    ("line", "code", "text"),
    [
        ("<exec>puts</exce>", "mismatched-tag", "</exce>"),
        ("<exce>puts</exec>", "mismatched-tag", "<exce>"),
        ("<exec>puts<exec>", "unclosed-block", "<exec>"),
        ("<exec>puts", "unclosed-block", "<exec>"),
        ("<execputs</exec>", "syntax", "<exec"),
        ("< exec>puts</exec>", "syntax", "< exec>"),
        ("<exec>puts</exec", "syntax", "</exec"),
        ("<ex", "syntax", "<ex"),
        ("<", "syntax", "<"),
        ("<loop a=1></loop>", "syntax", "<loop a=1>"),
        ("<loop a=\u201c1\u201d></loop>", "pasted-character", "\u201c"),
        ("<loop\u00a0></loop>", "pasted-character", "\u00a0"),
        ('<exec a="1" a="2">puts</exec>', "syntax", ">"),
        ("<!-- a -- b -->", "syntax", "--"),
        ("<!-- open", "unclosed-text", "<!--"),
        ('<?xml version="1.0"?>', "syntax", "<?xml"),
        ("</if>", "unmatched-closer", "</if>"),
        (literal("string", "a < b"), "unescaped-character", "<"),
        (literal("string", "a <b> c"), "unescaped-character", "<"),
        (literal("string", "<![CDATA[a <b> & c"), "unclosed-text", "<![CDATA["),
        (literal("char", "&"), "unescaped-character", "&"),
        (literal("string", "]]>"), "unescaped-character", "]]>"),
        (literal("string", "&nbsp;"), "bad-entity", "&nbsp;"),
        (literal("char", "&#0;"), "illegal-character", "&#0;"),
        (literal("char", "&#x110000;"), "illegal-character", "&#x110000;"),
        (literal("string", "\x1b"), "illegal-character", "\x1b"),
        (literal("string", "<b/>"), "misplaced-element", "<b/>"),
        (literal("char", ""), "bad-literal", "<char>"),
        *[
            (literal("int", text), "bad-literal", text)
            for text in ("1__0", "_1", "1_", "0x1", "1e3", "\u0663")
        ],
        *[(literal("float", text), "bad-literal", text) for text in (".", "1e", "inf", "1e1_0", "1._5")],
        ("<stack> </stack>", "empty-name", "<stack>"),
        ("<Exec>puts</Exec>", "unknown-element", "<Exec>"),
        (f"<while>{PUTS}</while>", "unknown-element", "<while>"),
        (f"<if>{TEST.replace('eq', 'gt')}<body/></if>", "unknown-element", "<gt>"),
        (f"{TEST}<body/><else/>", "misplaced-element", "<eq>"),
        (f"<sub>{TEST}</sub>", "misplaced-element", "<sub>"),
        (f"<if>{TEST}{SET.replace('var', 'sub')}</if>", "misplaced-element", "<sub>"),
        (f"<if>{TEST}<body/><body></body></if>", "misplaced-element", "<body>"),
        (f"<if><not>{TEST}<else/></not><body/></if>", "misplaced-element", "<else/>"),
        ("<pop><name>a</name><name>b</name><int>1</int></pop>", "misplaced-element", "<int>"),
        ("<pop><name>a</name><value><int>1</int></value></pop>", "wrong-operand", "<value>"),
        ("<func><name>a</name></func>", "missing-element", "<func>"),
        ("<if><body/></if>", "bad-condition", "<if>"),
        ("<if><not/><body/></if>", "bad-condition", "<not/>"),
        ("<if><sub/><body/></if>", "bad-condition", "<sub/>"),
        (f"<if><or/>{TEST}<body/></if>", "bad-condition", "<or/>"),
        (f"<if>{TEST}<and/><or/>{TEST}<body/></if>", "bad-condition", "<or/>"),
        (f"<if>{TEST}<body/><and/></if>", "bad-condition", "<and/>"),
    ],
)
def test_one_mistake_is_one_error(line, code, text):
    assert marked("l-xml", root(SET, line, PUTS)) == [(code, text)]


@pytest.mark.parametrize(
    ("text", "marks"),
    [("", ""), (SET + PUTS, "<var>"), ("<root/><root/>", "<root/>"), ("<root/>the end", "the end")],
)
def test_the_top_is_one_root(text, marks):
    assert marked("l-xml", text) == [("bad-root", marks)]


@pytest.mark.parametrize("piece", ["<[^>]*>", "[<>]"])
def test_losing_any_tag_or_bracket_causes_no_cascade(piece):
    text = document(1)
    damaged = [text[: match.start()] + text[match.end() :] for match in re.finditer(piece, text)]
    assert {len(errors(each)) for each in damaged} == {0, 1}


def test_independent_mistakes_are_all_reported():
    text = root(
        SET.removesuffix("</var>"), "<print/>", literal("string", "&"), "<exec>a</exce>", literal("int", "x")
    )
    codes = [code for code, _ in marked("l-xml", text)]
    assert codes == [
        "unclosed-block",
        "unknown-element",
        "unescaped-character",
        "mismatched-tag",
        "bad-literal",
    ]


@pytest.mark.parametrize(
    ("wrong", "title", "right"),
    [
        ([SET.removesuffix("</int></value></var>"), PUTS], "Close", [SET, PUTS]),
        (["<loop>", f"  {SET}", PUTS], "Close", ["<loop>", f"  {SET}", "</loop>", PUTS]),
        (["<loop>", "<loop>"], "Change", ["<loop>", "</loop>"]),
        (["<break/>"], "Change", ["<exec>break</exec>"]),
        ([f"<if>{TEST.replace('eq', 'ne')}<body/></if>"], "Change", [f"<if><not>{TEST}</not><body/></if>"]),
        ([f"<if>{TEST}{PUTS}</if>"], "Wrap", [f"<if>{TEST}<body>{PUTS}</body></if>"]),
        ([f"<if>{TEST}{TEST}<body/></if>"], "Insert `<or/>`", [f"<if>{TEST}<or/>{TEST}<body/></if>"]),
        (["<loop>", "<body>", PUTS, "</body>", "</loop>"], "Remove", ["<loop>", PUTS, "</loop>"]),
        (["<var><name>s</name><value>2.5</value></var>"], "Wrap", [literal("float", "2.5")]),
        ([literal("string", "&eacute;")], "Change", [literal("string", "&#233;")]),
    ],
)
def test_quick_fix(wrong, title, right):
    assert fixed("l-xml", root(*wrong), title) == root(*right)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_an_error_that_only_lxml_finds_has_its_line(newline):
    file = analyse("l-xml", ("\n\n" + root(SET, '<loop a="1" a="2"/>')).replace("\n", newline)).main
    assert [file.source.line_of(error.span.start) for error in file.errors()] == [4]


def test_nesting_has_a_limit():
    def nested(levels):
        return root(SET, f"<if>{TEST}<body>" * levels + SET + "</body></if>" * levels)

    assert errors(nested(MAX_NESTING)) == []
    assert [error.code.name for error in errors(nested(MAX_NESTING + 10))] == ["too-deep"]


@pytest.mark.parametrize(
    "text",
    [
        '\n\n<?xml version="1.0" encoding="ISO-8859-1"?>\n<root/>',
        '<root xmlns="not a uri" undeclared:prefix="1"/>',
        "<!DOCTYPE other [<!-- ]> --><!ENTITY unused '<open>'>]><root\n/>",
    ],
)
def test_unusual_but_well_formed(text):
    assert marked("l-xml", text) == []


def test_nothing_outside_the_file_is_read(tmp_path):
    declarations, content = tmp_path / "outside.dtd", tmp_path / "outside.txt"
    declarations.write_text('<!ENTITY outside "1">')
    content.write_text("1")
    for doctype in (
        f'<!DOCTYPE root SYSTEM "{declarations.as_uri()}">',
        f'<!DOCTYPE root [<!ENTITY % all SYSTEM "{declarations.as_uri()}">%all;]>',
        f'<!DOCTYPE root [<!ENTITY outside SYSTEM "{content.as_uri()}">]>',
    ):
        assert marked("l-xml", doctype + root()) == []
        assert marked("l-xml", doctype + root(literal("int", "&outside;"))) == [("bad-entity", "&outside;")]


@pytest.mark.parametrize(
    ("declarations", "reason"),
    [
        (f'<!ENTITY e "{"&f;" * 200}"><!ENTITY f "{"&g;" * 200}"><!ENTITY g "{"x" * 200}">', "expand"),
        ('<!ENTITY e "&f;"><!ENTITY f "&e;">', "refers to itself"),
        ('<!ENTITY e "<loop>">', "not well-formed"),
    ],
    ids=["growth", "cycle", "markup"],
)
def test_entities_are_bounded_and_checked(declarations, reason):
    (error,) = errors(f"<!DOCTYPE root [{declarations}]>" + root("&e;"))
    assert reason in error.message
