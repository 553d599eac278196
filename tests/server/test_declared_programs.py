"""Programs that ellkit.toml declares, and the way to one from a file that has no settings."""

import pytest
from lsprotocol import types as lsp

from tests.server.editor import MODERN
from tests.server.features.test_moves import move
from tests.server.programs import shared_loop
from tests.support.shop import DECLARED_SHOP, ENTRY, SHELF, SHOP, STORE

MAKEFILE = "LIB = $(wildcard lib/*.ldpl)\nshop:\n\tldpl $(addprefix -i=,$(LIB)) main.ldpl\n"


async def first_action(document):
    await document.shows("unknown-name")
    return (await document.ask("codeAction", context={"diagnostics": []}))[0]


@shared_loop
async def test_features_work_from_a_member(editor):
    editor.save(DECLARED_SHOP)
    document = editor.open("lib/b.ldpl", STORE.replace("IN stock", "IN st$0ock"))
    await document.shows()
    assert (await document.ask("definition")).uri == editor.uri("lib/a.ldpl")
    renamed = editor.applied(await document.ask("rename", newName="goods"))
    assert renamed == {
        name: text.replace(" stock", " goods").replace("\nstock", "\ngoods") for name, text in SHOP.items()
    }
    assert (await document.ask("codeLens"))[0].command.arguments[0] == editor.uri("main.ldpl")
    header = editor.open("lib/b.ldpl", STORE.replace("restock", "res$0tock"))
    (item,) = await header.ask("prepareCallHierarchy")
    calls = await editor.client.call_hierarchy_incoming_calls_async(
        lsp.CallHierarchyIncomingCallsParams(item)
    )
    assert [call.from_.uri for call in calls] == [editor.uri("main.ldpl")]


@shared_loop
async def test_unsaved_settings_take_effect_and_get_their_errors(editor):
    editor.save(DECLARED_SHOP)
    document, settings = editor.open("lib/b.ldpl"), editor.open("ellkit.toml", language="toml")
    await document.shows()
    settings.replace("main.ldpl", "mane.ldpl")
    await settings.shows("bad-setting")
    await document.shows("unknown-name")
    settings.close()
    await document.shows()


@shared_loop
async def test_a_pattern_notices_files_that_come_and_go(editor):
    editor.save(DECLARED_SHOP)
    document = editor.open("lib/b.ldpl")
    await document.shows()
    (editor.folder / "lib/a.ldpl").unlink()
    await document.shows("unknown-name")
    editor.save({"lib/a2.ldpl": SHELF})
    await document.shows()


async def test_the_action_creates_the_settings_from_a_makefile(start_editor, tmp_path):
    creating = {"workspace": {"workspaceEdit": {"documentChanges": True, "resourceOperations": ["create"]}}}
    editor = await start_editor(MODERN | creating, [tmp_path])
    editor.save(SHOP | {"Makefile": MAKEFILE})
    document = editor.open("lib/b.ldpl")
    creation, change = (await first_action(document)).edit.document_changes
    assert creation.uri == change.text_document.uri == editor.uri("ellkit.toml")
    assert [edit.new_text for edit in change.edits] == [ENTRY]
    editor.save({"ellkit.toml": ENTRY})
    await document.shows()


@shared_loop
@pytest.mark.parametrize("name", ["main.ldpl", "lib/b.ldpl"])
async def test_without_a_makefile_each_file_leads_to_the_same_program(editor, name):
    editor.save(SHOP | {"ellkit.toml": "indent = 2"})
    action = await first_action(editor.open(name))
    entry = ENTRY.replace("lib/*", 'lib/a.ldpl", "lib/b')
    assert editor.applied(action.edit) == {"ellkit.toml": f"indent = 2\n\n{entry}"}


@shared_loop
async def test_the_action_adds_a_new_file_to_its_program(editor):
    editor.save(DECLARED_SHOP | {"sale.ldpl": "PROCEDURE:\nSUB sell\nSTORE 0 IN stock\nEND SUB\n"})
    action = await first_action(editor.open("sale.ldpl"))
    assert editor.applied(action.edit) == {"ellkit.toml": ENTRY.replace('"]', '", "sale.ldpl"]')}


@shared_loop
@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ("main.ldpl", "src/shop.ldpl", ("main.ldpl", "src/shop.ldpl")),
        ("lib", "parts", ("lib/", "parts/")),
        ("lib/b.ldpl", "b.ldpl", ('"]', '", "b.ldpl"]')),
        ("lib/b.ldpl", "lib/c.ldpl", None),
    ],
)
async def test_the_entry_follows_files_that_move(editor, old, new, change):
    editor.save(DECLARED_SHOP)
    assert await move(editor, old, new) == ({"ellkit.toml": ENTRY.replace(*change)} if change else {})
