import base64

import pytest

from tests.dap.programs import FIBONACCI, MAIN, SQUARES, STACKS, UTIL, WORDS

IN_THIRD_CALL = [{"line": 16, "hitCondition": "3"}]


def test_parameters_locals_and_globals_per_frame(dap):
    dap.start("a.ldpl", SQUARES, at=IN_THIRD_CALL)
    shown = dap.shown()
    assert (shown["Parameters"], shown["Locals"]) == ({"n": "3", "sum": "5"}, {"square": "9"})
    assert shown["Globals"]["squares"] == "(3) [1, 4, 9]"
    assert list(dap.shown(frame=1)) == ["Globals"]
    [entry] = dap.children(dap.variable("names")[1])
    assert (entry["name"], entry["value"], dap.value(entry["evaluateName"])) == ('"k"', '"one"', '"one"')


def test_expressions_change_nothing(dap):
    dap.start("a.ldpl", SQUARES, at=IN_THIRD_CALL)
    before = dap.shown()
    expected = {
        "n * (sum + 1) / 4 - -1": "5.5",
        "squares:squares:0 + squares[2]": "13",
        'names:"new"': '""',
        'names["k"] + "!" == "one!"': "true",
        "!(n < 3) && squares.length == 3": "true",
        '"new" NOT IN names': "true",
        "0.1 + 0.2 IS EQUAL TO 0.3": "true",
    }
    assert {text: dap.value(text) for text in expected} == expected
    assert dap.shown() == before
    assert dap.request("evaluate", expression="N", context="hover")["result"] == "3"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "empty"),
        ("i = ", "ends where"),
        ("1 / 0", "zero"),
        ('i < "a"', "text"),
        ("(i", "closing bracket"),
        ('"open', "closing quote"),
        ("i i", "cannot stand here"),
        ("i[0]", "more indexes"),
        ("__import__('os')", "no variable is called"),
        ("(" * 500 + "1" + ")" * 500, "at most"),
        ("-" * 140 + "squares", "whole"),
        ("\ud800", "no meaning"),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_a_bad_expression_is_refused_with_the_reason(dap, text, reason):
    dap.start("a.ldpl", SQUARES)
    assert reason in dap.refusal("evaluate", expression=text, context="watch")


def test_each_language_names_elements_in_its_own_way(dap):
    dap.start("main.rlc", MAIN, others=UTIL, at=[7])
    assert [dap.value(text) for text in ("a.i", "A.1", "a.length", "-7 / 2")] == ["7", "0", "3", "-3"]
    assert dap.value("a.0 + 9", format={"hex": True}) == "0x10"


def test_names_with_spaces_and_stacks_from_the_top(dap):
    dap.start("a.l", STACKS, at=[10])
    assert [child["value"] for child in dap.children(dap.variable("pile")[1])] == ["2", r'"a \"b\""']
    assert (dap.value("my var + 1"), dap.value("`my var` == pile[0]")) == ("3", "true")
    assert "no value yet" in dap.refusal("evaluate", expression="s", context="watch")


def test_single_precision_and_dynamic_scope(dap):
    dap.start("a.l", FIBONACCI, at=[3])
    assert (dap.value("0.1 + 0.2 == 0.3"), dap.value("outputFile")) == ("True", '"str.out"')
    outer = dap.frames()[-1]["id"]
    dap.request("setExpression", expression="n", value="n + 1", frameId=outer)
    assert (dap.value("n"), dap.value("n", frameId=outer)) == ("1.0", "51.0")


def test_setting_is_type_checked_and_takes_effect(dap):
    dap.start("a.ldpl", SQUARES, at=IN_THIRD_CALL, client={"supportsInvalidatedEvent": True})
    scope, _ = dap.variable("sum")
    change = {"variablesReference": scope["variablesReference"], "name": "sum"}
    assert "NUMBER" in dap.refusal("setVariable", **change, value='"x"')
    assert "whole" in dap.refusal("setExpression", expression="squares", value="1")
    assert dap.request("setVariable", **change, value="n * 100")["value"] == "300"
    dap.event("invalidated")
    dap.request("setExpression", expression='names:"new"', value='"two"')
    assert (dap.value("total"), dap.value("names.length")) == ("300", "2")
    dap.move("continue")
    assert dap.output["stdout"] == "1 5 309 325 350 386 done\n"


def test_console_completions(dap):
    dap.start("a.ldpl", SQUARES, at=IN_THIRD_CALL)
    targets = dap.request("completions", text="1 + SQ", column=7)["targets"]
    assert [(t["label"], t["start"], t["length"]) for t in targets] == [("square", 5, 2), ("squares", 5, 2)]


