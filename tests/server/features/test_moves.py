"""Imports follow files, folders and links that move, and paths stay as the user spelt them."""

import os

import pytest
from lsprotocol import types as lsp

from tests.server.programs import shared_loop

pytestmark = shared_loop

LINKED = {
    "ldpl": ('INCLUDE "{}.ldpl"\nPROCEDURE:\nCALL g$0o\n', "PROCEDURE:\nSUB go\nEND SUB\n"),
    "rlc": ("import | {};\ngoto | x.g$0o;\n", "tag | go;\n"),
}


async def move(editor, old, new):
    moves = {"files": [{"oldUri": editor.uri(old), "newUri": editor.uri(new)}]}
    edit = await editor.ask(lsp.WORKSPACE_WILL_RENAME_FILES, moves)
    return editor.applied(edit) if edit else {}


def link_outside(editor, language):
    main, shared = LINKED[language]
    editor.save({f"ws/main.{language}": main.format("linked/x"), f"a/b/c/far/x.{language}": shared})
    (editor.folder / "ws/linked").symlink_to(editor.folder / "a/b/c/far")
    return main


@pytest.mark.parametrize("language", LINKED)
async def test_a_definition_behind_a_link_opens_by_the_link(editor, language):
    document = editor.open(f"ws/main.{language}", link_outside(editor, language).format("linked/x"))
    (link,) = await document.ask("documentLink")
    assert (await document.ask("definition")).uri == link.target == editor.uri(f"ws/linked/x.{language}")


@pytest.mark.parametrize("language", LINKED)
@pytest.mark.parametrize(
    ("old", "new", "path"),
    [
        ("ws/main.*", "ws/other.*", None),
        ("ws", "renamed", None),
        ("ws/main.*", "ws/src/main.*", "../linked/x"),
        ("ws/linked", "ws/common", "common/x"),
        ("ws/linked", "ws/lib/common", "lib/common/x"),
        ("ws/linked/x.*", "ws/linked/inner/x.*", "linked/inner/x"),
        ("ws/linked/x.*", "ws/x.*", "x"),
    ],
)
async def test_only_the_part_of_a_linked_path_that_moves_is_changed(editor, language, old, new, path):
    main = link_outside(editor, language).replace("$0", "")
    expected = {f"ws/main.{language}": main.format(path)} if path else {}
    assert await move(editor, old.replace("*", language), new.replace("*", language)) == expected


async def test_moves_in_a_folder_that_is_opened_by_a_link(editor):
    editor.save({"deep/real/main.ldpl": 'INCLUDE "x.ldpl"', "deep/real/x.ldpl": ""})
    (editor.folder / "ws").symlink_to("deep/real")
    editor.open("ws/main.ldpl")
    assert await move(editor, "ws/x.ldpl", "ws/lib/x.ldpl") == {"ws/main.ldpl": 'INCLUDE "lib/x.ldpl"'}
    assert await move(editor, "ws/main.ldpl", "ws/src/main.ldpl") == {"ws/main.ldpl": 'INCLUDE "../x.ldpl"'}


async def test_a_link_to_a_file_and_that_file_move_apart(editor):
    editor.save({"main.ldpl": 'INCLUDE "link.ldpl"', "lib/x.ldpl": ""})
    (editor.folder / "link.ldpl").symlink_to("lib/x.ldpl")
    assert await move(editor, "link.ldpl", "y.ldpl") == {"main.ldpl": 'INCLUDE "y.ldpl"'}
    assert await move(editor, "lib/x.ldpl", "lib/y.ldpl") == {"main.ldpl": 'INCLUDE "lib/y.ldpl"'}


async def test_an_import_in_another_case_is_of_the_same_file(editor):
    editor.save({"main.rlc": "import | Lib;\ngoto | Lib.go;", "lib.rlc": "tag | go;"})
    if not (editor.folder / "Lib.rlc").exists():
        os.link(editor.folder / "lib.rlc", editor.folder / "Lib.rlc")
    edit = await editor.open("lib.rlc", "tag | g$0o;").ask("rename", newName="on")
    assert editor.applied(edit) == {"lib.rlc": "tag | on;", "main.rlc": "import | Lib;\ngoto | Lib.on;"}
    assert await move(editor, "lib.rlc", "new.rlc") == {"main.rlc": "import | new;\ngoto | new.go;"}


@pytest.mark.parametrize(
    ("new", "words"),
    [
        ("b.v2.rlc", "an alias cannot hold the name `b.v2`"),
        ("b copy.rlc", "an alias cannot hold the name `b copy`"),
        ("@b.rlc", "an alias cannot hold the name `@b`"),
        ("my lib/b.rlc", "cannot hold the path `my lib/b.rlc`"),
        ("b.txt", "ends in `.rlc`"),
        ("lib/c.rlc", "already the alias"),
        ("here.rlc", "already the name of a tag"),
    ],
)
async def test_a_name_that_no_import_can_follow_gets_a_message(editor, new, words):
    main = "import | b;\nimport | c;\ntag | here;\ngoto | b.go;"
    editor.save({"main.rlc": main, "b.rlc": "tag | go;", "c.rlc": ""})
    assert await move(editor, "b.rlc", new) == {}
    (shown,) = editor.client.messages
    assert shown.message.startswith("main.rlc: the import of `b`") and words in shown.message
