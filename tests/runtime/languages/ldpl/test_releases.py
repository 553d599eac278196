"""Compares ellkit with what the compilers of releases 3.0.5, 4.4 and 5.1.1 did on x86-64 Linux with g++ 12.

Each line of release_cases.jsonl is a program, its input, and a result for each release: null if it was
refused, or else its output and whether it failed.
"""

import json
from pathlib import Path

import pytest

from ellkit_grammar.files import Loader
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.debugging.expressions import Expression, visible_variables
from ellkit_runtime.debugging.inspection import Inspection
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.debugging.snapshots import Snapshot
from ellkit_runtime.launching import lower
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import World
from tests.support.analysing import analyse
from tests.support.running import MODES, ScriptedTerminal, run_analysis

CASES = [
    json.loads(line) for line in Path(__file__).with_name("release_cases.jsonl").read_text().splitlines()
]
HEAD = "DATA:|n IS NUMBER|i IS NUMBER|t IS TEXT|l IS NUMBER LIST|m IS NUMBER MAP|PROCEDURE:|"


def analysed(release, lines):
    return analyse("ldpl", lines.replace("|", "\n") + "\n", loader=Loader(release=release))


@pytest.mark.parametrize("release", ["3.0.5", "4.4", "5.1"])
def test_recorded_results(release, tmp_path):
    wrong = []
    for number, case in enumerate(CASES):
        if release not in case:
            continue
        analysis, result = analysed(release, case["program"]), None
        if not list(analysis.errors()):
            outcome = run_analysis(analysis, case.get("input", ""), tmp_path, MODES[number % len(MODES)])
            result = [outcome.stdout, bool(outcome.error)]
        if result != case[release]:
            wrong.append((case["program"], result, case[release]))
    assert wrong == []


@pytest.mark.parametrize(
    ("release", "body", "words"),
    [
        ("4.4", "PUSH 1 TO l|PUSH 2 TO l|FOR EACH n IN l DO|PUSH 3 TO l|REPEAT", "has grown"),
        ("5.1", "PUSH 1 TO l|PUSH 2 TO l|FOR EACH n IN l DO|CLEAR l|REPEAT", "has shrunk"),
        ("4.4", "STORE 1 IN m:1|STORE 1 IN m:2|FOR EACH n IN m DO|CLEAR m|REPEAT", "emptied"),
        ("5.1", 'SUBSTRING "ab" FROM 3 LENGTH 1 IN t', "reads outside"),
        ("5.1", "REMOVE ELEMENT AT -1.5 FROM l", "outside the list"),
        ("4.4", "GET ASCII CHARACTER 230 IN t", "beyond the end"),
        ("4.4", "ACCEPT n", "input has ended"),
    ],
)
def test_what_is_unsafe_or_endless_there_is_an_error(release, body, words):
    assert words in run_analysis(analysed(release, HEAD + body)).error


def test_the_arguments_of_3_0_5_are_a_map():
    analysis = analysed("3.0.5", 'PROCEDURE:|DISPLAY ARGC ARGV:0 "/" ARGV:1 "/" ARGV:"0"')
    assert run_analysis(analysis, arguments=["a"]).stdout == "1a//a"


def test_whole_numbers_of_5_1_have_no_limit():
    body = "STORE -1 IN n|FOR i FROM 0 TO 5000 STEP 1 DO|MULTIPLY n BY 10 IN n|REPEAT|DISPLAY n|DISPLAY l:n"
    outcome = run_analysis(analysed("5.1", HEAD + body))
    assert outcome.stdout == "-1" + "0" * 5000
    assert "outside the list" in outcome.error


def shown(release, text):
    program = lower(
        analysed(release, HEAD + "STORE 64 IN n|PUSH 1 TO l|STORE 5 IN m:0.5|EXIT"), World(ScriptedTerminal())
    )
    machine, inspector = ClockedMachine(program), program.inspector()
    machine.settle()
    for _ in range(3):
        machine.step()
    expression = Expression(text, inspector, visible_variables(inspector, machine.pc))
    value, value_type, _ = expression.evaluate(Inspection(machine), 0)
    return value if isinstance(value, bool) else value_type.show(value)


@pytest.mark.parametrize(
    ("text", "in_4_4", "in_5_1"),
    [
        ("n / 3", "21.3333333333333", "21.33333"),
        ("n * n * n * n * n * n * n * n * n * n * n", "7.37869762948382e+19", "73786976294838206464"),
        ("-7 / 2", "-3", "-3"),
        ("l.length / 2", "0.5", "0.5"),
        ("0.1 + 0.2 IS EQUAL TO 0.3", True, False),
        ('"b" IS LESS THAN "aa"', True, False),
        ("m", '(1) {"0.5": 5}', '(1) {"0": 5}'),
    ],
)
def test_the_debugger_computes_as_the_release_does(text, in_4_4, in_5_1):
    assert (shown("4.4", text), shown("5.1", text)) == (in_4_4, in_5_1)


def test_the_debugger_divides_by_zero_as_the_release_does():
    assert shown("4.4", "n / 0") == "inf"
    with pytest.raises(Refusal, match="divided by zero"):
        shown("5.1", "n / 0")


def test_going_back_restores_the_order_of_keys():
    fill = "FOR i FROM 0 TO {} STEP 1 DO|STORE i IN m:i|REPEAT|"
    fill += "FOR EACH n IN m DO|JOIN t AND n IN t|REPEAT|CLEAR m"
    analysis = analysed("4.4", f"{HEAD}{fill.format(9)}|{fill.format(40)}|{fill.format(9)}")
    world = RecordedWorld(ScriptedTerminal())
    program = lower(analysis, world)
    machine = ClockedMachine(program)
    machine.settle()
    start, place = Snapshot(machine, world), visible_variables(program.inspector(), 0)["T"].place
    texts = []
    for _ in range(2):
        start.restore(machine, world)
        while not machine.finished:
            machine.step()
        texts.append(machine.cells[place].cell_contents)
    assert texts[0] == texts[1]
    assert texts[0][:9] != texts[0][-9:]
