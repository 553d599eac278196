import math
from operator import length_hint

import pytest

from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.snapshots import Snapshot
from tests.runtime.debugging.driving import debugger_for, finish
from tests.support.analysing import analyse


@pytest.mark.parametrize(
    ("declaration", "filling", "least"),
    [
        ("MAP OF TEXT", 'IN c:i JOIN i t\nREPEAT\nFOR i FROM 300 TO 400 STEP 1 DO\nSTORE "" IN c:i', 450_000),
        ("MAP OF NUMBER", "IN key JOIN i t\nSTORE 1 IN c:key", 450_000),
        ("LIST OF TEXT", 'PUSH "" TO c\nIN key JOIN i t\nPUSH key TO c\nPUSH "" TO c', 450_000),
        ("MAP OF LIST OF TEXT", "IN key JOIN i t\nPUSH key TO c:i", 450_000),
        ("LIST OF TEXT", "PUSH t TO c", 1500),
    ],
    ids=["early values", "keys", "every third", "nested", "one shared text"],
)
def test_texts_are_measured_wherever_they_are(declaration, filling, least, tmp_path):
    text = f"""DATA:
        c IS {declaration}
        t IS TEXT
        key IS TEXT
        i IS NUMBER
        PROCEDURE:
        STORE "{"x" * 1500}" IN t
        FOR i FROM 0 TO 300 STEP 1 DO
        {filling}
        REPEAT"""
    debugger, _ = debugger_for(analyse("ldpl", text), tmp_path, Pace())
    assert finish(debugger.resume()).reason == "end"
    assert least < Snapshot(debugger.machine, debugger.world).size < 1.5 * least + 50_000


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


def test_a_compact_snapshot_of_many_numbers_is_small_and_restores_the_same_list(tmp_path):
    text = """DATA:
        l IS LIST OF NUMBER
        i IS NUMBER
        PROCEDURE:
        FOR i FROM 0 TO 40000 STEP 1 DO
        PUSH i TO l
        REPEAT"""
    debugger, _ = debugger_for(analyse("ldpl", text), tmp_path, Pace())
    finish(debugger.resume())
    machine, world = debugger.machine, debugger.world
    numbers = max((cell.cell_contents for cell in machine.cells.values()), key=length_hint)
    numbers[5:9] = [-0.0, math.inf, 10**400, 7]
    before, compact = repr(numbers), Snapshot(machine, world, compact=True)
    assert compact.size < Snapshot(machine, world).size / 3
    numbers[3:] = []
    compact.restore(machine, world)
    assert repr(numbers) == before


def test_a_snapshot_keeps_only_the_pages_of_memory_that_are_in_use(tmp_path):
    debugger, _ = debugger_for(analyse("lcl", "mem 2000000 + 7 @"), tmp_path, Pace())
    finish(debugger.resume())
    machine, world = debugger.machine, debugger.world
    memory = machine.cells[debugger.inspector.memory.slot].cell_contents
    before, snapshot = bytes(memory), Snapshot(machine, world)
    memory[0] = memory[-1] = memory[2_000_000] = 9
    snapshot.restore(machine, world)
    assert (memory == before, sum(memory), snapshot.size < 50_000) == (True, 7, True)
