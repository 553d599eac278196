import pytest

from tests.dap.programs import FIBONACCI, MAIN, SQUARES, SQUARES_OUTPUT, STACKS, UTIL, WORDS


def values_at_stops(dap, expression, command="continue"):
    values = []
    while dap.move(command).get("reason", "").endswith("breakpoint"):
        values.append(dap.value(expression))
    return values


def test_a_breakpoint_on_a_declaration_moves_to_the_next_statement(dap):
    dap.start("main.rlc", MAIN, others=UTIL)
    moved, beyond = dap.break_at(1, 50, file="util.rlc")
    assert (moved["verified"], moved["line"], beyond["verified"]) == (True, 3, False)
    assert dap.move("continue")["hitBreakpointIds"] == [moved["id"]]
    [stranger] = dap.break_at(1, file="other.rlc")
    assert "not part of the program" in stranger["message"]


def test_a_breakpoint_on_the_first_statement_is_hit(dap):
    assert (dap.start("a.ldpl", SQUARES, at=[18])["reason"], dap.line) == ("breakpoint", 18)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({"condition": "i == 2 || total > 50 && squares[0] == 1"}, ["2", "5", "6"]),
        ({"condition": "I IS GREATER THAN 4 and 25 IN squares"}, ["5", "6"]),
        ({"hitCondition": "3"}, ["3"]),
        ({"hitCondition": ">= 5"}, ["5", "6"]),
        ({"hitCondition": "% 3"}, ["3", "6"]),
        ({"hitCondition": "2", "condition": "i % 2 == 0"}, ["4"]),
    ],
)
def test_conditions_and_hit_counts_hold_in_both_directions(dap, rules, expected):
    dap.start("a.ldpl", SQUARES)
    dap.break_at({"line": 21, **rules}, 24)
    assert [(dap.move("continue"), dap.value("i"))[1] for _ in expected] == expected
    assert dap.lines_after("continue") == [24]
    assert values_at_stops(dap, "i", "reverseContinue") == expected[::-1]
    assert values_at_stops(dap, "i") == [*expected, "7"]


def test_a_hit_count_starts_when_it_is_set_and_at_the_start_for_the_past(dap):
    dap.start("a.ldpl", SQUARES, at=[{"line": 21, "condition": "i == 3"}])
    dap.break_at({"line": 20, "hitCondition": "2"})
    assert (dap.move("continue")["reason"], dap.value("i")) == ("breakpoint", "5")
    assert (dap.move("reverseContinue")["reason"], dap.value("i")) == ("breakpoint", "2")


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"condition": "i =="}, "ends where a value is due"),
        ({"condition": "totl > 1"}, "did you mean `total`?"),
        ({"condition": "squares"}, "name one element"),
        ({"hitCondition": "often"}, "no hit count"),
        ({"hitCondition": "% 0"}, "no hit count"),
        ({"logMessage": "{i +}"}, "ends where"),
    ],
)
def test_a_rule_that_does_not_parse_leaves_the_breakpoint_unverified(dap, rules, reason):
    dap.start("a.ldpl", SQUARES)
    [described] = dap.break_at({"line": 21, **rules})
    assert not described["verified"]
    assert reason in described["message"]
    assert dap.move("continue") == {"exitCode": 0}


def test_a_condition_that_fails_stops_and_says_why(dap):
    stop = dap.start("a.ldpl", SQUARES, at=[{"line": 21, "condition": "squares[3] > 0"}])
    assert "index 3 is outside" in stop["text"]
    assert stop["text"] in dap.output["console"]


def test_a_log_breakpoint_writes_and_does_not_stop(dap):
    dap.start("a.ldpl", SQUARES)
    dap.break_at({"line": 21, "logMessage": '{{{i}}} {names:"k"} {squares:5}', "condition": "i > 4"}, 24)
    assert dap.lines_after("continue") == [24]
    first, second = dap.output["console"].splitlines()
    assert (first.startswith("{5} one <index 5"), second) == (True, "{6} one 36")
    dap.move("reverseContinue")
    assert dap.output["console"].splitlines()[2:4] == [second, first]


@pytest.mark.parametrize(
    ("name", "text", "function", "line", "hits"),
    [
        ("a.ldpl", SQUARES, "ADD-SQUARE", 14, 6),
        ("main.rlc", MAIN, "util.twice", 3, 4),
        ("a.l", FIBONACCI, "fib", 2, 9),
        ("a.l", STACKS, "put", 4, 2),
        ("a.lcl", WORDS, "double", 1, 1),
        ("a.l", "f n <- {\nwhile n > 0 do { n := n - 1 } }\nf(30) f(3)", "f", 2, 2),
    ],
)
def test_function_breakpoints(dap, name, text, function, line, hits):
    dap.start(name, text, others=UTIL)
    asked = [{"name": function}, {"name": "nothing"}]
    found, missing = dap.request("setFunctionBreakpoints", breakpoints=asked)["breakpoints"]
    assert (found["line"], missing["verified"]) == (line, False)
    lines = []
    while dap.move("continue").get("reason") == "function breakpoint":
        lines.append(dap.line)
    assert lines == [line] * hits


def test_column_breakpoints_and_their_locations(dap):
    dap.start("a.lcl", "1 /* 😀 */ 22 +\n.")
    source = {"path": str(dap.program)}
    places = dap.request("breakpointLocations", source=source, line=1)["breakpoints"]
    assert [place["column"] for place in places] == [1, 12, 15]
    assert dap.break_at({"line": 1, "column": 13})[0]["column"] == 12
    dap.move("continue")
    assert dap.frames()[0]["column"] == 12


