"""The adapter's manners, with well-behaved clients and others."""

import io
import random
import socket
import subprocess
from itertools import product

import pytest

from ellkit_dap import adapter
from ellkit_dap.client import path_of
from ellkit_dap.requests import lifecycle
from ellkit_dap.transport.wire import Closed, Unreadable, Wire
from scripts.clients import ELLKIT, DebugClient
from tests.dap.client import Tester
from tests.dap.programs import MAIN, SQUARES, UTIL
from tests.support.cases import ROOT

#: How a test shows each capability at work.
USED_AS = {
    "ClipboardContext": 'context="clipboard"',
    "ConditionalBreakpoints": '"condition"',
    "DataBreakpoints": '"setDataBreakpoints"',
    "DelayedStackTraceLoading": "startFrame=",
    "EvaluateForHovers": 'context="hover"',
    "FunctionBreakpoints": '"setFunctionBreakpoints"',
    "HitConditionalBreakpoints": '"hitCondition"',
    "LogPoints": '"logMessage"',
    "SteppingGranularity": 'granularity="line"',
    "ValueFormattingOptions": '"hex": True',
}


def test_every_advertised_capability_has_a_test(dap):
    pages = [path for path in (ROOT / "tests/dap").rglob("test_*.py") if path.name != "test_protocol.py"]
    tests = "".join(path.read_text("utf-8") for path in [*pages, ROOT / "tests/dap/client.py"])
    for name in (key.removeprefix("supports") for key in dap.initialize() if key.startswith("supports")):
        request = name[0].lower() + name[1:].removesuffix("Request")
        assert USED_AS.get(name, f'"{request}"') in tests


def test_configuration_may_come_before_the_launch(dap):
    dap.initialize()
    dap.save("main.rlc", MAIN, UTIL)
    assert dap.break_at(4)[0]["line"] == 5
    [early] = dap.request("setFunctionBreakpoints", breakpoints=[{"name": "twice"}])["breakpoints"]
    dap.request("configurationDone")
    dap.request("launch", program=str(dap.program))
    changed = dap.event("breakpoint")["body"]["breakpoint"]
    assert (early["verified"], changed["id"], changed["verified"]) == (False, early["id"], True)
    assert (dap.rest()["reason"], dap.line) == ("breakpoint", 5)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"program": None}, "`program`"),
        ({"program": "missing.rlc"}, "does not exist"),
        ({"language": "cobol"}, "is no language"),
        ({"args": "a b"}, "`args` must be a list"),
        ({"cwd": "no such folder"}, "working folder"),
        ({"stdinFile": "missing"}, "cannot be read"),
        ({"console": "externalTerminal"}, "`console`"),
        ({"historyMegabytes": 0}, "at least 1"),
    ],
)
def test_bad_launch_options(dap, options, reason):
    dap.initialize()
    assert reason in dap.refusal("launch", **{"program": str(dap.save("a.lcl", "1 .")), **options})


def test_static_errors_fail_the_launch(dap):
    dap.initialize()
    message = dap.refusal("launch", program=str(dap.save("a.rlc", "print|1;\nprnt|{x};\ngoto|nowhere;")))
    assert ":2:1: error:" in message
    assert ":3:6: error:" in message
    assert message in dap.output["stderr"]
    dialog = dap.response(dap.post("launch", program=str(dap.save("a.lcl", "1+"))))["body"]["error"]["format"]
    assert (":1:1: error:" in dialog, "^" in dialog) == (True, False)


def test_lines_and_columns_may_count_from_zero_and_paths_may_be_uris(dap):
    dap.initialize(linesStartAt1=False, columnsStartAt1=False, pathFormat="uri")
    uri = dap.save("é a.lcl", "1\n 2 3").as_uri()
    dap.request("launch", program=uri)
    dap.request("setBreakpoints", source={"path": uri}, breakpoints=[{"line": 1, "column": 3}])
    dap.request("configurationDone")
    dap.rest()
    [frame] = dap.frames()
    assert (frame["line"], frame["column"], frame["source"]["path"]) == (1, 3, uri)


def test_windows_uris():
    assert path_of("file:///c%3A/My%20Files/a.rlc") == "c:/My Files/a.rlc"
    assert path_of("file://server/share/a.rlc") == "//server/share/a.rlc"
    assert path_of("C:\\My Files\\a.rlc") == "C:\\My Files\\a.rlc"


