"""The repair search, as a user meets it: the fixes offered for an error, and fixing a whole file."""

import random
import re

import pytest

from ellkit_grammar.kit.steps import finished
from ellkit_grammar.project.fixing import fix_all, offered_fixes
from ellkit_grammar.project.reporting import Reporter
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import apply_edits
from tests.support.analysing import analyse, offers, opened, shown
from tests.support.cases import RUNNABLE
from tests.support.mutations import mutate

LDPL = "DATA:\n    n IS NUMBER\n    t IS TEXT\nPROCEDURE:\n    ACCEPT t\n    ACCEPT n\n"
XML = "<root>\n  <var><name>s</name><value>{}</value></var>\n  <exec>puts</exec>\n</root>\n"


def slipped(marked):
    """The wrong and the right text, from one with `«wrong→right»` in it."""
    before, _, rest = marked.partition("«")
    change, _, after = rest.partition("»")
    return [before + each + after for each in change.split("→")]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("language", "text", "title"),
    [
        ("rlc", "arr | slot | 4;\nset | «slot2→slot.2» | 9;\nprint | slot.2;\n", "Change to `slot.2`"),
        ("rlc", "let | n | 1;\nadd | n «→| »1;\nprint | n;\n", "Insert `|` before `1`"),
        ("rlc", "let | n | 1;\n«| print→print |» n;\n", "Swap `|` and `print`"),
        ("rlc", "arr | a | 2;\nprint | «a.0 a.0→a.0»;\n", "Remove the second `a.0`"),
        ("rlc", "tag | b; «printtc→printc» | @B;\n", "Change to `printc`"),
        ("lcl", "4 2 > if\n    10 .\n«esle→else»\n    20 .\nend\n", "Change to `else`"),
        ("lcl", "fn f n«→ do»\n  n\nend\n1 f .\n", "Insert `do` after `n`"),
        ("lcl", "3 while dup«→ do» // go on\n  1 -\nend\ndrop\n", "Insert `do` after `dup`"),
        ("lcl", "fn f do\n  1 if\n    2 .\n«→  end\n»  3 .\nend\nf\n", "Add the missing `end`"),
        ("lcl", "1 if\n  2 .\nend« end→»\n", "Remove the second `end`"),
        ("l", "a := 1\nwhile a < 2 «→do »{ a := 2 }\n", "Insert `do` before `{`"),
        (
            "l",
            "size v <- { if v < 0 then { 0 - v «→} »else { v } }\nwrite size(2)\n",
            "Insert `}` before `else`",
        ),
        ("l", 'if True then { write "yes«→"» } else { skip }\n', 'Add the missing quote to make `"yes"`'),
        ("l", "twice n <- { n * 2 }\nwrite «twice4→twice(4»)\n", "Change `twice4` to `twice(4`"),
        ("l", "write 2 * (1 + 4«→)»\n", "Insert `)` after `4`"),
        ("l", "write 1«;→»\n", "Remove `;`"),
        ("l-xml", XML.format("«→<int>»7</int>"), "Insert `<int>` before `7`"),
        ("l-xml", XML.format("«<itn>→<int>»7</int>"), "Change to `<int>`"),
        ("l-xml", XML.format("<int>«</int>7→7</int>»"), "Swap `</int>` and `7`"),
        ("ldpl", LDPL + '    STORE "pear«→"» IN t\n', 'Add the missing quote to make `"pear"`'),
        ("ldpl", LDPL + '    DISPLAY «→"»Total: " n CRLF\n', 'Add the missing quote to make `"Total: "`'),
        ("ldpl", LDPL + '    DISPLAY "Total: «→"» n CRLF\n', 'Add the missing quote to make `"Total: "`'),
        ("ldpl", LDPL + "    DISPLAY «ARGV →»ARGV:n t ARGV:0 CRLF\n", "Remove the second `ARGV`"),
        (
            "ldpl",
            LDPL + "    IF n IS EQUAL TO 1«→ THEN»\n        EXIT\n    END IF\n",
            "Insert `THEN` after `1`",
        ),
        ("ldpl", LDPL.lower() + "    store «in 1→1 in» n\n", "Swap `in` and `1`"),
    ],
)
def test_the_fix_that_undoes_a_slip_is_preferred(language, text, title, newline):
    wrong, right = slipped(text.replace("\n", newline))
    first, *others = offers(language, wrong)
    assert first == (title, True, right)
    assert not any(preferred for _, preferred, _ in others)


