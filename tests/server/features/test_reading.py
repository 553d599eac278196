"""The features that only read, in each language."""

from itertools import pairwise

import pytest
from lsprotocol import types as lsp

from tests.server.programs import ONE, PROGRAMS, declaration, each_language, marked, shared_loop

pytestmark = shared_loop
each_name = pytest.mark.parametrize("word", ["total", "grow"])


@each_language
async def test_a_right_program_has_no_diagnostics(editor, name):
    assert await editor.open(name, PROGRAMS[name]).diagnostics() == []


@each_language
@each_name
@pytest.mark.parametrize("feature", ["definition", "declaration"])
async def test_a_use_leads_to_its_declaration(editor, name, word, feature):
    declared = declaration(name, word)
    document = editor.open(name, marked(name, word, cursor=-1 - declared, only=declared))
    assert editor.show([await document.ask(feature)]) == {name: document.expected}


@each_language
async def test_definition_works_in_a_half_typed_program(editor, name):
    text = marked(name, "total", cursor=1, only=0)
    document = editor.open(name, text[: text.index("$0") + len("$0otal")])
    assert editor.show([await document.ask("definition")]) == {name: document.expected}


@each_language
@each_name
async def test_references(editor, name, word):
    document = editor.open(name, marked(name, word))
    everything = await document.ask("references", context={"includeDeclaration": True})
    assert editor.show(everything) == {name: document.expected}
    uses = await document.ask("references", context={"includeDeclaration": False})
    assert [each for each in everything if each not in uses] == [await document.ask("definition")]


@each_language
async def test_highlights_tell_reading_from_writing(editor, name):
    document = editor.open(name, marked(name, "total"))
    highlights = await document.ask("documentHighlight")
    assert document.mark([each.range for each in highlights]) == document.expected
    kinds = {"a.rlc": "WRW", "a.ldpl": "WRWR", "a.lcl": "WR", "xml.l": "WWR", "a.l": "WR"}
    assert "".join(lsp.DocumentHighlightKind(each.kind).name[0] for each in highlights) == kinds[name]


@pytest.mark.parametrize(
    ("name", "word", "declared"),
    [
        ("a.rlc", "total", "```rlc\nlet | total | 0;\n```"),
        ("a.ldpl", "total", "```ldpl\ntotal IS NUMBER\n```"),
        ("a.lcl", "grow", "```lcl\nfn grow total"),
        ("xml.l", "total", "```l-xml\n<var>"),
    ],
)
async def test_hover_shows_the_declaration_and_its_comment_as_text(editor, name, word, declared):
    document = editor.open(name, marked(name, word, only=-1))
    hover = await document.ask("hover")
    assert document.mark([hover.range]) == document.expected
    assert hover.contents.value.startswith(declared)
    assert "\n\nThe \\*sum\\* so far." in hover.contents.value


@pytest.mark.parametrize(
    ("name", "word"),
    [("a.rlc", "printnl"), ("a.ldpl", "DISPLAY"), ("a.lcl", "fn"), ("xml.l", "add"), ("a.l", "write")],
)
async def test_hover_explains_built_ins_with_an_example(editor, name, word):
    hover = await editor.open(name, marked(name, word, cursor=0)).ask("hover")
    assert word in hover.contents.value.partition("Example:")[2]


async def test_hover_names_the_dialect(editor):
    hover = await editor.open("a.rlc", marked("a.rlc", "goto")).ask("hover")
    assert "ialect 3" in hover.contents.value


async def test_hover_keeps_a_comment_from_acting_as_markdown(editor):
    text = ";; ![x](http://localhost/x) <b> ```\nlet | a | 1;\nprint | $0a;"
    hover = await editor.open("a.rlc", text).ask("hover")
    assert r"\!\[x\](http\://localhost/x) \<b\> \`\`\`" in hover.contents.value


@pytest.mark.parametrize(
    ("name", "text", "expected", "absent"),
    [
        ("a.rlc", "let | gap | 1;\ntag | grow;\ngoto | «g$0»", "grow", "gap"),
        ("a.ldpl", "DATA:\ngap IS NUMBER\nPROCEDURE:\nSUB grow\nEND SUB\nCALL «g$0»", "grow", "gap"),
        ("a.lcl", "fn grow do end fn other do end «gr$0»", "grow", "other"),
        ("xml.l", "<root><func><name>grow</name><body/></func><exec>«gr$0»", "grow", "puts"),
        ("a.l", "grown := 1\nother := 2\nwrite «gr$0»", "grown", "other"),
    ],
)
async def test_completion_fits_the_place_and_what_is_typed(editor, name, text, expected, absent):
    document = editor.open(name, text)
    items = (await document.ask("completion")).items
    assert items[0].label == expected
    assert absent not in [item.label for item in items]
    assert document.mark([items[0].text_edit.range]) == document.expected


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.rlc", "ad$0"),
        ("a.ldpl", "PROCEDURE:\nwh$0"),
        ("a.lcl", "wh$0"),
        ("xml.l", "<root><ad$0"),
        ("a.l", "wh$0"),
    ],
)
async def test_statements_complete_as_snippets_with_help(editor, name, text):
    item = (await editor.open(name, text).ask("completion")).items[0]
    assert item.insert_text_format == lsp.InsertTextFormat.Snippet
    assert "$" in item.text_edit.new_text
    assert item.documentation.value


