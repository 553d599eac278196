import json
import os
from types import SimpleNamespace

import pytest

from ellkit_dap.recorded_launch import _places
from tests.dap.programs import MAIN, SQUARES, UTIL
from tests.dap.requests.test_reload import EFFECTS, reload, start_with_effects
from tests.support.command import ellkit
from tests.support.recordings import forge, record, with_source


def open_recording(dap, path, **options):
    dap.initialize()
    dap.request("launch", **{"recording": str(path), "stopOnEntry": True, **options})
    dap.request("configurationDone")
    return dap.rest()


def test_absent_and_different_sources_are_served_by_reference(dap):
    path, done = record(dap.folder, {"a.rlc": MAIN, **UTIL})
    (dap.folder / "a.rlc").unlink()
    (dap.folder / "util.rlc").write_text(";; other\n" + UTIL["util.rlc"])
    open_recording(dap, path)
    main, util = dap.request("loadedSources")["sources"]
    assert (main["name"], util["name"], "path" in main, "path" in util) == ("a.rlc", "util.rlc", False, False)
    assert dap.request("source", sourceReference=main["sourceReference"])["content"] == MAIN
    as_nvim_names_it = {"path": f"dap-src://1/{util['sourceReference']}/"}
    for source in (util, as_nvim_names_it):
        [described] = dap.request("setBreakpoints", source=source, breakpoints=[{"line": 4}])["breakpoints"]
        assert described["verified"]
    assert (dap.lines_after("continue", "continue"), dap.value("n")) == ([4, 4], "4")
    assert [frame["source"] for frame in dap.frames()] == [util, main]
    assert (dap.lines_after("reverseContinue"), dap.value("n")) == ([4], "2")
    assert "none of the recorded sources" in dap.refusal("ellkit/reload")
    dap.request("setBreakpoints", source=util, breakpoints=[])
    assert (dap.move("continue")["reason"], dap.move("continue")) == ("exception", {"exitCode": 1})
    assert (dap.output["stdout"], dap.output["stderr"]) == (done.stdout, done.stderr)


def test_the_same_sources_beside_a_moved_recording_are_used_and_can_be_reloaded(dap):
    record(dap.folder / "there", {"a.ldpl": SQUARES})
    folder = (dap.folder / "there").rename(dap.folder / "here")
    dap.program = folder / "a.ldpl"
    open_recording(dap, folder / "run.ellrec")
    assert dap.frames()[0]["source"] == {"name": "a.ldpl", "path": str(dap.program)}
    dap.break_at(24)
    dap.move("continue")
    assert (reload(dap, "TO 7", "TO 3")["reason"], dap.value("total")) == ("reload", "5")
    (folder / "secret.ldpl").write_text("PROCEDURE:")
    dap.program.write_text('INCLUDE "secret.ldpl"\n' + SQUARES)
    assert "is not in the recording" in dap.refusal("ellkit/reload")


def open_with_effects(dap, **options):
    path, _ = record(dap.folder, {"a.ldpl": EFFECTS.replace('"two\\n"', "t")}, stdin="typed\n")
    (dap.folder / "log").unlink()
    dap.program = dap.folder / "a.ldpl"
    return open_recording(dap, path, **options)


@pytest.mark.parametrize("how", ["value", "jump", "reload"])
def test_nothing_makes_a_recording_reach_the_world(dap, how):
    open_with_effects(dap, stopAtEnd=True)
    assert dap.move("continue")["reason"] == "end"
    if how == "value":
        dap.seek(1)
        dap.request("setExpression", expression="t", value='"other"')
    elif how == "jump":
        [target] = dap.request("gotoTargets", source={"path": str(dap.program)}, line=7)["targets"]
        dap.move("goto", targetId=target["id"])
    stop = reload(dap, "echo one", "echo new") if how == "reload" else dap.move("continue")
    assert (stop["reason"], "never reaches the real world" in stop["text"]) == ("departure", True)
    assert dap.move("stepBack")["reason"] == "step"
    assert (dap.move("continue")["reason"], dap.move("continue")) == ("departure", {"exitCode": 3})
    assert sorted(os.listdir(dap.folder)) == ["a.ldpl", "run.ellrec"]


def test_after_a_what_if_the_recorded_answers_come_again(dap):
    open_with_effects(dap)
    dap.break_at(10)
    dap.move("continue")
    before = dap.shown()
    dap.seek(0)
    dap.request("setExpression", expression="n", value="5")
    assert (dap.lines_after("continue"), dap.shown()) == ([10], before)
    assert "reload to run it again" in dap.refusal("ellkit/save", path="b.ellrec")


