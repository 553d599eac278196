"""Resting at the program's end, and the timeline."""

import pytest

from tests.dap.programs import FIBONACCI, MAIN, SQUARES, SQUARES_OUTPUT, STACKS, UTIL, WORDS

AT_END = {"stopAtEnd": True, "stopOnEntry": False}
FINAL_CALL = """\
DATA:
  x IS NUMBER
PROCEDURE:
  SUB last
  LOCAL DATA:
    own IS NUMBER
  PROCEDURE:
    STORE 3 IN own   # 8
    STORE 5 IN x     # 9
  END SUB
  STORE 1 IN x       # 11
  CALL last          # 12
"""
EXIT_IN_CALL = FINAL_CALL.replace("  END SUB", "    EXIT\n  END SUB") + "  STORE 9 IN x\n"


def stack(dap):
    return [(frame["name"], frame["line"]) for frame in dap.frames()]


@pytest.mark.parametrize(
    ("name", "text", "line", "expression", "final"),
    [
        ("a.ldpl", SQUARES, 24, "squares:1", "0"),
        ("a.ldpl", FINAL_CALL, 12, "x", "5"),
        ("a.rlc", "let|x|0;\nset|x|5;", 2, "x", "5"),
        ("a.l", FIBONACCI, 11, "x", "4.0"),
        ("a.l", STACKS, 11, "s", "2"),
        ("a.lcl", WORDS, 4, "stack.length", "0"),
    ],
    ids=["ldpl", "final call", "rlc", "l", "l-xml", "lcl"],
)
def test_the_end_shows_the_last_statement_and_the_final_state(dap, name, text, line, expression, final):
    assert dap.start(name, text, **AT_END)["reason"] == "end"
    assert (stack(dap), dap.value(expression)) == ([("main", line)], final)
    shown, printed = dap.shown(), dap.output["stdout"]
    assert dap.lines_after("stepBack") == [line]
    assert (dap.move("continue")["reason"], dap.shown()) == ("end", shown)
    assert dap.move("continue") == {"exitCode": 0}
    assert (dap.output["console"].count("stopAtEnd"), dap.output["stdout"]) == (1, printed)


@pytest.mark.parametrize("command", ["next", "stepIn", "stepOut"])
def test_a_step_arrives_at_the_end_and_another_ends_the_session(dap, command):
    dap.start("a.ldpl", SQUARES, at=[24], stopAtEnd=True)
    assert dap.move(command)["reason"] == "end"
    assert dap.lines_after("stepBack", granularity="line") == [24]
    assert dap.move(command, granularity="line")["reason"] == "end"
    assert (dap.move(command), dap.output["stdout"]) == ({"exitCode": 0}, SQUARES_OUTPUT)


def test_an_exit_inside_a_call_keeps_its_frames(dap):
    dap.start("a.ldpl", EXIT_IN_CALL, **AT_END)
    assert (stack(dap), dap.value("own")) == ([("last", 10), ("main", 13)], "3")
    assert dap.lines_after("stepBack", "stepBack") == [10, 9]
    dap.move("continue")
    dap.move("restartFrame", frameId=dap.frames()[0]["id"])
    assert (dap.line, dap.move("stepOut")["reason"]) == (8, "end")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *[("a.rlc", ""), ("a.lcl", ""), ("a.l", ""), ("a.l", "<root></root>"), ("a.ldpl", "PROCEDURE:")],
        *[("a.ldpl", "PROCEDURE:\nSUB a\nEXIT\nEND SUB"), ("a.lcl", "fn f do 1 end")],
    ],
)
def test_a_program_without_statements_rests_too(dap, name, text):
    assert dap.start(name, text, stopAtEnd=True)["reason"] == "end"
    assert (stack(dap), dap.timeline()) == ([("main", 1)], {"now": 0, "oldest": 0, "latest": 0})
    assert dap.shown()
    assert dap.value("1 < 2") in ("true", "True", "1")
    assert [dap.move(command)["reason"] for command in ("stepBack", "reverseContinue")] == ["entry"] * 2
    assert dap.seek(0)["reason"] == "end"
    assert dap.move("continue") == {"exitCode": 0}


def test_no_debug_never_rests(dap):
    assert dap.start("a.ldpl", SQUARES, noDebug=True, stopAtEnd=True) == {"exitCode": 0}


def test_a_change_and_a_jump_at_the_end(dap):
    dap.start("a.rlc", "let|x|1;\nprint|x;\nskip;", **AT_END)
    dap.request("setExpression", expression="x", value="7")
    assert (dap.lines_after("stepBack"), dap.value("x")) == ([3], "1")
    assert (dap.move("next")["reason"], dap.line, dap.value("x")) == ("end", 3, "7")
    [target] = dap.request("gotoTargets", source={"path": str(dap.program)}, line=2)["targets"]
    assert (dap.move("goto", targetId=target["id"])["reason"], dap.line) == ("goto", 2)
    assert (dap.move("continue")["reason"], dap.line, dap.output["stdout"]) == ("end", 3, "1\n7\n")


def test_an_error_that_does_not_stop_is_printed_once_and_rests_at_the_end(dap):
    dap.start("main.rlc", MAIN, others=UTIL, stopAtEnd=True)
    dap.request("setExceptionBreakpoints", filters=[])
    assert (dap.move("continue")["reason"], dap.line) == ("end", 6)
    assert (dap.move("continue"), dap.output["stderr"].count("error:")) == ({"exitCode": 1}, 1)


@pytest.mark.parametrize("stop_at_end", [False, True])
@pytest.mark.parametrize(
    ("name", "text", "start", "writer"),
    [("a.rlc", "let|x|0;\nskip;\nset|x|5;", 2, 3), ("a.ldpl", FINAL_CALL, 12, 9)],
    ids=["main", "final call"],
)
def test_the_last_write_of_a_run_stops(dap, name, text, start, writer, stop_at_end):
    dap.start(name, text, at=[start], stopAtEnd=stop_at_end)
    dap.watch("x")
    assert (dap.move("continue")["reason"], dap.value("x")) == ("data breakpoint", "5")
    assert dap.lines_after("reverseContinue") == [writer]
    assert dap.move("continue")["reason"] == "data breakpoint"
    if stop_at_end:
        assert dap.move("continue")["reason"] == "end"
    assert dap.move("continue") == {"exitCode": 0}


def test_seek_goes_to_a_moment_and_back_to_the_end(dap):
    dap.start("a.ldpl", FINAL_CALL, **AT_END)
    dap.break_at(8)
    assert dap.timeline() == {"now": 4, "oldest": 0, "latest": 4}
    assert [(dap.seek(moment), dap.line)[1] for moment in (0, 3, 1, 2)] == [11, 9, 12, 8]
    assert dap.timeline() == {"now": 2, "oldest": 0, "latest": 4}
    assert all("from 0" in dap.refusal("ellkit/seek", moment=moment) for moment in (-1, 5))
    assert [dap.seek(4)["reason"], dap.seek(4)["reason"], dap.line] == ["end", "end", 12]
    assert dap.move("continue") == {"exitCode": 0}


def test_the_present_of_a_run_that_failed_is_its_error(dap):
    dap.start("main.rlc", MAIN, others=UTIL)
    failure, present = dap.move("continue"), dap.timeline()
    assert present["now"] == present["latest"]
    dap.seek(1)
    assert (dap.seek(present["latest"]), dap.timeline()) == (failure, present)
    assert (dap.move("continue"), dap.output["stdout"]) == ({"exitCode": 1}, "2\n4\n8\n16\n")
