"""Each conformance program, saved in the ways that people's editors save, behaves as the clean file does."""

import codecs
import itertools
import re

import pytest

from ellkit_grammar.programs import analyse_file
from ellkit_runtime.launching import lower
from ellkit_runtime.world import World
from tests.support.analysing import problems_of
from tests.support.cases import CASES
from tests.support.running import ScriptedTerminal, run_analysis


def mixed_line_ends(text):
    endings = itertools.cycle(["\r", "\r\n", "\n", "\r\n"])
    return re.sub("\n", lambda _: next(endings), text)


FORMS = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "mixed line ends": lambda text: mixed_line_ends(text).encode(),
    "no final newline": lambda text: text.removesuffix("\n").encode(),
    "leading blank lines": lambda text: f"\n\n{text}".encode(),
}


def observed(case, folder, save, lines_added=0):
    """Where the problems and stops are, and what the program does."""
    for name, text in case.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        clean = text.removeprefix("\ufeff").replace("\r\n", "\n")
        (folder / name).write_bytes(text.encode() if name.endswith(".txt") else save(clean))
    main = (folder / case.main).rename(folder / case.main.replace(".l", ".L").replace(".r", ".R"))
    analysis = analyse_file(str(main))

    def position(source, span):
        line, column = source.position(span.start)
        return max(line - lines_added, 0), column

    problems = [(p.code, position(f.source, p.span)) for f in analysis.files.values() for p in problems_of(f)]
    if case.error == "static":
        return problems
    stops = [position(*i.location) for i in lower(analysis, World(ScriptedTerminal())).instructions if i.stop]
    outcome = run_analysis(analysis, case.stdin, folder)
    return problems, stops, outcome.stdout, max(outcome.error_line - lines_added, 0)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_every_form_gives_the_clean_result(case, tmp_path):
    clean = observed(case, tmp_path / "clean", str.encode)
    for name, save in FORMS.items():
        try:
            assert observed(case, tmp_path / f"dé {name}", save, 2 * name.startswith("leading")) == clean, (
                name
            )
        except UnicodeEncodeError:
            assert name == "Windows-1252"