@pytest.mark.parametrize(
    ("language", "text", "titles"),
    [
        ("rlc", "princ | @K;\n", {"Change to `print`", "Change to `printc`"}),
        ("rlc", "print | missing;\n", {"Declare the variable `missing`"}),
        ("lcl", "1 frobnicate\n", {"Create the function `frobnicate`"}),
        ("l", "if True then { } else { skip }\n", {"Change to `{ skip }`"}),
        ("l", "write 1 +\n", {"Insert `1` after `+`"}),
        ("ldpl", LDPL + "    DISPLAY absent\n", {"Declare `absent` as TEXT in DATA"}),
    ],
)
def test_a_tie_or_a_guess_is_offered_but_not_preferred(language, text, titles):
    found = offers(language, text)
    assert titles <= {title for title, _, _ in found}
    assert not any(preferred for _, preferred, _ in found)


def test_the_cuts_of_a_long_file_do_not_move_a_missing_end():
    wrong, right = slipped("1 .\n" * 110 + "1 if\n    2 .\nelse\n    3 .\n«→end\n»fn f do end\nf\n")
    assert offers("lcl", wrong)[0] == ("Add the missing `end`", True, right)


def test_a_file_without_names_is_searched():
    assert offers("l-xml", "<root>\n  <if>\n    <eq><value><int>1</int></value>")[0][0] == "Close `<eq>`"


def test_a_keyword_is_not_made_the_missing_name():
    assert offers("ldpl", "DATA:\n    IS NUMBER\nPROCEDURE:\n    DISPLAY 1\n") == []


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("l", 'half v <- { v / 2 }\nif half(8«→)» == 4 then { write "yes" } else { skip }\n'),
        ("ldpl", LDPL + '    DISPLAY n " «→"»\n'),
        ("ldpl", LDPL + '    DISPLAY "Hi, you«→"» CRLF\n'),
    ],
)
def test_types_blanks_and_habits_put_the_likeliest_place_first(language, text):
    wrong, right = slipped(text)
    assert offers(language, wrong)[0][2] == right


def test_a_fix_may_lie_in_the_declaration():
    wrong, right = slipped("let | «dicss→discs» | 3;\nprint | discs;\nadd | discs | 1;\n")
    assert offers("rlc", wrong)[0] == ("Change to `discs`", True, right)


def test_fixing_all_goes_on_past_what_is_not_sure():
    workspace, path = opened(
        "rlc", "let | total | 1\nadd | total | 2;\nprinc | @K;\nadd | total 1;\nprnit | total;\n"
    )
    text, applied = finished(fix_all(workspace, path))
    assert text == "let | total | 1;\nadd | total | 2;\nprinc | @K;\nadd | total | 1;\nprint | total;\n"
    assert [line for line, _ in applied] == [0, 3, 4]


def test_fixing_all_gets_through_more_errors_than_are_shown(monkeypatch):
    for module in ("project.reporting", "kit.repair.search"):
        monkeypatch.setattr(f"ellkit_grammar.{module}.MAX_PROBLEMS_PER_FILE", 3)
    workspace, path = opened("lcl", "1 dorp\n" * 6)
    assert finished(fix_all(workspace, path))[0] == "1 drop\n" * 6


def test_the_work_is_bounded_and_leaves_the_real_caches_alone(monkeypatch):
    workspace, path = opened("l", "".join(f"v{n} := {n} + 1\n" for n in range(10_000)) + "write (v1 v2\n")
    error = Reporter(workspace).report(path).problems[0]
    (cache,) = workspace.files._memos[path].values()
    lines, structure, trials = dict(cache.parsing.lines), cache.parsing.structure, []
    analyse_changed = Workspace.analyse_changed
    monkeypatch.setattr(
        Workspace, "analyse_changed", lambda *a, **k: trials.append(1) or analyse_changed(*a, **k)
    )
    finished(offered_fixes(workspace, path, error))
    assert 1 < len(trials) <= 20
    assert (cache.parsing.lines, cache.parsing.structure) == (lines, structure)