def test_large_containers_and_deep_stacks_are_paged(dap):
    text = "arr|a|1000000|3;let|n|50002;\ntag|down;sub|n|1;greater|n|0|down.push;\nskip;"
    dap.start("a.rlc", text, at=[3])
    _, array = dap.variable("a")
    assert array["indexedVariables"] == 1_000_000
    page = dap.children(array, filter="indexed", start=999_998, count=100)
    assert [child["name"] for child in page] == ["[999998]", "[999999]"]
    assert dap.children(array, filter="named") == []
    trace = dap.request("stackTrace", threadId=1, startFrame=50_000, levels=20)
    assert (trace["totalFrames"], len(trace["stackFrames"])) == (50_002, 2)


def test_a_client_that_does_not_page_gets_a_node_for_the_rest(dap):
    dap.start("a.rlc", "arr|a|10002;skip;")
    rest = dap.children(dap.variable("a")[1])[-1]
    assert [child["name"] for child in dap.children(rest)] == ["[10000]", "[10001]"]


def test_huge_values_are_cut_short(dap):
    text = (
        "<root><var><name>n</name><value><int>"
        + "7" * 20_000
        + "</int></value></var>\n<exec>feof</exec></root>"
    )
    dap.start("a.l", text, at=[2])
    assert len(dap.value("n")) == 10_001
    assert dap.request("evaluate", expression="n", context="clipboard")["result"] == "7" * 20_000


def test_the_stack_registers_and_raw_memory(dap):
    dap.start("a.lcl", WORDS, at=[4])
    assert [dap.value(text) for text in ("top", "stack[1]", "r1")] == ["4", "1", "5"]
    reference = dap.variable("mem")[1]["memoryReference"]
    read = dap.request("readMemory", memoryReference=reference, offset=8, count=3)
    assert (base64.b64decode(read["data"]), int(read["address"], 16)) == (b"\2\1\0", 4202504)
    assert dap.request("writeMemory", memoryReference=reference, data="/w==") == {"bytesWritten": 1}
    assert dap.children(dap.variable("mem")[1])[0]["value"] == "255"
    assert (
        dap.request("readMemory", memoryReference=reference, offset=2097150, count=5)["unreadableBytes"] == 3
    )
    assert "outside" in dap.refusal("writeMemory", memoryReference=reference, offset=-1, data="AAA=")


@pytest.mark.parametrize("use", ["x := step + i", "x := same(step * 2)", "if step < i then { 1 } else { 2 }"])
def test_hot_l_code_notices_a_boolean_from_the_debugger(dap, use):
    text = f"same a <- {{ a }}\nstep := 1 i := 0\nwhile i < 900 do {{\n{use}\ni := i + 1\n}}\n"
    dap.start("a.l", text, at=[{"line": 5, "condition": "i == 500"}])
    scope, _ = dap.variable("step")
    dap.request("setVariable", variablesReference=scope["variablesReference"], name="step", value="True")
    assert (dap.move("continue")["reason"], dap.line, dap.value("i")) == ("exception", 4, "501.0")
    assert "not a boolean" in dap.request("exceptionInfo", threadId=1)["description"]


NESTED = """\
DATA:
  prices IS LIST OF NUMBER
  rows IS MAP OF LIST OF TEXT
  i IS NUMBER
PROCEDURE:
  SUB bare
    PUSH "a\\nb" TO rows:"k"   # 7
  END SUB
  PUSH 120 TO prices
  CALL bare
  STORE 1 IN i                 # 11
"""


def hover(dap, expression):
    return dap.request("evaluate", expression=expression, context="hover")["result"]


def test_a_hover_gives_one_useful_line_for_containers_and_elements(dap):
    dap.start("a.ldpl", NESTED, at=[11], stopAtEnd=True, editorEvents=True)
    assert [hover(dap, each) for each in ("prices", "prices:i", "i")] == ["(1) [120]", "120", "0"]
    assert hover(dap, "rows") == '(1) {"k": (1) ["a\\nb"]}'
    dap.move("continue")
    assert hover(dap, "prices:i") == (
        "index 1 is outside this LIST OF NUMBER, which has 1 element; prices = (1) [120]"
    )
    assert "no variable" in dap.refusal("evaluate", expression="PUSH", context="hover")


def test_the_first_scope_has_something_in_it(dap):
    dap.start("a.ldpl", NESTED, at=[7])
    assert [(scope["name"], scope["expensive"]) for scope in dap.scopes()] == [
        ("Globals", False),
        ("Parameters", False),
        ("Locals", False),
    ]
