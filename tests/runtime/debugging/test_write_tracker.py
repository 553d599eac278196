"""Conditional data breakpoints at full speed, against steps that each judge their writes afresh."""

import importlib
import random

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.breakpoints import Breakpoint, Rules
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.sights import Sight
from ellkit_runtime.debugging.watching import Watch
from ellkit_runtime.debugging.write_tracker import WriteTracker
from ellkit_runtime.values import ContainerType
from tests.benchmarks.shapes import many_lists
from tests.runtime.debugging.driving import debugger_for, finish
from tests.runtime.debugging.test_random_walks import some_place
from tests.support.analysing import analyse

MOST_TICKS = 400
CHANGES = [
    "PUSH LIST TO g\nGET LENGTH OF g IN n\nDECREMENT n\nPUSH i TO g:n",
    "PUSH i TO g:0",
    "STORE i IN g:0:0",
    "PUSH i TO m:i",
    'PUSH i TO m:"a"',
    'GET LENGTH OF m:"b" IN n',
    "CLEAR m",
    "COPY g TO h",
    "COPY h TO g",
    "PUSH i TO h:0",
    "PUSH LIST TO g\nDELETE LAST ELEMENT OF g",
    "CALL grow WITH g:0 n",
    "CALL grow WITH m:n i",
    "CALL grow WITH h:0 g:0:0",
]


def nested(chance):
    return f"""DATA:
        g IS LIST OF LIST OF NUMBER
        h IS LIST OF LIST OF NUMBER
        m IS MAP OF LIST OF NUMBER
        i IS NUMBER
        n IS NUMBER
        PROCEDURE:
        SUB grow
        PARAMETERS:
        row IS LIST OF NUMBER
        count IS NUMBER
        LOCAL DATA:
        own IS LIST OF LIST OF NUMBER
        PROCEDURE:
        PUSH LIST TO own
        PUSH count TO own:0
        PUSH count TO row
        INCREMENT count
        END SUB
        PUSH LIST TO g
        PUSH 0 TO g:0
        COPY g TO h
        FOR i FROM 0 TO 30 STEP 1 DO
        {chr(10).join(chance.choices(CHANGES, k=8))}
        REPEAT"""


def stepped_hits(debugger, breakpoint, last):
    """The ticks after a write at which the condition holds or fails."""
    plain = Breakpoint(1, "data breakpoint", Rules(), debugger.inspector, origin=-1, watch=breakpoint.watch)
    finish(debugger.history.seek(0))
    hits = []
    for tick in range(1, last + 1):
        debugger.set_breakpoints([plain])
        wrote = finish(debugger.step(None)).reason == "data breakpoint"
        if wrote and breakpoint.reach(debugger.inspection, debugger.machine.pc):
            hits.append(tick)
    return hits


def compare(analysis, folder, chance):
    pace = Pace(slice_statements=chance.choice([5, 5000]), snapshot_seconds=chance.choice([0, 1]))
    debugger, _ = debugger_for(analysis, folder, pace, chance.choice([0, 2, 1000]))
    last = 0
    while last < MOST_TICKS and finish(debugger.step(None)).reason == "step":
        last += 1
    debugger.fault, found = None, 0
    for _ in range(4):
        finish(debugger.history.seek(chance.randint(0, last)))
        if (place := some_place(debugger, chance)) is None:
            continue
        watch = Watch(debugger.inspection, debugger.inspector, place)
        name = debugger.inspection.spelling(place) + ".length" * isinstance(place.type, ContainerType)
        rules = Rules(chance.choice(["", f"{name} % 2 == 0", f"{name} > 3"]))
        breakpoint = Breakpoint(1, "data breakpoint", rules, debugger.inspector, origin=-1, watch=watch)
        expected = stepped_hits(debugger, breakpoint, last)
        debugger.set_breakpoints([breakpoint])
        for start in (0, chance.randint(0, last)):
            finish(debugger.history.seek(start))
            ticks = []
            while debugger.machine.tick < last:
                debugger._runner.advance(lambda hit, tick, ticks=ticks: ticks.append(tick) or True, last)
            assert ticks == [tick for tick in expected if tick > start], (name, rules)
        found += len(expected)
    debugger.world.close()
    return found


@pytest.mark.parametrize("language", languages())
def test_generated_programs(language, tmp_path):
    generator = importlib.import_module(f"tests.conformance.generators.{languages()[language].folder}")
    chances = map(random.Random, range(8))
    assert sum(compare(analyse(language, generator.program(each)), tmp_path, each) for each in chances)


