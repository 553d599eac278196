"""Walks programs forwards and backwards at random, and compares each tick with a straight run.

Now and then it edits the past; the run that follows is then the one to compare with.
"""

import gc
import importlib
import random
from contextlib import suppress

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import Place
from ellkit_runtime.debugging.recording import Blocked, RecordedWorld
from ellkit_runtime.debugging.snapshots import Snapshot
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.values import ContainerType, Refusal
from tests.support.analysing import analyse
from tests.support.cases import RUNNABLE, analyse_path
from tests.support.running import ScriptedTerminal

MOST_TICKS = 300


def finish(motion):
    try:
        while True:
            next(motion)
    except StopIteration as end:
        return end.value


def debugger_for(analysis, folder, pace, warm_up=0, stdin=""):
    terminal = ScriptedTerminal(stdin)
    return Debugger(analysis, RecordedWorld(terminal, (), str(folder), 1), print, pace, warm_up), terminal


def contents(type_, value):
    if value is None or not isinstance(type_, ContainerType):
        return repr(value)
    return [
        (label, contents(type_.element, type_.get(value, key))) for label, key in type_.entries(value, 0, 99)
    ]


def state(debugger):
    """All that a user can see of the innermost frames."""
    machine = debugger.machine
    frames = [
        (
            machine.pc_at(depth),
            variable.name,
            contents(variable.type, debugger.inspection.read(Place(depth, variable))),
        )
        for depth in range(max(debugger.depth - 2, 0), debugger.depth + 1)
        for scope in debugger.inspector.scopes(machine.pc_at(depth))
        for variable in scope.variables
    ]
    return machine.pc, debugger.depth, frames


def run_on(debugger, states):
    """Step through what has not been run yet, adding each state, and rest at the last."""
    while len(states) < MOST_TICKS and finish(debugger.step(None)).reason == "step":
        states.append(state(debugger))
        if len(repr(states[-1])) > 100_000:  # a jump can lead to a text that doubles for ever
            break
    debugger.fault = None
    finish(debugger.history.seek(len(states) - 1))


def some_place(debugger, chance):
    """A variable that is set, or one of its elements; None if there is none."""
    depth, read = debugger.depth, debugger.inspection.read
    places = [Place(depth, variable) for variable in debugger.inspector.variables(debugger.machine.pc)]
    place = chance.choice([place for place in places if read(place) is not None] or [None])
    while place and isinstance(place.type, ContainerType) and chance.random() < 0.7:
        if entries := place.type.entries(read(place), 0, 99):
            place = place.element(chance.choice(entries)[1])
    return place


def edit(debugger, chance):
    """Change a value or jump."""
    machine, place = debugger.machine, some_place(debugger, chance)
    if place and chance.random() < 0.7:
        for value in chance.sample([debugger.inspector.literal("2"), "0"], 2):
            with suppress(Refusal):
                accepted = place.type.accept(value)
                debugger.edit(lambda: debugger.inspection.write(place, accepted))  # noqa: B023
                assert debugger.inspection.read(place) == accepted
                return
    target = chance.choice([pc for pc in range(len(machine.program.instructions)) if debugger.can_jump(pc)])
    debugger.edit(lambda: setattr(machine, "pc", target))


def walk(analysis, folder, seed, stdin=""):
    chance = random.Random(seed)
    pace = Pace(slice_statements=chance.choice([3, 40, 5000]), snapshot_seconds=chance.choice([0, 0, 1]))
    debugger, terminal = debugger_for(analysis, folder, pace, chance.choice([0, 2]), stdin)
    if debugger.machine.finished:
        return
    states, edits = [state(debugger)], set()
    run_on(debugger, states)
    for edit_count in (0, 2):
        debugger.set_breakpoints([])
        for _ in range(edit_count):
            tick = chance.randrange(len(states))
            finish(debugger.history.seek(tick))
            edit(debugger, chance)
            edits.add(tick)
            states[tick:] = [state(debugger)]
            run_on(debugger, states)
        effects = list(terminal.written), list(terminal.effects)
        wander(debugger, states, chance)
        follow_writes(debugger, states, edits, chance)
        assert (terminal.written, terminal.effects) == effects
    debugger.world.close()


def follow_writes(debugger, states, edits, chance):
    """Every change is seen as a write, and the same writes are found running on and running back."""
    machine, last = debugger.machine, len(states) - 1
    finish(debugger.history.seek(chance.randint(0, last)))
    place = some_place(debugger, chance)
    if place is None:
        return
    watch = Watch(debugger.inspection, debugger.inspector, place)
    debugger.set_breakpoints(
        [Breakpoint(1, "data breakpoint", Rules(), debugger.inspector, origin=-1, watch=watch)]
    )

    def value():
        return watch.exists(machine) and contents(place.type, debugger.inspection.read(watch.place))

    finish(debugger.history.seek(0))
    writes = []
    for tick in range(1, last + 1):
        before = value()
        if finish(debugger.step(None)).reason == "data breakpoint":
            writes.append(tick)
        elif before and value() not in (False, "None") and tick not in edits:
            assert value() == before, (watch.name, tick)
        assert state(debugger) == states[tick]
    for now in chance.choices(range(last + 1), k=5):
        finish(debugger.history.seek(now))
        if later := [tick for tick in writes if tick > now]:
            assert (finish(debugger.resume()).reason, machine.tick) == ("data breakpoint", later[0])
            finish(debugger.history.seek(now))
        earlier = [tick for tick in writes if tick <= now]
        reason = finish(debugger.reverse()).reason
        assert reason == ("data breakpoint" if earlier else "start of history")
        # The writer is the statement before, or one that called first and wrote on the return.
        between = states[machine.tick + 1 : earlier[-1]] if earlier else []
        assert all(depth > debugger.depth for _, depth, _ in between)
        assert machine.tick < (earlier[-1] if earlier else 1)
        assert state(debugger) == states[machine.tick]