def test_a_data_breakpoint_sees_writes_through_a_reference(dap):
    dap.start("a.ldpl", SQUARES)
    dap.watch("total", condition="total > 20")
    assert values_at_stops(dap, "total") == ["30", "55", "91"]
    assert dap.output["stdout"] == SQUARES_OUTPUT


def test_who_last_wrote_an_element_a_container_and_a_parameter(dap):
    dap.start("a.ldpl", SQUARES, at=[24])
    dap.break_at()
    _, squares = dap.variable("squares")
    info = dap.request("dataBreakpointInfo", variablesReference=squares["variablesReference"], name="[1]")
    dap.request("setDataBreakpoints", breakpoints=[{"dataId": info["dataId"]}])
    assert (dap.move("reverseContinue")["reason"], dap.line) == ("data breakpoint", 23)
    assert (dap.lines_after("reverseContinue"), dap.value("square")) == ([15], "4")
    dap.watch("sum")
    assert (dap.lines_after("reverseContinue"), dap.value("n")) == ([16], "1")
    dap.watch("squares")
    assert dap.lines_after("reverseContinue", "reverseContinue") == [15, 18]


REFERENCES = """\
DATA:
  m IS MAP OF NUMBER
PROCEDURE:
  SUB bump
  PARAMETERS:
    p IS NUMBER
  PROCEDURE:
    ADD p AND 1 IN p      # 8
    DISPLAY p
  END SUB
  CALL bump WITH m:"a"
  CALL bump WITH m:"b"
  STORE 7 IN m:"a"
  DISPLAY m:"c"           # 14
  DISPLAY m:"c"
  EXIT
"""


@pytest.mark.parametrize(
    ("name", "condition", "totals"),
    [("sum", "sum > 20", ["30", "55", "91"]), ("total", "square == 9", ["14"])],
)
def test_a_data_condition_may_use_the_names_of_the_frame_that_set_it(dap, name, condition, totals):
    dap.start("a.ldpl", SQUARES.replace("END SUB", "RETURN\nEND SUB"), at=[15])
    dap.break_at()
    dap.watch(name, condition=condition)
    assert values_at_stops(dap, "total") == totals


def test_a_data_condition_sees_a_write_that_was_the_last_act_of_its_call(dap):
    dap.start("a.l", "f n <- {\n  n := n + 1\n}\nn := 0\nf 1\nf 5\nskip\nskip", at=[2])
    dap.break_at()
    dap.watch("n", condition="n == 6")
    assert dap.lines_after("continue") == [7]


def test_a_parameter_that_refers_to_an_element_is_followed_to_that_element(dap):
    dap.start("a.ldpl", REFERENCES, at=[8])
    dap.break_at()
    dap.watch("p")
    assert dap.lines_after("continue", "continue") == [9, 14]


def test_a_read_that_adds_a_key_writes_the_map(dap):
    dap.start("a.ldpl", REFERENCES, at=[16])
    dap.watch("m")
    assert dap.lines_after("reverseContinue") == [14]


def test_a_write_deep_inside_a_container_is_a_write_to_it(dap):
    lines = [
        "PUSH 1 TO other",
        'PUSH 1 TO deep:"a":"b"',
        "PUSH 1 TO other",
        'STORE 2 IN deep:"a":"b":0',
        "EXIT",
    ]
    data = "DATA:\ndeep IS MAP OF MAP OF LIST OF NUMBER\nother IS LIST OF NUMBER\nPROCEDURE:\n"
    dap.start("a.ldpl", data + "\n".join(lines))
    dap.watch("deep")
    assert dap.lines_after("continue", "continue") == [7, 9]


def test_the_top_of_a_stack_is_another_element_when_the_stack_has_grown(dap):
    dap.start("a.lcl", "1\n2\n3\ndrop", at=[2, 4])
    dap.watch("stack[0]")
    dap.move("continue")
    dap.watch("stack[0]")
    assert dap.lines_after("reverseContinue") == [3]


def test_a_write_of_the_same_value_is_a_write(dap):
    dap.start("a.rlc", "arr|a|2;let|x|0;\nset|x|0;\nset|a.1|0;\nset|a.0|0;\nskip;", at=[5])
    dap.watch("a.1")
    assert dap.lines_after("reverseContinue") == [3]
    dap.watch("x")
    assert dap.move("reverseContinue")["reason"] == "data breakpoint"


def test_the_writer_is_the_statement_even_if_it_called_first_and_others_share_the_name(dap):
    dap.start("a.l", FIBONACCI, at=[11])
    dap.watch("x")
    assert dap.lines_after("reverseContinue") == [10]
    assert dap.lines_after("next") == [11]
    dap.watch("n")
    assert dap.lines_after("reverseContinue") == [9]


def test_data_breakpoints_on_stacks_registers_and_memory(dap):
    dap.start("a.lcl", WORDS, at=[4])
    dap.watch("r1")
    dap.move("reverseContinue")
    assert (dap.line, dap.frames()[0]["column"]) == (3, 3)
    _, memory = dap.variable("mem")
    [cell] = dap.children(memory)[-1:]
    dap.watch(cell["evaluateName"])
    dap.move("reverseContinue")
    assert (dap.line, dap.frames()[0]["column"]) == (2, 13)


def test_only_a_variable_can_be_watched(dap):
    dap.start("a.ldpl", SQUARES)
    assert dap.request("dataBreakpointInfo", name="i + 1")["dataId"] is None
