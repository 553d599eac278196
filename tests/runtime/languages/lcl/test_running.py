import pytest

from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.inspection import Inspection, VariablePath
from ellkit_runtime.launching import lower
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import World
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal, ordinary, run_analysis, run_text


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("1 if " * 200 + "7 . " + "end " * 200, "7"),
        ("1 while dup do " * 200 + "7 . " + "1 - end drop " * 200, "7"),
        ("0 " + "1 + " * 2000 + ".", "2000"),
        ("1 @r1 2 @r2 !r1 !r2 @r1 @r2 !r1 . !r2 .", "2 1"),
        ("mem ! 1 + " + "dup + " * 63 + "dup . dup + .", "-9223372036854775808 0"),
        ("fn f a a do a end 1 2 f .", "1"),
        ("fn k do 1 end fn k do k 1 + end k .", "2"),
        ("inline k do 1 end fn f k do k end inline j do k end fn g k do j end 5 f . 5 g .", "5 1"),
        ("inline two do 1 2 end inline none do end fn f do two end fn g do 3 none end 9 f . g .", "2 9"),
    ],
    ids=lambda text: text[:20],
)
def test_output(text, printed):
    outcome = run_text("lcl", text)
    assert (outcome.stdout.split(), outcome.error) == (printed.split(), "")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("1 2\nrot", 2, "`rot` needs 3 values, but the stack holds only 2"),
        ("while\ndo end", 2, "`do` needs 1 value, but the stack is empty"),
        ("fn f a b do end\n1 f", 2, "`f` needs 2 values, but the stack holds only 1"),
        ("fn f do\ndup drop end 1\nf", 2, "`dup` needs 1 value, but the function's own stack is empty"),
        ("inline f do\n+ end\n1 f", 2, "`+` needs 2 values, but the stack holds only 1"),
        (
            "mem 8 -\n!",
            2,
            "address 4202488 is outside memory, whose cells run from 4202496 (`mem`) to 6299640",
        ),
    ],
)
def test_error(text, line, message):
    assert run_text("lcl", text)[1:3] == (message, line)


def test_a_million_values_fit_and_endless_growth_stops():
    text = "1 while dup 1000000 < do dup 1 + end .\nwhile 1 do 1 end"
    outcome = run_analysis(analyse("lcl", text), mode=ordinary)
    assert (outcome.stdout, outcome.error_line) == ("1000000\n", 2)
    assert "cannot hold more than 1,048,576 values" in outcome.error


def test_inlines_of_inlines_are_not_expanded():
    machine = start("inline a do 1 end\n" + "inline a do a a end\n" * 100 + "a")
    assert len(machine.program.instructions) < 1000


def start(text):
    machine = ClockedMachine(lower(analyse("lcl", text), World(ScriptedTerminal())))
    machine.settle()
    return machine


def word(machine):
    source, span = machine.entry_at(len(machine.frames)).location
    return source[span]


def test_a_step_is_one_word():
    machine = start("fn f n do n if 1 else 2 end 0 + end inline i do f end while 0 do end 7 i")
    visited = []
    while not machine.finished:
        visited.append(word(machine))
        machine.step()
    assert " ".join(visited) == "0 do 7 i f n if 1 0 +"


def test_each_frame_shows_its_own_state():
    machine = start("inline i do rot end fn f a b do a 8 9 i end mem 16 + -3 @ 4 @r2 5 6 7 f")
    while word(machine) != "rot":
        machine.step()
    inspector, inspection = machine.program.inspector(), Inspection(machine)

    def shown(depth):
        variables = inspector.variables(machine.pc_at(depth))
        return {v.name: v.type.show(inspection.read(VariablePath(depth, v))) for v in variables}

    shared = {"r1": "0", "r2": "4", "r3": "0", "r4": "0", "mem": "(1 in use) {[16]: -3}"}
    assert shown(0) == {**shared, "stack": "(1) [5]", "top": "5"}
    assert shown(1) == {**shared, "stack": "(3) [9, 8, 7]", "top": "9", "a": "7", "b": "6"}
    assert shown(2) == {**shared, "stack": "(3) [9, 8, 7]", "top": "9"}


def test_memory_is_indexed_by_offset_or_address_and_holds_only_integers():
    [cells] = [
        variable.type for variable in start("1").program.inspector().variables(0) if variable.name == "mem"
    ]
    assert [cells.key(None, index) for index in (0, 9, 4202504)] == [0, 9, 8]
    for index in (-1, 2097145, 6299641, 0.5, "a"):
        with pytest.raises(Refusal):
            cells.key(None, index)
    with pytest.raises(Refusal, match="64 bits"):
        cells.element.accept(2**63)
