import pytest

from tests.dap.programs import FIBONACCI, MAIN, SQUARES, SQUARES_OUTPUT, STACKS, UTIL, WORDS

EFFECTS = """\
DATA:
t IS TEXT
n IS NUMBER
PROCEDURE:
ACCEPT t
GET RANDOM IN n
EXECUTE "echo one >> log; echo said"
APPEND "two\\n" TO FILE "log"
DISPLAY t LF
STORE 0 IN n
"""


def reload(dap, old="", new="", file=None):
    path = dap.folder / file if file else dap.program
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))
    dap.request("ellkit/reload")
    return dap.rest()


def to_third_pass(dap, line):
    dap.start("a.ldpl", SQUARES, at=[line])
    dap.lines_after("continue", "continue")


def test_the_same_pass_of_the_mended_program_with_its_output_and_its_past(dap):
    to_third_pass(dap, 21)
    stop = reload(dap, "    MULTIPLY n BY n IN square", "    # twice\n\n    MULTIPLY n BY 2 IN square")
    assert (stop["reason"], dap.line, dap.value("i"), dap.value("total")) == ("reload", 23, "3", "12")
    assert dap.output["stdout"] == "1 5 " + "2 6 "
    assert "The output has changed. From line 1 on" in dap.output["console"]
    assert dap.event("breakpoint")["body"]["breakpoint"]["line"] == 23
    assert (dap.lines_after("reverseContinue"), dap.value("total")) == ([23], "6")
    assert (dap.lines_after("continue", "continue"), dap.value("total")) == ([23, 23], "20")
    assert dap.output["stdout"] == "1 5 " + "2 6 12 "


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("PUSH square TO squares", "PUSH n TO squares", 15),
        ("PUSH square TO squares", "STORE 1 IN sum\n    PUSH n TO squares", 16),
        ("    PUSH square TO squares           # 15\n", "", 15),
        ('  STORE "one" IN names:"k"           # 18\n', "", 15),
        ("    MULTIPLY n BY n IN square        # 14\n", "", 14),
    ],
)
def test_the_place_is_found_when_statements_are_rewritten_or_deleted(dap, old, new, line):
    to_third_pass(dap, 15)
    assert (reload(dap, old, new)["reason"], dap.line, dap.value("n")) == ("reload", line, "3")


def test_deleting_the_last_statement_of_a_loop_stays_in_the_same_round(dap):
    to_third_pass(dap, 21)
    reload(dap, '    DISPLAY total " "                # 21\n', "")
    assert dap.value("total") == "14"


@pytest.mark.parametrize(
    ("name", "text", "others", "file", "steps", "old", "new", "shift"),
    [
        ("a.rlc", MAIN, UTIL, "util.rlc", 11, "add |", "add | n | 0;\nadd |", 1),
        ("a.l", FIBONACCI, None, None, 12, "fib n <- {\n", "fib n <- {\n    unused := 1\n", 1),
        (
            "a.l",
            STACKS,
            None,
            None,
            5,
            "  <stack>",
            "  <var><name>x</name><value><int>2</int></value></var>\n<stack>",
            1,
        ),
        ("a.lcl", WORDS, None, None, 9, "mem 8", "7 drop\nmem 8", 1),
    ],
    ids=["rlc", "l", "l-xml", "lcl"],
)
def test_every_language_keeps_its_place(dap, name, text, others, file, steps, old, new, shift):
    dap.start(name, text, others=others)
    dap.lines_after(*["stepIn"] * steps)
    before = [(frame["name"], frame["column"]) for frame in dap.frames()]
    line, moment = dap.line, dap.timeline()["now"]
    assert reload(dap, old, new, file)["reason"] == "reload"
    assert [(frame["name"], frame["column"]) for frame in dap.frames()] == before
    assert dap.line - line in (0, shift)
    assert dap.timeline()["now"] > moment


