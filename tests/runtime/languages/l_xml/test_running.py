import itertools
import math

import pytest

from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.inspection import VariablePath
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.languages.l_xml.builtins import OPERATIONS, modulo
from ellkit_runtime.languages.l_xml.scalars import show
from ellkit_runtime.program import Fault
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal, run_text

PUTS, BREAK = "<exec>puts</exec>", "<exec>break</exec>"
HUGE = 10**400
VALUES = [0, -3, HUGE, 2.5, -0.0, -3.0, "", "%s!"]


def operand(value):
    """A list stands for a variable."""
    if isinstance(value, list):
        return f"<name>{value[0]}</name>"
    tag = {int: "int", float: "float", str: "string"}[type(value)]
    return f"<value><{tag}>{value}</{tag}></value>"


def pair(tag, name, value):
    return f"<{tag}><name>{name}</name>{operand(value)}</{tag}>"


def say(value):
    return pair("var", "s", value) + PUTS


def func(name, *body):
    return f"<func><name>{name}</name><body>{''.join(body)}</body></func>"


def root(*lines):
    return "\n".join(["<root>", *lines, "</root>"])


def run(*lines, stdin=""):
    return run_text("l-xml", root(*lines), stdin)


@pytest.mark.parametrize("tag", ["add", "sub", "mul", "div", "mod"])
def test_shortcuts_agree_with_the_general_operations(tag):
    for left, right in itertools.product(VALUES, VALUES):
        try:
            expected = show(OPERATIONS[tag][1](left, right)) + "\n"
        except (Fault, MemoryError):
            expected = ""
        outcome = run(pair("var", "s", left), pair("var", "r", right), pair(tag, "s", ["r"]), PUTS)
        assert (outcome.stdout, outcome.error_line) == (expected, 0 if expected else 4), (left, right)


@pytest.mark.parametrize(
    ("tag", "left", "right", "expected"),
    [
        ("add", HUGE, 1.0, "Infinity"),
        ("mul", -HUGE, 2.0, "-Infinity"),
        ("div", 1.0, HUGE, "0.0"),
        ("div", 1, -0.0, "-Infinity"),
        ("mod", -4.0, 2, "-0.0"),
        ("mod", 4.0, -2, "0.0"),
        ("mul", "ab", -0.5, ""),
        ("add", 1e15, 0.5, "1000000000000000.5"),
        ("sub", 0, 1.25e15, "-1.25e+15"),
    ],
    ids=lambda value: str(value)[:8],
)
def test_arithmetic(tag, left, right, expected):
    assert run(pair("var", "s", left), pair(tag, "s", right), PUTS).stdout == expected + "\n"


@pytest.mark.parametrize(
    ("pattern", "value", "expected"),
    [
        ("%+05d", 42, "+0042"),
        ("% i", 42, " 42"),
        ("%06.3d", -7, "  -007"),
        ("%-05d|", 7, "7    |"),
        ("%d", " 1_000 ", "1000"),
        ("%X%%", 255.9, "FF%"),
        ("%o", 8, "10"),
        ("%08.2f", -1.005, "-0001.00"),
        ("%.f", 2.5, "2"),
        ("%e", 1234, "1.234000e+03"),
        ("%g", 1e-5, "1e-05"),
        ("%05f", math.inf, "  inf"),
        ("%5.2s", "éab", "   éa"),
        ("%s", 1e15, "1.0e+15"),
        ("%c", 0x2713, "✓"),
        ("%3c", "x", "  x"),
        ("%%d", 1, "%d"),
    ],
)
def test_format(pattern, value, expected):
    assert modulo(pattern, value) == expected


@pytest.mark.parametrize(
    ("pattern", "value"),
    [
        ("%d %d", 1),
        ("%q", 1),
        ("50%", 1),
        ("%d", "1.5"),
        ("%d", math.nan),
        ("%c", "ab"),
        ("%c", -1),
        ("%c", 0xD800),
    ],
)
def test_bad_format(pattern, value):
    with pytest.raises(Fault):
        modulo(pattern, value)


def test_ints_have_no_limit():
    literal = f"<var><name>s</name><value><int>-{'9' * 9000}</int></value></var>"
    assert run(literal, pair("sub", "s", 1), PUTS).stdout == f"-1{'0' * 9000}\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (PUTS, "`puts` prints the variable `s`"),
        (pair("var", "a", ["b"]), "`b` has not been set"),
        (pair("push", "k", ["b"]), "`b` has not been set"),
        (f"<if>{pair('eq', 'b', 1)}<body/></if>", "`b` has not been set"),
        (pair("pop", "k", ["a"]), "does not exist"),
        ("<exec>nothing</exec>", "no function is called `nothing`"),
        (pair("var", "a", 7) + pair("add", "a", "x"), 'the string "x" to the int 7'),
        (func("a", "<exec>a</exec>") + "<exec>a</exec>", "nested more than 250,000 deep"),
    ],
)
def test_runtime_error(line, words):
    outcome = run(line)
    assert words in outcome.error
    assert outcome.error_line == 2


