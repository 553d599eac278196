import pytest

from ellkit_runtime.launching import lower
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Fault
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import World
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal, run_text

EDGES = [0, 1, -1, 7, -7, 2**30 - 1, -(2**30), 2**31 - 1, -(2**31)]


def truncated(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


@pytest.mark.parametrize(
    ("symbol", "exact"),
    [
        ("add", lambda a, b: a + b),
        ("sub", lambda a, b: a - b),
        ("multiply", lambda a, b: a * b),
        ("div", truncated),
        ("mod", lambda a, b: a - b * truncated(a, b)),
    ],
)
def test_arithmetic_wraps_with_constants_and_with_variables(symbol, exact):
    pairs = [(a, b) for a in EDGES for b in EDGES if b and (a, b) != (-(2**31), -1)]
    text = "let | x | 0; arr | y | 1;" + "".join(
        f"set | x | {a}; {symbol} | x | {b}; print | x;"
        f"set | y.0 | {a}; set | x | {b}; {symbol} | y.0 | x; print | y.0;"
        for a, b in pairs
    )
    expected = [(exact(a, b) + 2**31) % 2**32 - 2**31 for a, b in pairs for _ in range(2)]
    assert list(map(int, run_text("rlc", text).stdout.split())) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("set | a.i | 1;", "the index `i` is -1, but `a` has indexes 0 to 1"),
        ("less | a.0 | a.i | start;", "the index `i` is -1, but `a` has indexes 0 to 1"),
        ("mod | i | a.0;", "-1 cannot be divided by zero"),
        ("set | a.0 | -2147483648; mod | a.0 | i;", "-2147483648 divided by -1 does not fit in 32 bits"),
        ("printc | i;", "-1 is not the code of a character"),
        ("set | a.1 | 56448; printc | a;", "56448 is not the code of a character"),
        ("random | i | 2 | 1;", "the lower bound of `random`, 2, is above its upper bound, 1"),
        ("wait | i;", "`wait` cannot sleep for -1 milliseconds"),
    ],
)
def test_runtime_errors(text, message):
    outcome = run_text("rlc", "let | i | -1; arr | a | 2;\n" + text)
    assert (outcome.stdout, outcome.error, outcome.error_line) == ("", message, 2)


@pytest.mark.parametrize(
    ("text", "stdin", "stdout"),
    [
        ("arr | a | 2; printc | a | 1;", "", "\0\0"),
        ("printcnl | @5\\_; printcnl | @a\\; printcnl | @😀;", "", "5 \na\n😀\n"),
        ("let | length | 1; arr | a | xy; print | a.length;", "", "121\n"),
        ("arr | a | abc; setarr | a | z; printc | a;", "", "zzz\n"),
        ("let | n | 0; input | n; print | n; input | n; print | n;", "Q\r\n \r\n", "81\n32\n"),
        (";; dialect: 3\nif | 2 | on; print | 0; tag | on; print | 1;", "", "1"),
        ("let | __import__ | 65; printc | __import__; printc | '''{v0}\"\\;", "", "A\n'''{v0}\"\\\n"),
    ],
)
def test_corners(text, stdin, stdout):
    assert run_text("rlc", text, stdin)[:2] == (stdout, "")


def start(text, others=None):
    return Machine(lower(analyse("rlc", text, others), World(ScriptedTerminal())))


def test_endless_recursion_is_an_error():
    with pytest.raises(Fault, match="2,000,000"):
        start("goto | start.push;").run()


def test_frames_scopes_and_tags_in_the_debugger():
    library = {"lib.rlc": "let | Zero | 0;\ntag | Fail;\ndiv | Zero | Zero;"}
    machine = start("import | lib; let | n | 1; goto | go.push; tag | go; if | n | lib.Fail.push;", library)
    with pytest.raises(Fault):
        machine.run()
    inspector = machine.program.inspector()
    assert [machine.entry_at(depth).name for depth in range(3)] == ["main", "go", "lib.Fail"]
    shown = [(s.name, [variable.name for variable in s.variables]) for s in inspector.scopes(machine.pc)]
    assert shown == [("lib.rlc", ["Zero"]), ("main.rlc", ["n"])]
    assert [list(inspector.entries(name)) for name in ("Fail", "lib.Fail", "main.Fail")] == [
        [machine.pc]
    ] * 2 + [[]]


def test_only_32_bit_integers_can_be_stored():
    number = start("").program.inspector().scalar
    assert [number.accept(value) for value in (-5, 2.0, "A", True)] == [-5, 2, 65, 1]
    for value in (2**31, 1.5, "AB", float("nan")):
        with pytest.raises(Refusal):
            number.accept(value)
