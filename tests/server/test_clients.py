"""The server fits itself to what each client can do."""

import pytest
from lsprotocol import types as lsp

from tests.server.editor import MODERN, errors, until
from tests.server.programs import PROGRAMS, marked
from tests.support.cases import write_files

PULLING = {
    "textDocument": {"diagnostic": {}},
    "workspace": {"diagnostics": {"refreshSupport": True}, "semanticTokens": {"refreshSupport": True}},
}
FAR_FRAGMENT = {
    "app/src/main.ldpl": 'INCLUDE "data.ldpl"\nINCLUDE "../../lib/a/b/c/part.ldpl"\nPROCEDURE:\n',
    "app/src/data.ldpl": "DATA:\ntotal IS NUMBER\n",
    "lib/a/b/c/part.ldpl": "PROCEDURE:\nDISPLAY total\n",
}


@pytest.mark.parametrize(
    ("encoding", "column", "mark"), [("utf-8", 11, 3), ("utf-16", 9, 1), ("utf-32", 8, 1)]
)
async def test_positions_are_in_the_negotiated_encoding(start_editor, encoding, column, mark):
    editor = await start_editor({"general": {"positionEncodings": [encoding, "utf-16"]}})
    assert editor.client.offered.position_encoding == encoding
    for name, start, shift in (("plain.lcl", "", 0), ("marked.lcl", "\ufeff", mark)):
        document = editor.open(name, start + "/* 😀 */ «oops» fn f do end $0f")
        (problem,) = [each for each in await document.diagnostics() if errors([each])]
        assert problem.range.start == lsp.Position(0, column + shift)
        assert document.mark([problem.range]) == document.expected
        assert document.span((await document.ask("definition")).range).start == document.text.index("f do")
        document.replace("oops", "/* é😀 */")
        await document.shows()


async def test_a_client_with_no_capabilities_gets_plain_answers(start_editor):
    editor = await start_editor({})
    offered = editor.client.offered
    assert (offered.position_encoding, offered.rename_provider, offered.diagnostic_provider) == (
        "utf-16",
        True,
        None,
    )

    document = editor.open("a.lcl", marked("a.lcl", "grow"))
    hover = (await document.ask("hover")).contents
    assert (hover.kind, "The *sum* so far." in hover.value, "```" in hover.value) == (
        "plaintext",
        True,
        False,
    )
    symbols = await document.ask("documentSymbol")
    assert [(each.name, each.container_name) for each in symbols] == [("grow", None), ("total", "grow")]
    edit = await document.ask("rename", newName="up")
    assert (edit.document_changes, list(edit.changes)) == (None, [document.uri])

    document = editor.open("a.rlc", "let | spare | 1;\nad$0")
    item = (await document.ask("completion")).items[0]
    assert (item.insert_text_format, item.text_edit.new_text) == (None, "add | place | value;")
    document.replace("ad", "add | $0")
    assert [each.label for each in (await document.ask("signatureHelp")).signatures[0].parameters] == [
        "place",
        "value",
    ]
    assert not any(each.tags for each in await document.diagnostics())
    assert (await editor.open("a.l", "write Tr$0").ask("completion")).items[
        0
    ].kind == lsp.CompletionItemKind.Value
    assert (editor.client.asked, editor.client.progress_reports) == ([], {})


async def test_a_pulling_client_is_told_when_another_file_changes_its_diagnostics(start_editor):
    editor = await start_editor(PULLING)
    assert editor.client.offered.diagnostic_provider.inter_file_dependencies
    editor.save({"util.rlc": "tag | go;\ngoto | nowhere;"})
    main = editor.open("main.rlc", "import | util;\ngoto | util.go;\n")
    assert errors((await main.ask("diagnostic")).items) == []
    await editor.shows(editor.uri("util.rlc"), "unknown-name")

    util = editor.open("util.rlc", "tag | gone;")
    await until(lambda: editor.client.diagnostic_refresh_count)
    assert errors((await main.ask("diagnostic")).items) == ["unknown-name"]
    await editor.shows(util.uri)
    assert editor.client.published[main.uri] == []
    await until(lambda: (lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH, None) in editor.client.asked)


