from tests.dap.programs import FIBONACCI, MAIN, SQUARES, SQUARES_OUTPUT, UTIL
from tests.support.cases import ROOT

EFFECTS = """\
DATA:
  r IS NUMBER
  clock IS NUMBER
  line IS TEXT
  said IS TEXT
  saved IS TEXT
PROCEDURE:
  GET RANDOM IN r
  GET ELAPSED MILLISECONDS IN clock
  ACCEPT line
  EXECUTE "echo ran>> commands"
  EXECUTE "echo hi" AND STORE OUTPUT IN said
  LOAD FILE "given" IN saved
  APPEND line TO FILE "log"
  DISPLAY line
  EXIT
"""


def test_step_back_mirrors_step_over_and_a_statement_step_enters_the_call(dap):
    dap.start("a.ldpl", SQUARES)
    assert dap.lines_after("next", "next", "next") == [19, 20, 21]
    assert (dap.lines_after("stepBack"), dap.value("total")) == ([20], "0")
    dap.move("next")
    assert dap.lines_after("stepBack", granularity="statement") == [16]
    assert dap.lines_after("stepBack", "stepBack", "stepBack", "stepBack", "stepBack") == [15, 14, 20, 19, 18]
    assert dap.move("stepBack")["reason"] == "entry"
    assert "start of the program" in dap.output["console"]


def test_step_back_stops_at_a_breakpoint_inside_the_call(dap):
    dap.start("a.ldpl", SQUARES, at=[21])
    dap.break_at(15)
    assert (dap.move("stepBack")["reason"], dap.line) == ("breakpoint", 15)


def test_going_back_from_a_runtime_error(dap):
    dap.start("main.rlc", MAIN, others=UTIL)
    dap.move("continue")
    assert dap.lines_after("stepBack") == [5]
    assert dap.move("continue")["reason"] == "exception"
    dap.watch("i")
    assert (dap.lines_after("reverseContinue"), dap.value("i")) == ([7], "2")
    assert dap.output["stdout"] == "2\n4\n8\n16\n"


def test_restart_frame_rewinds_the_state(dap):
    dap.start("a.ldpl", SQUARES, at=[{"line": 16, "hitCondition": "2"}])
    assert dap.move("restartFrame", frameId=dap.frames()[0]["id"])["reason"] == "restart"
    assert (dap.line, dap.value("square"), dap.value("squares")) == (14, "0", "(1) [1]")
    dap.move("restartFrame", frameId=dap.frames()[1]["id"])
    assert dap.line == 18
    dap.break_at()
    assert (dap.move("continue"), dap.output["stdout"]) == ({"exitCode": 0}, SQUARES_OUTPUT)


def test_restart_frame_finds_the_second_call_of_one_statement(dap):
    dap.start("a.l", FIBONACCI, at=[{"line": 3, "condition": "n == 0"}])
    dap.move("restartFrame", frameId=dap.frames()[0]["id"])
    assert (dap.line, dap.value("n")) == (2, "0.0")


def test_replay_gives_the_same_results_and_repeats_no_effect(dap):
    dap.start("a.ldpl", EFFECTS, others={"input": "one\ntwo\n", "given": "old"}, at=[16], stdinFile="input")
    first = dap.shown()
    (dap.folder / "given").write_text("new")
    dap.move("reverseContinue")
    assert dap.value("line") == '""'
    dap.move("continue")
    assert (dap.shown(), dap.output["stdout"]) == (first, "one")
    assert [(dap.folder / name).read_text().strip() for name in ("log", "commands")] == ["one", "ran"]


def test_a_change_in_the_past_discards_the_future_and_survives_further_travel(dap):
    dap.start("a.ldpl", SQUARES, at=[24])
    dap.break_at({"line": 20, "condition": "i == 6"}, 24)
    dap.move("reverseContinue")
    dap.request("setExpression", expression="total", value="1000")
    assert "stay made" in dap.output["console"]
    dap.break_at(24)
    for command in ("continue", "reverseContinue", "continue"):
        dap.move(command)
    assert (dap.value("total"), dap.output["stdout"]) == ("1036", "1 5 14 30 55 91 1036 ")


def test_input_from_a_file_is_read_again_in_a_new_future(dap):
    dap.start("a.rlc", "let|x|0;\nskip;\ninput|x;\nprint|x;", others={"in": "4\n5\n"}, at=[4], stdinFile="in")
    dap.move("stepBack")
    dap.request("setExpression", expression="x", value="9")
    dap.move("next")
    assert dap.value("x") == "4"


def test_a_seed_makes_random_numbers_repeat(dap):
    dap.start("a.rlc", "let|x|0;\nrandom|x;\nskip;", at=[3], seed=7)
    first = dap.value("x")
    dap.move("restart")
    assert dap.value("x") == first


def test_going_back_stops_where_history_was_given_up(dap):
    text = "let|x|0;let|n|0;\ntag|a;random|x;add|n|1;less|n|200000|a;\nskip;"
    dap.start("a.rlc", text, at=[3], historyMegabytes=1)
    stop = dap.move("reverseContinue")
    assert "oldest history" in stop["description"]
    assert 0 < int(dap.value("n")) <= 200000


def test_the_bug_hunt_of_the_debugging_guide(dap):
    dap.start("receipt.ldpl", (ROOT / "examples/bug-hunt/receipt.ldpl").read_text(), at=[30])
    assert dap.value("prices") == "(3) [120, 450, 300]"
    dap.watch("prices[1]")
    assert (dap.lines_after("reverseContinue"), dap.value("amount")) == ([14], "45")
    assert [(frame["name"], frame["line"]) for frame in dap.frames()] == [("pad", 14), ("main", 23)]
