"""Files that are saved with changes during a session, and files with more than one name."""

import os
import random

import pytest

from ellkit_dap.saved_text import SavedText
from ellkit_grammar.text import Source
from tests.dap.programs import MAIN, SQUARES, UTIL

ON_TOP = "# one\n# two\n" + SQUARES


def places(dap, request, field, **arguments):
    found = dap.request(request, source={"path": str(dap.program)}, **arguments)[field]
    return [(each["line"], each["column"]) for each in found]


def test_breakpoints_and_the_arrow_follow_lines_that_moved(dap):
    dap.start("a.ldpl", SQUARES)
    dap.save("a.ldpl", ON_TOP)
    [moved] = dap.break_at(23)
    assert (moved["verified"], moved["line"], dap.line) == (True, 23, 20)
    assert (dap.lines_after("continue"), dap.value("total"), dap.output["stdout"]) == ([23], "1", "")
    assert places(dap, "breakpointLocations", "breakpoints", line=1, endLine=16) == [(16, 5)]
    assert places(dap, "gotoTargets", "targets", line=26) == [(26, 3)]
    assert dap.output["console"].count("running program is older") == 1
    dap.save("a.ldpl", SQUARES)
    assert dap.line == 21


def test_a_moved_breakpoint_keeps_its_count_and_its_old_line_means_another_statement(dap):
    dap.start("a.ldpl", SQUARES, at=[{"line": 21, "hitCondition": "% 3"}])
    dap.move("next")
    dap.save("a.ldpl", ON_TOP)
    dap.break_at({"line": 23, "hitCondition": "% 3"})
    assert (dap.lines_after("reverseContinue"), dap.value("i")) == ([23], "3")
    dap.break_at(18)
    dap.save("a.ldpl", "\n" + ON_TOP)
    dap.break_at(18)
    assert (dap.lines_after("continue"), dap.value("squares.length")) == ([18], "3")


def test_a_changed_line_says_why_it_takes_no_breakpoint_until_a_restart(dap):
    dap.start("a.ldpl", SQUARES, at=[21])
    dap.save("a.ldpl", ON_TOP.replace('DISPLAY total " "', "DISPLAY i"))
    [changed] = dap.break_at(23)
    assert (changed["verified"], "restart" in changed["message"]) == (False, True)
    assert [(frame["name"], frame["line"]) for frame in dap.frames()] == [
        ("main (this line has changed)", 23)
    ]
    assert places(dap, "breakpointLocations", "breakpoints", line=23) == []
    assert places(dap, "gotoTargets", "targets", line=23) == []
    assert (dap.move("restart")["reason"], dap.frames()[0]["name"], dap.line) == ("breakpoint", "main", 23)


def test_new_indentation_and_line_ends_only_move_columns(dap):
    dap.start("a.lcl", "1 2 +\n3 4 + . .\n")
    dap.program.write_bytes(b"\r\n1 2 +\r\n    3 4 + . .\r\n")
    dap.break_at({"line": 3, "column": 9})
    dap.move("continue")
    assert (dap.line, dap.frames()[0]["column"], dap.value("stack")) == (3, 9, "(3) [4, 3, 3]")


def test_a_deleted_file_changes_nothing(dap):
    dap.start("a.ldpl", SQUARES)
    dap.program.unlink()
    assert (dap.lines_after("next"), dap.output["console"]) == ([19], "")


@pytest.mark.parametrize("link", ["alias.rlc", "UTIL.rlc"])
def test_a_breakpoint_in_another_hard_link_to_a_file_stops_there(dap, link):
    dap.start("main.rlc", MAIN, others=UTIL)
    if not (dap.folder / link).exists():
        os.link(dap.folder / "util.rlc", dap.folder / link)
    assert dap.break_at(4, file=link)[0]["verified"]
    assert (dap.lines_after("continue"), dap.frames()[0]["source"]["path"]) == ([4], str(dap.folder / link))


@pytest.mark.parametrize("seed", range(30))
def test_every_place_is_on_the_same_text_or_known_to_have_changed(seed, tmp_path):
    chance, path = random.Random(seed), tmp_path / "a"
    lines = [f"{' ' * chance.randrange(3)}line {number}" for number in range(12)]
    running = Source(str(path), "\n".join(lines))
    for _ in range(chance.randint(1, 4)):
        at = chance.randint(0, len(lines))
        lines[at : at + chance.randrange(4)] = ["new"] * chance.randrange(3)
    lines = [" " * chance.randrange(3) + line for line in lines]
    path.write_text("\n".join(lines))
    text = SavedText(running)
    text.refresh()
    previous = 0
    for number in range(12):
        offset = running.text.index(f"line {number}")
        line, column = text.position(offset)
        assert line >= previous
        previous = line
        assert text.is_intact(offset) == (f"line {number}" in map(str.strip, lines))
        if text.is_intact(offset):
            assert lines[line][column:] == f"line {number}"
            assert running.text[text.offset(line, column + 1) :].startswith(f"ine {number}")


@pytest.mark.parametrize(("imported", "opened"), [("Lib", "lib.rlc"), ("lib", "Lib.rlc")])
def test_a_breakpoint_set_before_the_launch_in_another_spelling_of_an_import(dap, imported, opened):
    dap.initialize()
    dap.save("main.rlc", f"import|{imported};\ngoto|{imported}.go;", {"lib.rlc": "tag|go;\nprint|1;"})
    if not (dap.folder / "Lib.rlc").exists():
        os.link(dap.folder / "lib.rlc", dap.folder / "Lib.rlc")
    dap.break_at(2, file=opened)
    dap.request("launch", program=str(dap.program))
    dap.request("configurationDone")
    assert (dap.rest()["reason"], dap.frames()[0]["source"]["name"], dap.line) == ("breakpoint", opened, 2)
