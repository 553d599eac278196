import pytest

from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.world import World
from tests.runtime.debugging.driving import finish
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal

DRAWING = {
    "rlc": "let|x|0;let|y|0;let|n|0;tag|t;random|x|0|1000000;print|x;add|n|1;less|n|20|t;",
    "ldpl": "DATA:\nx IS NUMBER\ni IS NUMBER\nPROCEDURE:\n"
    "FOR i FROM 0 TO 20 STEP 1 DO\nGET RANDOM IN x\nDISPLAY x LF\nREPEAT",
}


@pytest.mark.parametrize("seed", [None, 1])
@pytest.mark.parametrize("snapshot_seconds", [0, 1])
@pytest.mark.parametrize("language", DRAWING)
def test_an_edit_in_the_past_leaves_the_random_numbers_as_they_were(language, snapshot_seconds, seed):
    terminal = ScriptedTerminal()
    pace = Pace(slice_statements=7, snapshot_seconds=snapshot_seconds)
    debugger = Debugger(analyse(language, DRAWING[language]), RecordedWorld(terminal, seed=seed), print, pace)
    finish(debugger.resume())
    first = terminal.output
    for tick in (40, 17, 0):
        finish(debugger.seek(tick))
        debugger.edit(lambda: None)
        terminal.written.clear()
        finish(debugger.resume())
        assert terminal.output.count("\n") > 5
        assert first.endswith(terminal.output)


def test_a_seed_gives_the_numbers_of_a_plain_run():
    worlds = World(ScriptedTerminal(), seed=5), RecordedWorld(ScriptedTerminal(), seed=5)
    plain, recorded = ([each.random_integer(0, 99), each.random_fraction()] for each in worlds)
    assert plain == recorded


@pytest.mark.parametrize(
    ("first", "again"), [(["ab", "c"], ["a", "b", "c", "d"]), (["a", "b", "c"], ["ab", "cd"]), ([], ["abcd"])]
)
def test_output_is_shown_once_however_a_replay_cuts_it(first, again):
    terminal = ScriptedTerminal()
    world = RecordedWorld(terminal)
    start = world.bookmark
    for pieces in (first, again):
        world.go_to(start)
        for piece in pieces:
            world.write(piece)
    assert terminal.output == "abcd"
