"""A summary that is put together from parts says what one pass over the whole body would."""

import random

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.l import long_bodies
from ellkit_grammar.languages.l.summaries import BodySummary
from tests.support.analysing import analyse

FIELDS = (
    *(
        "phrase_kinds",
        "reads",
        "calls",
        "callees",
        "assigned",
        "always_set",
        "maybe_inherited",
        "ends",
        "tails",
    ),
    *("surely_inherited", "unchanging_loops", "constant_conditions", "dropped_values", "unread", "result"),
)


def statement(chance, depth=0):
    name, other = chance.choices("abcdefgh", k=2)
    value = chance.choice(["1", '"s"', "True", other, f"{other} + 1", f"f({other})", f"True || {other}"])
    kind = chance.randrange(7 if depth < 2 else 5)
    if kind < 5:
        return f"{name} := {value}" if kind < 3 else f"write {value}" if kind == 3 else value
    first, second = ("\n".join(statement(chance, depth + 1) for _ in range(2)) for _ in range(2))
    if kind == 5:
        return f"while {value} do {{\n{first}\n}}"
    return f"if {value} then {{\n{first}\n}} else {{\n{second}\n}}"


@pytest.mark.parametrize("seed", range(25))
def test_parts_add_up_to_the_whole_after_any_edit(seed, monkeypatch):
    monkeypatch.setattr(long_bodies, "PART_LENGTH", 2)
    chance, loader = random.Random(seed), Loader()
    statements = [statement(chance) for _ in range(14)]
    for _ in range(8):
        at = chance.randint(0, len(statements))
        statements[at : at + chance.randrange(2)] = [statement(chance) for _ in range(chance.randrange(3))]
        body = "\n".join(statements)
        text = f"f a <- {{\n{body}\n}}\n{body}\n"
        for summary in analyse("l", text, loader=loader).models[0].graph.summaries:
            assert isinstance(summary, long_bodies.LongSummary)
            whole = BodySummary(summary.parameters, summary.phrases)
            assert [getattr(summary, name) for name in FIELDS] == [getattr(whole, name) for name in FIELDS]
            results = {"f": chance.choice(["", "string"])}
            assert summary.clashes(results) == whole.clashes(results)