def test_containers_that_grow_and_are_replaced(tmp_path):
    chances = map(random.Random, range(20))
    assert sum(compare(analyse("ldpl", nested(each)), tmp_path, each) for each in chances) > 200


def test_a_watched_value_is_searched_once_however_it_grows(tmp_path, monkeypatch):
    searched, take_in = [], Sight._take_in
    monkeypatch.setattr(
        Sight,
        "_take_in",
        lambda self, some, levels: searched.append(len(some)) or take_in(self, some, levels),
    )
    debugger, _ = debugger_for(analyse("ldpl", many_lists(300)), tmp_path, Pace(slice_statements=50))
    (grid,) = (each for each in debugger.inspector.variables(0) if each.name == "grid")
    watch, rules = Watch(debugger.inspection, debugger.inspector, VariablePath(0, grid)), Rules("pass == 10")
    debugger.set_breakpoints(
        [Breakpoint(1, "data breakpoint", rules, debugger.inspector, origin=-1, watch=watch)]
    )
    assert finish(debugger.resume()).reason == "data breakpoint"
    assert sum(searched) == 301


PASSING = """DATA:
    g IS NUMBER
    t IS TEXT
    i IS NUMBER
    PROCEDURE:
    SUB bump
    PARAMETERS:
    x IS NUMBER
    depth IS NUMBER
    LOCAL DATA:
    own IS NUMBER
    plain IS NUMBER
    less IS NUMBER
    PROCEDURE:
    INCREMENT x
    IN plain SOLVE x * 3
    IN less SOLVE depth - 1
    IF depth > 0 THEN
    CALL bump WITH own less
    CALL bump WITH x less
    END IF
    ADD own AND plain IN own
    END SUB
    FOR i FROM 0 TO 6 STEP 1 DO
    CALL bump WITH g 2
    INCREMENT g
    REPEAT"""


def test_conditions_on_locals_and_on_variables_that_are_passed(tmp_path):
    chances = map(random.Random, range(25))
    assert sum(compare(analyse("ldpl", PASSING), tmp_path, each) for each in chances) > 200


@pytest.mark.parametrize("name", ["g", "i"])
def test_a_write_whose_condition_is_false_is_not_even_noted(name, tmp_path, monkeypatch):
    noted, note = [], WriteTracker._note
    monkeypatch.setattr(WriteTracker, "_note", lambda self, sight: noted.append(sight) or note(self, sight))
    debugger, _ = debugger_for(analyse("ldpl", PASSING), tmp_path, Pace())
    (variable,) = (each for each in debugger.inspector.variables(0) if each.name == name)
    watch, rules = (
        Watch(debugger.inspection, debugger.inspector, VariablePath(0, variable)),
        Rules(f"{name} == 5"),
    )
    debugger.set_breakpoints(
        [Breakpoint(1, "data breakpoint", rules, debugger.inspector, origin=-1, watch=watch)]
    )
    assert finish(debugger.resume()).reason == "data breakpoint"
    assert (debugger.inspection.read(watch.place), len(noted) < 4) == (5, True)


@pytest.mark.parametrize(
    ("kind", "write", "keys"),
    [
        ("MAP OF MAP OF NUMBER", 'STORE 1 IN m:"a":"b"', ("a", "b")),
        ("MAP OF LIST OF NUMBER", 'PUSH 1 TO m:"a"', ("a", 0)),
        ("MAP OF LIST OF NUMBER", 'PUSH 1 TO m:"a"', ("a",)),
    ],
)
def test_a_write_is_seen_in_a_container_that_its_own_statement_creates(kind, write, keys, tmp_path):
    text = f"DATA:\nm IS {kind}\nl IS LIST OF NUMBER\nPROCEDURE:\nPUSH 1 TO l\n{write}\nPUSH 1 TO l"
    debugger, _ = debugger_for(analyse("ldpl", text), tmp_path, Pace())
    (variable,) = (each for each in debugger.inspector.variables(0) if each.name == "m")
    watch = Watch(debugger.inspection, debugger.inspector, VariablePath(0, variable, keys))
    debugger.set_breakpoints(
        [Breakpoint(1, "data breakpoint", Rules(), debugger.inspector, origin=-1, watch=watch)]
    )
    assert (finish(debugger.resume()).reason, debugger.machine.tick) == ("data breakpoint", 2)