async def test_a_long_list_of_completions_is_capped_and_narrows(editor):
    document = editor.open("a.rlc", "".join(f"let | v{n} | 0;\n" for n in range(999)) + "print | v$0")
    found = await document.ask("completion")
    assert (found.is_incomplete, len(found.items)) == (True, 200)
    document.replace("print | v", "print | v998$0")
    found = await document.ask("completion")
    assert (found.is_incomplete, [item.label for item in found.items]) == (False, ["v998"])


async def test_another_language_s_trigger_character_offers_nothing(editor):
    context = {"triggerKind": 2, "triggerCharacter": "<"}
    assert await editor.open("a.l", "a := 1\nwrite a <$0").ask("completion", context=context) is None


@pytest.mark.parametrize(
    ("name", "text", "active"),
    [
        ("a.rlc", "let | a | 1;\nadd | a | $0", "value"),
        (
            "a.ldpl",
            "PROCEDURE:\nSUB f\nPARAMETERS:\nx IS NUMBER\ny IS TEXT\nPROCEDURE:\nEND SUB\nCALL f WITH 1 $0",
            "y",
        ),
        ("a.lcl", "fn f x y do end 1 2 f$0", "x"),
        ("xml.l", "<root><add><name>a</name>$0</add></root>", "operand"),
        ("a.l", "f x y <- { x }\nwrite f(1, $0", "y"),
    ],
)
async def test_signature_help_marks_the_active_operand(editor, name, text, active):
    found = await editor.open(name, text).ask("signatureHelp")
    (signature,) = found.signatures
    assert active in signature.label[slice(*signature.parameters[found.active_parameter].label)]
    assert signature.active_parameter == found.active_parameter


@pytest.mark.parametrize(
    ("name", "outline"),
    [
        ("a.rlc", {"total": [], "grow": []}),
        ("a.ldpl", {"total": [], "grow": []}),
        ("a.lcl", {"grow": ["total"]}),
        ("xml.l", {"total": [], "grow": [], "s": []}),
        ("a.l", {"grow": ["total"]}),
    ],
)
async def test_document_symbols(editor, name, outline):
    document = editor.open(name, PROGRAMS[name])
    symbols = await document.ask("documentSymbol")
    assert {each.name: [child.name for child in each.children] for each in symbols} == outline
    assert [document.covered(each.selection_range) for each in symbols] == list(outline)


@each_language
async def test_workspace_symbols(editor, name):
    document = editor.open(name, marked(name, "grow", only=declaration(name, "grow")))
    found = await editor.ask(lsp.WORKSPACE_SYMBOL, {"query": "GRw"})
    assert editor.show([each.location for each in found]) == {name: document.expected}


@each_language
async def test_call_hierarchy(editor, name):
    document = editor.open(name, marked(name, "grow", only=-1 - declaration(name, "grow")))
    (item,) = await document.ask("prepareCallHierarchy")
    protocol = editor.client.protocol
    (call,) = await protocol.send_request_async(
        lsp.CALL_HIERARCHY_INCOMING_CALLS, lsp.CallHierarchyIncomingCallsParams(item)
    )
    assert (call.from_.name, document.mark(call.from_ranges)) == (name, document.expected)
    (back,) = await protocol.send_request_async(
        lsp.CALL_HIERARCHY_OUTGOING_CALLS, lsp.CallHierarchyOutgoingCallsParams(call.from_)
    )
    assert (back.to, back.from_ranges) == (item, call.from_ranges)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.rlc", "tag | outer;\n  goto | in$0ner;\ntag | inner;\n  exit;"),
        ("a.ldpl", "PROCEDURE:\nSUB in$0ner\nEND SUB\nSUB outer\nCALL inner\nEND SUB"),
        ("a.l", "outer x <- { in$0ner y <- { y }\ninner(x) }"),
    ],
)
async def test_a_call_belongs_to_the_innermost_procedure_around_it(editor, name, text):
    (item,) = await editor.open(name, text).ask("prepareCallHierarchy")
    calls = await editor.client.call_hierarchy_incoming_calls_async(
        lsp.CallHierarchyIncomingCallsParams(item)
    )
    assert [call.from_.name for call in calls] == ["outer"]


@pytest.mark.parametrize(
    ("name", "fold"),
    [("a.rlc", (7, 9)), ("a.ldpl", (4, 5)), ("a.lcl", (1, 2)), ("xml.l", (3, 7)), ("a.l", (1, 2))],
)
async def test_folding_leaves_a_closer_visible(editor, name, fold):
    ranges = await editor.open(name, PROGRAMS[name]).ask("foldingRange")
    assert fold in [(each.start_line, each.end_line) for each in ranges]


