import pytest

from ellkit_grammar.project.program_entries import ProgramEntry
from ellkit_grammar.project.settings_edits import Addition, edit_for
from ellkit_grammar.project.toml_places import find_places, parse_toml
from ellkit_grammar.text import Source, apply_edits

NEW = {"main": "m.ldpl", "include": ['a "b".ldpl']}


def added(text, entry=None):
    edit = edit_for(Addition("", NEW["main"], NEW["include"], entry), Source("", text))
    return edit and apply_edits(text, [edit])


@pytest.mark.parametrize(
    "text",
    ["", "indent = 2 # two", '[ldpl]\r\nrelease = "4.4"\r\n', "program = []", '[[program]]\nmain = "x.ldpl"'],
)
def test_a_new_entry_leaves_the_rest(text):
    before = parse_toml(text)
    assert parse_toml(added(text)) == before | {"program": [*before.get("program", []), NEW]}
    assert "\r" not in text or "\n" not in added(text).replace("\r\n", "")


@pytest.mark.parametrize(
    "text",
    [
        '[[program]]\nmain = "m.ldpl" # why',
        '[[program]]\nmain = "m.ldpl"\ninclude = [ # none\n]',
        'program = [{ main = "m.ldpl" }]',
    ],
)
def test_an_entry_is_extended(text):
    assert parse_toml(added(text, ProgramEntry("", ()))) == {"program": [NEW]}


@pytest.mark.parametrize("text", ["indent = ", "program = 1", "[program]\nmain = 1"])
def test_a_broken_file_is_left_alone(text):
    assert added(text) is None


def test_places_survive_every_kind_of_value():
    text = """a = '''x\n[[p]]'''\n"b.c".d = 2001-01-01 10:00:00\n"""
    text += """[[p]]\n[[ p ]] # ]\n[p.q]\nr = [["#"], {s = "\\""}]"""
    places = find_places(text)
    assert text[slice(*places["b.c", "d"].key)] == '"b.c".d'
    assert text[slice(*places["p", 1, "q", "r", 1, "s"].value)] == '"\\""'
