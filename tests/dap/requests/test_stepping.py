from tests.dap.programs import FIBONACCI, MAIN, SQUARES, SQUARES_OUTPUT, UTIL, WORDS


def test_stepping_in_over_and_out(dap):
    assert dap.start("a.ldpl", SQUARES)["reason"] == "entry"
    assert dap.line == 18
    assert dap.lines_after("next", "next", "stepIn", "next") == [19, 20, 14, 15]
    assert [(frame["name"], frame["line"]) for frame in dap.frames()] == [("add-square", 15), ("main", 20)]
    assert dap.lines_after("stepOut", "next", "next", "next") == [21, 19, 20, 21]
    assert dap.move("stepOut") == {"exitCode": 0}
    assert dap.output["stdout"] == SQUARES_OUTPUT
    dap.event("terminated")


def test_a_returning_jump_is_a_frame_in_the_other_file(dap):
    dap.start("main.rlc", MAIN, others=UTIL)
    dap.move("stepIn")
    assert [(frame["source"]["name"], frame["line"]) for frame in dap.frames()] == [
        ("util.rlc", 3),
        ("main.rlc", 5),
    ]
    assert dap.lines_after("next", "next") == [4, 6]
    sources = dap.request("loadedSources")["sources"]
    assert [source["name"] for source in sources] == ["main.rlc", "util.rlc"]
    assert dap.request("source", source=sources[1], sourceReference=0)["content"] == UTIL["util.rlc"]


def test_stepping_enters_calls_in_the_middle_of_an_expression(dap):
    dap.start("a.l", FIBONACCI, at=[10])
    assert dap.lines_after("stepIn", "stepIn", "stepIn") == [2, 5, 2]
    assert [dap.value("n", frameId=frame["id"]) for frame in dap.frames()] == ["3.0", "4.0", "50.0"]


def test_words_have_columns_and_a_line_is_one_step_on_request(dap):
    dap.start("a.lcl", WORDS)
    dap.move("next")
    [frame] = dap.frames()
    assert (frame["line"], frame["column"], frame["endColumn"]) == (2, 5, 6)
    assert dap.lines_after("next", "next", granularity="line") == [3, 4]
    assert dap.lines_after("stepBack", granularity="line") == [3]
    assert dap.frames()[0]["column"] == 1


def test_pause_stops_an_endless_loop_and_breakpoints_can_be_set_while_it_runs(dap):
    dap.start_running("a.rlc", "let|n|0;\ntag|a;\nadd|n|1;\ngoto|a;")
    assert "running" in dap.refusal("stackTrace", threadId=1)
    assert dap.move("pause")["reason"] == "pause"
    dap.request("continue", threadId=1)
    dap.break_at(4)
    assert (dap.rest()["reason"], dap.line) == ("breakpoint", 4)


def test_a_printing_loop_is_merged_and_can_be_paused(dap):
    dap.start_running("a.lcl", "0 while 1 do dup . 1 + end")
    dap.await_output("\n100000\n")
    assert dap.move("pause")["reason"] == "pause"
    numbers = dap.output["stdout"].split()
    assert numbers == [str(n) for n in range(len(numbers))]
    assert dap.last_seq < len(numbers) / 100


def test_a_runtime_error_stops_with_the_state_intact_and_then_ends_the_program(dap):
    dap.start("main.rlc", MAIN, others=UTIL)
    stop = dap.move("continue")
    assert (stop["reason"], dap.line, dap.value("i"), dap.value("a[2]")) == ("exception", 6, "3", "7")
    info = dap.request("exceptionInfo", threadId=1)
    assert info["description"] == stop["text"]
    assert "main.rlc:6:1" in info["details"]["stackTrace"]
    assert dap.move("continue") == {"exitCode": 1}
    assert stop["text"] in dap.output["stderr"]


def test_the_error_filter_can_be_turned_off(dap):
    dap.start("main.rlc", MAIN, others=UTIL)
    assert "error" in dap.refusal("exceptionInfo", threadId=1)
    dap.request("setExceptionBreakpoints", filters=[])
    assert dap.move("continue") == {"exitCode": 1}


def test_a_mended_value_lets_the_failed_statement_run_again(dap):
    dap.start("a.rlc", "let|a|6;\nlet|b|0;\ndiv|a|b;\nprint|a;")
    assert dap.move("continue")["reason"] == "exception"
    dap.request("setExpression", expression="b", value="2")
    assert (dap.move("continue"), dap.output["stdout"]) == ({"exitCode": 0}, "3\n")


def test_no_debug_heeds_no_breakpoint_and_no_error(dap):
    assert dap.start("main.rlc", MAIN, others=UTIL, at=[6], noDebug=True, stopOnEntry=True) == {"exitCode": 1}
    assert dap.output["stdout"] == "2\n4\n8\n16\n"


def test_jump_to_cursor_stays_within_the_procedure(dap):
    dap.start("a.ldpl", SQUARES)
    source = {"path": str(dap.program)}
    assert dap.request("gotoTargets", source=source, line=15)["targets"] == []
    assert "jump" in dap.refusal("goto", threadId=1, targetId=10**6)
    [target] = dap.request("gotoTargets", source=source, line=24)["targets"]
    assert (dap.move("goto", targetId=target["id"])["reason"], dap.line) == ("goto", 24)
    assert (dap.move("continue"), dap.output["stdout"]) == ({"exitCode": 0}, "done\n")


def test_a_jump_may_leave_a_loop_with_hidden_state_but_not_enter_one(dap):
    text = "DATA:\ni IS NUMBER\nPROCEDURE:\nFOR i FROM 0 TO 9 DO\nDISPLAY i\nREPEAT\nDISPLAY 7"
    dap.start("a.ldpl", text, at=[5])
    source = {"path": str(dap.program)}
    [target] = dap.request("gotoTargets", source=source, line=7)["targets"]
    dap.move("goto", targetId=target["id"])
    assert dap.request("gotoTargets", source=source, line=5)["targets"] == []
    assert (dap.move("continue"), dap.output["stdout"]) == ({"exitCode": 0}, "7")


def test_restart_reads_the_files_again_and_keeps_breakpoints(dap):
    dap.start("a.lcl", "1 .\n2 .\n", at=[2])
    dap.save("a.lcl", "7 .\n8 .\n")
    assert dap.move("restart")["reason"] == "breakpoint"
    assert dap.output["stdout"] == "1\n7\n"
    dap.save("a.lcl", "oops")
    assert "oops" in dap.refusal("restart")
    assert dap.line == 2


def test_terminate_ends_a_running_program(dap):
    dap.start_running("a.l", "<root><loop/></root>")
    dap.request("terminate")
    dap.event("terminated")
    assert "ended" in dap.refusal("next", threadId=1)
    dap.request("disconnect")
    assert dap.process.wait(20) == 0
