import ast
import builtins
import random
import re

import pytest

from ellkit_runtime.builder import Builder
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.engine.fragment_rules import CHANGING_METHODS, ENGINE_NAMES
from ellkit_runtime.engine.regions import Instrumentation, RegionWriter, loop_ends
from ellkit_runtime.engine.validation import InvalidProgram, validate
from ellkit_runtime.launching import lower
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Call, Jump, Label, Procedure, Return, Shortcut
from ellkit_runtime.world import World
from tests.runtime.toy import HERE, factorials, tangle
from tests.support.analysing import analyse
from tests.support.running import ScriptedTerminal


def program(code="", transfer=None, explain="", shortcut=None, initial=0):
    """v0 is a number, v1 a list and k0 a text."""
    builder = Builder()
    builder.slot(initial), builder.slot([]), builder.constant("text")
    builder.statement(HERE, code, transfer(builder.end) if transfer else None, explain)
    builder.statement(HERE)
    if shortcut:
        builder.shortcuts[0] = shortcut
    return builder.finish(inspector=None)


@pytest.mark.parametrize(
    "code",
    [
        "a = v0 + 1\nv0, v1[0] = a, len(k0)",
        "if v0: a = 1\nelse: a = 2\nv0 = a",
        "v0 = a if (a := v1[0]) else 0",
        "v1.sort()",
        "v0 = 1 if frames else 2",
        "v0 = sum(each for each in v1 if each)",
        "try: a = v1[0]\nexcept IndexError: a = 0\nv0 = a",
    ],
)
def test_a_sound_fragment(code):
    assert validate(program(code)) is None


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("fuel = 1", "temporary called `fuel`"),
        ("len = 1", "temporary called `len`"),
        ("k0 = 1", "temporary called `k0`"),
        ("v0_1 = 1", "temporary called `v0_1`"),
        ("v0 = 'no frames'", "`frames` in a literal"),
        ("v0 = f'v1 is {v1}'", "`v1` in a literal"),
        ("v0 = '''a\nb'''", "literal of several lines"),
        ("v0 = len(frames)", "uses `frames` for more"),
        ("order = v1.sort\norder()", "`.sort` in a way"),
        ("v1.__setitem__(0, 1)", "`.__setitem__` in a way"),
        ("(v0 := 1)", "changes `v0` without an assignment"),
        ("for v0 in v1: pass", "changes `v0` without an assignment"),
        ("print(v0)", "uses `print`"),
        ("return 0", "`return` statement"),
        ("v0 = (yield)", "`yield` expression"),
        ("v0 =", "not valid Python"),
        ("v0 = v2", "reads `v2`"),
        ("v0 = k1", "reads `k1`"),
        ("v0 = fuel", "reads `fuel`"),
        ("a += 1", "reads `a`"),
        ("if v0: a = 1\nv0 = a", "reads `a`"),
        ("a = 1\ndel a\nv0 = a", "reads `a`"),
    ],
)
@pytest.mark.parametrize("where", ["instruction", "shortcut"])
def test_a_fragment_that_breaks_a_rule(code, cause, where):
    broken = program(code) if where == "instruction" else program(shortcut=Shortcut(1, code))
    with pytest.raises(InvalidProgram, match=rf"toy:1:1: .*{where}.*{re.escape(cause)}"):
        validate(broken)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"transfer": lambda end: Jump(end, "a")}, "reads `a`"),
        ({"transfer": lambda end: Jump(Label())}, "never placed"),
        ({"transfer": lambda end: Call(Procedure("p", end), (("v0", "1"),))}, "does not save"),
        ({"transfer": lambda end: Return(("v0", "v0"))}, "not distinct slots"),
        ({"code": "a = 1", "explain": "b"}, "reads `b`"),
        ({"shortcut": Shortcut(3, "")}, "ends at 3"),
        ({"shortcut": Shortcut(2, ""), "transfer": Jump}, "not its last instruction"),
        ({"initial": {1}}, "cannot copy"),
        ({"initial": [[], 1]}, "cannot copy"),
        ({"initial": {"k": [[], 1]}}, "cannot copy"),
    ],
)
def test_a_program_that_breaks_a_rule(parts, cause):
    with pytest.raises(InvalidProgram, match=cause):
        validate(program(**parts))


def test_a_loop_must_pass_a_stop():
    builder = Builder()
    builder.statement(HERE)
    builder.follow(HERE, transfer=Jump(builder.place(Label()), "True"))
    with pytest.raises(InvalidProgram, match=r"instruction 1: .* passes no stop"):
        validate(builder.finish(inspector=None))


def test_every_lowering_in_the_tests_is_validated(monkeypatch):
    monkeypatch.setattr("ellkit_runtime.languages.lcl.lowering.lower", lambda *_: program("fuel = 0"))
    with pytest.raises(InvalidProgram):
        lower(analyse("lcl", "1 ."), World(ScriptedTerminal()))


def test_a_name_error_in_a_shortcut_is_not_taken_for_a_reason_to_fall_back():
    with pytest.raises(NameError):
        Machine(program("v0 = 1", shortcut=Shortcut(1, "v0 = misspelt")), warm_up=0).run()


def test_the_names_that_the_engine_writes_are_all_reserved():
    used = set(ClockedMachine(factorials(World(ScriptedTerminal()), 1)).namespace)
    for seed in range(10):
        tangled = tangle(random.Random(seed))
        writer = RegionWriter(tangled, loop_ends(tangled), Instrumentation({0: "True"}, call_depth=0))
        tree = ast.parse("\n".join(writer.hot(0).lines))
        used |= {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    own = {name for name in used - set(vars(builtins)) if not re.fullmatch(r"[kv][\d_]+", name)}
    assert {"frames", "back"} <= own <= ENGINE_NAMES


@pytest.mark.parametrize("make", [lambda: [2, 1, 3], lambda: {2: 1}, lambda: bytearray(b"\2\1")])
def test_every_method_that_changes_a_container_is_known(make):
    def changes(method, arguments):
        container = make()
        try:
            getattr(container, method)(*arguments)
        except (TypeError, ValueError, LookupError):
            return False
        return container != make()

    trials = [(), (2,), (7,), (0, 7), ([7],), ({7: 7},)]
    public = [name for name in dir(make()) if not name.startswith("_")]
    changing = {name for name in public if any(changes(name, arguments) for arguments in trials)}
    assert {"clear", "pop"} <= changing <= CHANGING_METHODS
