"""The import graph is live, for a client that has no workspace folder and sends no file events."""

from lsprotocol import types as lsp

from tests.server.editor import errors, until
from tests.server.programs import PROGRAMS, shared_loop

pytestmark = shared_loop

MAIN = "import | util;\ngoto | util.g$0o;\n"
FRAGMENT = {
    "main.ldpl": 'INCLUDE "data.ldpl"\nINCLUDE "lib/deep/part.ldpl"\nPROCEDURE:\n',
    "data.ldpl": "DATA:\n«total» IS NUMBER\n",
    "lib/deep/part.ldpl": "PROCEDURE:\nDISPLAY to$0tal\n",
}


async def test_definition_and_links_cross_an_import(editor):
    editor.save({"util.rlc": "exit;\ntag | go;"})
    document = editor.open("main.rlc", "import | «util»;\ngoto | util.g$0o;\n")
    assert editor.show([await document.ask("definition")]) == {"util.rlc": "exit;\ntag | «go»;"}
    (link,) = await document.ask("documentLink")
    assert (document.mark([link.range]), link.target) == (document.expected, editor.uri("util.rlc"))
    assert (await document.ask("definition", position=document.position(10))).uri == link.target


async def test_completion_crosses_an_import(editor):
    editor.save({"util.rlc": "tag | go;"})
    found = await editor.open("main.rlc", "import | util;\ntag | here;\ngoto | util.$0").ask("completion")
    assert {item.label for item in found.items} == {"go", "start"}


async def test_unsaved_text_shadows_the_disk_until_it_is_closed(editor):
    editor.save({"util.rlc": "tag | go;"})
    main = editor.open("main.rlc", MAIN)
    await main.shows()
    util = editor.open("util.rlc")
    util.replace("go", "gone")
    await main.shows("unknown-name")
    util.close()
    await main.shows()


async def test_creating_editing_and_deleting_an_import_updates_the_importer(editor):
    main = editor.open("main.rlc", MAIN)
    await main.shows("bad-import")
    editor.save({"util.rlc": "tag | other;"})
    await main.shows("unknown-name")
    editor.save({"util.rlc": "tag | go;"})
    assert await main.ask("definition")
    await main.shows()
    (editor.folder / "util.rlc").unlink()
    await main.shows("bad-import")


async def test_an_import_that_was_never_saved_is_found(editor):
    main = editor.open("main.rlc", MAIN)
    await main.shows("bad-import")
    editor.open("util.rlc", "tag | go;")
    await main.shows()


async def test_a_fragment_is_judged_in_its_unopened_program_from_the_first(editor):
    editor.save(FRAGMENT)
    part = editor.open("lib/deep/part.ldpl", FRAGMENT["lib/deep/part.ldpl"])
    await part.diagnostics()
    assert [list(each.diagnostics) for each in editor.client.published[part.uri]] == [[]]
    assert editor.show([await part.ask("definition")]) == {"data.ldpl": FRAGMENT["data.ldpl"]}
    assert list((await part.ask("codeLens"))[0].command.arguments) == [editor.uri("main.ldpl")]


async def test_a_fragment_follows_its_importer_s_coming_and_going(editor):
    editor.save({name: text for name, text in FRAGMENT.items() if name != "main.ldpl"})
    part = editor.open("lib/deep/part.ldpl")
    await part.shows("unknown-name")
    editor.save(FRAGMENT)
    await part.shows()
    editor.open("main.ldpl").replace('INCLUDE "lib/deep/part.ldpl"', "")
    await part.shows("unknown-name")


async def test_problems_of_an_unopened_import_are_published_and_cleared(editor):
    editor.save({"util.rlc": "tag | go;\ngoto | nowhere;"})
    main = editor.open("main.rlc", MAIN)
    await editor.shows(editor.uri("util.rlc"), "unknown-name")
    main.replace("import | util;", "")
    await editor.shows(editor.uri("util.rlc"))


async def test_closing_a_document_clears_its_problems(editor):
    document = editor.open("a.rlc", "goto | nowhere;")
    await document.shows("unknown-name")
    document.close()
    await editor.shows(document.uri)


async def test_a_cycle_is_reported_when_all_its_files_are_open(editor):
    editor.save({"a.rlc": "import | b;\ngoto | b.start;", "b.rlc": "import | a;\ngoto | a.start;"})
    documents = [editor.open(name) for name in ("b.rlc", "a.rlc")]
    assert [code for each in documents for code in errors(await each.diagnostics())] == ["bad-import"]


async def test_the_language_of_a_dot_l_file_follows_its_text(editor):
    document = editor.open("a.l", PROGRAMS["a.l"], language="l")
    await document.shows()
    document.replace(PROGRAMS["a.l"], "<root><wrong/></root>")
    await document.shows("unknown-element")
    document.replace("<root><wrong/></root>", PROGRAMS["a.l"])
    await document.shows()


async def test_an_untitled_document_is_in_the_editor_s_language(editor):
    document = editor.open("", "let | «a» | 1;\nprint | $0a;\ngoto | b;", "rlc", uri="untitled:Untitled-1")
    await document.shows("unknown-name")
    assert editor.show([await document.ask("definition")]) == {"untitled:Untitled-1": document.expected}


async def test_answers_spell_a_linked_folder_as_the_editor_does(editor):
    editor.save({"real é/util.rlc": "tag | go;"})
    (editor.folder / "link").symlink_to("real é")
    assert (await editor.open("link/main.rlc", MAIN).ask("definition")).uri == editor.uri("link/util.rlc")


async def test_settings_apply_as_soon_as_they_are_saved(editor):
    document = editor.open("a.rlc", "let | spare | 1;\nexit;\n")
    (unused,) = await document.diagnostics()
    assert (unused.code, list(unused.tags)) == ("unused-name", [lsp.DiagnosticTag.Unnecessary])
    editor.save({"ellkit.toml": 'disable = ["unused-name"]'})
    await until(lambda: not editor.client.published[document.uri][-1].diagnostics)
    editor.save({"ellkit.toml": "disable = ["})
    await until(lambda: editor.client.messages)
    assert "ellkit.toml: this is not valid TOML" in editor.client.messages[0].message
    assert list(editor.client.published[document.uri][-1].diagnostics) == [unused]


async def test_binary_text_gets_one_error(editor):
    document = editor.open("a.rlc", "print | \0;")
    await document.shows("unusable-file")
    assert await document.ask("hover") is None
