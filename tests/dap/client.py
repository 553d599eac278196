"""A client of the real adapter that checks every message against the protocol's schema."""

import json
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import jsonschema

from scripts.clients import ELLKIT, DebugClient
from tests.support.cases import write_files

SCHEMA = "_vendored/pydevd/_pydevd_bundle/_debug_adapter/debugProtocol.json"


@cache
def definitions():
    return json.loads((Path(find_spec("debugpy").origin).parent / SCHEMA).read_text("utf-8"))["definitions"]


@cache
def validator(name):
    assert name in definitions(), name
    return jsonschema.Draft4Validator({"$ref": f"#/definitions/{name}", "definitions": definitions()})


def definition_of(message):
    if message["type"] == "response" and not message["success"]:
        return "ErrorResponse"
    name = message.get("event") or message["command"]
    if name.startswith("ellkit/"):
        return message["type"].title()
    return name[0].upper() + name[1:] + message["type"].title()


class Tester(DebugClient):
    __test__ = False

    def __init__(self, folder):
        self.folder = folder
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.answered = set()
        self.last_seq = 0
        self.program = None
        super().__init__([*ELLKIT, "dap"], self.log)

    def notice(self, message):
        validator(definition_of(message)).validate(message)
        assert message["seq"] == self.last_seq + 1
        self.last_seq = message["seq"]
        if message["type"] == "response":
            assert message["request_seq"] not in self.answered
            self.answered.add(message["request_seq"])
        super().notice(message)

    def finish(self):
        """The adapter must leave when its client does, having logged no bug."""
        status = self.close()
        with self.log:
            self.log.seek(0)
            return status, self.log.read().decode()

    def initialize(self, **arguments):
        capabilities = self.request("initialize", adapterID="ellkit", **arguments)
        self.event("initialized")
        return capabilities

    def save(self, name, text, others=None):
        write_files(self.folder, {name: text, **(others or {})})
        self.program = self.folder / name
        return self.program

    def start(self, name, text, *, others=None, at=(), client=None, **options):
        """Launch with breakpoints `at`, stopping on entry if there are none. Returns the first stop."""
        self.initialize(**(client or {}))
        self.request(
            "launch", program=str(self.save(name, text, others)), **{"stopOnEntry": not at, **options}
        )
        self.break_at(*at)
        self.request("configurationDone")
        return self.rest()

    def start_running(self, name, text, **options):
        self.start(name, text, **options)
        self.request("continue", threadId=1)

    def break_at(self, *places, file=None):
        """Each place is a line or the fields of a breakpoint."""
        breakpoints = [place if isinstance(place, dict) else {"line": place} for place in places]
        source = {"path": str(self.folder / file if file else self.program)}
        return self.request("setBreakpoints", source=source, breakpoints=breakpoints)["breakpoints"]

    def watch(self, expression, frame=0, **rules):
        info = self.request("dataBreakpointInfo", name=expression, frameId=self.frames()[frame]["id"])
        breakpoints = [{"dataId": info["dataId"], **rules}]
        [described] = self.request("setDataBreakpoints", breakpoints=breakpoints)["breakpoints"]
        assert described["verified"], described

    def refusal(self, command, **arguments):
        response = self.response(self.post(command, **arguments))
        assert not response["success"]
        return response["message"]

    @property
    def line(self):
        return self.frames(levels=1)[0]["line"]

    def lines_after(self, *commands, **arguments):
        return [(self.move(command, **arguments), self.line)[1] for command in commands]

    def timeline(self):
        return self.request("ellkit/timeline")

    def seek(self, moment):
        self.request("ellkit/seek", moment=moment)
        return self.rest()

    def value(self, expression, **arguments):
        return self.request("evaluate", expression=expression, context="watch", **arguments)["result"]

    def shown(self, frame=0):
        """The text of each variable, by scope."""
        return {
            scope["name"]: {child["name"]: child["value"] for child in self.children(scope)}
            for scope in self.scopes(frame)
        }

    def variable(self, name, frame=0):
        """The scope that shows a variable, and the variable."""
        found = ((s, v) for s in self.scopes(frame) for v in self.children(s) if v["name"] == name)
        return next(found)

    def await_output(self, text, category="stdout"):
        while text not in self.output[category]:
            self.event("output")
