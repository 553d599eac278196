import pytest

from ellkit_grammar.languages.l_xml.vocabulary import STATEMENTS
from ellkit_grammar.text import Edit, apply_edits
from tests.support.analysing import analyse, at_cursor, formatted, labels

DECLARATIONS = """<root>
  <stack>x</stack>
  <var><name>x</name><value><int>1</int></value></var>
  <var><name>my total</name><name>x</name></var>
  <func><name>x</name><body/></func>
  <exec>getc</exec>
  """
A, B = "<name>a</name>", "<name>b</name>"
TEST = f"<eq>{A}{B}</eq>"
CRITERIA = ["eq", "ls", "gr", "le", "ge", "not", "sub"]
CALLABLE = ["x", "break", "feof", "getc", "putc", "puts"]


def program(line):
    return f"{DECLARATIONS}{line}\n  <stack>later</stack>\n</root>\n"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("$0", list(STATEMENTS)),
        ("<$0", list(STATEMENTS)),
        ("<loop><v$0></loop>", list(STATEMENTS)),
        ("<add>$0</add>", ["name"]),
        (f"<add>{A}<$0</add>", ["name", "value"]),
        (f"<add>{A}<$0", ["/add", "name", "value"]),
        (f"<add>{A}{B}$0</add>", []),
        (f"<pop>{A}$0</pop>", ["name"]),
        (f"<var>{A}<value>$0</value></var>", ["int", "float", "char", "string"]),
        ("<func><body/>$0</func>", ["name"]),
        ("<if>$0<body/></if>", [*CRITERIA, "else"]),
        (f"<if>{TEST}<$0</if>", ["body", "else", "and", "or"]),
        ("<if><sub>$0</sub></if>", CRITERIA),
        ("<sub>$0</sub>", ["name"]),
        (f"<add>{A}{B}</$0", ["add"]),
        ("<loop><exec>x</exec></l$0", ["loop"]),
        ("<exec>$0</exec>", CALLABLE),
        ("<exec>pu$0", CALLABLE),
        ("<push><name>$0</name></push>", ["later", "x"]),
        ("<pop><name>x</name><name>$0", ["c", "my total", "x", "s"]),
        ("<var><name>new$0</name></var>", ["c", "my total", "x", "s"]),
        ("<add><name>x</name><name>$0</name></add>", ["c", "my total", "x"]),
        ("<exec>missing</exec><func><name>$0</name></func>", ["missing"]),
        ("<!-- <$0 -->", []),
        ('<loop a="$0"></loop>', []),
        (f"<var>{A}<value><string>a$0</string></value></var>", []),
    ],
)
def test_completion(line, expected):
    assert labels("l-xml", program(line)) == expected


@pytest.mark.parametrize(
    ("typed", "label", "expected"),
    [
        ("<root>ex$0</root>", "exec", "<root><exec>$1</exec></root>"),
        ("<root><ex$0</root>", "exec", "<root><exec>$1</exec></root>"),
        ("<root><ex$0></root>", "exec", "<root><exec>$1</exec></root>"),
        ("<root><l$0op></lop></root>", "loop", "<root><loop></lop></root>"),
        ("<root><loop></$0", "loop", "<root><loop></loop>"),
        ("<$0", "root", "<root>\n\t$0\n</root>"),
        (program("<add><name> my t$0 </name>"), "my total", program("<add><name> my total </name>")),
    ],
)
def test_accepting_a_completion(typed, label, expected):
    file, offset = at_cursor("l-xml", typed)
    span, candidates = file.completions(offset)
    chosen = next(candidate for candidate in candidates if candidate.label == label)
    assert apply_edits(file.source.text, [Edit(span, chosen.snippet or label)]) == expected


