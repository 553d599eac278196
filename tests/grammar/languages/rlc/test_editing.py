import os

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.text import apply_edits
from tests.support.analysing import FOLDER, analyse, at_cursor, formatted, labels

OTHERS = {"util.rlc": "let | own | 1;\nskip;\ntag | show;\nprint | own;", "lib/deep.rlc": ""}
HEAD = "import | util;\nlet | i | 0;\narr | cells | 3;\ntag | loop;\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("goto | $0", ["loop", "start", "util"]),
        ("less | i | 3 | lo$0\nadd | i | 1;", ["loop", "start", "util"]),
        ("goto | util.$0", ["show", "start"]),
        ("goto | UTIL.show.$0;", ["push"]),
        ("goto | loop.$0", ["push"]),
        ("add | $0", ["i", "cells"]),
        ("add | i | cells.$0", ["length", "i"]),
        ("set | cells.$0", ["i"]),
        ("setarr | $0", ["cells"]),
        ("print | i | $0", ["0", "1"]),
        ("printc | @te$0", []),
        (";; goto | $0", []),
        ("import | $0", ["util"]),
        ("import | ./$0", ["util"]),
        ("import | lib/$0", ["deep"]),
    ],
)
def test_operands_complete_to_what_fits(text, expected):
    assert labels("rlc", HEAD + text, OTHERS) == expected


@pytest.mark.parametrize("text", ["$0", "go$0\nskip;", "add | i | 1\ngo$0", "$0\nskip;"])
def test_statements_complete_as_snippets(text):
    file, offset = at_cursor("rlc", HEAD + text, OTHERS)
    snippets = {candidate.label: candidate.snippet for candidate in file.completions(offset).candidates}
    assert snippets["goto"] == "goto | ${1:target};"
    assert "let" not in snippets


def test_declarations_complete_where_they_may_stand():
    assert {"import", "let", "arr"} <= set(labels("rlc", "$0\nskip;"))
    assert {"import", "let"} & set(labels("rlc", "let | n | 1;\n$0")) == {"let"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("goto | LO$0OP;", ("main.rlc", "loop", "label", "call")),
        ("goto | util.sh$0ow.push;", ("util.rlc", "show", "label", "call")),
        ("goto | util.st$0art;", ("util.rlc", "", "label", "call")),
        ("goto | ut$0il.nothing;", ("util.rlc", "", "file", "read")),
        ("set | ce$0lls.i | 1;", ("main.rlc", "cells", "container", "write")),
        ("set | cells . $0i | 1;", ("main.rlc", "i", "variable", "read")),
        ("ad | $0i | 1;", ("main.rlc", "i", "variable", "read")),
    ],
)
def test_names_lead_to_their_declarations(text, expected):
    file, offset = at_cursor("rlc", HEAD + text, OTHERS)
    _, symbol, role, _ = file.reference_at(offset)
    assert (os.path.basename(symbol.source.path), symbol.source[symbol.span], symbol.kind, role) == expected


def test_a_tag_extends_to_the_next():
    file = analyse("rlc", "tag | a; skip;\n;; b\ntag | b; exit;\n").main
    assert [file.source[symbol.extent] for symbol in file.symbols()] == ["tag | a; skip;", "tag | b; exit;"]


def test_signature_follows_the_bars():
    file, offset = at_cursor("rlc", "less | 1 | $0")
    signature = file.signature(offset)
    assert signature.parameters[signature.active] == "right"


def test_hints_show_characters():
    file = analyse("rlc", "printc | 65; printc | 10; printc | x; print | 66;").main
    assert [(hint.offset, hint.text) for hint in file.hints(file.source.whole)] == [
        (11, "'A'"),
        (24, "newline"),
    ]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("printc | a\\nb; ;; break;", 1),
        ("printc | @a\\qb;", 1),
        ("import | stack; goto | stack.push;", 1),
        ("tag | a.push; goto | a.push;", 1),
        ("printc | @a.push;", 1),
        ("arr | a | @\\s;", 2),
        ("PrintNL | 1;", 2),
        ("printnl | 1; import | stack; goto | stack.push.push;", 3),
        ("break; ;; Dialect: 1", 1),
    ],
)
def test_choice_of_dialect(text, number):
    assert analyse("rlc", text, {"stack.rlc": "tag | push;"}).models[0].dialect.number == number


def test_hover_and_lens_name_the_dialect_and_its_cause():
    file, offset = at_cursor("rlc", "import | b;\npr$0int | 1;\nskip;", {"b.rlc": "skip;\nbreak;"})
    cause = "chosen by `break;` at b.rlc:2 (statement 2)"
    assert file.note_at(offset).text == f"Dialect 3, {cause}: `print` does not end the line."
    assert [note.text for note in file.lenses()] == [f"RLC dialect 3, {cause}"]
    assert file.note_at(len(file.source.text) - 2) is None


@pytest.mark.parametrize(
    ("name", "refused"),
    [
        ("count", False),
        ("a b", True),
        ("a.b", True),
        ("12", True),
        ("@n", True),
        ("length", True),
        ("Hi", True),
    ],
)
def test_rename_obstacles(name, refused):
    program = analyse("rlc", "let | n | 1; printc | hi;")
    [symbol] = program.main.symbols()
    assert (program.rename_obstacle(symbol, name) is not None) == refused


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("util.rlc", "lib/tools.rlc", "import | lib/tools; goto | tools.show;"),
        ("main.rlc", "app/main.rlc", "import | ../util; goto | util.show;"),
        ("lib/deep.rlc", "deep.rlc", "import | util; goto | util.show;"),
    ],
)
def test_moving_files(old, new, expected):
    file = analyse("rlc", "import | util; goto | util.show;", OTHERS).main
    moves = {os.path.join(FOLDER, *old.split("/")): os.path.join(FOLDER, *new.split("/"))}
    assert apply_edits(file.source.text, list(file.edits_for_moves(moves))) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "\r\n let|n|1 ;\r\ntag|a;\r\nset|n|;  ;; c",
            "let | n | 1;\r\ntag | a;\r\n    set | n | ;  ;; c\r\n",
        ),
        (
            "tag|a;\n;; why\nprintc|x  y;skip;\n;; next\ntag|b;",
            "tag | a;\n    ;; why\n    printc | x  y; skip;\n;; next\ntag | b;\n",
        ),
        ("tag|a;\n  tag|b;\n   skip;\n  skip;", "tag | a;\n    tag | b;\n        skip;\n    skip;\n"),
        ("tag|a;\n  skip;\ngoto|a;", "tag | a;\n    skip;\ngoto | a;\n"),
        ("tag|a;\nskip;\ngoto|a;", "tag | a;\n    skip;\n    goto | a;\n"),
    ],
)
def test_layout(text, expected):
    assert formatted("rlc", text) == expected
    assert formatted("rlc", expected) == expected


def test_an_older_analysis_keeps_its_answers():
    loader = Loader()
    old = analyse("rlc", "let | q | 1; print | q;", loader=loader).main
    new = analyse("rlc", "let | r | 1; print | q;", loader=loader).main
    assert [p.code.name for p in new.warnings()] == ["undeclared-letter", "unused-name"]
    assert list(old.warnings()) == []
