"""Questions about a whole run, through the real adapter."""

import pytest

from tests.runtime.debugging.queries.programs import CALLING, xml

RECEIPT = """DATA:
i IS NUMBER
total IS NUMBER
prices IS LIST OF NUMBER
PROCEDURE:
SUB pad
PARAMETERS:
amount IS NUMBER
PROCEDURE:
MULTIPLY amount BY 10 IN amount
END SUB
ACCEPT i
PUSH 120 TO prices
PUSH i TO prices
FOR i FROM 0 TO 2 STEP 1 DO
IF prices:i < 100 THEN
CALL pad WITH prices:i
END IF
ADD total AND prices:i IN total
DISPLAY "é " total LF
REPEAT
IF total < 0 THEN
PRINT "never"
END IF
"""
LONG = "let|i|0;\ntag|again;\nadd|i|1;\nless|i|{n}|again;\nprint|i;"


def finished(dap, name, text, stdin="", **options):
    (dap.folder / "in").write_text(stdin)
    dap.start(name, text, stdinFile="in", stopAtEnd=True, **options)
    return dap.move("continue")


def ask(dap, question, **arguments):
    return dap.request(f"ellkit/{question}", **arguments)


def column(listed, *names):
    return [tuple(item[name] for name in names) for item in listed["items"]]


def source(dap):
    return {"path": str(dap.program)}


def chain(dap, expression, *choices):
    """Follows the origin by the first input, or by those chosen. Each link is a line and its inputs."""
    links, choices = [], list(choices)
    while "moment" in (origin := ask(dap, "origin", expression=expression)):
        inputs = [(each["expression"], each["value"]) for each in origin["inputs"]]
        links.append((origin["line"], inputs))
        dap.seek(origin["moment"])
        assert (dap.line, [dap.value(text) for text, _ in inputs]) == (origin["line"], [v for _, v in inputs])
        if not inputs:
            break
        expression = choices.pop(0) if choices else inputs[0][0]
    return links


def test_every_question_about_one_run(dap):
    finished(dap, "a.ldpl", RECEIPT, "45\n")
    dap.seek(0)
    assert ask(dap, "writes", expression="prices:1")["total"] == 2
    dap.seek(3)
    scope, _ = dap.variable("prices")
    before = dap.timeline(), dap.children(scope)[0], dict(dap.output)
    output = ask(dap, "output")
    assert column(output, "moment", "line", "text") == [(6, 20, "é 120\n"), (12, 20, "é 570\n")]
    assert output["items"][0]["source"]["path"] == str(dap.program)
    assert column(ask(dap, "writes", expression="prices:1"), "moment", "line", "value") == [
        (2, 14, "45"),
        (10, 10, "450"),
    ]
    passes = ask(dap, "trace", source=source(dap), line=19, expressions=["prices:i", "prices:5"])
    assert column(passes, "moment") == [(5,), (11,)]
    assert passes["items"][1]["values"][0] == "450"
    assert "outside" in passes["items"][1]["values"][1]
    assert ask(dap, "trace", source=source(dap), line=19, expressions=[], condition="i > 0")["total"] == 1
    calls = ask(dap, "calls")
    assert column(calls, "moment", "name", "arguments", "statements", "calls") == [(9, "pad", ["45"], 1, 0)]
    assert ask(dap, "calls", parent=9) == {"total": 0, "items": []}
    counts = {each["line"]: each["count"] for each in ask(dap, "counts", source=source(dap))["lines"]}
    assert counts == {10: 1, 12: 1, 13: 1, 14: 1, 15: 3, 16: 2, 17: 1, 19: 2, 20: 2, 22: 1, 23: 0}
    assert (dap.timeline(), dap.children(scope)[0], dap.output) == before


def test_origin_leads_through_a_parameter_and_a_list_to_the_input(dap):
    finished(dap, "a.ldpl", RECEIPT, "45\n")
    assert chain(dap, "total", "prices:1") == [
        (19, [("total", "120"), ("prices:1", "450"), ("i", "1")]),
        (10, [("amount", "45")]),
        (14, [("i", "45")]),
        (12, []),
    ]
    assert ask(dap, "origin", expression="total") == {"value": "0", "inputs": []}


LDPL_COPIES = """DATA:
my-row IS LIST OF TEXT
copy IS LIST OF TEXT
book IS MAP OF TEXT
word IS TEXT
PROCEDURE:
SUB file
PARAMETERS:
key IS TEXT
value IS TEXT
PROCEDURE:
STORE value IN book:key
END SUB
PUSH "a" TO my-row
PUSH "b" TO my-row
COPY my-row TO copy
FOR EACH word IN copy DO
CALL file WITH "k" word
REPEAT
"""
LCL_MOVES = "fn pick a b do\nb end\n11\n22\nswap\npick\n@r1\nmem 8 +\n!r1\n@\nmem 8 +\n!\n"
L_SCOPES = "f a b <- {\ny := b + k\nk := 0\ny }\nk := 5\np := 1\nq := 2\nx := f(p, q)\n"
XML_STACK = f"<root>{xml('var', 'a', 1)}{xml('push', 'st', 'a')}{xml('push', 'st', 2)}"
XML_STACK += f"{xml('pop', 'st', 'x')}{xml('pop', 'st', 'x')}</root>"


