from pathlib import Path

import pytest

from ellkit_server.explanation_links import explanation_uri
from ellkit_server.uris import path_of
from tests.server.editor import until

LINKING = {"textDocument": {"publishDiagnostics": {"codeDescriptionSupport": True}}}


async def first_diagnostic(editor, name):
    published = await until(lambda: editor.client.published.get(editor.uri(name)))
    return published[-1].diagnostics[0]


@pytest.mark.parametrize(
    ("files", "name", "title"),
    [
        ({"a.rlc": "add | totl | 1;"}, "a.rlc", "unknown-name in RLC"),
        ({"a.l": "<root><exec>puts</exec</root>"}, "a.l", "syntax in L-XML"),
        (
            {"a.ldpl": 'INCLUDE "b.txt"\n', "b.txt": "PROCEDURE:\nDISPLAY x\n"},
            "b.txt",
            "unknown-name in LDPL",
        ),
        ({"a.lcl": "1 .", "ellkit.toml": 'indent = "4"'}, "ellkit.toml", "bad-setting"),
    ],
)
async def test_a_code_links_to_a_page_of_its_own(start_editor, files, name, title):
    editor = await start_editor(LINKING)
    editor.save(files)
    editor.open(next(iter(files)))
    link = (await first_diagnostic(editor, name)).code_description.href
    page = Path(path_of(link)).read_text("utf-8")
    assert page.startswith(f"# {title}\n")
    assert page.count("Wrong:") == page.count("Right:") == 1


async def test_an_editor_that_shows_no_links_gets_none(start_editor):
    editor = await start_editor()
    editor.open("a.rlc", "add | totl | 1;")
    assert (await first_diagnostic(editor, "a.rlc")).code_description is None


def test_without_a_cache_the_link_leads_to_the_installed_page(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    page, _, heading = explanation_uri.__wrapped__("unknown-name", "rlc").partition("#")
    assert f"## {heading}\n" in Path(path_of(page)).read_text("utf-8")