def wander(debugger, states, chance):
    last = len(states) - 1
    probed = chance.choice(states)[0]
    every = chance.choice([1, 2, 3])
    rules = Rules(hit_condition=f"% {every}")
    hits = [tick for tick, (pc, _, _) in enumerate(states) if pc == probed][every - 1 :: every]
    debugger.set_breakpoints(
        [Breakpoint(1, "breakpoint", rules, debugger.inspector, origin=-1, pcs=[probed])]
    )
    for _ in range(20):
        now, depth = debugger.machine.tick, debugger.depth
        past, future = range(now - 1, -1, -1), range(now + 1, last + 1)
        somewhere = chance.randint(0, last)
        motion, expected = chance.choice(
            [
                (debugger.history.seek(somewhere), [somewhere]),
                (debugger.step(None), future),
                (debugger.step(depth), [t for t in future if states[t][1] <= depth or t in hits]),
                (debugger.resume(), [t for t in future if t in hits]),
                (debugger.step_back(over=False), [*past, 0]),
                (
                    debugger.step_back(over=True),
                    [t for t in past if states[t][1] <= depth or t in hits] + [0],
                ),
                (debugger.reverse(), [t for t in past if t in hits] + [0]),
            ]
        )
        if expected:
            finish(motion)
            assert (debugger.machine.tick, state(debugger)) == (expected[0], states[expected[0]])


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_conformance_programs(case, tmp_path):
    walk(analyse_path(case.language, case.write(tmp_path)), tmp_path, str(case), case.stdin)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("language", languages())
def test_generated_programs(language, seed, tmp_path):
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    walk(analyse(language, generator.program(random.Random(seed))), tmp_path, seed)


def test_one_long_text_among_many_short_ones_counts_against_the_budget(tmp_path):
    text = f"""DATA:
        m IS MAP OF TEXT
        i IS NUMBER
        PROCEDURE:
        STORE "{"x" * 500_000}" IN m:"log"
        FOR i FROM 0 TO 200 STEP 1 DO
        STORE "short" IN m:i
        REPEAT"""
    debugger, _ = debugger_for(analyse("ldpl", text), tmp_path, Pace())
    for _ in range(300):
        finish(debugger.step(None))
    assert Snapshot(debugger.machine, debugger.world).size > 500_000


@pytest.mark.parametrize("slices", range(1, 60, 7))
def test_a_pause_while_going_back_skips_no_breakpoint(slices, tmp_path):
    text = "let|i|0;tag|t;add|i|1;less|i|100|t;skip;"
    pace = Pace(slice_statements=3, snapshot_seconds=1)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    for _ in range(190):
        finish(debugger.step(None))
    rules = Rules(condition="i == 90")
    debugger.set_breakpoints([Breakpoint(1, "breakpoint", rules, debugger.inspector, origin=-1, pcs=[0])])
    motion = debugger.reverse()
    for _ in range(slices):
        next(motion)
    motion.close()
    assert finish(debugger.pause()).reason == "pause"
    assert (finish(debugger.reverse()).reason, debugger.machine.tick) == ("breakpoint", 180)


def test_a_wait_that_is_given_up_leaves_no_garbage(tmp_path):
    def give_up():
        raise Blocked

    debugger, terminal = debugger_for(analyse("rlc", "let|i|0;input|i;"), tmp_path, Pace())
    terminal.read = give_up
    motion = debugger.resume()
    next(motion)
    gc.collect()
    next(motion)
    assert gc.collect() == 0


def test_the_record_is_cut_however_rare_snapshots_are(tmp_path):
    text = "let|i|0;let|n|0;tag|t;random|i;add|n|1;less|n|60000|t;"
    pace = Pace(budget=1 << 20, slice_statements=2000, snapshot_seconds=1000)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    assert max(debugger.history.size for _ in debugger.resume()) < pace.budget * 1.1


def test_a_full_record_costs_no_recent_snapshots(tmp_path):
    text = "let|i|0;let|n|0;tag|t;random|i;add|n|1;less|n|100000|t;break;"
    pace = Pace(budget=2 << 20, slice_statements=2000, snapshot_seconds=0)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    finish(debugger.resume())
    history = debugger.history
    history._pace = pace._replace(budget=history.size - 50_000, slice_statements=100)
    finish(history.seek(history.latest - 1))
    middle = (history.oldest + history.latest) // 2
    assert history.oldest < history.snapshot_before(middle)


def test_history_stays_within_its_budget_and_still_goes_back(tmp_path):
    text = "arr|a|5000;let|i|0;let|n|0;tag|t;random|a.i;add|n|1;set|i|n;mod|i|5000;less|n|60000|t;break;"
    pace = Pace(budget=1 << 20, slice_statements=2000, snapshot_seconds=0)
    debugger, _ = debugger_for(analyse("rlc", text), tmp_path, pace)
    sizes = [debugger.history.size for _ in debugger.resume()]
    assert pace.budget / 2 < max(sizes) <= pace.budget
    finish(debugger.step_back(over=False))
    latest = debugger.machine.tick, state(debugger)
    assert finish(debugger.reverse()).reason == "start of history"
    assert 0 < debugger.machine.tick < latest[0] - 10_000
    finish(debugger.history.seek(latest[0]))
    assert state(debugger) == latest[1]