@pytest.mark.parametrize(
    ("name", "text", "expression", "links"),
    [
        (
            "a.ldpl",
            LDPL_COPIES,
            'book:"k"',
            [
                (12, [("value", '"b"'), ("key", '"k"')]),
                (17, [("copy:1", '"b"')]),
                (16, [("my-row:1", '"b"')]),
                (15, []),
            ],
        ),
        (
            "a.lcl",
            LCL_MOVES,
            "top",
            [
                (12, [("mem[8]", "22"), ("stack[0]", "{address}")]),
                (10, [("stack[0]", "22"), ("stack[1]", "{address}")]),
                (9, [("r1", "22")]),
                (7, [("stack[0]", "22")]),
                (2, [("b", "22")]),
                (6, [("stack[1]", "22")]),
                (5, [("stack[0]", "22")]),
                (4, []),
            ],
        ),
        ("a.l", XML_STACK, "x", [(5, [("st[0]", "1")]), (2, [("a", "1")]), (1, [])]),
        (
            "a.rlc",
            "let|i|1; let|x|0; arr|a|3; arr|b|3;\nrandom|a.i|4|5;\nset|a.i|9;\nsetarr|b|a;\nset|x|b.i;",
            "x",
            [(5, [("b.1", "9"), ("i", "1")]), (4, [("a.1", "9")]), (3, [("i", "1")])],
        ),
        ("a.rlc", "let|i|1; arr|a|3;\nrandom|a.i|i|5;", "a.1", [(2, [])]),
        ("a.l", L_SCOPES, "x", [(8, [("p", "1.0"), ("q", "2.0"), ("k", "5.0")]), (6, [])]),
    ],
)
def test_origin_is_followed_link_by_link(dap, name, text, expression, links):
    finished(dap, name, text)
    found = chain(dap, expression)
    address = found[0][1][-1][1] if found[0][1] else ""
    assert found == [(line, [(e, v.format(address=address)) for e, v in inputs]) for line, inputs in links]


def test_origin_leads_into_a_call_and_out_by_parameters_and_dynamic_scope(dap):
    finished(dap, "a.l", L_SCOPES)
    [result] = ask(dap, "origin", expression="x")["results"]
    inside = ask(dap, "origin", call=result["call"])
    assert (result["name"], result["value"], inside["line"]) == ("f", "7.0", 4)
    dap.seek(inside["moment"])
    assert chain(dap, "y") == [(2, [("b", "2.0"), ("k", "5.0")]), (8, [("q", "2.0")]), (7, [])]
    dap.seek(inside["moment"] - 1)
    assert chain(dap, "k") == [(5, [])]
    dap.seek(inside["moment"])
    assert column(ask(dap, "writes", expression="b"), "line", "value") == [(8, "2.0")]
    assert column(ask(dap, "writes", expression="k"), "line", "value") == [(3, "0.0")]
    assert column(ask(dap, "writes", expression="k", frameId=1), "line", "value") == [(5, "5.0")]


def test_a_change_in_the_debugger_is_a_write_and_replaces_the_future(dap):
    finished(dap, "a.ldpl", RECEIPT, "45\n")
    assert ask(dap, "writes", expression="total")["total"] == 2
    dap.seek(7)
    dap.request("setExpression", expression="total", value="1")
    assert ask(dap, "origin", expression="total")["edited"]
    dap.move("continue")
    assert column(ask(dap, "writes", expression="total"), "value") == [("120",), ("1",), ("451",)]
    assert column(ask(dap, "output"), "text") == [("é 120\n",), ("é 451\n",)]


def test_a_line_of_the_console_leads_to_its_statement(dap):
    codes = "".join(f"{xml('var', 'c', byte)}<exec>putc</exec>" for byte in "é\nx\n".encode())
    events = []
    notice = dap.notice
    dap.notice = lambda message: (notice(message), events.append(message.get("body") or {}))
    finished(dap, "a.l", f"<root>{codes}</root>", editorEvents=True)
    printed = [(each["offset"], each["output"]) for each in events if each.get("category") == "stdout"]
    assert printed[-1][0] + len(printed[-1][1]) == 5
    found = ask(dap, "output", offset=3)
    assert (found["start"], column(found, "text", "moment")) == (3, [("x", 7)])
    assert "".join(text for (text,) in column(ask(dap, "output"), "text")) == "é\nx\n"
    assert "not part of this run" in dap.refusal("ellkit/output", offset=5)


