import os
import select
import signal
import subprocess
import sys
import time

import pytest

from ellkit_dap.terminal.output import Output
from ellkit_dap.terminal.streams import DebugTerminal
from ellkit_dap.transport.inbox import Inbox

ECHO = (
    'DATA:\nt IS TEXT\nPROCEDURE:\nDISPLAY "? "\nACCEPT t\nDISPLAY "[" t "]"\nACCEPT t UNTIL EOF\nDISPLAY t'
)


def type_line(dap, line):
    dap.request("evaluate", expression=line, context="repl")


def executing(script):
    return f'PROCEDURE:\nEXECUTE "\\"{sys.executable.replace(os.sep, "/")}\\" {script}"\nDISPLAY "after"'


def test_the_console_says_that_it_waits_and_takes_lines(dap):
    dap.start_running("a.ldpl", ECHO)
    dap.await_output(".eof", "console")
    for line in ("héllo", "1 + 1", "", "last", ".eof"):
        type_line(dap, line)
    assert (dap.rest(), dap.output["stdout"]) == ({"exitCode": 0}, "? [héllo]1 + 1\n\nlast")


def test_pause_while_waiting_for_input_rests_at_the_statement(dap):
    dap.start("a.ldpl", ECHO, at=[5])
    dap.request("next", threadId=1)
    dap.await_output("Waiting", "console")
    assert (dap.move("pause")["reason"], dap.line) == ("pause", 5)
    dap.request("next", threadId=1)
    type_line(dap, "x")
    assert (dap.rest()["reason"], dap.line, dap.value("t")) == ("step", 6, '"x"')


def test_an_end_of_input_in_a_discarded_future_is_forgotten(dap):
    dap.start("a.ldpl", ECHO)
    dap.break_at(8)
    dap.request("continue", threadId=1)
    for line in ("a", "old", ".eof"):
        type_line(dap, line)
    dap.rest()
    assert dap.lines_after("stepBack") == [7]
    dap.request("setExpression", expression="t", value='""')
    dap.request("continue", threadId=1)
    for line in ("new", ".eof"):
        type_line(dap, line)
    dap.rest()
    assert dap.value("t") == '"new"'


def test_a_statement_that_is_begun_again_repeats_nothing(dap):
    dap.start_running("a.ldpl", "DATA:\nn IS NUMBER\nPROCEDURE:\nACCEPT n\nDISPLAY n")
    for line in ("no", "nor this", "5"):
        dap.await_output("Waiting", "console")
        dap.output["console"] = ""
        type_line(dap, line)
    dap.rest()
    assert dap.output["stdout"] == "Redo from start: " * 2 + "5"


def test_pause_and_stop_work_during_a_sleep(dap):
    dap.start_running("a.rlc", "print|1;\nwait|1000000;")
    dap.await_output("1")
    assert (dap.move("pause")["reason"], dap.line) == ("pause", 2)
    dap.request("continue", threadId=1)
    dap.request("terminate")
    dap.event("terminated")


def test_a_command_goes_on_through_a_pause_and_never_reads_the_protocol(dap):
    script = (
        "import os, sys, time\nprint(repr(sys.stdin.read()), flush=True)\n"
        "while not os.path.exists('go'): time.sleep(0.01)\nprint('end')\nsys.stderr.write('oops')"
    )
    dap.start_running("a.ldpl", executing("child.py"), others={"child.py": script})
    dap.await_output("''")
    assert (dap.move("pause")["reason"], dap.line) == ("pause", 2)
    (dap.folder / "go").touch()
    dap.move("continue")
    assert (dap.output["stdout"].split(), dap.output["stderr"]) == (["''", "end", "after"], "oops")


def test_a_command_does_not_outlive_the_editor(dap):
    script = "import time\nprint('up', flush=True)\nwhile True: open('alive', 'w').close(); time.sleep(0.01)"
    dap.start_running("a.ldpl", executing("child.py"), others={"child.py": script})
    dap.await_output("up")
    dap.close()
    time.sleep(0.1)
    (dap.folder / "alive").unlink(missing_ok=True)
    time.sleep(0.2)
    assert not (dap.folder / "alive").exists()


