"""Quick fixes, formatting and renaming."""

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.server.editor import errors
from tests.server.programs import PROGRAMS, each_language, marked, shared_loop

pytestmark = shared_loop


def misspelt(name):
    before, _, after = (
        PROGRAMS[name].partition("grow") if name == "a.rlc" else PROGRAMS[name].rpartition("grow")
    )
    return f"{before}gr$0wo{after}"


@each_language
async def test_a_quick_fix_mends_a_misspelt_name(editor, name):
    document = editor.open(name, misspelt(name))
    here = document.range(document.cursor, document.cursor)
    actions = await document.ask("codeAction", range=here, context={"diagnostics": []})
    assert editor.applied(actions[0].edit) == {name: PROGRAMS[name]}
    assert actions[0].diagnostics[0] in await document.diagnostics()
    assert actions[0].edit.document_changes[0].text_document.version == 1
    assert not await document.ask("codeAction", context={"diagnostics": [], "only": ["refactor"]})


async def test_only_a_sure_fix_is_preferred(editor):
    for text, preferred in (("prn$0it | 1;\n", ["Change to `print`"]), ("pri$0nc | @K;\n", [])):
        document = editor.open(f"{len(preferred)}.rlc", text)
        here = document.range(document.cursor, document.cursor)
        actions = await document.ask(
            "codeAction", range=here, context={"diagnostics": [], "only": ["quickfix"]}
        )
        assert actions
        assert [action.title for action in actions if action.is_preferred] == preferred


@pytest.mark.parametrize("kind", ["source", "source.fixAll"])
async def test_fixing_all_edits_only_the_lines_whose_fix_is_sure(editor, kind):
    document = editor.open("a.lcl", "1 dorp\n2 .\nmystery\n3 4 sawp . .")
    (action,) = await document.ask("codeAction", context={"diagnostics": [], "only": [kind]})
    assert action.kind == "source.fixAll"
    assert [edit.range.start.line for edit in action.edit.document_changes[0].edits] == [0, 3]
    assert editor.applied(action.edit) == {"a.lcl": "1 drop\n2 .\nmystery\n3 4 swap . ."}
    sound = editor.open("b.lcl", "1 .\n")
    assert not await sound.ask("codeAction", context={"diagnostics": [], "only": [kind]})


@each_language
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
async def test_formatting_indents_with_edits_of_blanks_alone(editor, name, newline):
    tidy = PROGRAMS[name].replace("\n", newline)
    document = editor.open(name, newline.join(line.lstrip() for line in PROGRAMS[name].split("\n")))
    edits = await document.ask("formatting")
    assert document.edited(edits).split() == tidy.split()
    assert all(not (edit.new_text + document.covered(edit.range)).strip(" ") for edit in edits)
    again = editor.open("again-" + name, document.edited(edits))
    assert (bool(edits), list(await again.ask("formatting"))) == (True, [])


async def test_range_formatting_keeps_to_its_lines(editor):
    document = editor.open("a.rlc", "print|1;\nprint|2;\nprint|3;\n")
    edits = await document.ask("rangeFormatting", range=document.range(9, 18))
    assert document.edited(edits) == "print|1;\nprint | 2;\nprint|3;\n"


async def test_formatting_follows_the_settings(editor):
    editor.save({"ellkit.toml": 'indent = "tab"'})
    document = editor.open("a.lcl", "1 if\n2 .\nend\n")
    assert document.edited(await document.ask("formatting")) == "1 if\n\t2 .\nend\n"


@pytest.mark.parametrize(
    ("settings", "size", "spaces", "indent"),
    [
        (None, 3, True, "   "),
        (None, 4, False, "\t"),
        (None, 4, True, "  "),
        (None, 8, False, "  "),
        (None, 0, True, "  "),
        (None, 2_000_000_000, True, "  "),
        ("", 3, True, "  "),
        ("indent = 4", 3, False, "    "),
    ],
)
async def test_the_editor_s_own_indent_counts_where_there_are_no_settings(
    editor, settings, size, spaces, indent
):
    editor.save({} if settings is None else {"ellkit.toml": settings})
    document = editor.open("a.l", "<root>\n<exec>puts</exec>\n</root>\n")
    edits = await document.ask("formatting", options={"tabSize": size, "insertSpaces": spaces})
    assert document.edited(edits) == f"<root>\n{indent}<exec>puts</exec>\n</root>\n"


async def test_a_file_with_a_syntax_error_is_not_formatted_and_the_user_learns_why(editor):
    assert await editor.open("a.lcl", "1 .\n1   if").ask("formatting") is None
    assert "a.lcl was not formatted: line 2: " in editor.client.messages[-1].message


@each_language
@pytest.mark.parametrize("word", ["total", "grow"])
async def test_rename(editor, name, word):
    document = editor.open(name, marked(name, word, only=-1))
    prepared = await document.ask("prepareRename")
    assert (prepared.placeholder, document.mark([prepared.range])) == (word, document.expected)
    edit = await document.ask("rename", newName="fresh")
    assert editor.applied(edit) == {name: PROGRAMS[name].replace(word, "fresh")}