def test_from_the_end_it_runs_to_the_end_and_shows_only_what_is_new(dap):
    dap.start("a.ldpl", SQUARES + 'DISPLAY "bye" LF\n', stopOnEntry=False, stopAtEnd=True)
    assert reload(dap)["reason"] == "end"
    assert reload(dap, '"bye"', '"ciao"')["reason"] == "end"
    assert dap.output["stdout"] == SQUARES_OUTPUT + "bye\nciao\n"
    assert "From line 2 on" in dap.output["console"]
    reload(dap, 'DISPLAY "ciao" LF', "")
    assert "as before, but it ends after line 1." in dap.output["console"]
    assert dap.move("continue") == {"exitCode": 0}


def test_a_mended_runtime_error_is_left_behind(dap):
    assert (
        dap.start("a.rlc", "let|n|0;\nlet|m|6;\ndiv|m|n;\nprint|m;", stopOnEntry=False)["reason"]
        == "exception"
    )
    assert (reload(dap, "n|0", "n|2")["reason"], dap.line) == ("reload", 3)
    assert (dap.move("continue"), dap.output["stdout"].strip()) == ({"exitCode": 0}, "3")


def start_with_effects(dap):
    dap.start_running("a.ldpl", EFFECTS)
    dap.break_at(10)
    dap.request("evaluate", expression="typed", context="repl")
    dap.rest()
    return dap.folder / "log"


def test_input_and_randomness_come_again_and_effects_do_not(dap):
    log = start_with_effects(dap)
    drawn = dap.value("n")
    for _ in range(2):
        assert (
            reload(dap, "ACCEPT t", "GET YEAR IN n\nWAIT 99999 MILLISECONDS\nACCEPT t")["reason"] == "reload"
        )
        assert (dap.value("t"), dap.value("n")) == ('"typed"', drawn)
    assert (log.read_text(), dap.output["stdout"]) == ("one\ntwo\n", "said\ntyped\n")


def test_effects_in_the_old_future_are_not_done_again_either(dap):
    log = start_with_effects(dap)
    dap.seek(1)
    reload(dap, "STORE 0", "STORE 1")
    assert dap.lines_after("continue") == [10]
    assert (log.read_text(), dap.output["stdout"]) == ("one\ntwo\n", "said\ntyped\n")


@pytest.mark.parametrize(
    ("old", "new", "line", "said", "finally_logged"),
    [
        ("two", "three", 8, "appends to the file `log`, but not as", "one\ntwo\nthree\n"),
        ("DISPLAY t LF", 'EXECUTE "echo 3 >> log"\nDISPLAY t LF', 9, "`echo 3 >> log`", "one\ntwo\n3\n"),
        ('EXECUTE "echo one >> log; echo said"\n', "", 7, "has this effect later", "one\ntwo\n"),
    ],
)
def test_it_stops_before_an_effect_that_departs(dap, old, new, line, said, finally_logged):
    log = start_with_effects(dap)
    stop = reload(dap, old, new)
    assert (stop["reason"], dap.line, log.read_text()) == ("departure", line, "one\ntwo\n")
    assert said in stop["text"]
    assert stop["text"] in dap.output["console"]
    assert (dap.move("continue")["reason"], log.read_text()) == ("breakpoint", finally_logged)


def test_it_stops_where_more_input_is_wanted(dap):
    start_with_effects(dap)
    assert (reload(dap, "GET RANDOM", "ACCEPT t\nGET RANDOM")["reason"], dap.line) == ("departure", 6)
    dap.request("continue", threadId=1)
    dap.request("evaluate", expression="more", context="repl")
    assert (dap.rest()["reason"], dap.value("t")) == ("breakpoint", '"more"')


def test_an_edit_with_errors_changes_nothing(dap):
    to_third_pass(dap, 21)
    before = dap.timeline()
    dap.program.write_text(SQUARES.replace("ADD sum", "ADD sun"))
    assert "a.ldpl:16:9: error" in dap.refusal("ellkit/reload")
    assert (dap.timeline(), dap.lines_after("continue"), dap.value("total")) == (before, [21], "30")


