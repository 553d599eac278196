import json

import pytest

from tests.support.cases import write_files
from tests.windows.wine import (
    PRINT_IN_OEM,
    PYTHON_IN_CMD,
    Console,
    ellkit,
    execute,
    ldpl,
    python,
    save,
    windows_path,
)

pytestmark = pytest.mark.usefixtures("here")


def test_check_expands_wildcards_and_reports_in_utf8_on_any_drive(here, elsewhere):
    save(here, {"Юля.LDPL": ldpl("DISPLAY привет"), "b.ldpl": ldpl("DISPLAY t")})
    save(elsewhere, {"far.ldpl": ldpl("DISPLAY nothing")})
    far = windows_path(elsewhere / "far.ldpl")
    done = ellkit("check", "*.ldpl", "B.LDPL", far)
    assert done.status == 1, done
    assert "Юля.LDPL:4:9: error" in done.stdout and "DISPLAY привет\n" in done.stdout
    assert f"{far}:4:9: error" in done.stdout and "Checked 3 files" in done.stdout


def test_fix_keeps_the_encoding_and_the_line_ends(here):
    text = ldpl('STORE "é" IN t', "DISPLY t").replace("\n", "\r\n")
    encodings = ["cp1252", "utf-16", "utf-8-sig"]
    for encoding in encodings:
        (here / f"{encoding}.ldpl").write_bytes(text.encode(encoding))
    assert ellkit("check", "--fix").status == 0
    fixed = {f"{each}.ldpl": text.replace("DISPLY", "DISPLAY").encode(each) for each in encodings}
    assert {path.name: path.read_bytes() for path in here.iterdir()} == fixed


def test_a_difference_has_the_bytes_that_fmt_writes(here):
    write_files(here, {"src/crlf.ldpl": 'PROCEDURE:\r\nDISPLAY   "Юля"\r\n', "src/lf.rlc": "print|2;\n"})
    difference = ellkit("fmt", "--diff", ".").stdout
    assert ellkit("fmt", ".").status == 0
    crlf, lf = ((here / "src" / name).read_bytes().decode() for name in ("crlf.ldpl", "lf.rlc"))
    assert (crlf, lf) == ('PROCEDURE:\r\n    DISPLAY "Юля"\r\n', "print | 2;\n")
    assert difference == (
        "--- src/crlf.ldpl\n+++ src/crlf.ldpl\n@@ -1,2 +1,2 @@\n"
        ' PROCEDURE:\r\n-DISPLAY   "Юля"\r\n+    DISPLAY "Юля"\r\n'
        f"--- src/lf.rlc\n+++ src/lf.rlc\n@@ -1 +1 @@\n-print|2;\n+{lf}"
    )


def test_a_file_that_another_program_holds_open_is_left_whole(here):
    save(here, {"a.rlc": "print|1;\n"})
    code = "from ellkit.main import main; held = open('a.rlc'); raise SystemExit(main(['fmt', '.']))"
    done = python("-c", code)
    assert done.status == 1 and "a.rlc:1:1: error: this file cannot be written" in done.stderr
    assert {path.name: path.read_bytes() for path in here.iterdir()} == {"a.rlc": b"print|1;\r\n"}


# Wine has no access lists. Where one forbids new files, `tempfile` tries two billion names.
IN_A_PROTECTED_FOLDER = """
import os, sys
from ellkit.main import main
tries = iter(range(20))

def refuse(event, arguments):
    if event == "open" and ".ellkit-" in str(arguments[0]):
        next(tries)
        raise PermissionError(13, "Permission denied")

sys.addaudithook(refuse)
print(main(["fmt", "."]), main(["run", "--record", "a.ellrec", "a.rlc"]))
"""


def test_a_protected_folder_is_an_error_and_no_hang(here):
    save(here, {"a.rlc": "print|1;\n"})
    done = python("-c", IN_A_PROTECTED_FOLDER)
    assert done.stdout.endswith("1 2\n") and done.stderr.count("cannot be written: Permission denied") == 2


def test_explain_reads_the_installed_manual():
    done = ellkit("explain", "unusable-file")
    assert done.status == 0 and "16 MB" in done.stdout


def test_a_bug_report_runs_nothing_from_the_working_folder(here):
    save(here, {"code.bat": "@echo ran> ran.txt\n"})
    done = ellkit("bug-report")
    assert done.status == 0 and "Windows" in done.stdout
    assert not (here / "ran.txt").exists()


def test_build_says_that_it_needs_linux(here):
    save(here, {"a.lcl": "1 .\n"})
    done = ellkit("build", "a.lcl")
    assert done.status == 1 and "building needs x86-64 Linux" in done.stderr


