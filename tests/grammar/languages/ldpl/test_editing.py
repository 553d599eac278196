import os

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.text import Span, apply_edits
from tests.support.analysing import FOLDER, analyse, at_cursor, formatted, labels
from tests.support.questions import everything

LIBRARY = {
    "lib/greet.ldpl": "DATA:\nGreeting IS TEXT\nPROCEDURE:\nSUB Greet\nPARAMETERS:\nwho IS TEXT\n"
    'times IS NUMBER\nPROCEDURE:\nEND SUB\nCREATE STATEMENT "GREET $ ABOUT $ TIMES" EXECUTING greet\n'
}
HEAD = (
    'INCLUDE "lib/greet.ldpl"\nDATA:\nn IS NUMBER\nl IS NUMBER LIST\nm IS TEXT MAP\nPROCEDURE:\nLABEL top\n'
)
PROVIDED = {"ARGV", "ARGC", "ERRORCODE", "ERRORTEXT", "CRLF", "LF", "CR"}


def at(body):
    return at_cursor("ldpl", HEAD + body, LIBRARY)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("ADD $0", ["n", "l"]),
        ("ADD 1 AND 2 IN x$0", ["n", "l"]),
        ("ADD 1 $0", ["AND … IN"]),
        ("TRIM $0", ["Greeting", "m"]),
        ("PUSH 1 TO $0", ["l"]),
        ("GET KEY COUNT OF $0", ["m"]),
        ("IN n SOLVE (1 + l:$0", ["n", "l"]),
        ("IN n SOLVE (n + 1) $0", ["+", "-", "*", "/", "%"]),
        ("DISPLAY l:l:$0", ["n", "l"]),
        ("DISPLAY l:m:$0", ["n", "Greeting", "m", "l"]),
        ("CALL $0", ["Greet"]),
        ("CALL SUB-PROCEDURE g$0", ["Greet"]),
        ('CALL greet WITH "a" $0', ["n", "l"]),
        ("GREET $0", ["Greeting", "m"]),
        ("GOTO $0", ["top"]),
        ("SUB f\nLABEL inner\nGOTO $0\nEND SUB", ["inner"]),
        ("SUB f\nLOCAL DATA:\nn IS TEXT\nk IS NUMBER\nPROCEDURE:\nFLOOR $0\nEND SUB", ["k", "l"]),
        ("IF n IS LESS $0", ["THAN", "THAN OR EQUAL TO"]),
        ("IF n = $0", ["n", "l"]),
        ("IF n = 1 $0", ["THEN", "AND", "OR"]),
        ('DISPLAY "a $0', []),
        ("DISPLAY 1 # $0", []),
        ("STORE QUOTE IN m:1\nDIS$0\nEND QUOTE", []),
    ],
)
def test_completion_offers_what_fits(body, expected):
    assert [label for label in labels("ldpl", HEAD + body, LIBRARY) if label not in PROVIDED] == expected


def test_statements_complete_as_snippets():
    file, offset = at("  gr$0")
    span, candidates = file.completions(offset)
    snippets = {candidate.label: candidate.snippet for candidate in candidates}
    assert file.source[span] == "gr"
    assert snippets["GREET … ABOUT … TIMES"] == "GREET ${1:who} ABOUT ${2:times} TIMES"
    assert snippets["IF … THEN"] == "IF ${1:condition} THEN\n\t$0\nEND IF"
    assert "n" not in snippets


def test_completion_of_types_and_files():
    assert labels("ldpl", "DATA:\nx IS $0\nPROCEDURE:\n")[:3] == ["NUMBER", "TEXT", "LIST OF NUMBER"]
    assert labels("ldpl", 'INCLUDE "lib/g$0"\nPROCEDURE:\n', LIBRARY) == ["greet.ldpl"]


@pytest.mark.parametrize(
    ("body", "name", "role", "implicit"),
    [
        ("DISPLAY gree$0TING", "Greeting", "read", False),
        ("CALL GR$0EET WITH", "Greet", "call", False),
        ('greet "a" ab$0out 2 times', "Greet", "call", True),
        ("STORE 1 IN $0l:n", "l", "write", False),
        ("STORE 1 IN l:$0n", "n", "read", False),
        ("IN n SOLVE (2 * $0N) oops", "n", "read", False),
        ("STOR $0n", "n", "read", False),
        ("GOTO T$0OP", "top", "call", False),
    ],
)
def test_a_name_leads_to_its_declaration(body, name, role, implicit):
    file, offset = at(body)
    found = file.reference_at(offset)
    assert (found.symbol.source[found.symbol.span], found.role, found.implicit) == (name, role, implicit)