@pytest.mark.parametrize("language", ["rlc", "ldpl", "lcl", "l-xml", "l"])
def test_a_preferred_fix_leaves_fewer_errors_in_any_damaged_program(language):
    chance, seen = random.Random(14), 0
    cases = [case for case in RUNNABLE if case.language == language and len(case.files) == 1]
    for case in chance.choices(cases, k=25):
        text = mutate(case.text, chance)
        workspace, path = opened(language, text)
        errors = [p for p in Reporter(workspace).report(path).problems if p.code.severity == "error"]
        if not errors or workspace.programs(path)[0].language.id != language:
            continue
        for fix, preferred in finished(offered_fixes(workspace, path, errors[0])):
            if preferred:
                seen += 1
                before, after = (analyse(language, each) for each in (text, apply_edits(text, fix.edits)))
                assert len([*after.errors()]) < len([*before.errors()])
    assert seen


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("l", "# Do not change the rate,\n#TODO\nrate := 5 // per cent\n// skip\n# ----\nwrite rate\n"),
        ("l", "/* the rate */\nwrite 1\n"),
        ("lcl", "# swaps the two\n1 2 swap . .\n"),
        ("lcl", '1 . "done"\n'),
        ("rlc", "let | n | 1; # the count\nprint | n;\n"),
        ("ldpl", LDPL + "    DISPLAY n // the count\n    DISPLAY 'Ann' LF\n    ACCEPT t \"name?\"\n"),
        ("l-xml", XML.format("<int>7</int> the count")),
    ],
)
def test_fixing_all_keeps_every_word(language, text):
    fixed, _ = finished(fix_all(*opened(language, text)))
    assert re.findall(r"[\w-]+", fixed) == re.findall(r"[\w-]+", text)


def test_a_doubled_text_is_still_removed():
    wrong, right = slipped(LDPL + '    STORE "a pear"« "a pear"→» IN t\n')
    assert offers("ldpl", wrong)[0][1:] == (True, right)


@pytest.mark.parametrize(
    "line",
    [
        "DISPLAY «'Ann'→\"Ann\"» LF",
        "STORE «'Ann'→\"Ann\"» IN t",
        "DISPLAY «'Hello, world'→\"Hello, world\"»",
        "DISPLAY «'Total:' n ' of #1'→\"Total:\" n \" of #1\"» \"'a'\" # 'b'",
        'DISPLAY «\'it\'s "so"\'→"it\'s \\"so\\""»',
        "IF t IS EQUAL TO «'Ann Lee'→\"Ann Lee\"» THEN\n        EXIT\n    END IF",
        "CALL f WITH «'a b'→\"a b\"»\nSUB f\nPARAMETERS:\nx IS TEXT\nPROCEDURE:\nDISPLAY x\nEND SUB",
    ],
)
def test_single_quotes_are_one_error_whose_fix_doubles_them(line):
    wrong, right = slipped(f"{LDPL}    {line}\n")
    assert shown("ldpl", wrong) == [(7, "bad-literal")]
    assert offers("ldpl", wrong)[0][1:] == (True, right)


@pytest.mark.parametrize("line", ["STORE {} IN t", "IF t IS EQUAL TO {} THEN\nEND IF", "DISPLAY {}"])
def test_an_unknown_word_where_a_text_fits_may_be_quoted(line):
    text = f"{LDPL}    {line}\n"
    assert (False, text.format('"Ann"')) in [each[1:] for each in offers("ldpl", text.format("Ann"))]


@pytest.mark.parametrize("line", ["STORE t IN Ann", "STORE Ann IN n"])
def test_a_target_or_a_number_is_not_quoted(line):
    assert not any('"Ann"' in fixed for _, _, fixed in offers("ldpl", f"{LDPL}    {line}\n"))


@pytest.mark.parametrize(
    ("use", "advice"),
    [
        ("IN total SOLVE total + n", "NUMBER"),
        ("STORE t IN total", "TEXT"),
        ("PUSH n TO total", "LIST OF NUMBER"),
    ],
)
def test_all_uses_of_an_undeclared_variable_advise_one_type(use, advice):
    workspace, path = opened("ldpl", f"{LDPL}DISPLAY total\n{use}\nDISPLAY total\n")
    errors = [p for p in Reporter(workspace).report(path).problems if p.code.severity == "error"]
    assert {p.help for p in errors} == {f"declare it under DATA: `total IS {advice}`"}