def test_marks_are_few_and_show_the_error(dap):
    text = "let|i|3000; let|x|0;\ntag|t;\nprint|i;\nsub|i|1;\nset|x|1;\ndiv|x|i;\ngoto|t;"
    assert finished(dap, "a.rlc", text)["reason"] == "exception"
    marks = ask(dap, "marks", count=10)
    assert 8 <= len(marks["output"]) <= 10
    assert sum(mark["count"] for mark in marks["output"]) == 3000
    assert all(mark["moment"] == 5 * mark["start"] for mark in marks["output"])
    [error] = marks["errors"]
    assert (error["moment"], error["line"]) == (dap.timeline()["latest"], 6)
    assert ask(dap, "counts", source=source(dap))["lines"][-2:] == [
        {"line": 6, "count": 3000},
        {"line": 7, "count": 2999},
    ]
    assert dap.request("exceptionInfo", threadId=1)["description"] == error["text"]


def test_an_answer_says_where_history_was_dropped(dap):
    text = "let|i|0; let|x|0;\ntag|t;\nrandom|x;\nadd|i|1;\nless|i|60000|t;"
    finished(dap, "a.rlc", text, historyMegabytes=1)
    oldest, writes = dap.timeline()["oldest"], ask(dap, "writes", expression="i", count=1)
    assert writes["droppedBefore"] == oldest > 0
    assert 0 <= writes["items"][0]["moment"] - oldest < 3
    assert writes["total"] + int(writes["items"][0]["value"]) == 60001


def test_a_long_question_reports_progress_starves_nothing_and_can_be_cancelled(dap):
    finished(dap, "a.rlc", LONG.format(n=1_500_000), client={"supportsProgressReporting": True})
    slow = {
        "source": source(dap),
        "line": 3,
        "expressions": [],
        "condition": " + ".join(["i % 7"] * 30) + " < 0",
    }
    first, second = dap.post("ellkit/trace", **slow), dap.post("ellkit/trace", **slow)
    progress = dap.event("progressStart")["body"]
    assert (progress["requestId"], progress["cancellable"]) == (first, True)
    assert dap.value("i") == "1500000"
    dap.move("stepBack")
    dap.request("cancel", requestId=second)
    dap.request("cancel", progressId=progress["progressId"])
    assert [dap.response(each)["message"] for each in (first, second)] == ["cancelled"] * 2
    dap.event("progressEnd")
    assert column(ask(dap, "writes", expression="i", start=1_400_000, count=2), "moment", "value") == [
        (2_800_000, "1400001"),
        (2_800_002, "1400002"),
    ]
    third = dap.post("ellkit/trace", **slow)
    dap.request("setExpression", expression="i", value="0")
    assert "ask again" in dap.response(third)["message"]
    fourth = dap.post("ellkit/trace", **slow)
    dap.request("terminate")
    assert dap.response(fourth)["message"] == "cancelled"


def test_output_can_be_asked_about_while_the_program_waits_for_input(dap):
    dap.start_running("a.ldpl", 'DATA:\nt IS TEXT\nPROCEDURE:\nPRINT "name?"\nACCEPT t\nPRINT t')
    dap.await_output("Waiting for input", "console")
    assert column(ask(dap, "output"), "line") == [(4,)]
    dap.request("evaluate", expression=":help", context="repl")
    dap.await_output("name?\n:help\n")


@pytest.mark.parametrize(
    ("question", "arguments", "reason"),
    [
        ("writes", {"expression": "total + 1"}, "not a variable"),
        ("writes", {"expression": "prices:-1"}, "which has 2 elements"),
        ("writes", {}, "`expression` is missing"),
        ("origin", {"expression": "totl"}, "did you mean `total`"),
        ("origin", {"call": 9}, "no result"),
        ("calls", {"parent": 1}, "no call"),
        ("calls", {"parent": -5}, "no call"),
        ("trace", {"line": 99, "expressions": []}, "no statement"),
        ("trace", {"line": 19, "expressions": [1]}, "list of at most"),
        ("trace", {"line": 19, "expressions": ["i"], "condition": "prices"}, "whole"),
        ("counts", {"source": {"path": "other.ldpl"}}, "not part of the program"),
    ],
)
def test_refusals(dap, question, arguments, reason):
    finished(dap, "a.ldpl", RECEIPT, "45\n")
    assert reason in dap.refusal(f"ellkit/{question}", **{"source": source(dap), **arguments})
    assert ask(dap, "output", start=1 << 70) == {"total": 2, "items": []}


