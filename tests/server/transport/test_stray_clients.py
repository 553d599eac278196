"""A client that strays from the protocol is understood if it can be, and gets no edit for stale text."""

import pytest

from tests.server.transport.test_protocol import Wire, frame, notification, opening, request

URI = "untitled:stray"
DOCUMENT = {"textDocument": {"uri": URI}}
FORMAT = request(1, "textDocument/formatting", DOCUMENT | {"options": {"tabSize": 4, "insertSpaces": True}})


def span(*numbers):
    ends = [{"line": line, "character": column} for line, column in (numbers[:2], numbers[2:])]
    return dict(zip(("start", "end"), ends, strict=True))


def change(*changes, version=2, uri=URI):
    params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}
    return notification("textDocument/didChange", params)


def told(wire):
    messages = [each["params"]["message"] for each in wire.notices if each["method"] == "window/showMessage"]
    wire.notices.clear()
    return messages


def last_formatted_line(wire, *frames):
    edits = wire.answer(*frames, FORMAT)[1]
    return max(edit["range"]["start"]["line"] for edit in edits)


@pytest.fixture(scope="module")
def shared_wire():
    with Wire() as wire:
        wire.initialize(
            capabilities={"textDocument": {"hover": {"contentFormat": ["plaintext", "markdown"]}}}
        )
        yield wire


@pytest.fixture
def wire(shared_wire):
    shared_wire.send(opening("print|1;\n", URI))
    yield shared_wire
    assert told(shared_wire) == []


@pytest.mark.parametrize(
    "fields",
    [
        {"range": span(None, 0, None, 0)},
        {"range": span(0, 0, 0, 2**53 - 1)},
        {"range": span(-1, -1, 0, 0)},
        {"range": None},
        {"tags": [3]},
        {"severity": 0},
        {"message": None, "code": {"value": 1}, "relatedInformation": [{}]},
    ],
)
def test_another_tool_s_diagnostic_does_not_hide_our_fixes(wire, fields):
    wire.send(opening("pritn | 1;\n", URI))
    foreign = {"range": span(0, 0, 0, 1), "message": "other"} | fields
    params = DOCUMENT | {"range": span(0, 1, 0, 1), "context": {"diagnostics": [foreign], "triggerKind": 0}}
    _, actions = wire.answer(request(1, "textDocument/codeAction", params))
    assert "print" in actions[0]["title"]


@pytest.mark.parametrize(
    "sent",
    [
        change({"text": "\nprint|1;\n"}, version=None),
        change({"text": "\nprint|1;\n", "range": None, "rangeLength": None}),
        change({"text": "\nprint|1;\n", "range": span(0, 0, 2**32 - 1, 0), "rangeLength": 2**32 - 1}),
        change({"text": "\n", "range": span(0, 0, 0, 0)}, version=2**40),
    ],
    ids=range(4),
)
def test_a_change_whose_meaning_is_plain_is_applied(wire, sent):
    assert last_formatted_line(wire, sent) == 1


def test_no_version_is_made_up(wire):
    last_formatted_line(wire)
    found = wire.published(change({"text": "goto | nowhere;"}, version=None))
    while not found["diagnostics"]:
        found = wire.published()
    assert "version" not in found


@pytest.mark.parametrize(
    "cure", [opening("\nprint|1;\n", URI), change({"text": "\nprint|1;\n"})], ids=range(2)
)
@pytest.mark.parametrize(
    "sent",
    [
        change({"text": None}),
        change({"text": 5}),
        change({"text": "\n", "range": span(None, 0, 0, 0)}),
        change({"text": "\n", "range": {"start": {"line": 0, "character": 0}}}),
        change({"text": "\n"}, uri=None),
        frame(change({"text": "\n"}).partition(b"\r\n\r\n")[2][:-3]),
        opening(None, URI),
    ],
    ids=range(7),
)
def test_after_a_lost_change_nothing_is_offered_until_the_whole_text_comes(wire, sent, cure):
    wire.send(sent, sent, change({"text": "\n", "range": span(0, 0, 0, 0)}), FORMAT)
    while (answer := wire.answer())[0] is None:
        pass  # The refusal of a message that is not JSON.
    assert answer == (1, None)
    (message,) = told(wire)
    assert "stray" in message and "open it again" in message
    assert last_formatted_line(wire, cure) == 1


def test_a_rename_does_not_edit_a_file_that_is_out_of_step(wire, tmp_path):
    texts = {"lib.rlc": "tag | go;", "main.rlc": "import | lib;\ngoto | lib.go;"}
    lib, main = ((tmp_path / name).as_uri() for name in texts)
    wire.send(*map(opening, texts.values(), (lib, main)))
    params = {"textDocument": {"uri": lib}, "position": {"line": 0, "character": 7}, "newName": "on"}
    rename = request(1, "textDocument/rename", params)
    assert set(wire.answer(rename)[1]["changes"]) == {lib, main}
    assert wire.answer(change({}, uri=main), rename) == (1, -32803)
    assert len(told(wire)) == 1


def test_help_comes_in_the_client_s_first_format(wire):
    _, hover = wire.answer(request(1, "textDocument/hover", DOCUMENT | {"position": span(0, 1, 0, 1)["end"]}))
    assert hover["contents"]["kind"] == "plaintext"


def test_a_lens_says_how_to_do_it_without_a_plug_in(wire, tmp_path):
    uri = (tmp_path / "my program.txt").as_uri()
    wire.send(opening("print | 1;", uri))
    _, lenses = wire.answer(request(1, "textDocument/codeLens", {"textDocument": {"uri": uri}}))
    for lens in lenses:
        assert wire.answer(request(1, "workspace/executeCommand", lens["command"])) == (1, None)
    run, debug = told(wire)
    assert run.endswith(f"ellkit run --language rlc '{tmp_path / 'my program.txt'}'")
    assert "`ellkit dap`" in debug
    assert wire.answer(request(1, "workspace/executeCommand", {"command": "other"})) == (1, -32602)
