import subprocess

import pytest

from scripts.clients import DebugClient
from tests.support import command as linux
from tests.windows.wine import (
    ELLKIT,
    PRINT_IN_OEM,
    PYTHON,
    PYTHON_IN_CMD,
    Console,
    execute,
    ldpl,
    save,
    started,
    vscode_uri,
    wait_until,
    windows_path,
)

LIBRARY = {
    "main.ldpl": 'INCLUDE "LIB/part.ldpl"\nPROCEDURE:\nDISPLAY t\n',
    "lib/Part.ldpl": ldpl('STORE "Юля" IN t', execute(PRINT_IN_OEM)),
}


@pytest.fixture
def dap(here):
    with DebugClient([*ELLKIT, "dap"], subprocess.DEVNULL) as client:
        yield client


def launch(dap, client=None, **options):
    dap.request("initialize", adapterID="ellkit", **client or {})
    dap.request("launch", **options)


def test_a_session_forwards_and_backwards_with_paths_in_any_case(dap, here):
    save(here, LIBRARY)
    launch(dap, program=windows_path(here / "main.ldpl"), stopAtEnd=True)
    part = windows_path(here / "lib/Part.ldpl").lower()
    [point] = dap.request("setBreakpoints", source={"path": part}, breakpoints=[{"line": 5}])["breakpoints"]
    dap.request("configurationDone")
    assert point["verified"] and dap.rest()["reason"] == "breakpoint"
    assert dap.frames()[0]["source"]["path"] == part
    assert dap.move("continue")["reason"] == "end"
    assert dap.output["stdout"] == "éЮля"
    assert dap.move("reverseContinue")["reason"] == "breakpoint"
    assert dap.request("evaluate", expression="t", context="watch")["result"] == '"Юля"'
    assert dap.request("evaluate", expression=":trace PART.LDPL:5 t", context="repl")["result"] == "1 visit."
    dap.request("ellkit/save", path=windows_path(here / "a.ellrec"))
    assert linux.ellkit("replay", "a.ellrec").stdout == "éЮля"
    dap.request("disconnect")
    assert dap.close() == 0


def test_a_recording_from_linux_finds_its_sources_by_uri(dap, here):
    save(here, {"main.rlc": "print | 1;\nprint | 2;\n"})
    linux.ellkit("run", "--record", "a.ellrec", here / "main.rlc")
    launch(dap, {"pathFormat": "uri"}, recording=vscode_uri(here / "a.ellrec"))
    source = {"path": vscode_uri(here / "main.rlc")}
    dap.request("setBreakpoints", source=source, breakpoints=[{"line": 2}])
    dap.request("configurationDone")
    assert dap.rest()["reason"] == "breakpoint"
    assert (dap.frames()[0]["source"]["path"], dap.frames()[0]["line"]) == (source["path"], 2)


def test_the_editors_terminal_takes_and_shows_any_script(dap, here):
    save(here, {"a.ldpl": ldpl('DISPLAY "Имя?"', "ACCEPT t", 'DISPLAY "[" t "]"')})
    client = {"supportsRunInTerminalRequest": True}
    launch(dap, client, program=windows_path(here / "a.ldpl"), console="integratedTerminal")
    dap.request("configurationDone")
    request = dap.claim(lambda message: message["type"] == "request")
    answer = {"type": "response", "request_seq": request["seq"], "command": "runInTerminal", "success": True}
    dap.send({"seq": 99, "body": {}, **answer})
    with Console(*request["arguments"]["args"][1:]) as console:
        console.expect("Имя?")
        console.type("Zoë-Юля\r")
        assert (dap.rest(), dap.output["stdout"]) == ({"exitCode": 0}, "Имя?[Zoë-Юля]")
        console.expect("[Zoë-Юля]")


ADAPTER = "import os, ellkit.main; open('pid', 'w').write(str(os.getpid())); ellkit.main.main(['dap'])"
SLEEPER = "import os, time\nopen(f'{os.getpid()}.pid', 'w').close()\ntime.sleep(600)\n"
# It holds the processes' handles before anything ends, since their numbers are soon used again.
OUTLIVE = """
import _winapi as w, sys
adapter, *children = [w.OpenProcess(w.PROCESS_ALL_ACCESS, False, int(each)) for each in sys.argv[2:]]
print("watching", flush=True)
if sys.argv[1] == "killed":
    w.TerminateProcess(adapter, 1)
print([w.WaitForSingleObject(each, 30_000) == w.WAIT_OBJECT_0 for each in children])
"""


@pytest.mark.parametrize("ending", ["restart", "disconnect", "killed"])
def test_commands_end_with_the_run_also_in_the_background(here, ending):
    sleeper = f"{PYTHON_IN_CMD} sleeper.py"
    save(here, {"sleeper.py": SLEEPER, "a.ldpl": ldpl(execute(f"start /b {sleeper}"), execute(sleeper))})
    with DebugClient([*PYTHON, "-c", ADAPTER], subprocess.DEVNULL) as dap:
        launch(dap, program=windows_path(here / "a.ldpl"), stopOnEntry=True)
        dap.request("configurationDone")
        dap.rest()
        dap.request("continue", threadId=1)
        wait_until(lambda: len(list(here.glob("*.pid"))) == 2)
        pids = [path.stem for path in here.glob("*.pid")]
        with started(OUTLIVE, ending, (here / "pid").read_text(), *pids) as watcher:
            assert watcher.stdout.readline() == b"watching\r\n"
            if ending != "killed":
                dap.request(ending)
            assert watcher.stdout.read() == b"[True, True]\r\n"