@each_language
async def test_a_selection_grows_from_the_name_to_the_file(editor, name):
    document = editor.open(name, marked(name, "total", cursor=1))
    (selection,) = await document.ask("selectionRange", positions=[document.position(document.cursor)])
    texts = []
    while selection:
        texts.append(document.covered(selection.range))
        selection = selection.parent
    assert (texts[0], texts[-1]) == ("total", document.text)
    assert len(set(texts)) == len(texts) > 2
    assert all(inner in outer for inner, outer in pairwise(texts))


async def colours(document, feature="full", **more):
    legend = document.editor.client.offered.semantic_tokens_provider.legend.token_types
    data = (await document.ask(f"semanticTokens/{feature}", **more)).data
    line = column = 0
    found = []
    for down, right, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, right + (0 if down else column)
        place = lsp.Range(lsp.Position(line, column), lsp.Position(line, column + length))
        found.append((document.covered(place), legend[kind]))
    return found


@each_language
async def test_semantic_tokens(editor, name):
    found = await colours(editor.open(name, PROGRAMS[name]))
    assert [kind for text, kind in found if text == "grow"] == ["function"] * 2
    assert {kind for text, kind in found if text == "total"} in ({"variable"}, {"parameter"})
    assert ("1", "number") in found


async def test_semantic_tokens_of_a_long_file_come_once_each_and_line_by_line(editor):
    text = "/* 😀\r\n" + "and\r\n" * 3000 + "*/ " + "12 drop " * 2000
    document = editor.open("a.lcl", text)
    found = await colours(document)
    assert [text for text, _ in found] == ["/* 😀", *["and"] * 3000, "*/", *["12", "drop"] * 2000]
    assert [
        text for text, _ in await colours(document, "range", range=document.range(len(text) - 8, len(text)))
    ] == [
        "12",
        "drop",
    ]


@each_language
async def test_lenses_run_and_debug_the_file(editor, name):
    document = editor.open(name, PROGRAMS[name])
    commands = [
        (each.command.command, list(each.command.arguments or ())) for each in await document.ask("codeLens")
    ]
    assert commands[:2] == [("ellkit.run", [document.uri]), ("ellkit.debug", [document.uri])]


async def test_a_lens_names_the_dialect(editor):
    label = (await editor.open("a.rlc", PROGRAMS["a.rlc"]).ask("codeLens"))[-1].command
    assert ("dialect 3" in label.title, label.command) == (True, "")


@pytest.mark.parametrize(
    ("name", "text", "label"),
    [
        ("a.rlc", "printc | 65$0;", "A"),
        (
            "a.ldpl",
            "PROCEDURE:\nSUB f\nPARAMETERS:\nsize IS NUMBER\nPROCEDURE:\nEND SUB\nCALL f WITH $01",
            "size",
        ),
        ("xml.l", "<root><var><name>c</name><value><int>65$0</int></value></var></root>", "A"),
        ("a.lcl", "7 8 9$0\n. . .", "3"),
        ("a.l", "f size <- { size }\nwrite f($01)", "size"),
    ],
)
async def test_inlay_hints(editor, name, text, label):
    document = editor.open(name, text)
    hints = {
        document.span(lsp.Range(each.position, each.position)).start: each
        for each in await document.ask("inlayHint")
    }
    assert label in hints[document.cursor].label


@each_language
async def test_inline_values_name_the_variables_up_to_the_stop(editor, name):
    document = editor.open(name, marked(name, "total"))
    context = {"frameId": 1, "stoppedLocation": document.range(document.cursor, document.cursor)}
    values = await document.ask("inlineValue", context=context)
    assert {document.covered(each.range) for each in values} - {"s"} == {"total"}
    assert values[-1].range.start.line == document.position(document.cursor)["line"]


async def test_tags_are_edited_together(editor):
    document = editor.open("xml.l", f"<root><«v$0ar»><name>a</name>{ONE}</«var»></root>")
    assert document.mark((await document.ask("linkedEditingRange")).ranges) == document.expected


async def test_a_document_in_no_language_gets_empty_answers(editor):
    document = editor.open("notes.txt", "print | x;")
    assert (await document.diagnostics(), await document.ask("hover")) == ([], None)


async def test_an_unopened_file_is_read_as_it_was_saved(editor):
    (editor.folder / "a.rlc").write_bytes(";; é\r\nlet | a | 1;\r\nprint | a;".encode("utf-16"))
    at = {"textDocument": {"uri": editor.uri("a.rlc")}, "position": {"line": 2, "character": 8}}
    assert (await editor.ask(lsp.TEXT_DOCUMENT_DEFINITION, at)).range.start == lsp.Position(1, 6)
