"""Long files, large workspaces and long sessions."""

import statistics
import time
from contextlib import ExitStack

from scripts.clients import ELLKIT, LanguageClient
from tests.benchmarks.editing import LINES, Editor, document_in
from tests.benchmarks.keystrokes import taking_turns, typing_in
from tests.benchmarks.measuring import LANGUAGES, duration, resident_megabytes, seconds, table


def long_session(folder, language):
    with LanguageClient([*ELLKIT, "lsp"]) as client:
        editor = Editor(client, folder, document_in(language, 1000))
        editor.open()
        sizes = []
        for edits in (1000, 10_000):
            for _ in range(edits):
                editor.type()
            sizes.append(resident_megabytes(client.process))
    return f"{sizes[0]:.0f} → {sizes[1]:.0f} MB"


def growth(small, large, show=duration):
    return f"{show(small)} → {show(large)} ({large / small:.1f}×)"


def megabytes(size):
    return f"{size:.0f} MB"


def whole_keystroke(folder, language):
    """Medians, since few keystrokes are sampled. Memory is with colours, outline and folds kept."""
    with ExitStack() as servers:
        typists, openings = [], []
        for lines in (LINES, 10 * LINES):
            document, started = document_in(language, lines), time.perf_counter()
            typists.append(servers.enter_context(typing_in([*ELLKIT, "lsp"], folder, document)))
            typists[-1].ask(0, None)
            openings.append((time.perf_counter() - started, seconds(lambda: typists[-1].ask(0, "full"))))
        times = taking_turns([(each, tokens) for tokens in (None, "full/delta") for each in typists], 0.3)
        typical = [statistics.median(taken for _, taken in each) for each in times]
        memory = growth(*(resident_megabytes(each.client.process) for each in typists), megabytes)
    return [*map(growth, *openings), growth(*typical[:2]), growth(*typical[2:]), memory]


def workspace(folder, files):
    """Files of 100 lines in all five languages. Hover is asked again and again until all are indexed."""
    folder.mkdir()
    documents = [document_in(language, 100) for language in LANGUAGES]
    for number in range(files):
        document = documents[number % len(documents)]
        (folder / str(number // 50)).mkdir(exist_ok=True)
        (folder / str(number // 50) / f"{number}{document.name}").write_text(document.text, "utf-8")
    with LanguageClient([*ELLKIT, "lsp"]) as client:
        editor = Editor(client, folder, documents[0])
        editor.open()
        started = time.perf_counter()
        client.send(
            {"jsonrpc": "2.0", "id": "all", "method": "workspace/symbol", "params": {"query": "zzzz"}}
        )
        waits = []
        while not any(message.get("id") == "all" for message in client.unclaimed):
            asked = time.perf_counter()
            editor.ask("hover")
            waits.append(time.perf_counter() - asked)
            time.sleep(0.02)
        elapsed = time.perf_counter() - started
        return [
            f"{files:,}",
            duration(elapsed),
            duration(max(waits)),
            f"{resident_megabytes(client.process):.0f} MB",
        ]


def main(folder, peers):
    rows = [[language.name, *whole_keystroke(folder, language)] for language in LANGUAGES]
    header = ["", "Start", "All, after opening", "Diagnostics", "All, delta tokens", "Memory"]
    table("From 10,000 lines to 100,000", header, rows)
    rows = [[language.name, long_session(folder, language)] for language in LANGUAGES]
    table("Memory over 10,000 edits", ["", "1,000 lines"], rows)
    rows = [workspace(folder / str(files), files) for files in (100, 1000)]
    table("Workspaces", ["Files", "Indexing", "Slowest hover meanwhile", "Memory"], rows)
