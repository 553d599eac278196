import shutil

from tests.support import command as linux
from tests.support.recordings import SAMPLES
from tests.windows.wine import PRINT_IN_OEM, Console, ellkit, execute, ldpl, python, save


def test_a_recording_from_linux_replays(here, tmp_path, monkeypatch):
    main = ldpl("ACCEPT t", "DISPLAY t", execute("uname"), 'WRITE t TO FILE "made"')
    files = {
        "main.ldpl": f'USING PACKAGE greet\nINCLUDE "lib/part.ldpl"\n{main}',
        "lib/part.ldpl": "PROCEDURE:\nDISPLAY 2\n",
        "ldpl/lpm/greet/greet.ldpl": "PROCEDURE:\nDISPLAY 1\n",
    }
    save(tmp_path, files)
    with monkeypatch.context() as patch:
        patch.setenv("HOME", str(tmp_path))
        ran = linux.ellkit("run", "--record", here / "a.ellrec", "main.ldpl", stdin="Юля\n", cwd=tmp_path)
    assert ellkit("replay", "a.ellrec") == ran == (0, "12ЮляLinux\n", "")
    assert [path.name for path in here.iterdir()] == ["a.ellrec"]


def test_the_stored_recordings_of_every_language_replay(here):
    for sample in SAMPLES:
        shutil.copy(sample, here)
    code = "import sys; from ellkit.main import main; [main(['replay', each]) for each in sys.argv[1:]]"
    expected = b"".join(sample.with_suffix(".out").read_bytes() for sample in SAMPLES)
    done = python("-c", code, *(sample.name for sample in SAMPLES))
    assert done.stdout.encode("utf-8", "surrogateescape") == expected


def test_a_recording_from_windows_replaces_an_older_one_and_replays_on_linux(here):
    main = 'INCLUDE "LIB\\\\part.ldpl"\n' + ldpl(execute(PRINT_IN_OEM))
    save(here, {"main.ldpl": main, "lib/part.ldpl": "PROCEDURE:\nDISPLAY 1\n", "a.ellrec": "older"})
    ran = ellkit("run", "--record", "a.ellrec", "--coverage", "a.info", "main.ldpl")
    assert (ran.status, linux.ellkit("replay", "a.ellrec")) == (0, (0, "1é", ""))
    assert (here / "a.info").read_bytes().count(b"end_of_record\n") == 2


def test_a_recording_does_not_replace_the_input(here):
    save(here, {"a.ldpl": ldpl("ACCEPT t"), "in.txt": "kept"})
    code = "import os; from ellkit.main import main; os.dup2(os.open('in.txt', 0), 0)\n"
    done = python("-c", code + "raise SystemExit(main(['run', '--record', 'IN.txt', 'a.ldpl']))")
    assert done.status == 2 and "the program's input" in done.stderr


def test_ctrl_c_leaves_a_recording(here):
    """Not at a prompt: Wine does not cut a read from the console short."""
    save(here, {"a.ldpl": ldpl('DISPLAY "waiting"', "WAIT 600000 MILLISECONDS", 'DISPLAY "never"')})
    with Console("-m", "ellkit", "run", "--record", "a.ellrec", "a.ldpl") as console:
        console.expect("waiting")
        console.press_ctrl_c()
        assert console.status == 130
    assert linux.ellkit("replay", "a.ellrec")[:2] == (130, "waiting")


# The signal is raised from within, since no key of a Linux terminal is Ctrl+Break.
BREAK_ONCE_STARTED = """
import os, signal, threading, time
from ellkit.main import main

def press():
    while not os.path.exists("started"):
        time.sleep(0.05)
    signal.raise_signal(signal.SIGBREAK)

threading.Thread(target=press).start()
main(["run", "--coverage", "a.info", "a.ldpl"])
"""


def test_ctrl_break_leaves_a_coverage_report(here):
    save(here, {"a.ldpl": ldpl('WRITE t TO FILE "started"', "WHILE 1 IS EQUAL TO 1 DO", "REPEAT")})
    assert python("-c", BREAK_ONCE_STARTED).status != 0
    assert "DA:4,1\n" in (here / "a.info").read_text("utf-8")
