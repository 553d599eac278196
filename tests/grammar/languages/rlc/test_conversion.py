"""Converting a program to another dialect keeps what it does, or is refused with the reason."""

import os
import random
from collections import Counter

import pytest

from ellkit_grammar.kit.refactoring import CannotRefactor
from ellkit_grammar.languages.rlc.conversion import converted
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse
from tests.support.refactoring import check, check_refused, refactored_files
from tests.support.running import ordinary, run_analysis


def test_the_present_dialect_can_be_pinned_from_any_file():
    files = {"main.rlc": "import | lib;\ngoto | lib.f;\n", "lib.rlc": "tag | f;\n$0printnl | 1;\n"}
    assert refactored_files("rlc", "Pin dialect 2", files) == {
        "main.rlc": ";; dialect: 2\n" + files["main.rlc"]
    }


def test_all_files_are_converted():
    files = {
        "main.rlc": "$0import | Lib;\nlet | Total | 2;\nIF | TOTAL | lib.SHOW;\nprint | total | 1; ;; on\n",
        "Lib.rlc": "tag | Show;\nprintc|Hi;\n",
    }
    assert refactored_files("rlc", "Convert to dialect 3", files) == {
        "main.rlc": ";; dialect: 3\nimport | Lib;\nlet | Total | 2;\n"
        "EQUAL | Total | 1 | Lib.Show.push;\nprint | Total; ;; on\n",
        "Lib.rlc": "tag | Show;\nprintcnl|hi;\n",
    }


def test_a_pin_is_rewritten():
    before = ";; a note\n;; dialect:$0 3\nprintc | A;\nprintnl | 1;\n"
    check("rlc", "Convert to dialect 1", before, ";; a note\n;; dialect: 1\nprintc | 65 | 1;\nprint | 1;\n")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("$0skip;\nprintcnl | Hello;", "would change the text `Hello` (main.rlc:2)"),
        ("$0let | a | 1;\nlet | A | 2;\nprintnl | a;", "`a` and `A` are one name (main.rlc:2)"),
    ],
)
def test_what_dialect_1_cannot_say_is_refused(text, reason):
    check_refused("rlc", "Convert to dialect 1", text, reason)


def test_a_jump_that_must_not_come_back_is_refused():
    files = {"main.rlc": "$0import | lib;\ngoto | lib.f;\nbreak;", "lib.rlc": "tag | f;"}
    with pytest.raises(CannotRefactor, match="every jump to another file comes back"):
        refactored_files("rlc", "Convert to dialect 2", files)


def generated_file(chance, dialect, is_main):
    """Jumps lead forward or into the library, so every program ends."""

    def spelt(name):
        return chance.choice([name, name.upper(), name.lower()]) if dialect == 1 else name

    def place():
        return spelt(chance.choice(["Sum", "n", "Cells.1", "Cells.At"]))

    def value():
        return chance.choice([place(), place(), spelt("lit"), spelt("Cells.length"), "2", "1", "N", "q", ""])

    def target(part):
        if is_main and chance.random() < 0.5:
            return spelt(chance.choice(["Lib.Part1", "Lib.Part3", "Lib.start"])) + chance.choice(
                ["", ".push"] * 2 + [".PUSH"]
            )
        return spelt(f"Part{chance.randint(part + 1, 4)}") + chance.choice(["", "", ".push"])

    def statement(part):
        text = chance.choice(["hi", "hi", "sum", "@a\\_b", "Word", "X", "h i", "Name"] + ["ok"] * 12)
        return chance.choice(
            [
                [chance.choice(["set", "add", "sub"]), place(), value()],
                ["invert", spelt("lit")],
                [chance.choice(["print", "PRINT", "printnl"]), value()],
                [chance.choice(["printc", "printcnl"]), text],
                ["print", value(), chance.choice(["0", "1", ";; a note\n1"])],
                [chance.choice(["if", "if", "ifnot"]), value(), target(part)],
                ["compare", value(), value(), target(part)],
                ["goto", target(part)] if chance.random() < 0.3 else ["skip"],
            ]
        )

    lines = [["import", "Lib"]] * is_main
    lines += [
        ["let", "Sum", chance.choice(["2", "A"])],
        ["let", "n", "1"],
        ["let", "At", "0"],
        ["let", "lit", "1"],
    ]
    lines += [["arr", "Cells", "3"], ["arr", "Name", "abc"]]
    for part in range(4):
        lines += [*(statement(part) for _ in range(3)), ["tag", f"Part{part + 1}"]]
    bar = chance.choice(["|", " | "])
    return f";; dialect: {dialect}\n" * is_main + "".join(bar.join(line) + ";\n" for line in lines)


def test_generated_programs_do_the_same_in_each_dialect():
    chance, done = random.Random(1), Counter()
    for dialect in [1, 2, 3] * 50:
        files = {
            name: generated_file(chance, dialect, name == "main.rlc") for name in ("main.rlc", "Lib.rlc")
        }
        before = analyse("rlc", files["main.rlc"], files)
        expected = run_analysis(before, mode=ordinary)
        for number in {1, 2, 3} - {dialect}:
            try:
                edits = converted(before.models, number)
            except CannotRefactor:
                continue
            new = files | {os.path.basename(old.path): apply_edits(old.text, edits[old]) for old in edits}
            after = analyse("rlc", new["main.rlc"], new)
            assert after.models[0].dialect.number == number
            assert run_analysis(after, mode=ordinary) == expected, (files, new)
            done[dialect, number] += 1
    assert len(done) == 6
    assert min(done.values()) >= 8, done
