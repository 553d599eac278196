import os
import shutil
import signal
import subprocess

import pytest

from ellkit_runtime.debugging.recording_format import MAX_BYTES
from scripts.clients import ELLKIT
from tests.support.cases import write_files
from tests.support.command import ellkit
from tests.support.recordings import entries_of, forge, record, with_source

WORLDLY = """\
DATA:
t IS TEXT
n IS NUMBER
PROCEDURE:
ACCEPT t
DISPLAY argv:0 t LF
GET RANDOM IN n
DISPLAY n LF
GET HOUR IN n
DISPLAY n LF
LOAD FILE "~/notes" IN t
DISPLAY t
WRITE "x" TO FILE "made"
EXECUTE "echo out; echo err >&2; touch ran"
EXECUTE "echo kept" AND STORE OUTPUT IN t
DISPLAY t
"""


def at_home(folder, **more):
    return {**os.environ, "HOME": str(folder), **more}


def test_a_replay_elsewhere_gives_the_same_output_and_has_no_effect(tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    files = {
        "a.ldpl": "USING PACKAGE pack\n" + WORLDLY,
        "first.ldpl": 'PROCEDURE:\nDISPLAY "first" LF',
        "ldpl/lpm/pack/pack.ldpl": 'PROCEDURE:\nDISPLAY "pack" LF',
        "notes": "noted\n",
        "ellkit.toml": '[[program]]\nmain = "a.ldpl"\ninclude = ["first.ldpl"]',
    }
    env = at_home(here, TZ="AAA-3", TOKEN="hunter2")
    path, done = record(here, files, "é", stdin="typed\n", env=env)
    assert done.stdout.startswith("first\npack\nétyped\n")
    assert done.stdout.endswith("noted\nout\nkept\n")
    assert (done.status, done.stderr, (here / "ran").exists()) == (0, "err\n", True)
    assert "hunter2" not in str(entries_of(path.read_bytes()))
    there.mkdir()
    shutil.move(path, there)
    shutil.rmtree(here)
    env = at_home(there, TZ="BBB+8", XDG_CACHE_HOME=str(tmp_path / "cache"))
    assert ellkit("replay", "run.ellrec", stdin="other\n", cwd=there, env=env) == done
    assert os.listdir(there) == ["run.ellrec"]


def test_a_failure_is_replayed_with_its_message_and_status(tmp_path):
    files = {
        "main.rlc": "import | util;\ngoto | util.halve;",
        "Util.rlc": "let|n|0;tag|halve;print|n;div|n|n;",
    }
    path, done = record(tmp_path, files)
    assert done == ellkit("run", "main.rlc", cwd=tmp_path)
    assert done.status == 1
    assert ellkit("replay", path) == done


def recording_process(folder, name, text):
    write_files(folder, {name: text})
    command = [*ELLKIT, "run", "--record", "run.ellrec", name]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, 0, cwd=folder, stdin=pipe, stdout=pipe, stderr=pipe)


@pytest.mark.parametrize(
    ("number", "rest"),
    [
        (signal.SIGINT, "WHILE 1 IS EQUAL TO 1 DO\nGET RANDOM IN n\nREPEAT"),
        (signal.SIGTERM, "WHILE 1 IS EQUAL TO 1 DO\nREPEAT"),
        (signal.SIGHUP, "ACCEPT n"),
        (signal.SIGINT, "WAIT 100000 MILLISECONDS"),
        (signal.SIGTERM, None),
    ],
)
def test_an_interrupted_run_is_recorded_and_its_replay_ends(tmp_path, number, rest):
    text = f'DISPLAY "go"\n{rest}' if rest else 'EXECUTE "printf go; exec sleep 100"\nDISPLAY "late"'
    with recording_process(tmp_path, "a.ldpl", f"DATA:\nn IS NUMBER\nPROCEDURE:\n{text}") as process:
        assert process.stdout.read(2) == b"go"
        process.send_signal(number)
        assert (process.wait(60), process.stdout.read(), process.stderr.read()) == (128 + number, b"", b"")
    note = "ellkit: The recording ends here: the recorded run was interrupted.\n"
    assert ellkit("replay", tmp_path / "run.ellrec") == (128 + number, "go", note)
    assert sorted(os.listdir(tmp_path)) == ["a.ldpl", "run.ellrec"]