@pytest.mark.parametrize(
    ("name", "text", "new_name", "reason"),
    [
        ("a.rlc", "let | a | 1;\nlet | b | 2;\nprint | $0a;", "b", "b"),
        ("a.rlc", "let | a | 1;\nprint | $0a;\nprint | hello;", "hello", "`hello` on line 3"),
        ("a.rlc", "let | a | 1;\nprint | $0a;", "x|y", ""),
        ("a.ldpl", "DATA:\n$0a IS TEXT\nb IS TEXT\nPROCEDURE:", "B", "line 3"),
        (
            "a.ldpl",
            "DATA:\na IS TEXT\nPROCEDURE:\nSUB f\nLOCAL DATA:\n$0b IS TEXT\nPROCEDURE:\nDISPLAY a\nEND SUB",
            "a",
            "line 8",
        ),
        ("a.lcl", "fn f $0a b do a b + end 1 2 f .", "b", ""),
        ("a.lcl", "fn $0f do end f", "dup", "dup"),
        ("xml.l", marked("xml.l", "total"), "s", "s"),
        ("a.l", "$0a := 1\nf b <- { a + b }\nwrite f(1)", "b", "b"),
        ("a.l", "$0a := 1\nwrite a", "while", "while"),
        ("a.l", "$0a := 1\nwrite a", " ", "visible"),
        ("a.l", "a := $01", "b", "no name"),
    ],
)
async def test_rename_refuses_with_the_reason(editor, name, text, new_name, reason):
    with pytest.raises(JsonRpcException) as refusal:
        await editor.open(name, text).ask("rename", newName=new_name)
    assert refusal.value.code == lsp.LSPErrorCodes.RequestFailed
    assert reason in refusal.value.message


async def test_a_name_that_the_language_gives_cannot_be_renamed(editor):
    with pytest.raises(JsonRpcException, match="outputFile"):
        await editor.open("a.l", 'output$0File := "x"').ask("prepareRename")


async def test_rename_works_beside_an_unrelated_error(editor):
    document = editor.open("a.rlc", "let | $0a | 1;\nprint | a;\ngoto | nowhere;")
    assert errors(await document.diagnostics()) == ["unknown-name"]
    edit = await document.ask("rename", newName="longer")
    assert editor.applied(edit) == {"a.rlc": "let | longer | 1;\nprint | longer;\ngoto | nowhere;"}


async def test_references_and_rename_cover_every_program_that_holds_the_file(editor):
    files = {
        "part.ldpl": "PROCEDURE:\nDISPLAY «n»\n",
        "one.ldpl": 'INCLUDE "data.ldpl"\nINCLUDE "part.ldpl"\nPROCEDURE:\nSTORE 1 IN «n»\n',
        "data.ldpl": "DATA:\n«n» IS NUMBER\n",
        "two.ldpl": 'INCLUDE "other.ldpl"\nINCLUDE "part.ldpl"\nPROCEDURE:\n',
        "other.ldpl": "DATA:\n«N» IS TEXT\n",
        "apart.ldpl": "DATA:\nn IS TEXT\nPROCEDURE:\n",
    }
    editor.save(files)
    document = editor.open("data.ldpl", "DATA:\n$0n IS NUMBER\n")
    expected = {name: text for name, text in files.items() if "«" in text}
    assert editor.show(await document.ask("references", context={"includeDeclaration": True})) == expected
    renamed = {name: text.replace("«N»", "size").replace("«n»", "size") for name, text in expected.items()}
    assert editor.applied(await document.ask("rename", newName="size")) == renamed


async def test_rename_refuses_a_collision_in_a_program_that_is_not_open(editor):
    editor.save({"main.ldpl": 'INCLUDE "data.ldpl"\nDATA:\nsize IS TEXT\nPROCEDURE:\n', "data.ldpl": ""})
    with pytest.raises(JsonRpcException, match=r"main\.ldpl"):
        await editor.open("data.ldpl", "DATA:\n$0n IS NUMBER\n").ask("rename", newName="size")


@pytest.mark.parametrize(
    ("files", "old", "new", "expected"),
    [
        (
            {"main.rlc": "import | util;\ngoto | util.go;", "util.rlc": "tag | go;"},
            "util.rlc",
            "lib/tools.rlc",
            {"main.rlc": "import | lib/tools;\ngoto | tools.go;"},
        ),
        (
            {
                "main.ldpl": 'INCLUDE "lib/a.ldpl"\nPROCEDURE:',
                "lib/a.ldpl": 'INCLUDE "b.ldpl"',
                "lib/b.ldpl": "",
            },
            "lib",
            "parts",
            {"main.ldpl": 'INCLUDE "parts/a.ldpl"\nPROCEDURE:'},
        ),
        (
            {"main.ldpl": 'INCLUDE "a.ldpl"\nPROCEDURE:', "a.ldpl": ""},
            "main.ldpl",
            "src/main.ldpl",
            {"main.ldpl": 'INCLUDE "../a.ldpl"\nPROCEDURE:'},
        ),
    ],
)
async def test_moving_a_file_or_folder_updates_imports(editor, files, old, new, expected):
    editor.save(files)
    moves = {"files": [{"oldUri": editor.uri(old), "newUri": editor.uri(new)}]}
    assert editor.applied(await editor.ask(lsp.WORKSPACE_WILL_RENAME_FILES, moves)) == expected