def test_an_endless_loop_is_paused_and_can_be_mended(dap):
    to_third_pass(dap, 21)
    stop = reload(dap, "  FOR i", "  WHILE 1 IS EQUAL TO 1 DO\n  REPEAT\n  FOR i")
    assert "does not come to the place" in stop["text"]
    assert reload(dap, "  WHILE 1 IS EQUAL TO 1 DO\n  REPEAT\n", "")["reason"] == "reload"
    assert (dap.lines_after("continue"), dap.value("i")) == ([21], "1")


def test_a_program_that_ends_too_soon_rests_at_its_end(dap):
    to_third_pass(dap, 21)
    stop = reload(dap, "TO 7", "TO 3")
    assert (stop["reason"], "does not come" in stop["text"]) == ("end", True)


def test_an_error_on_the_way_is_stopped_at(dap):
    to_third_pass(dap, 21)
    assert (reload(dap, "PUSH square TO squares", "STORE 1 IN squares:5")["reason"], dap.line) == (
        "exception",
        15,
    )
    assert dap.move("continue") == {"exitCode": 1}


def test_a_pass_among_millions_is_found(dap):
    dap.start(
        "a.rlc",
        "let|n|0;\ntag|t;\nadd|n|1;\nless|n|9000000|t;",
        at=[{"line": 3, "condition": "n == 3000000"}],
    )
    reload(dap, "add|n|1;", "add|n|2;")
    assert (dap.line, dap.value("n")) == (3, "6000000")


def test_a_running_program_can_be_reloaded_and_two_reloads_keep_the_place(dap):
    dap.start_running("a.ldpl", EFFECTS)
    dap.await_output("Waiting for input", "console")
    dap.program.write_text("# new\n" + EFFECTS)
    for number in [dap.post("ellkit/reload") for _ in range(2)]:
        assert dap.response(number)["success"]
    assert dap.rest()["reason"] == "reload"


def test_data_breakpoints_and_hit_counts_carry_over(dap):
    dap.start("a.ldpl", SQUARES, at=[{"line": 21, "hitCondition": "% 2"}])
    dap.watch("squares:0")
    reload(dap, "  i IS NUMBER", "  extra IS LIST OF NUMBER\n  i IS NUMBER")
    assert (dap.lines_after("continue"), dap.value("i")) == ([22], "4")
    dap.break_at()
    assert (dap.move("reverseContinue")["reason"], dap.line) == ("data breakpoint", 16)


def test_changed_values_are_dropped_and_said_to_be(dap):
    to_third_pass(dap, 21)
    dap.request("setExpression", expression="total", value="100")
    reload(dap)
    assert (dap.value("total"), "that you changed" in dap.output["console"]) == ("14", True)


def test_a_run_whose_record_was_dropped_is_neither_reloaded_nor_saved(dap):
    loop = "DATA:\ni IS NUMBER\nn IS NUMBER\nPROCEDURE:\nFOR i FROM 0 TO 90000 STEP 1 DO\n"
    loop += "GET RANDOM IN n\nREPEAT\n"
    dap.start("a.ldpl", loop + "DISPLAY i", at=[8], historyMegabytes=1)
    assert "no longer kept" in dap.refusal("ellkit/reload")
    assert "no longer kept" in dap.refusal("ellkit/save", path="a.ellrec")


def test_bytes_from_a_file_come_again_and_more_can_be_read(dap):
    (dap.folder / "in").write_text("abc")
    echo = "<exec>getc</exec><exec>putc</exec>\n"
    dap.start("a.l", f"<root>\n{echo}</root>", stopOnEntry=False, stopAtEnd=True, stdinFile="in")
    assert (reload(dap, "</root>", f"{echo * 2}</root>")["reason"], dap.output["stdout"]) == ("end", "abc")


def test_catching_up_can_be_paused(dap):
    dap.start("a.lcl", "1 .", stopOnEntry=False, stopAtEnd=True)
    dap.program.write_text("while 1 do 2 . end")
    dap.request("ellkit/reload")
    dap.event("continued")
    assert dap.move("pause")["reason"] == "pause"
    assert dap.move("next")["reason"] == "step"
