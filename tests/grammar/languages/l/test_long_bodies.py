"""What is put together from the last version's parts says what one pass over the whole would."""

import random

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.l import long_bodies
from ellkit_grammar.languages.l.summaries import BodySummary
from ellkit_grammar.languages.l.syntax.phrase_kinds import SIMPLE_STATEMENTS, PhraseKind
from ellkit_grammar.languages.l.syntax.structure import BlockNesting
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
def test_a_nesting_that_is_moved_equals_one_that_is_read(seed):
    def described(nesting):
        bodies = [
            [
                [child.number for child in body.children] if name == "children" else getattr(body, name)
                for name in body.__slots__
            ]
            for body in nesting.bodies
        ]
        return nesting.kinds, nesting.ends, nesting.starts, nesting.mistakes, nesting.lengths, bodies

    chance, moved = random.Random(seed), 0
    parts = [statement(chance) for _ in range(5)]
    text = "f a <- {{\ng b <- {{\n{}\n}}\n{}\n}}\nh\nc\n<- {{\n{}\n}}\n{}\n{}\n".format(*parts)
    nesting = analyse("l", text).models[0].parsed.structure
    described(nesting)
    for _ in range(300):
        packed, at = bytearray(nesting.packed_kinds), chance.randint(0, len(nesting.kinds))
        kinds = sorted(SIMPLE_STATEMENTS) if chance.random() < 0.8 else list(PhraseKind)
        packed[at : at + chance.randrange(3)] = chance.choices(kinds, k=chance.randrange(3))
        if after := nesting.with_statements(bytes(packed)):
            moved += 1
            assert described(after) == described(BlockNesting(bytes(packed)))
    assert moved > 20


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
