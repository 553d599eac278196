"""When unknown names are put down to other files, and when they are just a forgotten declaration."""

import pytest

from ellkit_grammar.project.reporting import Reporter
from ellkit_grammar.project.workspace import Workspace
from tests.support.cases import write_files

FORGETFUL = "PROCEDURE:\nSTORE 1 IN total\nDISPLAY total\n"
DATA = "DATA:\ntotal IS NUMBER\nPROCEDURE:\n"
LIBRARY = DATA + "SUB add\nSTORE 2 IN total\nEND SUB\n"
CALLER = FORGETFUL + "CALL add\n"
BUILD = "ldpl -i=a/lib.ldpl b/new.ldpl\n"


@pytest.mark.parametrize(
    ("text", "others", "explained"),
    [
        (FORGETFUL, {"a/data.ldpl": DATA, "env.sh": "true\n"}, False),
        (FORGETFUL, {"a/data.ldpl": DATA, ".git/HEAD": ""}, False),
        (FORGETFUL, {"b/first.ldpl": DATA + 'DISPLAY "hi"\n'}, False),
        (CALLER, {"a/lib.ldpl": LIBRARY, "env.sh": "true\n"}, False),
        (CALLER, {"a/src/lib.ldpl": LIBRARY, "a/ellkit.toml": "", ".git/HEAD": ""}, False),
        (CALLER, {"b/other/lib.ldpl": LIBRARY, "b/other/Makefile": ""}, False),
        (FORGETFUL, {"b/data.ldpl": DATA}, True),
        (CALLER, {"a/lib.ldpl": LIBRARY, ".git/HEAD": ""}, True),
        (CALLER, {"lib.ldpl": LIBRARY}, True),
        (CALLER, {"a/lib.ldpl": LIBRARY, "build.sh": BUILD}, True),
        (CALLER, {"a/lib.ldpl": LIBRARY, "scripts/build.sh": BUILD}, True),
    ],
)
def test_a_guess_needs_evidence_wherever_the_tool_is_started(tmp_path, monkeypatch, text, others, explained):
    write_files(tmp_path, {"b/new.ldpl": text, **others})
    path = str(tmp_path / "b/new.ldpl")
    for folder in (tmp_path, tmp_path / "b"):
        monkeypatch.chdir(folder)
        for roots in (None, [], [str(folder)]):
            reporter = Reporter(Workspace(roots))
            assert reporter.report(path).problems
            assert (reporter.remedy(path) is not None) == explained
