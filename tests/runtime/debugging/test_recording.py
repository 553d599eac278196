import random
from contextlib import nullcontext

import pytest

from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.world import World
from tests.runtime.debugging.driving import debugger_for, finish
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


def printing(folder, statements):
    text = "DATA:\ni IS NUMBER\nt IS TEXT\nPROCEDURE:\nFOR i FROM 0 TO 3000 STEP 1 DO\nDISPLAY i LF\nREPEAT\n"
    return debugger_for(analyse("ldpl", text + statements), folder, Pace(), stdin="line\n")


def test_a_running_program_prints_in_batches_and_all_is_shown_when_it_rests(tmp_path):
    debugger, terminal = printing(tmp_path, "")
    finish(debugger.resume())
    assert terminal.output == "".join(f"{number}\n" for number in range(3000))
    assert len(terminal.written) < 10


@pytest.mark.parametrize(
    ("statement", "method"), [("ACCEPT t", "read"), ("WAIT 1 MILLISECONDS", "sleep"), ('EXECUTE ""', "shell")]
)
def test_all_is_shown_before_a_wait(statement, method, tmp_path):
    debugger, terminal = printing(tmp_path, statement)
    shown, wait = [], getattr(terminal, method)
    setattr(terminal, method, lambda *arguments: shown.append(terminal.output) or wait(*arguments))
    finish(debugger.resume())
    assert shown[0].endswith("2999\n")


def test_all_is_shown_before_a_notice():
    terminal = ScriptedTerminal()
    terminal.notice = terminal.write
    world = RecordedWorld(terminal)
    with world.batching():
        world.write("a")
        world.notice("b")
        world.write("c")
    assert terminal.output == "abc"


def test_the_record_gives_back_all_the_room_that_it_took():
    world = RecordedWorld(ScriptedTerminal("x" * 5000 + "\nmore"))
    for high in range(1, 600):
        world.random_integer(0, high)
        world.random_fraction()
    world.read_line()
    middle, size = world.bookmark, world.size
    world.read_byte()
    world.forget_before(middle)
    assert size > 5000 + 1200 * 40 > 200 > world.size > 0
    world.go_to(middle)
    world.forget_future()
    assert world.size == 0


@pytest.mark.parametrize("seed", range(20))
def test_the_record_is_the_same_with_and_without_batching(seed):
    chance = random.Random(seed)
    deeds = ["random_fraction"] * 6 + ["read_byte", "read_line", "at_end_of_input", "random_integer", "write"]
    slices = [chance.choices(deeds, k=chance.randrange(12)) for _ in range(8)]
    given = {"random_integer": (1, 7), "write": ("text",)}

    def run(world, context):
        answers = []
        for chosen in slices:
            with context():
                answers += [getattr(world, deed)(*given.get(deed, ())) for deed in chosen]
            answers.append(world.bookmark)
        return answers, world.exchanges()

    plain, batched = (RecordedWorld(ScriptedTerminal("some input\n" * 9), seed=seed) for _ in range(2))
    start, expected = batched.bookmark, run(plain, nullcontext)
    assert run(batched, batched.batching) == expected
    batched.go_to(start)
    assert run(batched, batched.batching) == expected


def test_a_log_message_comes_after_what_was_printed_before_it(tmp_path):
    terminal = ScriptedTerminal()
    analysis = analyse("rlc", "let|i|0;tag|t;print|i;\nadd|i|1;less|i|3|t;")
    debugger = Debugger(analysis, RecordedWorld(terminal), terminal.write, Pace())
    site = debugger.stops.nearest(analysis.main.source, analysis.main.source.line_starts[1], exact=True)
    debugger.set_breakpoints(
        [Breakpoint(1, "breakpoint", Rules(log_message="-"), debugger.inspector, origin=-1, pcs=site.pcs)]
    )
    finish(debugger.resume())
    assert terminal.output.replace("\n", "") == "0-1-2-"