def test_program_patterns_take_backslashes_any_case_and_other_drives(here, elsewhere, drives):
    def part(number):
        return f"PROCEDURE:\nDISPLAY {number}\n"

    save(here, {"main.ldpl": part(5), "Lib/Part1.LDPL": part(1), "rooted/a.ldpl": part(4)})
    save(elsewhere, {"a.ldpl": part(2)})
    save(drives["q"], {"top.ldpl": part(3)})
    rooted = windows_path(here / "rooted")[2:]
    include = [r"lib\part*.ldpl", windows_path(elsewhere / "*.ldpl"), r"Q:\to*.ldpl", rooted + r"\*.ldpl"]
    save(here, {"ellkit.toml": f"[[program]]\nmain = 'MAIN.ldpl'\ninclude = {json.dumps(include)}\n"})
    assert ellkit("run", "main.ldpl") == (0, "12345", "")


def test_a_build_file_may_name_another_drive(here, elsewhere):
    save(elsewhere, {"lib.ldpl": "DATA:\nshared IS TEXT\n"})
    pattern = windows_path(elsewhere / "*.ldpl").replace("\\", "/")
    makefile = f"all:\n\tldpl $(addprefix -i=,$(filter-out x,{pattern})) main.ldpl\n"
    save(here, {"main.ldpl": "PROCEDURE:\nDISPLAY shared\n", "Makefile": makefile})
    done = ellkit("check", "main.ldpl")
    assert "Checked 1 file" in done.stdout, done


PROPOSE = """
from ellkit_grammar.project.settings import Settings
from ellkit_grammar.project.settings_edits import addition_for
from ellkit_grammar.project.surroundings import ProposedProgram
main, far = "P:/a/main.ldpl", "Q:/lib.ldpl"
print(*addition_for(ProposedProgram(main, (far,), (far, main)), Settings())[:3])
"""


def test_a_program_on_two_drives_is_declared_beside_its_main_file():
    assert python("-c", PROPOSE).stdout == "P:\\a\\ellkit.toml main.ldpl ['Q:/lib.ldpl']\r\n"


def test_pipes_and_files_carry_bytes_unchanged(here):
    statements = "ACCEPT t", 'DISPLAY "[" t "]\\n" argv:0 "\\r\\n"', 'WRITE "a\\nb" TO FILE "Юля.txt"'
    save(here, {"a.ldpl": ldpl(*statements)})
    done = ellkit("run", "a.ldpl", "ž ж", stdin="é\x1aЯ\r\n".encode())
    assert done == (0, "[é\x1aЯ]\nž ж\r\n", "")
    assert (here / "Юля.txt").read_bytes() == b"a\nb"


# A pipe that Linux made would not fail as one of Windows does.
READ_A_LITTLE = """
import subprocess, sys
for options in ([], ["--record", "a.ellrec"]):
    command = [sys.executable, "-m", "ellkit", "run", *options, "a.ldpl"]
    child = subprocess.Popen(command, stdout=subprocess.PIPE)
    child.stdout.read(1)
    child.stdout.close()
    print(child.wait())
"""


def test_a_reader_that_leaves_ends_the_run_quietly(here):
    save(here, {"a.ldpl": ldpl("WHILE 1 IS EQUAL TO 1 DO", 'DISPLAY "more"', "REPEAT")})
    assert python("-c", READ_A_LITTLE) == (0, "141\r\n141\r\n", "")
    assert (here / "a.ellrec").exists()


def test_execute_runs_cmd_and_decodes_its_output(here):
    statements = [
        execute(f"echo %OS%& {PRINT_IN_OEM}") + " AND STORE OUTPUT IN t",
        "DISPLAY t",
        execute("exit 3") + " AND STORE EXIT CODE IN ERRORCODE",
        "DISPLAY ERRORCODE",
        "ACCEPT t",
        "EXECUTE t AND STORE EXIT CODE IN ERRORCODE",
        'DISPLAY " " ERRORCODE',
    ]
    save(here, {"a.ldpl": ldpl(*statements)})
    assert ellkit("run", "a.ldpl", stdin=b"echo \xff\r\n") == (0, "Windows_NT\r\né3 127", "")


def test_a_console_takes_and_shows_any_script_and_obeys_colours(here):
    mode = "import ctypes as c; k = c.windll.kernel32; m = c.c_ulong()\n"
    mode += "k.GetConsoleMode(k.GetStdHandle(-11), c.byref(m)); print(f'escapes={m.value & 4 > 0}')\n"
    statements = 'DISPLAY "Имя?"', "ACCEPT t", 'DISPLAY "[" t "]" CRLF', execute(f"{PYTHON_IN_CMD} mode.py")
    save(here, {"a.ldpl": ldpl(*statements), "mode.py": mode})
    with Console("-m", "ellkit", "run", "a.ldpl") as console:
        console.expect("Имя?")
        console.type("Zoë-Юля\r")
        console.expect("[Zoë-Юля]")
        console.expect("escapes=True")
        assert console.status == 0


def test_the_null_device_is_no_terminal_to_paint_on():
    code = "from ellkit.report import paint_for; print(ascii(paint_for(open('NUL', 'w'))('x', 'error')))"
    assert python("-c", code).stdout == "'x'\r\n"
