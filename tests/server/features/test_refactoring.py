"""Refactorings as code actions, for editors with and without resolving and disabled actions."""

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tests.server.editor import MODERN
from tests.server.programs import shared_loop

ABLE = MODERN | {
    "textDocument": {
        "codeAction": {
            "disabledSupport": True,
            "dataSupport": True,
            "resolveSupport": {"properties": ["edit"]},
        }
    }
}
AREA = "area $0w h <- {\n    w * h\n}\nwrite area(2, 3)\n"
MOVED = "area h w <- {\n    w * h\n}\nwrite area(3, 2)\n"


async def actions(document, length=0, **context):
    place = document.range(document.cursor, document.cursor + length)
    found = await document.ask("codeAction", range=place, context={"diagnostics": [], **context})
    return {action.title: action for action in found or () if action.kind.startswith("refactor")}


@shared_loop
async def test_a_plain_editor_gets_whole_edits_and_nothing_disabled(editor):
    found = await actions(editor.open("a.l", AREA))
    assert list(found) == ["Move parameter `w` later", "Add a parameter"]
    assert editor.applied(found["Move parameter `w` later"].edit) == {"a.l": MOVED}


@shared_loop
async def test_only_the_kinds_asked_for_are_offered(editor):
    document = editor.open("a.l", "f a <- { a }\nwrite $0f(1)\n")
    kinds = {}
    for only in ("refactor", "refactor.inline", "refactor.in", "quickfix"):
        kinds[only] = {action.kind for action in (await actions(document, only=[only])).values()}
    assert kinds == {
        "refactor": {"refactor.extract", "refactor.inline"},
        "refactor.inline": {"refactor.inline"},
        "refactor.in": set(),
        "quickfix": set(),
    }


@shared_loop
async def test_a_moving_cursor_gets_none_and_a_selection_does(editor):
    document = editor.open("a.l", "write $01 + 2\n")
    assert not await actions(document, triggerKind=2)
    assert "Extract to variable" in await actions(document, 5, triggerKind=2)
    assert "Extract to variable" in await actions(document, triggerKind=1)


@shared_loop
async def test_a_caller_that_is_not_open_is_edited_too(editor):
    editor.save({"main.ldpl": 'INCLUDE "lib.ldpl"\r\nPROCEDURE:\r\n    CALL f\r\n', "lib.ldpl": ""})
    document = editor.open("lib.ldpl", "PROCEDURE:\n    SUB $0f\n    END SUB\n")
    edit = (await actions(document))["Add a parameter of type NUMBER"].edit
    assert editor.applied(edit)["main.ldpl"].endswith("CALL f WITH 0\r\n")
    assert {change.text_document.version for change in edit.document_changes} == {1, None}


async def test_an_able_editor_gets_reasons_and_resolves_while_the_text_is_the_same(start_editor):
    editor = await start_editor(ABLE)
    document = editor.open("a.l", AREA)
    found = await actions(document)
    assert "`w` is read by the function" in found["Remove parameter `w`"].disabled.reason
    move = found["Move parameter `w` later"]
    assert move.edit is None
    assert editor.applied((await editor.client.code_action_resolve_async(move)).edit) == {"a.l": MOVED}

    document.replace("2, 3", "4, 5")
    with pytest.raises(JsonRpcException) as refusal:
        await editor.client.code_action_resolve_async(move)
    assert refusal.value.code == lsp.LSPErrorCodes.ContentModified

    document.replace("4, 5", "4,")
    assert not await actions(document)
    (action,) = (await actions(document, only=["refactor.inline"])).values()
    assert "error on line 4" in action.disabled.reason