@pytest.mark.parametrize(
    ("line", "noun", "declared_on", "role"),
    [
        ("<exec>$0x</exec>", "function", 4, "call"),
        ("<exec> x$0", "function", 4, "call"),
        ("<push><name>$0x</name>", "stack", 1, "write"),
        ("<push><name>a</name><name>$0x</name></push>", "variable", 2, "read"),
        ("<add><name>$0x</name><name>x</name></add>", "variable", 2, "write"),
        ("<add><name>x</name><name>$0x</name></add>", "variable", 2, "read"),
        ("<if><eq><name>my $0total</name></eq>", "variable", 3, "read"),
        ("<exec>$0putc</exec>", "variable", 5, "read"),
        ("<pop><name>$0later</name></pop>", "stack", 7, "write"),
        ("<pop><name>x</name><name>$0fresh</name></pop>", "variable", 6, "declare"),
    ],
)
def test_go_to_definition(line, noun, declared_on, role):
    file, offset = at_cursor("l-xml", program(line))
    reference = file.reference_at(offset)
    symbol = reference.symbol
    assert (symbol.noun, file.source.line_of(symbol.span.start), reference.role) == (noun, declared_on, role)
    assert reference.implicit == ("putc" in line)


def test_rename_protects_what_the_builtins_use():
    analysis = analyse("l-xml", program(""))
    symbols = {(symbol.noun, symbol.name): symbol for symbol in analysis.main.symbols()}
    assert "getc" in analysis.rename_obstacle(symbols["variable", "c"], None)
    assert "getc" in analysis.rename_obstacle(symbols["variable", "x"], "c")
    assert "builtin" in analysis.rename_obstacle(symbols["function", "x"], "puts")
    assert "white space" in analysis.rename_obstacle(symbols["stack", "x"], " y")
    assert analysis.rename_obstacle(symbols["stack", "x"], "c") is None
    assert analysis.rename_obstacle(symbols["variable", "x"], "a<b") is None
    assert analysis.language.spell("a<b&c") == "a&lt;b&amp;c"


def test_a_name_inside_an_entity_cannot_be_renamed():
    analysis = analyse("l-xml", '<!DOCTYPE root [<!ENTITY go "<exec>x</exec>">]>' + program("&go;"))
    function = next(symbol for symbol in analysis.main.symbols() if symbol.kind == "function")
    assert "entity" in analysis.rename_obstacle(function, None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<root><$0loop a='1'></loop ></root>", [(7, 11), (20, 24)]),
        ("<root><loop></loop$0></root>", [(7, 11), (14, 18)]),
        ("<root><loop>$0</loop></root>", []),
        ("<root><lo$0op/></root>", []),
    ],
)
def test_tags_are_twins(text, expected):
    file, offset = at_cursor("l-xml", text)
    assert list(file.twin_spans(offset)) == expected


def test_sub_has_the_help_of_its_role():
    file, offset = at_cursor("l-xml", f"<root><if><$0sub>{TEST}</sub></if></root>")
    assert "parentheses" in file.token_at(offset).entry.help
    file, offset = at_cursor("l-xml", f"<root><$0sub>{A}{B}</sub></root>")
    assert "Subtracts" in file.token_at(offset).entry.help


@pytest.mark.parametrize(
    ("line", "active"), [("<push><name>$0", "stack"), (f"<push>{A}$0</push>", "operand")]
)
def test_signature(line, active):
    file, offset = at_cursor("l-xml", program(line))
    signature = file.signature(offset)
    assert signature.parameters[signature.active] == active


def test_ints_in_c_show_their_character():
    lines = [f"<var><name>{n}</name><value><int>{i}</int></value></var>" for n in "cd" for i in (65, 10, 999)]
    file = analyse("l-xml", program("".join(lines))).main
    assert [hint.text for hint in file.hints(file.source.whole)] == ["'A'", "newline"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_formatting_indents_and_keeps_text(newline):
    literal = "<value><string> a\n b </string></value>"
    messy = f"\n <root>\n<loop>\n\n\n\n\t<var> {A}  {literal}</var>  <!-- a\n b -->\n</loop> \n </root>"
    tidy = f"<root>\n  <loop>\n\n\n    <var>{A}{literal}</var> <!-- a\n b -->\n  </loop>\n</root>\n"
    assert formatted("l-xml", messy.replace("\n", newline)) == tidy.replace("\n", newline)