async def test_a_pulling_client_that_cannot_refresh_is_pushed_what_it_would_miss(start_editor):
    editor = await start_editor({"textDocument": {"diagnostic": {}}})
    assert editor.client.offered.diagnostic_provider.inter_file_dependencies
    editor.save({"util.rlc": "tag | go;"})
    main = editor.open("main.rlc", "import | util;\ngoto | util.gone;\n")
    await main.shows("unknown-name")
    assert errors((await main.ask("diagnostic")).items) == ["unknown-name"]
    await editor.shows(main.uri)

    editor.client.published[main.uri].clear()
    main.replace("gone", "go")
    await main.ask("documentSymbol")  # It is answered after diagnostics.
    assert errors((await main.ask("diagnostic")).items) == []
    assert editor.client.published[main.uri] == []

    util = editor.open("util.rlc", "tag | gone;")
    await main.shows("unknown-name")
    util.close()
    await main.shows()
    assert editor.client.diagnostic_refresh_count == 0


@pytest.mark.parametrize(
    ("capabilities", "pulls"), [({"textDocument": {"diagnostic": {}}}, False), (PULLING, True)]
)
async def test_neovim_pulls_only_if_it_can_refresh(start_editor, capabilities, pulls):
    editor = await start_editor(capabilities, name="Neovim")
    assert bool(editor.client.offered.diagnostic_provider) == pulls


async def test_file_events_are_asked_for_and_heeded(start_editor, tmp_path):
    watching = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
    editor = await start_editor(watching, [tmp_path.resolve()])
    ((_, request),) = await until(lambda: editor.client.asked)
    assert "rlc" in request.registrations[0].register_options["watchers"][0]["globPattern"]
    editor.save({"lib/a/b/c/part.ldpl": FAR_FRAGMENT["lib/a/b/c/part.ldpl"]})
    part = editor.open("lib/a/b/c/part.ldpl")
    await part.shows("unknown-name")
    editor.save(FAR_FRAGMENT)
    editor.notify(
        lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, {"changes": [{"uri": editor.uri("app"), "type": 1}]}
    )
    await part.shows()


@pytest.mark.parametrize("capabilities", [MODERN, PULLING], ids=["push", "pull"])
async def test_a_fragment_far_from_its_program_shows_no_errors_during_indexing(
    start_editor, tmp_path, capabilities
):
    write_files(tmp_path, FAR_FRAGMENT | {f"a/{number}.ldpl": PROGRAMS["a.ldpl"] for number in range(300)})
    editor = await start_editor(capabilities, [tmp_path.resolve()])
    part = editor.open("lib/a/b/c/part.ldpl")
    if capabilities is PULLING:
        assert list((await part.ask("diagnostic")).items) == []
    else:
        await part.diagnostics()
        assert list(editor.client.published[part.uri][0].diagnostics) == []


async def test_folders_are_indexed_with_progress_and_can_come_and_go(start_editor, tmp_path):
    files = {f"one/{number % 10}/{number}.rlc": f"tag | job{number};" for number in range(1000)}
    skipped = dict.fromkeys(["one/.hidden/a.rlc", "one/node_modules/a.rlc", "two/a.rlc"], "tag | job999;")
    write_files(tmp_path, files | skipped)
    (tmp_path / "one/loop").symlink_to("../one")
    editor = await start_editor(MODERN, [tmp_path.resolve() / "one"])

    async def homes():
        found = await editor.ask(lsp.WORKSPACE_SYMBOL, {"query": "job999"})
        return [editor.name(each.location.uri) for each in found]

    assert await homes() == ["one/9/999.rlc"]
    (reports,) = editor.client.progress_reports.values()
    await until(lambda: reports and reports[-1].kind == "end")
    assert reports[0].kind == "begin"
    added, removed = ([{"uri": editor.uri(name), "name": name}] for name in ("two", "one"))
    editor.notify(lsp.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, {"event": {"added": added, "removed": removed}})
    assert await homes() == ["two/a.rlc"]


async def test_what_lies_behind_a_link_in_the_workspace_is_named_by_the_link(start_editor, tmp_path):
    (tmp_path / "ws").mkdir()
    (tmp_path / "far").mkdir()
    (tmp_path / "far/x.rlc").write_text("tag | go;")
    (tmp_path / "ws/shared").symlink_to(tmp_path / "far")
    editor = await start_editor(folders=[tmp_path.resolve() / "ws"])
    (found,) = await editor.ask(lsp.WORKSPACE_SYMBOL, {"query": "go"})
    assert found.location.uri == editor.uri("ws/shared/x.rlc")


async def test_neovim_is_told_of_the_lenses_commands(start_editor):
    editor = await start_editor(name="Neovim")
    assert list(editor.client.offered.execute_command_provider.commands) == ["ellkit.run", "ellkit.debug"]
