"""Follows the tutorial, and checks the manual's links."""

import os
import re
import subprocess
import sys

import pytest

from scripts.clients import ELLKIT, DebugClient
from tests.support.cases import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
FENCE = re.compile(r"^```(.*?)\n(.*?)^```$", flags=re.M | re.S)


def exchanges(text, prompt):
    return re.findall(rf"^{re.escape(prompt)} (.*)\n((?:(?!{re.escape(prompt)} ).*\n)*)", text, flags=re.M)


class Reader:
    """Does what the tutorial's code blocks show, and returns what then appears."""

    def __init__(self, adapter, program):
        self.adapter = adapter
        self.program = program
        self.screen = ""
        adapter.notice = self.notice

    def notice(self, message):
        if message.get("event") == "output" and not message["body"]["output"].startswith("Waiting for"):
            self.screen += message["body"]["output"]

    def terminal(self, command):
        path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
        options = {"cwd": self.program.parent, "env": os.environ | {"PATH": path}}
        return subprocess.run(command, shell=True, capture_output=True, text=True, **options).stdout

    def start(self, answers):
        self.adapter.request("initialize", adapterID="ellkit")
        self.adapter.post("launch", program=str(self.program), stopAtEnd=True, editorEvents=True)
        self.adapter.event("initialized")
        self.adapter.request("configurationDone")
        for answer in answers:
            self.adapter.event("ellkit/waitingForInput")
            self.screen += answer + "\n"
            self.adapter.request("evaluate", expression=answer, context="repl")
        assert self.adapter.rest()["reason"] == "end"
        return self.screen.partition("The program has ended")[0]

    def console(self, line):
        self.screen = ""
        result = self.adapter.request("evaluate", expression=line, context="repl")["result"]
        if line.startswith((":seek", ":reload")):
            self.adapter.rest()
        return self.screen + result + "\n" * bool(result)

    def mend(self, number, text):
        lines = self.program.read_text().splitlines(keepends=True)
        lines[number - 1] = text
        self.program.write_text("".join(lines))
        self.console(":reload")
        self.adapter.move("continue")
        return self.screen


def test_the_tutorial(tmp_path):
    blocks = iter(FENCE.findall((ROOT / "docs/tutorial.md").read_text("utf-8")))
    info, text = next(blocks)
    (program := tmp_path / info.split()[1]).write_text(text)
    steps = []
    with DebugClient([*ELLKIT, "dap"]) as adapter:
        reader = Reader(adapter, program)
        for info, text in blocks:
            if info == "console":
                steps += [(reader.terminal(typed), shown) for typed, shown in exchanges(text, "$")]
            elif info.startswith("ldpl line"):
                steps.append((reader.mend(int(info.split()[-1]), text), next(blocks)[1]))
            elif text.startswith(">"):
                steps += [(reader.console(typed), shown) for typed, shown in exchanges(text, ">")]
            else:
                steps.append((reader.start(re.findall(r"\? (\d+)", text)), text))
    assert len(steps) == 10
    assert [seen for seen, _ in steps] == [shown for _, shown in steps]


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target, anchor in re.findall(
        r"\]\((?!\w+://)([^)#]*)#?([^)]*)\)", re.sub("`[^`\n]*`", "", prose(page))
    ):
        yield (page.parent / target).resolve() if target else page, anchor


@pytest.mark.parametrize("page", [page for page in PAGES if any(links(page))], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    broken = [
        (to, anchor)
        for to, anchor in links(page)
        if not to.exists() or (anchor and anchor not in anchors(to))
    ]
    assert broken == []


def test_every_page_is_linked_from_another():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    assert set(PAGES) - linked <= {ROOT / "README.md"}
