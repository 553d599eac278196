"""Long files, large workspaces and long sessions."""

import statistics
import time

from scripts.clients import ELLKIT, LanguageClient
from tests.benchmarks.editing import LINES, Editor, document_in, measure
from tests.benchmarks.keystrokes import Typist, places_in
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


def whole_keystroke(folder, language):
    """Medians, since few keystrokes are sampled. Memory is with colours, outline and folds kept."""
    figures = []
    for lines in (LINES, 10 * LINES):
        document = document_in(language, lines)
        with LanguageClient([*ELLKIT, "lsp"]) as client:
            typist = Typist(client, folder, document)
            first = seconds(lambda typist=typist: typist.ask(0, "full"))
            places = places_in(document, 0.15)
            times = [typist.keystrokes(places, tokens) for tokens in (None, "full/delta")]
            typical = [statistics.median(taken for _, taken in each) for each in times]
            figures.append([*typical, first, resident_megabytes(client.process)])
    small, large = figures
    shown = [*map(duration, large[:-1]), f"{large[-1]:.0f} MB"]
    return [f"{text} ({now / before:.1f}×)" for text, now, before in zip(shown, large, small, strict=True)]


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
    rows = []
    for language in LANGUAGES:
        small, large = (
            measure([*ELLKIT, "lsp"], folder, document_in(language, lines), (), 5)
            for lines in (10_000, 100_000)
        )
        growth = [f"{duration(large[n])} ({large[n] / small[n]:.1f}×)" for n in ("keystroke", "start")]
        memory = f"{large['memory']:.0f} MB ({large['memory'] / small['memory']:.1f}×)"
        rows.append([language.name, *growth, memory, long_session(folder, language)])
    header = ["", "Keystroke", "Start", "Memory", "Memory over 10,000 edits (1,000 lines)"]
    table("Editing 100,000 lines (growth from 10,000)", header, rows)
    rows = [[language.name, *whole_keystroke(folder, language)] for language in LANGUAGES]
    header = ["", "Diagnostics", "All, delta tokens", "All, after opening", "Memory"]
    table("A keystroke anywhere in 100,000 lines (growth from 10,000)", header, rows)
    rows = [workspace(folder / str(files), files) for files in (100, 1000)]
    table("Workspaces", ["Files", "Indexing", "Slowest hover meanwhile", "Memory"], rows)
