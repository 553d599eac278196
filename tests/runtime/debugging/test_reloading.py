import importlib
import random
from itertools import accumulate

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.correspondence import Correspondence
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.reloading import catch_up, find_destination, obstacle_to_rerun, successor_world
from ellkit_runtime.debugging.transcript import ChangedOutput, Transcript
from tests.runtime.debugging.driving import debugger_for, finish, state
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal


def reloaded(old, analysis, warm_up=0):
    new = Debugger(analysis, successor_world(old), print, Pace(slice_statements=50), warm_up)
    stop = finish(catch_up(new, finish(find_destination(old, Correspondence(old, new)))))
    new.world.finish_catching_up()
    return new, stop


def with_blank_lines(file, chance):
    source, tokens = file.source, list(file.tokens(file.source.whole))
    return "".join(
        "\n" * (chance.random() < 0.2 and not any(t.span.start < start < t.span.end for t in tokens)) + line
        for start, line in zip(source.line_starts, source.lines, strict=True)
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("language", languages())
def test_lines_that_change_nothing_lead_to_the_same_moment_and_state(language, seed, tmp_path):
    chance = random.Random(seed)
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    text = generator.program(chance)
    old, terminal = debugger_for(analyse(language, text), tmp_path, Pace(slice_statements=50), seed % 2 * 5)
    while old.history.latest < 2000 and finish(old.step(None)).reason == "step":
        pass
    shown, old.fault = terminal.output, None
    for _ in range(3):
        finish(old.history.seek(now := chance.randrange(max(old.history.latest, 1))))
        before = state(old)
        edited = with_blank_lines(old.analysis.main, chance)
        new, stop = reloaded(old, analyse(language, edited), seed % 2 * 5)
        assert stop.reason == ("end" if new.machine.finished else "reload")
        assert (new.machine.tick, state(new), terminal.output) == (now, before, shown)


def test_a_twin_of_the_statement_that_is_inserted_above_is_not_taken_for_it(tmp_path):
    text = "let|n|0;\nlet|m|0;\n{}add|m|5;\nadd|n|1;\nprint|n;\nbreak;"
    old, _ = debugger_for(analyse("rlc", text.format("")), tmp_path, Pace())
    finish(old.step(None))
    new, _ = reloaded(old, analyse("rlc", text.format("add|n|1;\nprint|m;\n")))
    assert new.machine.tick == old.machine.tick + 2


def test_a_run_whose_first_snapshots_are_gone_is_counted_afresh(tmp_path):
    text = "arr|a|20000;let|n|0;tag|t;set|a.n|n;add|n|1;less|n|20000|t;break;"
    pace = Pace(budget=1 << 19, slice_statements=2000, snapshot_seconds=0)
    old, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    finish(old.resume())
    finish(old.seek(now := old.history.latest - 5))
    assert old.history.oldest and not obstacle_to_rerun(old)
    new, stop = reloaded(old, analyse("rlc", text.replace("set|a.n|n", "set|a.n|1")))
    assert (stop.reason, new.machine.tick) == ("reload", now)


def shown_of(before, pieces):
    earlier, terminal = Transcript(), ScriptedTerminal()
    earlier.add(before)
    output = ChangedOutput(terminal, earlier)
    for piece, end in zip(pieces, accumulate(map(len, pieces)), strict=True):
        output.write(piece, end)
    output.release()
    return terminal.notices, terminal.output


@pytest.mark.parametrize(
    ("pieces", "notices", "shown"),
    [
        (["a\nb", "c\n"], [], ""),
        (["a\n", "bc\nd"], [], "d"),
        (["a\nb", "x\n", "y"], ["The output has changed. From line 2 on it is now:"], "bx\ny"),
    ],
)
def test_output_is_shown_from_its_first_changed_line(pieces, notices, shown):
    assert shown_of("a\nbc\n", pieces) == (notices, shown)


def test_a_flood_on_the_way_is_cut_to_its_end():
    [heading], shown = shown_of("a\n", [f"{number}\n" for number in range(100_000)])
    assert shown.endswith("\n99999\n")
    assert f"less its first {588_890 - len(shown):,} characters:" in heading
    assert len(shown) < 70_000
