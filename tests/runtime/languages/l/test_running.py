import pytest

from ellkit_runtime.launching import lower
from ellkit_runtime.machine import Machine
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import World
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal, run_analysis, run_text

CONSOLE = 'outputFile := "str.out"\n'


def run(text, stdin=""):
    return run_text("l", CONSOLE + text, stdin)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t := True write t + 1", "`+` needs two numbers or two strings, not a boolean and a number"),
        ("t := True write t + t", "`+` needs two numbers or two strings, not a boolean: it got `True` and"),
        ("t := 1 < 2 write t == 1", "`==` cannot compare a boolean with a number"),
        ("f a <- { a * 2 } f(True)", "`*` needs numbers, not a boolean"),
        ("f a <- { skip } write -f(0)", "`-` needs numbers, not a boolean: it got `True`"),
        ("f a <- { while False do { 1 } } write 1 / f(0)", "`/` needs numbers, not a boolean"),
        ('a := "a" write a < a', "`<` needs numbers, not a string"),
        ('a := "a" write a * 2', "`*` needs numbers, not a string"),
        ('a := "" write 1 / a', "`/` needs numbers, not a string"),
        ("write a == b", "variable `a` is not set"),
        ("a := b", "variable `b` is not set"),
        ("a", "variable `a` is not set"),
        ("f a <- { 1 } f(1, b)", "variable `b` is not set"),
        ("write 1 || False", "`||` needs a boolean on its left, not a number"),
        ('s := "a" s := s + "b" + s + 1', "`+` needs two numbers or two strings, not a string and a number"),
        ('c := "yes" while c do { skip }', 'a condition must be a boolean, not the string `"yes"`'),
        ("g(1)", "no function `g` is declared"),
        ('outputFile := "" write 1', "cannot write to the file ``"),
    ],
)
def test_runtime_errors(text, message):
    assert run(text).error.startswith(message)


@pytest.mark.parametrize(
    ("text", "stdout"),
    [
        ("write unset + loud(1)", ""),
        ("write 1 || loud(1)", "1.0\n"),
        ('write "a" * 2 + loud(1)', ""),
        ('s := "a" s := s + loud(1) + loud(2)', "1.0\n"),
    ],
)
def test_an_error_comes_after_exactly_the_calls_on_its_left(text, stdout):
    outcome = run("loud v <- { write v }\n" + text)
    assert (outcome.stdout, outcome.error_line) == (stdout, 3)


@pytest.mark.parametrize(("text", "line"), [('write "a\nb" + 1', 3), ("if\n\n1\nthen { 1 } else { 2 }", 4)])
def test_an_error_names_the_line_of_the_failing_part(text, line):
    assert run(text).error_line == line


def test_line_ends_in_strings_and_input():
    assert run('input p <- { read }\r\nwrite "a\r\nb" + input(0)', "c\r\n").stdout == '"a\nbc"\n'


def test_the_first_of_two_parameters_wins():
    assert run("f a a <- { a } write f(1, 2)").stdout == "1.0\n"


@pytest.mark.parametrize(
    ("text", "stdout"),
    [
        ("x := 1 write " + "(x + " * 200 + "1" + ")" * 200, "201.0"),
        ("t := True write " + "t && (" * 200 + "7" + ")" * 200, "7.0"),
        ("f a <- { a + 1 } write " + "f(" * 200 + "0" + ")" * 200, "200.0"),
        ("i := 0\n" + "while i < 1 do {\n" * 200 + "i := i + 1 write i" + "}" * 200, "1.0"),
        ("x := 1 write x" + " + x" * 9999, "10000.0"),
        ("x := 1 write " + "-" * 10001 + "x", "-1.0"),
        ("f n <- { n == 0 || f(n - 1) } write f(20000)", "True"),
    ],
    ids=["groups", "logic", "calls", "loops", "chain", "signs", "recursion"],
)
def test_deep_and_long_programs(text, stdout):
    assert run_analysis(analyse("l", CONSOLE + text)) == (stdout + "\n", "", 0, "")


def test_the_debug_console_hears_of_each_output_file_once(tmp_path):
    terminal = ScriptedTerminal()
    world = World(terminal, folder=str(tmp_path))
    Machine(lower(analyse("l", 'write 1 write 2 outputFile := "log" write 3'), world)).run()
    world.close()
    paths = [str(tmp_path / "output.txt"), str(tmp_path / "log")]
    assert [path in notice for path, notice in zip(paths, terminal.notices, strict=True)] == [True, True]


def test_the_debugger_sees_locals_inherited_names_and_globals():
    program = lower(analyse("l", "f a <- { b := a + c } c := 1 f(2)"), World(ScriptedTerminal()))
    inspector = program.inspector()
    scopes = inspector.scopes(*inspector.entries("f"))
    assert [(scope.name, [variable.name for variable in scope.variables]) for scope in scopes] == [
        ("Locals", ["a", "b"]),
        ("From callers", ["c"]),
        ("Globals", ["c", "outputFile"]),
    ]
    kind = scopes[0].variables[0].type
    assert [kind.show(kind.accept(value)) for value in (16777217, "a", True)] == [
        "1.6777216e7",
        '"a"',
        "True",
    ]
    with pytest.raises(Refusal):
        kind.accept([])