def test_a_recording_that_was_cut_off_ends_there(dap):
    path, _ = record(dap.folder, {"a.lcl": "while 0 do end"})
    ending = lambda entry: ["end", "interrupted", 130, 5000, *entry[4:]]  # noqa: E731
    forge(
        path, lambda e: ending(e) if e[0] == "end" else [*e[:3], "while 1 do end"] if e[0] == "source" else e
    )
    assert open_recording(dap, path, stopOnEntry=False, stopAtEnd=True)["reason"] == "end"
    assert dap.timeline() == {"now": 5000, "oldest": 0, "latest": 5000}
    assert (dap.seek(7)["reason"], dap.move("continue")["reason"]) == ("goto", "end")
    assert dap.move("continue") == {"exitCode": 130}
    assert dap.output["console"].count("was interrupted") == 1


@pytest.mark.parametrize("no_debug", [False, True])
def test_a_session_that_departs_from_its_recording_says_so(dap, no_debug):
    path, _ = record(dap.folder, {"a.ldpl": 'PROCEDURE:\nEXECUTE "true"'})
    forge(path, with_source("true", "touch made"))
    stop = open_recording(dap, path, stopOnEntry=False, noDebug=no_debug)
    while stop.get("reason") == "departure":
        stop = dap.move("continue")
    assert (stop, (dap.folder / "made").exists()) == ({"exitCode": 3}, False)
    assert "`touch made`, where the recorded run runs the command `true`" in dap.output["console"]


def test_a_damaged_recording_fails_the_launch(dap):
    path, _ = record(dap.folder, {"a.lcl": "1 ."})
    path.write_bytes(path.read_bytes()[:-3])
    dap.initialize()
    assert dap.refusal("launch", recording=str(path)) == f"{path} is cut short: 3 bytes are missing"


def test_a_saved_session_holds_all_that_has_been_run(dap):
    start_with_effects(dap)
    dap.seek(1)
    dap.request("ellkit/save", path="part.ellrec")
    assert dap.timeline()["now"] == 1
    part = ellkit("replay", dap.folder / "part.ellrec")
    assert (part.status, part.stdout, "saved before" in part.stderr) == (0, "said\ntyped\n", True)
    assert "must not replace" in dap.refusal("ellkit/save", path="a.ldpl")
    reload(dap, "DISPLAY t", 'DISPLAY "<" t')
    dap.break_at()
    dap.move("continue")
    dap.request("ellkit/save", path="whole.ellrec")
    assert ellkit("replay", dap.folder / "whole.ellrec") == (0, "said\n<typed\n", "")


def test_saving_an_opened_recording_keeps_all_of_it(dap):
    open_with_effects(dap)
    dap.request("ellkit/save", path="copy.ellrec")
    assert (dap.folder / "copy.ellrec").read_bytes() == (dap.folder / "run.ellrec").read_bytes()
    dap.request("restart")
    assert dap.rest()["reason"] == "entry"


def answers(dap, source):
    asked = {
        "output": {},
        "writes": {"expression": "total"},
        "origin": {"expression": "total"},
        "trace": {"source": source, "line": 21, "expressions": ["total"]},
        "calls": {},
        "counts": {"source": source},
    }
    found = {name: dap.request(f"ellkit/{name}", **arguments) for name, arguments in asked.items()}
    return json.loads(json.dumps(found).replace(json.dumps(source), "null"))


def test_a_recording_and_a_reloaded_run_answer_every_question_as_a_plain_session_does(dap):
    def say(line):
        return dap.request("evaluate", expression=line, context="repl")["result"]

    dap.start("a.ldpl", SQUARES, stopOnEntry=False, stopAtEnd=True)
    plain = answers(dap, dap.frames()[0]["source"])
    assert plain["trace"]["total"] == 6
    say(":reload")
    assert dap.rest()["reason"] == "end"
    assert answers(dap, dap.frames()[0]["source"]) == plain
    assert say(':save "my run.ellrec"') == f"Saved {dap.folder / 'my run.ellrec'}."
    dap.program.unlink()
    dap.request("restart", arguments={"recording": str(dap.folder / "my run.ellrec"), "stopAtEnd": True})
    assert dap.rest()["reason"] == "end"
    assert answers(dap, dap.frames()[0]["source"]) == plain
    assert "never ran" in say(":counts a.ldpl")


def test_output_carries_its_offsets_in_a_recording_and_after_a_reload(dap):
    def next_printed():
        while (body := dap.event("output")["body"])["category"] != "stdout":
            pass
        return body.get("offset"), body["output"]

    path, _ = record(dap.folder, {"a.lcl": "1 . 2 ."})
    dap.program = dap.folder / "a.lcl"
    open_recording(dap, path, stopOnEntry=False, stopAtEnd=True, editorEvents=True)
    assert next_printed() == (0, "1\n2\n")
    reload(dap, "2", "3")
    assert next_printed() == (2, "3\n")


@pytest.mark.parametrize("path", ["/home/a.l", "//host/share/a.l", "/??/UNC/host/share/a.l"])
def test_a_source_is_not_sought_where_windows_would_ask_another_machine(path):
    program = SimpleNamespace(sources=[SimpleNamespace(path=path)])
    assert (path in _places(program, 0, "/work")) == ("host" not in path)
