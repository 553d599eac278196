"""Editing a 10,000-line file, against jedi-language-server and `ruff server`."""

import importlib
import subprocess
import time
from itertools import count
from typing import NamedTuple

from ellkit_grammar.text import Span
from scripts.clients import ELLKIT, LanguageClient
from tests.benchmarks.measuring import (
    LANGUAGES,
    against,
    duration,
    median_seconds,
    medians,
    resident_megabytes,
    seconds,
    table,
)
from tests.support.analysing import analyse

LINES = 10_000
FEATURES = ("definition", "hover", "completion")


class Document(NamedTuple):
    """`line` and `column` are at the end of a name in mid-file."""

    name: str
    language: str
    text: str
    line: int
    column: int


def python_document(lines):
    parts = []
    for n in range(lines // 10):
        parts.append(
            f"def step{n}(value, limit={n + 3}):\n    total{n} = value * {n + 2}\n"
            f"    for index in range(limit + {n}):\n        total{n} += index % {n + 7}\n"
            f"    if total{n} > {n * 13}:\n        print('step {n}', total{n})\n"
            f"    result{n} = step{max(n - 1, 0)}(total{n})\n    return result{n}\n\n\n"
        )
    text = "".join(parts)
    line = lines // 20 * 10 + 6
    return Document("big.py", "python", text, line, text.splitlines()[line].index("("))


def document_in(language, lines):
    text = importlib.import_module(f"tests.benchmarks.documents.{language.folder}").document(lines)
    file = analyse(language.id, text).main
    later = file.references(Span(len(text) // 2, len(text) // 2 + 5000))
    name = next(found for found in later if found.role in ("read", "call") and not found.implicit)
    return Document("big" + language.extensions[0], language.id, text, *file.source.position(name.span.end))


class Editor:
    """Types after the name, a different character each time, and deletes it again."""

    def __init__(self, client, folder, document):
        self.client, self.document = client, document
        self.path = folder / document.name
        self.version = 0
        self.letters = (chr(0x4E00 + n % 20_000) for n in count())

    def open(self):
        self.client.initialize(self.path.parent)
        self.client.open(self.path, self.document.text, self.document.language)
        self.client.diagnostics(self.path)

    def change(self):
        typing = self.version % 2 == 0
        self.version += 1
        start = {"line": self.document.line, "character": self.document.column}
        end = {**start, "character": self.document.column + (not typing)}
        change = {"range": {"start": start, "end": end}, "text": next(self.letters) if typing else ""}
        params = {
            "textDocument": {"uri": self.path.as_uri(), "version": self.version},
            "contentChanges": [change],
        }
        return {"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}

    def type(self, keys=1):
        """Returns how many times diagnostics were published."""
        self.client.send(*(self.change() for _ in range(keys)))
        published = 1
        while self.client.diagnostics(self.path).get("version") not in (self.version, None):
            published += 1
        return published

    def ask(self, feature):
        return self.client.ask(feature, self.path, self.document.line, self.document.column - 1)


def measure(command, folder, document, features, keystrokes):
    started = time.perf_counter()
    with LanguageClient(command, subprocess.DEVNULL) as client:
        editor = Editor(client, folder, document)
        editor.open()
        figures = {"start": time.perf_counter() - started}
        # The slower of typing, which leaves an error, and deleting.
        pairs = [{"type": seconds(editor.type), "delete": seconds(editor.type)} for _ in range(keystrokes)]
        figures["keystroke"] = max(medians(pairs).values())
        for feature in features:
            assert editor.ask(feature), feature
            figures[feature] = median_seconds(lambda feature=feature: editor.ask(feature), 15)
        figures["burst"] = editor.type(50)
        figures["memory"] = resident_megabytes(client.process)
    return figures


def main(folder, peers):
    def run(command, document, features=FEATURES, keystrokes=10):
        return medians([measure(command, folder, document, features, keystrokes) for _ in range(5)])

    python = python_document(LINES)
    jedi = run([peers / "jedi-language-server"], python, keystrokes=1)
    ruff = run([peers / "ruff", "server"], python, features=())
    rows = [
        [
            "jedi-language-server",
            *(duration(jedi[n]) for n in ("keystroke", "start", *FEATURES)),
            jedi["burst"],
            f"{jedi['memory']:.0f} MB",
        ],
        [
            "ruff server",
            duration(ruff["keystroke"]),
            duration(ruff["start"]),
            "",
            "",
            "",
            ruff["burst"],
            f"{ruff['memory']:.0f} MB",
        ],
    ]
    for language in LANGUAGES:
        ours = run([*ELLKIT, "lsp"], document_in(language, LINES))
        goal = 1 / 20 if language.id in ("rlc", "ldpl") else 1 / 10
        timed = [against(ours[name], jedi[name], 1) for name in ("start", *FEATURES)]
        keystroke = against(ours["keystroke"], jedi["keystroke"], goal)
        rows.append([language.name, keystroke, *timed, ours["burst"], f"{ours['memory']:.0f} MB"])
    header = [
        "",
        "Keystroke",
        "Start",
        "Definition",
        "Hover",
        "Completion",
        "Analyses for 50 edits",
        "Memory",
    ]
    table("Editing 10,000 lines (ratio to jedi)", header, rows)