def test_signature_help_follows_the_operands():
    file, offset = at("SUBSTRING m:1 FROM $0")
    assert file.signature(offset).active == 1
    file, offset = at('CALL greet WITH "a" $0')
    signature = file.signature(offset)
    assert signature.parameters[signature.active] == "<times: NUMBER>"


def test_arguments_are_labelled_unless_they_say_it_themselves():
    file, _ = at('SUB f\nPARAMETERS:\nn IS NUMBER\nt IS TEXT\nPROCEDURE:\nEND SUB\nCALL f WITH N "a"$0')
    assert [(hint.text, file.source.text[hint.offset :]) for hint in file.hints(file.source.whole)] == [
        ("t:", '"a"')
    ]


def test_an_include_follows_its_file():
    file, _ = at("$0")
    [link] = file.links()
    edits = file.edits_for_moves({link.target.path: os.path.join(FOLDER, "new", "hello.ldpl")})
    assert apply_edits(file.source.text, list(edits)).startswith('INCLUDE "new/hello.ldpl"\n')


@pytest.mark.parametrize(
    ("name", "legal"), [("a b", False), ("1e3", False), ("a:b", False), ("crlf", False), ("if", True)]
)
def test_a_new_name_must_be_one(name, legal):
    program = analyse("ldpl", HEAD, LIBRARY)
    assert (program.rename_obstacle(program.main.symbols()[0], name) is None) == legal


def test_formatting():
    text = (
        '\n  data:\r\nt   is text  # kept\r\nprocedure:\r\nsub f\r\nif t = "a  b" then \r\n# why\r\nelse\r\n'
        "store quote in t\r\n  as  is \r\n\r\nend quote\r\nend if\r\nend sub"
    )
    assert formatted("ldpl", text) == (
        'data:\r\n    t is text  # kept\r\nprocedure:\r\n    sub f\r\n        if t = "a  b" then\r\n'
        "            # why\r\n        else\r\n            store quote in t\r\n  as  is \r\n\r\n"
        "            end quote\r\n        end if\r\n    end sub\n"
    )


@pytest.mark.parametrize(
    ("old", "new", "reused"),
    [
        ("DATA:\nn IS", "DATA:\nspare IS TEXT\nn IS", True),
        ("DATA:\nn IS", "DATA:\nfloor IS TEXT\nn IS", True),
        ("DATA:\nn IS", "DATA:\nk IS TEXT\nn IS", False),
        ("DATA:\nn IS", "DATA:\nmissing IS TEXT\nn IS", False),
        ("n IS NUMBER", "n IS TEXT", False),
        ("LABEL top", 'CREATE STATEMENT "WAVE $ $" EXECUTING greet', True),
        ("LABEL top", 'CREATE STATEMENT "HAIL $ $" EXECUTING greet', False),
    ],
)
def test_a_sub_procedure_is_read_again_only_for_what_it_uses(old, new, reused):
    text = HEAD + "SUB f\nLOCAL DATA:\nk IS TEXT\nPROCEDURE:\nFLOOR l:n\nDISPLAY missing\nHAIL k 1\nEND SUB\n"
    loader, edited = Loader(), text.replace(old, new)
    before = analyse("ldpl", text, LIBRARY, loader)
    list(before.main.warnings())
    after = analyse("ldpl", edited, LIBRARY, loader)
    old_sub, new_sub = (each.models[0].bound.subs[0][1] for each in (before, after))
    assert (new_sub.statements is old_sub.statements) == reused
    offsets = [edited.index("missing\nHAIL")]
    assert everything(after.main, offsets) == everything(analyse("ldpl", edited, LIBRARY).main, offsets)


def test_an_older_analysis_keeps_its_answers():
    loader, text = Loader(), HEAD + "GREET m:1 ABOUT n TIMES\nFLOOR n\n"
    older = analyse("ldpl", text, LIBRARY, loader).main
    analyse("ldpl", text.replace("n IS NUMBER", "n IS TEXT"), LIBRARY, loader)
    assert everything(older, [len(text)]) == everything(analyse("ldpl", text, LIBRARY).main, [len(text)])


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_comment_stops_before_its_line_end(ending):
    file = analyse("ldpl", ending.join(["PROCEDURE: # one", "# two", ""])).main
    comments = [
        file.source[token.span] for token in file.tokens(file.source.whole) if token.kind == "comment"
    ]
    assert comments == ["# one", "# two"]


def test_a_word_repeated_in_a_formula_has_a_place_for_each_use():
    file, offset = at("IN n SOLVE $0( ( n ) )")
    line = Span(offset, len(file.source.text))
    starts = [token.span.start - offset for token in file.tokens(line) if token.kind == "operator"]
    assert starts == [0, 2, 6, 8]
