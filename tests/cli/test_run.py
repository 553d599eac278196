import os
import signal
import subprocess

import pytest

from ellkit.main import _options
from ellkit.options import command_line
from scripts.clients import ELLKIT
from tests.support.cases import CASES, write_files
from tests.support.command import ellkit

ENDLESS_PRINTING = "while 1 do 1 . end"


@pytest.mark.parametrize("case", CASES, ids=str)
def test_conformance(case, tmp_path):
    case.write(tmp_path)
    done = ellkit("run", case.main, stdin=case.stdin, cwd=tmp_path)
    assert (done.status, done.stdout) == (1 if case.error else 0, case.stdout)
    if case.error:
        path, line, column, severity, _ = done.stderr.split(":", 4)
        assert (path, int(line), severity) == (case.error_file or case.main, case.error_line, " error")
        assert int(column) > 0
    else:
        assert done.stderr == ""


def test_a_runtime_error_shows_its_line_and_the_call_stack(tmp_path):
    files = {
        "main.rlc": "import | util;\ngoto | util.halve;",
        "util.rlc": "let | n | 0;\ntag | halve;\n\tdiv | n | n;",
    }
    write_files(tmp_path, files)
    first, *rest = ellkit("run", "main.rlc", cwd=tmp_path).stderr.splitlines()
    assert first.startswith("util.rlc:3:2: error: ")
    assert rest == [
        " 3 |     div | n | n;",
        "   |     ^^^^^^^^^^^^",
        "  in util.halve at util.rlc:3:2",
        "  in main at main.rlc:2:1",
    ]


def test_words_after_the_file_belong_to_the_program(tmp_path):
    (tmp_path / "a.txt").write_text("PROCEDURE:\nDISPLAY argv:0 argv:1 argv:2")
    done = ellkit("run", "--language", "ldpl", "a.txt", "--language", "-h", "é", cwd=tmp_path)
    assert done == (0, "--language-hé", "")


@pytest.mark.parametrize(
    "arguments",
    [[], ["run"], ["run", "missing.rlc"], ["run", "a.txt"], ["run", "--language", "c", "a.txt"], ["fly"]],
)
def test_misuse_exits_with_2(arguments, tmp_path):
    (tmp_path / "a.txt").touch()
    done = ellkit(*arguments, cwd=tmp_path)
    assert (done.status, done.stdout, "error" in done.stderr) == (2, "", True)


def test_a_seed_repeats_random_numbers(tmp_path):
    (tmp_path / "a.rlc").write_text("let|x|0;random|x;print|x;")
    outputs = [ellkit("run", "--seed", seed, tmp_path / "a.rlc").stdout for seed in (1, 1, 2)]
    assert outputs[0] == outputs[1] != outputs[2]


@pytest.mark.parametrize("locale", ["C", "POSIX", "en_US.ISO-8859-1"])
def test_text_is_utf8_in_any_locale(locale, tmp_path):
    text = 'DATA:\nt IS TEXT\nPROCEDURE:\nACCEPT t\nWRITE t TO FILE "ü"\nDISPLAY t "日" argv:0'
    write_files(tmp_path, {"é é.LDPL": text})
    environment = {**os.environ, "LC_ALL": locale, "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert ellkit("run", "é é.LDPL", "ç", stdin="ñ\n", cwd=tmp_path, env=environment) == (0, "ñ日ç", "")
    assert (tmp_path / "ü").read_bytes() == "ñ".encode()


@pytest.mark.parametrize(
    ("stop", "status"),
    [
        (lambda process: process.stdout.close(), 141),
        (lambda process: process.send_signal(signal.SIGINT), 130),
    ],
    ids=["closed pipe", "Ctrl+C"],
)
def test_an_endless_program_ends_quietly(stop, status, tmp_path):
    (tmp_path / "a.lcl").write_text(ENDLESS_PRINTING if status == 141 else "1 . while 1 do end")
    command = [*ELLKIT, "run", tmp_path / "a.lcl"]

    def default_interrupt():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, stdout=-1, stderr=-1, preexec_fn=default_interrupt) as process:
        assert process.stdout.readline() == b"1\n"
        stop(process)
        assert (process.wait(60), process.stderr.read()) == (status, b"")


@pytest.mark.parametrize("words", [["run", "a.lcl", "one", "two words", ""], ["dap"]])
def test_a_command_without_options_is_read_as_the_parser_would(words):
    assert vars(_options(words)) == vars(command_line().parse_args(words))
