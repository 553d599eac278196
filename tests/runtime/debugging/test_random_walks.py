"""Walks programs forwards and backwards at random, and compares each tick with a straight run.

Now and then it edits the past; the run that follows is then the one to compare with.
"""

import importlib
import random
from contextlib import suppress

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.values import ContainerType, Refusal
from tests.runtime.debugging.driving import contents, debugger_for, finish, state
from tests.support.analysing import analyse
from tests.support.cases import RUNNABLE, analyse_path

MOST_TICKS = 300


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
    places = [VariablePath(depth, variable) for variable in debugger.inspector.variables(debugger.machine.pc)]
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
