import re

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from tests.benchmarks.documents.l_xml import document
from tests.support.analysing import analyse, fixed, marked
from tests.support.cases import ROOT

EXAMPLES = ROOT / "examples" / "l-xml"
PUTS, BREAK = "<exec>puts</exec>", "<exec>break</exec>"
ALWAYS = "<eq><value><int>1</int></value><value><int>1</int></value></eq>"


def pair(tag, name, value):
    """A list stands for a variable, and bytes for a char."""
    if isinstance(value, list):
        return f"<{tag}><name>{name}</name><name>{value[0]}</name></{tag}>"
    kind = {int: "int", float: "float", str: "string", bytes: "char"}[type(value)]
    text = value.decode() if kind == "char" else value
    return f"<{tag}><name>{name}</name><value><{kind}>{text}</{kind}></value></{tag}>"


def func(name, *body):
    return f"<func><name>{name}</name><body>{''.join(body)}</body></func>"


def when(*body, test=ALWAYS):
    return f"<if>{test}<body>{''.join(body)}</body></if>"


def loop(*body):
    return f"<loop>{''.join(body)}</loop>"


def call(name):
    return f"<exec>{name}</exec>"


def root(*lines):
    return "<root>\n" + "".join(f"  {line}\n" for line in lines) + "</root>\n"


SET = pair("var", "s", 1)


@pytest.mark.parametrize(
    "lines",
    [
        [loop(when(PUTS), SET, when(BREAK))],
        [loop(loop(when(BREAK), PUTS), SET, when(BREAK))],
        [func("show", PUTS), SET, call("show")],
        [func("set", SET), call("set"), PUTS],
        [func("a", call("b")), func("b", when(BREAK)), loop(call("a"))],
        [func("outer", func("inner")), call("outer"), call("inner")],
        ["<stack>k</stack>", pair("push", "k", 1), pair("pop", "k", ["dropped"])],
        [call("feof"), when(call("getc"), test=pair("eq", "f", 0))],
        [pair("var", "s", "%d"), pair("mod", "s", 0), PUTS],
        [pair("var", "s", 1.5), when(pair("div", "s", 0))],
        [pair("var", "s", "a"), when(SET), pair("sub", "s", 1)],
        [func("set", SET), pair("var", "s", "a"), call("set"), pair("add", "s", 1)],
        [pair("var", "s", "ab"), pair("mul", "s", 2), pair("add", "s", ["s"])],
        [when(test=f"{ALWAYS}<and/>{ALWAYS}<or/>{ALWAYS}")],
        [loop(when(BREAK), BREAK, "<!-- the end -->"), "&#32;<![CDATA[ ]]>"],
    ],
)
def test_right_programs_are_left_alone(lines):
    assert marked("l-xml", root(*lines)) == []


@pytest.mark.parametrize(
    ("lines", "code", "text"),
    [
        ([PUTS], "undefined-name", "puts"),
        ([func("a", call("putc")), call("a")], "undefined-name", "putc"),
        ([when(test=pair("eq", "f", 1))], "undefined-name", "f"),
        ([pair("pop", "k", ["s"])], "undefined-name", "k"),
        ([loop(call("brake"))], "undefined-name", "brake"),
        ([pair("add", "s", 1), SET], "use-before-set", "s"),
        ([loop(when(BREAK), PUTS, SET)], "use-before-set", "puts"),
        ([f"<if>{ALWAYS}<body>{SET}</body><else>{PUTS}</else></if>"], "use-before-set", "puts"),
        (["<stack>k</stack>", pair("pop", "k", ["s"]), pair("push", "k", 1)], "use-before-set", "k"),
        ([loop(loop(BREAK), "")], "endless-loop", "<loop>"),
        ([func("a", loop(BREAK)), loop(call("a"))], "endless-loop", "<loop>"),
        ([SET, func("a", PUTS), loop(call("a"))], "loop-without-exit", "<loop>"),
        ([SET, f"<if>{ALWAYS}<body>{BREAK}</body><else>{BREAK}</else></if>", PUTS], "unreachable-code", PUTS),
        ([SET, loop(BREAK, PUTS)], "unreachable-code", PUTS),
        ([func("a")], "unused-name", "a"),
        (["<stack>k</stack>", pair("push", "k", 1)], "unused-name", "k"),
        ([SET, pair("mod", "s", 0)], "division-by-zero", "0"),
        ([SET, PUTS, pair("var", "s", "a"), pair("add", "s", 1)], "type-clash", pair("add", "s", 1)),
        ([call("feof"), when(test=pair("eq", "f", "1"))], "type-clash", pair("eq", "f", "1")),
        ([pair("var", "s", "é".encode()), PUTS], "long-char", "é"),
        ([SET.replace("<int>", "one <int>"), PUTS], "ignored-text", "one"),
        ([when(test=f"<not>{ALWAYS}<or/>{ALWAYS}<and/>{ALWAYS}</not>")], "mixed-operators", "<and/>"),
    ],
)
def test_warning(lines, code, text):
    assert marked("l-xml", root(*lines)) == [(code, text)]