@pytest.mark.skipif(os.name == "nt", reason="needs signals and named pipes")
@pytest.mark.parametrize("ending", ["SIGHUP", "SIGTERM", "disconnect", "restart"])
@pytest.mark.parametrize("background", ["", " &"])
def test_no_child_outlives_its_run(dap, ending, background):
    """The child holds a pipe open, so the pipe's end shows that it has gone."""
    os.mkfifo(dap.folder / "pipe")
    text = f'PROCEDURE:\nEXECUTE "sleep 30 > pipe{background}"\nDISPLAY "on"\nWAIT 30000 MILLISECONDS'
    dap.start_running("a.ldpl", text)
    with open(dap.folder / "pipe", "rb") as pipe:
        dap.await_output("on" if background else "")
        dap.request("threads")
        if ending.startswith("SIG"):
            dap.process.send_signal(signal.Signals[ending])
        else:
            dap.request(ending)
        assert select.select([pipe], [], [], 15)[0]
        assert pipe.read() == b""


def test_a_large_input_file_is_read_only_as_far_as_needed(tmp_path):
    (tmp_path / "in").write_bytes(b"x" * 1_000_000)
    terminal = DebugTerminal(Inbox(), Output(None))
    terminal.read_from(str(tmp_path / "in"))
    sizes = [len(piece) for piece in iter(terminal.read, b"")]
    terminal.close()
    assert (sum(sizes), max(sizes)) == (1_000_000, 1 << 16)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_marked_input_is_the_same_in_a_replay_and_in_a_new_future(dap, encoding):
    (dap.folder / "in").write_bytes("12\r\n34\r\n".encode(encoding))
    dap.start("a.rlc", "let|x|0;let|y|0;\ninput|x;input|y;\nskip;", at=[3], stdinFile="in")
    for edits in (False, True):
        dap.move("reverseContinue")
        if edits:
            dap.request("setExpression", expression="x", value="9")
        dap.move("continue")
        assert (dap.value("x"), dap.value("y")) == ("12", "34")


@pytest.mark.parametrize("opens", [True, False])
def test_the_integrated_terminal_or_else_the_console(dap, opens):
    dap.initialize(supportsRunInTerminalRequest=True)
    dap.request("launch", program=str(dap.save("a.ldpl", ECHO)), console="integratedTerminal")
    dap.request("configurationDone")
    request = dap.claim(lambda message: message["type"] == "request")
    answer = {"type": "response", "request_seq": request["seq"], "command": "runInTerminal", "success": opens}
    dap.send({"seq": 99, "body": {}, **answer})
    if opens:
        relay = subprocess.run(request["arguments"]["args"], input=b"a\nb\n", capture_output=True, timeout=60)
        assert (relay.stdout, relay.stderr, relay.returncode) == (b"? [a]b", b"", 0)
    else:
        dap.await_output("Waiting", "console")
        for line in ("a", "b", ".eof"):
            type_line(dap, line)
    assert (dap.rest(), dap.output["stdout"]) == ({"exitCode": 0}, "? [a]b")


def test_arguments_and_the_working_folder(dap):
    text = 'PROCEDURE:\nWRITE argv:1 TO FILE "out"'
    (dap.folder / "work").mkdir()
    dap.start(
        "a.txt", text, args=["a", "b c"], cwd=str(dap.folder / "work"), language="ldpl", stopOnEntry=False
    )
    assert (dap.folder / "work/out").read_text() == "b c"


def test_the_console_says_once_where_output_goes(dap):
    dap.start("a.l", "write 1\nwrite 2", stopOnEntry=False)
    assert dap.output["console"].count(str(dap.folder / "output.txt")) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_marked_input_file_reads_the_same_in_a_replay_and_in_a_new_future(dap, tmp_path, encoding):
    (tmp_path / "in.txt").write_bytes("é\r\nrest\r\n".encode(encoding))
    dap.start("a.ldpl", ECHO, at=[5, 8], stdinFile="in.txt")
    for edited in (False, False, True):
        if edited:
            dap.request("setExpression", expression="t", value='"other"')
        assert (dap.lines_after("next"), dap.value("t")) == ([6], '"é"')
        assert (dap.lines_after("continue"), dap.value("t")) == ([8], '"rest"')
        assert dap.lines_after("reverseContinue") == [5]


def test_a_breakpoint_finds_a_file_that_is_imported_in_another_case(dap, tmp_path):
    (tmp_path / "lib.rlc").write_text("print | 1;\nprint | 2;\n")
    if not (tmp_path / "Lib.rlc").exists():
        os.link(tmp_path / "lib.rlc", tmp_path / "Lib.rlc")
    dap.start("a.rlc", "import | Lib;\ngoto | Lib.start;\n")
    dap.break_at(2, file=tmp_path / "lib.rlc")
    assert (dap.move("continue")["reason"], dap.line) == ("breakpoint", 2)