def test_files_match_by_real_path_and_are_reported_as_the_client_spelt_them(dap):
    (dap.folder / "link").symlink_to(dap.folder, target_is_directory=True)
    dap.start("main.rlc", MAIN, others=UTIL)
    assert dap.break_at(3, file="link/util.rlc")[0]["verified"]
    dap.move("continue")
    paths = [frame["source"]["path"] for frame in dap.frames()]
    assert paths == [str(dap.folder / "link/util.rlc"), str(dap.program)]


def test_bad_messages_cost_only_themselves(dap):
    dap.start("a.ldpl", SQUARES)
    for body in (b"{oops", b"[1]", b'{"seq": "x"}', b"\xff", b"[" * 100_000):
        dap.write(b"content-length: %d\r\n\r\n%s" % (len(body), body))
    dap.send(
        {"seq": 500, "command": "threads"}, {"seq": 501, "type": "request", "command": "next", "arguments": 1}
    )
    assert (dap.response(500)["success"], dap.response(501)["success"]) == (True, False)
    assert "not supported" in dap.refusal("disassemble")
    assert dap.line == 18


@pytest.mark.parametrize("launched", [False, True])
def test_every_request_survives_any_arguments(dap, launched):
    if launched:
        dap.start("a.ldpl", SQUARES, at=[16])
    chance = random.Random(1)
    names = "frameId variablesReference name value expression source line column breakpoints start count text"
    names += " memoryReference data targetId filters format levels startFrame granularity lines endLine"
    values = [None, -1, 0, 1, 2, 10**30, 1.5, "", "i", "\0", [], [None], [{}], [{"line": -3}], {}, True]
    values.append({"path": str(dap.folder / "a.ldpl")})
    commands = sorted(
        set().union(*adapter.handler_tables()) - {"disconnect", "terminate", "continue", "stepOut"}
    )
    for _, command in product(range(12), commands):
        response = dap.response(dap.post(command, **{name: chance.choice(values) for name in names.split()}))
        assert "internal error" not in response.get("message", "")


def test_requests_that_are_queued_at_the_end_of_input_are_answered(dap):
    numbers = [dap.post("threads") for _ in range(20)]
    dap.write(b"Content-Len")
    assert dap.close() == 0
    assert all(dap.response(number)["success"] for number in numbers)


def test_the_adapter_leaves_with_its_client_even_in_an_endless_loop(dap):
    dap.start_running("a.lcl", "while 1 do end")
    assert dap.close() == 0


@pytest.mark.parametrize("header", [b"Content-Length: 99999999999", b"Nothing: 1"])
def test_a_stream_that_cannot_be_framed_ends_the_adapter_with_the_reason(tmp_path, header):
    tester = Tester(tmp_path)
    tester.write(header + b"\r\n\r\n")
    status, log = tester.finish()
    assert (status, "Content-Length" in log, "Traceback" in log) == (1, True, False)


def framed(*bodies):
    return io.BytesIO(b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies))


def test_what_is_relied_on_in_debugpy():
    written = io.BytesIO()
    wire = Wire(framed(b"{", b'{"a": "\xc3\xa9"}'), written)
    with pytest.raises(Unreadable):
        wire.receive()
    assert wire.receive() == {"a": "é"}
    with pytest.raises(Closed):
        wire.receive()
    wire.send({"text": "\ud800"})
    assert written.getvalue() == framed(b'{"seq": 1, "text": "\\ud800"}').getvalue()


def test_a_bug_costs_one_request_and_is_logged(monkeypatch, caplog):
    monkeypatch.setitem(lifecycle.HANDLERS, "source", lambda session, arguments: 1 / 0)
    written = io.BytesIO()
    requests = framed(b'{"seq": 1, "command": "source"}', b'{"seq": 2, "command": "threads"}')
    with pytest.raises(Closed):
        adapter.Adapter(Wire(requests, written)).serve()
    assert (written.getvalue().count(b"internal error"), written.getvalue().count(b'"success": true')) == (
        2,
        1,
    )
    assert "bug while handling source" in caplog.text


def test_debugpy_can_attach_to_the_adapter_itself():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with DebugClient([*ELLKIT, "dap", "--debugpy", str(port)], subprocess.DEVNULL) as client:
        assert client.request("initialize", adapterID="ellkit")["supportsStepBack"]
        socket.create_connection(("127.0.0.1", port)).close()