def test_the_console_has_a_command_for_each_question(dap):
    finished(dap, "a.ldpl", RECEIPT, "45\n")

    def say(line):
        dap.output["console"] = ""
        result = dap.request("evaluate", expression=line, context="repl")["result"]
        return dap.output["console"] + result

    assert say(":output") == '@6  a.ldpl:20  "é 120\\n"\n@12  a.ldpl:20  "é 570\\n"\n2 prints.'
    row = dap.claim(lambda message: "@6" in message.get("body", {}).get("output", ""))["body"]
    assert (row["source"]["path"], row["line"]) == (str(dap.program), 20)
    assert say(":writes prices:1").endswith("@10  a.ldpl:10  prices:1 = 450\n2 writes.")
    assert say(":origin prices:1") == (
        "@10  a.ldpl:10  prices:1 = 450\nfrom amount = 45\nTo go on: :seek 10, then :origin amount"
    )
    assert say(':trace a.ldpl:19 i, "a,b" when i > 0') == '@11  a.ldpl:19  i = 1, "a,b" = "a,b"\n1 visit.'
    assert say(":calls") == "@9  a.ldpl:17  pad(45): 1 statement, 0 calls\n1 call."
    assert say(":counts").endswith("a.ldpl:23  never\n11 lines, of which 1 never ran.")
    say(":seek @10")
    dap.rest()
    assert (dap.line, say(":timeline")) == (10, "This is moment 10; history holds 0 to 15.")
    assert ":writes EXPRESSION" in say(":help")
    for line, reason in {":wirtes i": "`:writes`", ":seek": "`:seek MOMENT`", ":more": "no list"}.items():
        assert reason in dap.refusal("evaluate", expression=line, context="repl")
    for text, label in {":or": ":origin", ":origin amo": "amount"}.items():
        [target] = dap.request("completions", text=text, column=len(text) + 1)["targets"]
        assert (target["label"], target["length"]) == (label, 3)


def test_the_console_pages_long_lists(dap):
    finished(dap, "a.l", CALLING["l"])
    total = ask(dap, "output")["total"]
    results = [dap.request("evaluate", expression=line)["result"] for line in (":output", ":more")]
    assert results == [f"{part} of {total} prints; :more shows the next." for part in ("1 to 30", "31 to 60")]


def test_an_element_that_moved_up_comes_from_its_old_place(dap):
    text = "DATA:\nl IS LIST OF NUMBER\nPROCEDURE:\nPUSH 5 TO l\nPUSH 6 TO l\nREMOVE ELEMENT AT 0 FROM l"
    finished(dap, "a.ldpl", text)
    assert chain(dap, "l:0") == [(6, [("l:1", "6")]), (5, [])]


def test_a_saved_run_answers_alike_without_its_source(dap):
    def answers():
        [source] = dap.request("loadedSources")["sources"]
        passes = ask(dap, "trace", source=source, line=19, expressions=["total"])
        listed = [ask(dap, "output"), ask(dap, "writes", expression="total"), passes, ask(dap, "calls")]
        items = [{**item, "source": None} for each in listed for item in each["items"]]
        printed = dap.request("evaluate", expression=":counts a.ldpl")["result"]
        return items, ask(dap, "counts", source=source), printed, chain(dap, "prices:1")

    finished(dap, "a.ldpl", RECEIPT, "45\n")
    before = answers()
    assert "run.ellrec" in dap.request("evaluate", expression=":save run.ellrec")["result"]
    dap.program.unlink()
    dap.request("restart", arguments={"recording": str(dap.folder / "run.ellrec"), "stopAtEnd": True})
    assert dap.rest()["reason"] == "end"
    assert answers() == before


def test_a_reloaded_run_has_its_own_answers_and_offsets(dap):
    finished(dap, "a.ldpl", RECEIPT, "45\n", editorEvents=True)
    assert ask(dap, "output")["total"] == 2
    dap.program.write_text(RECEIPT.replace("BY 10", "BY 1"), "utf-8")
    dap.request("evaluate", expression=":reload")
    dap.rest()
    event = dap.claim(lambda message: "165" in message.get("body", {}).get("output", ""))["body"]
    assert column(ask(dap, "output", offset=event["offset"]), "offset", "text") == [(6, "é 165\n")]


def test_a_condition_may_guard_its_own_operands(dap):
    finished(dap, "a.lcl", "1 drop\n2 .")
    asked = {"source": source(dap), "line": 2, "expressions": []}
    assert ask(dap, "trace", **asked, condition="stack.length > 0 && top > 1")["total"] == 0
    assert "no value yet" in ask(dap, "trace", **asked, condition="top > 1")["items"][0]["error"]


@pytest.mark.parametrize(("client", "start"), [("vscode", 1), ("neovim", 0)])
def test_a_completed_command_replaces_what_was_typed(dap, client, start):
    dap.start("a.lcl", "1 .", client={"clientID": client})
    [target] = dap.request("completions", text=":wr", column=4)["targets"]
    assert (target["label"], target["start"], target["length"]) == (":writes", start, 3)
