import os
import subprocess

import pytest

from tests.dap.programs import SQUARES

BROKEN = "PROCEDURE:\nDISPLAY y\nDISPLAY z"
ASKING = 'DATA:\nt IS TEXT\nPROCEDURE:\nDISPLAY "? "\nACCEPT t\nDISPLAY "again? "\nACCEPT t'


def own_events(dap):
    return [message for message in dap.unclaimed if message.get("event", "").startswith("ellkit/")]


@pytest.mark.skipif(os.name == "nt", reason="the command is for a POSIX shell")
def test_env_reaches_shell_commands_and_null_unsets(dap):
    text = 'PROCEDURE:\nEXECUTE "echo $GREETING $COUNT ${HOME-unset} ${PATH:+kept}"'
    dap.start("a.ldpl", text, stopOnEntry=False, env={"GREETING": "héllo", "COUNT": 3, "HOME": None})
    assert dap.output["stdout"] == "héllo 3 unset kept\n"


def test_a_bad_env_is_refused(dap):
    dap.initialize()
    program = str(dap.save("a.rlc", "skip;"))
    for env in (["A=1"], {"A=B": "1"}, {"": "1"}, {"A": ["1"]}, {"A": "\0"}, {"A": True}):
        assert "`env`" in dap.refusal("launch", program=program, env=env)


def test_an_unknown_option_gets_one_line_and_the_keys_of_editors_none(dap):
    editors = {"type": "ellkit", "request": "launch", "preLaunchTask": "x", "__sessionId": "1"}
    dap.start("a.rlc", "skip;", stopAtEnds=True, colour=1, **editors)
    assert dap.output["console"].splitlines() == [
        "The launch option `stopAtEnds` is unknown and has no effect; did you mean `stopAtEnd`?",
        "The launch option `colour` is unknown and has no effect.",
    ]


def test_each_wait_for_input_is_announced_after_its_prompt(dap):
    dap.start_running("a.ldpl", ASKING, editorEvents=True)
    assert (dap.event("ellkit/waitingForInput")["body"], dap.output["stdout"]) == ({}, "? ")
    dap.request("threads")
    dap.move("pause")
    assert not own_events(dap)
    dap.request("continue", threadId=1)
    dap.event("ellkit/waitingForInput")
    dap.request("evaluate", expression="one", context="repl")
    dap.event("ellkit/waitingForInput")
    assert dap.output["stdout"] == "? again? "


def test_a_wait_for_the_terminal_has_its_own_event(dap):
    dap.initialize(supportsRunInTerminalRequest=True)
    program = str(dap.save("a.ldpl", ASKING))
    dap.request("launch", program=program, console="integratedTerminal", editorEvents=True)
    dap.request("configurationDone")
    request = dap.claim(lambda message: message["type"] == "request")
    answer = {"type": "response", "request_seq": request["seq"], "command": "runInTerminal", "success": True}
    dap.send({"seq": 99, "body": {}, **answer})
    with subprocess.Popen(request["arguments"]["args"], stdin=subprocess.PIPE) as relay:
        try:
            dap.event("ellkit/waitingForTerminal")
            assert (own_events(dap), dap.output["stdout"]) == ([], "? ")
        finally:
            relay.kill()


def test_static_errors_are_an_event_and_one_sentence(dap):
    dap.initialize(linesStartAt1=False)
    response = dap.response(dap.post("launch", program=str(dap.save("a.ldpl", BROKEN)), editorEvents=True))
    [event] = own_events(dap)
    first = event["body"]
    assert (first["source"]["path"], first["line"], first["column"]) == (str(dap.program), 1, 9)
    assert ("`y`" in first["message"], first["count"], dap.output["stderr"].count(": error")) == (True, 2, 2)
    assert response["message"] == response["body"]["error"]["format"]
    assert response["message"] == "a.ldpl cannot run because it has 2 errors."
    assert response["body"]["error"]["showUser"] is False


def test_without_the_option_there_are_no_events_of_our_own(dap):
    dap.initialize()
    response = dap.response(dap.post("launch", program=str(dap.save("a.ldpl", BROKEN))))
    assert ("`z`" in response["message"], response["body"]["error"]["showUser"]) == (True, True)
    dap.request("launch", program=str(dap.save("a.ldpl", ASKING)))
    dap.request("configurationDone")
    dap.await_output("Waiting", "console")
    dap.move("pause")
    assert not own_events(dap)


@pytest.mark.parametrize("client", ["vscode", "neovim"])
def test_frames_have_no_end_for_an_editor_that_would_select_them(dap, client):
    dap.start("a.ldpl", SQUARES, client={"clientID": client})
    [frame] = dap.frames()
    assert (frame["line"], frame["column"]) == (18, 3)
    assert ("endLine" in frame, "endColumn" in frame) == (client != "vscode",) * 2


@pytest.mark.parametrize(
    ("own", "sentence"),
    [
        ("", "util.ldpl cannot run because main.ldpl has 2 errors."),
        ("DISPLAY x\n", "util.ldpl cannot run: 3 errors, the first in main.ldpl."),
    ],
)
def test_the_sentence_names_the_file_that_has_the_errors(dap, own, sentence):
    dap.initialize()
    dap.save("main.ldpl", BROKEN)
    dap.save("ellkit.toml", '[[program]]\nmain = "main.ldpl"\ninclude = ["util.ldpl"]\n')
    program = str(dap.save("util.ldpl", f"PROCEDURE:\n{own}"))
    assert dap.response(dap.post("launch", program=program, editorEvents=True))["message"] == sentence