def test_a_stack_used_as_a_variable_and_the_reverse_are_explained():
    text = root("<stack>k</stack>", pair("var", "s", ["k"]), pair("pop", "s", ["x"]))
    first, second, *_ = analyse("l-xml", text).main.warnings()
    assert "is a stack" in first.help
    assert "is a variable" in second.help


@pytest.mark.parametrize(
    ("wrong", "title", "right"),
    [
        ([SET, "\u00a0 \u00a0" + PUTS], "Replace", [SET, "   " + PUTS]),
        ([PUTS], "Declare", [pair("var", "s", ""), PUTS]),
        ([pair("add", "a&lt;b", 0.5)], "Declare", [pair("var", "a&lt;b", 0.0), pair("add", "a&lt;b", 0.5)]),
        ([func("draw"), call("darw")], "Change", [func("draw"), call("draw")]),
        (
            [call("a")],
            "Create",
            ["<func>", "  <name>a</name>", "  <body>", "  </body>", "</func>", call("a")],
        ),
        ([pair("var", "x", 1), SET, pair("var", "x", 2), PUTS], "Remove", [SET, PUTS]),
    ],
)
def test_quick_fix(wrong, title, right):
    assert fixed("l-xml", root(*wrong), title) == root(*right)


def test_the_benchmark_document_is_clean():
    assert marked("l-xml", document(200)) == []


@pytest.mark.parametrize(
    "broken", ["<", "<va", "<var>", "<var><name>y</name></var>", "<print/>", "</loop>", "<if><body/></if>"]
)
@pytest.mark.parametrize("around", [str, lambda code: func("a", code) + call("a"), when])
def test_warnings_stay_beside_an_error(broken, around):
    text = root(call("missing"), around(broken + pair("var", "s", b"ab")), PUTS, pair("var", "idle", 1))
    file = analyse("l-xml", text).main
    warned = {file.source[problem.span] for problem in file.warnings()}
    assert list(file.errors())
    assert {"missing", "idle"} <= warned <= {"missing", "idle", "ab"}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.l")), ids=lambda path: path.stem)
def test_a_broken_tag_brings_no_warning(example):
    text = example.read_text("utf-8")
    for tag in list(re.finditer(r"</?\w+/?>", text))[::3]:
        for damaged in (tag[0][1:], tag[0][:-1], tag[0][:-1] + "x>"):
            file = analyse("l-xml", text[: tag.start()] + damaged + text[tag.end() :]).main
            assert not (list(file.errors()) and list(file.warnings())), (tag, damaged)


def test_a_declaration_goes_into_the_root_whatever_stands_before_it():
    assert fixed("l-xml", "text " + root(PUTS), "Declare") == "text " + root(pair("var", "s", ""), PUTS)


def test_a_declaration_goes_into_the_root_that_has_code():
    text = f"<root></root><root>{PUTS}</root>"
    assert fixed("l-xml", text, "Declare") == f"<root></root><root>{pair('var', 's', '')}{PUTS}</root>"


def test_warnings_beyond_the_limit_of_errors_do_not_depend_on_past_edits():
    loader, text = Loader(), root("<unknown/>" * MAX_PROBLEMS_PER_FILE, call("missing"))
    list(analyse("l-xml", root("<stack>a</stack>", call("missing")), loader=loader).main.warnings())
    edited, afresh = (analyse("l-xml", text, loader=each).main for each in (loader, None))
    assert [p.message for p in edited.warnings()] == [p.message for p in afresh.warnings()]


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_an_inserted_line_ends_like_the_others(newline):
    before, after = (text.replace("\n", newline) for text in (root(PUTS), root(pair("var", "s", ""), PUTS)))
    assert fixed("l-xml", before, "Declare") == after