def test_a_break_from_a_function_ends_only_one_loop():
    inner = f"<loop><exec>outer</exec>{say('skipped')}</loop>"
    calls = func("stop", BREAK), func("outer", "<exec>stop</exec>", say("skipped"))
    maybe = func("maybe", f"<if>{pair('eq', 's', 'never')}<body>{BREAK}</body></if>")
    assert (
        run(*calls, maybe, f"<loop>{inner}{say(1)}<exec>maybe</exec>{say(2)}{BREAK}</loop>").stdout
        == "1\n2\n"
    )


def test_a_func_takes_effect_each_time_and_spares_the_running_body():
    first = func("a", func("a", say("second")), say("first"))
    calls = "<exec>define</exec><exec>a</exec><exec>a</exec>"
    assert run(func("define", first), calls, calls).stdout == "first\nsecond\n" * 2


def test_entities_may_hold_statements_and_text():
    declarations = f"""<!ENTITY % n "<!ENTITY n '7'>">%n;<!ENTITY both "{say("&n;&#38;#60;")}{PUTS}">"""
    assert run_text("l-xml", f"<!DOCTYPE root [{declarations}]>{root('&both;&both;')}").stdout == "7<\n" * 4


def test_deep_and_long_programs_run():
    test = pair("eq", "s", 1)
    nested = f"<loop><if>{test}<body>" * 100 + PUTS + f"</body></if>{BREAK}</loop>" * 100
    negated = f"<if>{'<not>' * 200}{test}{'</not>' * 200}<body>{PUTS}</body></if>"
    chain = f"<if>{f'{test}<and/>' * 1000}{test}<body>{PUTS}</body></if>"
    assert run(say(1), nested, negated, chain).stdout == "1\n" * 4


def finish(motion):
    try:
        while True:
            next(motion)
    except StopIteration as end:
        return end.value


def debugging(*lines):
    terminal = ScriptedTerminal()
    world = RecordedWorld(terminal, (), None, 1)
    return Debugger(analyse("l-xml", root(*lines)), world, print, Pace(), warm_up=0), terminal


def test_an_empty_loop_has_a_stop_in_each_pass():
    debugger, _ = debugging("<loop/>")
    assert [finish(debugger.step(None)).reason for _ in range(3)] == ["step"] * 3


def test_a_stack_is_shown_from_its_top():
    debugger, _ = debugging(pair("push", "k", 1.0), pair("push", "k", "a"), BREAK)
    for _ in range(2):
        finish(debugger.step(None))
    (stack,) = debugger.inspector.scopes(0)[1].variables
    value = debugger.inspection.read(VariablePath(0, stack))
    shown = [(label, stack.type.element.show(value[key])) for label, key in stack.type.entries(value, 0, 9)]
    assert shown == [("[0] (top)", '"a"'), ("[1]", "1.0")]


def test_the_debugger_may_store_a_type_that_the_program_never_does():
    leave = f"<if>{pair('ls', 's', 2)}<body>{BREAK}</body></if>"
    debugger, terminal = debugging(
        pair("var", "s", 2**1500), f"<loop>{pair('div', 's', 2)}{leave}</loop>", PUTS
    )
    debugger.machine.advance(2900)
    (variable,) = debugger.inspector.variables(0)
    debugger.edit(lambda: debugger.inspection.write(VariablePath(0, variable), 7.0))
    while not debugger.machine.finished:
        debugger.machine.advance(10_000)
    assert terminal.output == "1.75\n"


@pytest.mark.parametrize("comparison", ["eq", "gr"])
def test_a_variable_that_only_a_branch_sets_is_still_checked_in_a_later_condition(comparison):
    skipped = f"<if>{pair('eq', 'a', 2)}<body>{pair('var', 'b', 1)}</body></if>"
    later = f"<if>{pair('eq', 'a', 1)}<or/>{pair(comparison, 'b', 1)}<body>{say(1)}</body></if>"
    assert "`b` has not been set" in run_text("l-xml", root(pair("var", "a", 1), skipped, later)).error


@pytest.mark.parametrize(
    ("steps", "output", "error"),
    [
        ([("add", 2), ("mul", 3), ("mod", 5)], "1\n", ""),
        ([("add", 2), ("mul", ["s"]), ("sub", 1)], "48\n", ""),
        ([("add", 2), ("div", ["zero"]), ("sub", 1)], "", "7"),
    ],
)
def test_statements_on_one_variable_run_as_one_formula(steps, output, error):
    statements = [
        pair("var", "zero", 0),
        pair("var", "s", 5),
        *(pair(tag, "s", value) for tag, value in steps),
    ]
    outcome = run_text("l-xml", root(*statements, PUTS))
    assert (outcome.stdout, bool(outcome.error), error in outcome.error) == (output, bool(error), True)
