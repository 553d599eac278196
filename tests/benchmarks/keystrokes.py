"""The whole keystroke: edits all over a long file, and what VS Code then asks, against `ruff server`."""

import gc
import random
import re
import statistics
import subprocess
import time
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from ellkit_grammar.text import Source
from scripts.clients import ELLKIT, LanguageClient
from tests.benchmarks.editing import LINES, document_in, python_document
from tests.benchmarks.measuring import LANGUAGES, against, duration, table

RANDOM_PLACES = 68
AIMED_PLACES = 4  # of each kind
PLACES_IN_A_TURN = 5
LINES_HINTED = 110  # a window, and the margins that VS Code adds to it

CAPABILITIES = {
    "general": {"positionEncodings": ["utf-16"]},
    "workspace": {"diagnostics": {"refreshSupport": True}},
    "textDocument": {
        "diagnostic": {},
        "semanticTokens": {
            "requests": {"range": True, "full": {"delta": True}},
            "tokenTypes": [],
            "tokenModifiers": [],
            "formats": ["relative"],
        },
        "publishDiagnostics": {"relatedInformation": True, "codeDescriptionSupport": True},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "foldingRange": {"rangeLimit": 5000, "lineFoldingOnly": True},
    },
}

# The character after each match is deleted: of a declared name, of a block's closer, and a closing quote.
# RLC has no closers, and neither it nor LCL nor L-XML has quotes, so there a statement or tag is left open.
KINDS = ("declaration", "block", "string")
AIMS = {
    "python": (r"def s", r"range\(limit \+ \d+", r"'step \d+"),
    "rlc": (r"let \| s", r"break", r"\\_(?=;)"),
    "ldpl": (r"SUB b|\n    (?=total IS)", r"END SU|REPEA", r'"account \d+'),
    "lcl": (r"fn c", r"\nen", r"\n/(?=/)"),
    "l-xml": (r"<name>sc", r"</loo|</fun", r"%d</string"),
    "l": (r"\nse(?=ttle)", r"\n(?=\})", r'"leads'),
}


class Place(NamedTuple):
    kind: str
    line: int
    column: int
    character: str


def places_in(document, share, seed):
    chooser, source = random.Random(seed), Source("", document.text)
    patterns = {"random": r"(?=\S)", **dict(zip(KINDS, AIMS[document.language], strict=True))}
    places = []
    for kind, pattern in patterns.items():
        offsets = [found.end() for found in re.finditer(pattern, document.text)]
        wanted = round((RANDOM_PLACES if kind == "random" else AIMED_PLACES) * share)
        places += [
            Place(kind, *source.position(at), source.text[at]) for at in chooser.sample(offsets, wanted)
        ]
    chooser.shuffle(places)
    return places


class Typist:
    """`tokens` is the request for semantic tokens, or None to ask for diagnostics alone."""

    def __init__(self, client, folder, document):
        self.client, self.document = client, document
        self.path = folder / document.name
        self.numbers = count(1)
        self.result_id = None
        client.initialize(folder, CAPABILITIES)
        client.open(self.path, document.text, document.language)

    def keystrokes(self, places, tokens=None):
        """The kind and the time of each deletion and each retyping."""
        self.ask(0, tokens and "full")
        times = []
        for kind, line, column, character in places:
            for width, text in ((1, ""), (0, character)):
                ends = [{"line": line, "character": column + each} for each in (0, width)]
                change = {"range": dict(zip(("start", "end"), ends, strict=True)), "text": text}
                document = {"uri": self.path.as_uri(), "version": next(self.numbers)}
                started = time.perf_counter()
                self.client.notify("textDocument/didChange", textDocument=document, contentChanges=[change])
                self.ask(line, tokens)
                times.append((kind, time.perf_counter() - started))
        return times

    def ask(self, line, tokens):
        requests = {"diagnostic": {}}
        if tokens:
            lines = max(line - LINES_HINTED // 2, 0), line + LINES_HINTED // 2
            start, end = ({"line": each, "character": 0} for each in lines)
            requests |= {
                f"semanticTokens/{tokens}": {} if tokens == "full" else {"previousResultId": self.result_id},
                "inlayHint": {"range": {"start": start, "end": end}},
                "documentSymbol": {},
                "foldingRange": {},
                "codeLens": {},
            }
        about = {"textDocument": {"uri": self.path.as_uri()}}
        messages = [
            {"jsonrpc": "2.0", "id": name, "method": f"textDocument/{name}", "params": about | params}
            for name, params in requests.items()
        ]
        self.client.send(*messages)
        for name in requests:
            result = self.client.claim(lambda message, name=name: message.get("id") == name)["result"]
            assert result is not None, name
            if name.startswith("semanticTokens"):
                self.result_id = result.get("resultId")


def ninetieth(times):
    return statistics.quantiles([seconds for _, seconds in times], n=10)[-1]


def medians_by_kind(times):
    found = (statistics.median(seconds for each, seconds in times if each == kind) for kind in KINDS)
    return " / ".join(f"{seconds * 1000:.0f}" for seconds in found)


@contextmanager
def typing_in(command, folder, document):
    with LanguageClient(command, subprocess.DEVNULL) as client:
        gc.disable()  # This process's collections would count as the server's time.
        try:
            yield Typist(client, folder, document)
        finally:
            gc.enable()


def taking_turns(ways, share=1.0):
    """The times for each typist and way of asking. Short turns let the machine's slow spells fall on all."""
    # Each way has places of its own, so that none finds its edits parsed already.
    places = [places_in(typist.document, share, seed) for seed, (typist, _) in enumerate(ways)]
    times = [[] for _ in ways]
    for start in range(0, len(places[0]), PLACES_IN_A_TURN):
        for (typist, tokens), own, found in zip(ways, places, times, strict=True):
            found += typist.keystrokes(own[start : start + PLACES_IN_A_TURN], tokens)
    return times


def main(folder, peers):
    rows = []
    for language in LANGUAGES:
        with (
            typing_in([peers / "ruff", "server"], folder, python_document(LINES)) as peer,
            typing_in([*ELLKIT, "lsp"], folder, document_in(language, LINES)) as ours,
        ):
            ways = [(peer, None), *((ours, tokens) for tokens in (None, "full/delta", "full"))]
            theirs, alone, delta, full = taking_turns(ways)
        ruff = ninetieth(theirs)
        figures = [
            against(ninetieth(times), ruff, goal) for times, goal in ((alone, 1), (delta, 5), (full, 5))
        ]
        rows.append([language.name, duration(ruff), *figures, medians_by_kind(alone), medians_by_kind(delta)])
    header = ["", "ruff", "Diagnostics", "All, delta tokens", "All, full tokens"]
    header += [f"{what}: {' / '.join(KINDS)} (median ms)" for what in ("Diagnostics", "All")]
    table("A keystroke anywhere in 10,000 lines, 90th percentile (ratio to ruff's diagnostics)", header, rows)