@pytest.mark.parametrize("status", [141, 143])
def test_endless_output_to_a_pipe_that_is_closed_or_never_emptied(tmp_path, status):
    with recording_process(tmp_path, "a.lcl", "0 while 1 do dup . 1 + end") as process:
        first = process.stdout.read(100).decode()
        process.stdout.close() if status == 141 else process.terminate()
        assert (process.wait(60), process.stderr.read()) == (status, b"")
    replayed = ellkit("replay", tmp_path / "run.ellrec")
    assert (replayed.status, replayed.stdout[: len(first)]) == (status, first)
    assert "departs" not in replayed.stderr


def test_a_run_that_outgrows_its_recording_goes_on(tmp_path):
    text = 'DATA:\nt IS TEXT\ni IS NUMBER\nPROCEDURE:\nFOR i FROM 0 TO 9 STEP 1 DO\nLOAD FILE "big" IN t\n'
    path, done = record(tmp_path, {"a.ldpl": text + "DISPLAY i\nREPEAT", "big": "x" * (MAX_BYTES // 8)})
    assert (done.status, done.stdout, "only the start" in done.stderr) == (0, "012345678", True)
    replayed = ellkit("replay", path)
    assert replayed.stdout.startswith("012")
    assert "greatest size" in replayed.stderr


@pytest.mark.parametrize(
    "target", ["a.rlc", "b.rlc", "other.lcl", "link", "hard", ".", "no/x.ellrec", "x" * 300]
)
def test_a_bad_target_is_refused_before_the_run(tmp_path, target):
    files = {"a.rlc": "import|b;let|n|1;print|n;", "b.rlc": "let|m|1;", "other.lcl": "1 ."}
    write_files(tmp_path, files)
    (tmp_path / "link").symlink_to("b.rlc")
    (tmp_path / "hard").hardlink_to(tmp_path / "a.rlc")
    done = ellkit("run", "--record", target, "a.rlc", cwd=tmp_path)
    assert (done.status, done.stdout) == (2, "")
    assert done.stderr.startswith(f"ellkit: error: the recording {target} ")
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_a_program_with_errors_leaves_an_older_recording_alone(tmp_path):
    (tmp_path / "run.ellrec").write_text("older")
    path, done = record(tmp_path, {"a.lcl": "nonsense"})
    assert (done.status, "nothing was recorded" in done.stderr, path.read_text()) == (1, True, "older")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (with_source("DISPLAY n", "DISPLAY 7"), "its output is not what"),
        (with_source("touch ran", "touch other"), "a.ldpl:14:1: The replay departs from the recording here"),
        (with_source('"x" TO', '"y" TO'), "writes the file `made`, but not as the recorded run did"),
        (with_source("DISPLAY t\n", "DISPLAY t\nLABEL l\nGOTO l\n"), "runs on"),
        (with_source("GET RANDOM IN n", "EXIT"), "ends where the recorded run draws a random number"),
        (lambda entry: None if entry[0] == "command" else entry, "which the recorded run did not"),
        (lambda entry: ["end", "ended", 1, *entry[3:]] if entry[0] == "end" else entry, "with status 0"),
    ],
)
def test_a_replay_that_departs_says_so_and_does_nothing(tmp_path, change, said):
    text = WORLDLY.replace("DISPLAY t\nWRITE", "DISPLAY t \nWRITE")
    path, _ = record(tmp_path / "here", {"a.ldpl": text}, "arg")
    forge(path, change)
    done = ellkit("replay", path, cwd=tmp_path)
    assert (done.status, said in done.stderr) == (3, True), done.stderr
    assert os.listdir(tmp_path) == ["here"]


def test_what_is_no_recording_is_refused(tmp_path):
    (tmp_path / "a.ellrec").write_text("1 .")
    os.mkfifo(tmp_path / "pipe")
    assert ellkit("replay", "a.ellrec", cwd=tmp_path) == (
        1,
        "",
        "ellkit: error: a.ellrec is not an ellkit recording\n",
    )
    assert ellkit("replay", "pipe", cwd=tmp_path).status == 1
    assert ellkit("replay", "absent", cwd=tmp_path).status == 2


def test_coverage_can_be_measured_while_recording(tmp_path):
    path, done = record(tmp_path, {"a.lcl": "1 .\n0 if\n2 .\nend"}, options=["--coverage", "both.info"])
    assert ellkit("run", "--coverage", "alone.info", "a.lcl", cwd=tmp_path) == done == ellkit("replay", path)
    assert (tmp_path / "both.info").read_text() == (tmp_path / "alone.info").read_text()
