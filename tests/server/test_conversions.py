"""Text, positions, URIs and snippets, without a server."""

import random

import pytest
from lsprotocol import types as lsp

from ellkit_grammar.language import languages
from ellkit_grammar.text import Source
from ellkit_server.documents import Document
from ellkit_server.features.completion import plain_text
from ellkit_server.markup import Markup
from ellkit_server.matching import best_matches
from ellkit_server.uris import path_of, uri_of


def document(text):
    return Document(lsp.TextDocumentItem("untitled:a", "", 1, text))


def change(start, end, text):
    return lsp.TextDocumentContentChangePartial(lsp.Range(lsp.Position(*start), lsp.Position(*end)), text)


@pytest.mark.parametrize(
    ("text", "position", "expected"),
    [
        ("", (0, 0), "X"),
        ("abc", (0, 9), "abcX"),
        ("abc\r\nd", (0, 9), "abcX\r\nd"),
        ("abc", (1, 0), "abcX"),
        ("abc\n", (1, 0), "abc\nX"),
        ("a\nb\nc", (70, 0), "a\nb\ncX"),
        ("a\f\v\x1c\x85\u2028b\nc", (1, 0), "a\f\v\x1c\x85\u2028b\nXc"),
        ("a\rb", (1, 1), "a\rbX"),
        ("😀b", (0, 1), "X😀b"),
        ("\ufeffab", (0, 2), "aXb"),
    ],
)
def test_an_insertion_lands_where_the_editor_means(text, position, expected):
    edited = document(text)
    edited.apply(change(position, position, "X"), "utf-16")
    assert edited.snapshot().text == expected


@pytest.mark.parametrize("unit", ["utf-8", "utf-16", "utf-32"])
def test_any_series_of_edits_gives_the_editor_s_text(unit):
    chance = random.Random(unit)
    edited, source = document(""), Source("", "")
    for _ in range(3000):
        text = "".join(chance.choices("a😀é\r\n\n\f", k=chance.randrange(6)))
        if chance.random() < 0.01:
            edited.apply(lsp.TextDocumentContentChangeWholeDocument(text), unit)
            source = Source("", text)
        else:
            first = chance.randint(0, len(source.text))
            start, end = (
                source.position(min(at, len(source.text)), unit)
                for at in (first, first + chance.randrange(5))
            )
            edited.apply(change(start, end, text), unit)
            before, after = (source.offset(*position, unit) for position in (start, end))
            source = Source("", source.text[:before] + text + source.text[after:])
        assert edited.snapshot().lines == source.lines


@pytest.mark.parametrize(
    ("uri", "windows", "path"),
    [
        ("file:///C%3A/My%20Code/%C3%A9.rlc", True, "c:\\My Code\\é.rlc"),
        ("file:///c:/a.rlc", True, "c:\\a.rlc"),
        ("file:///c%3A", True, "c:\\"),
        ("file://host/share/a.rlc", True, "\\\\host\\share\\a.rlc"),
        ("file://localhost/a/100%25%23.rlc", False, "/a/100%#.rlc"),
        ("file:/a/caf%E9.rlc", False, "/a/caf\udce9.rlc"),
    ],
)
def test_uris_and_paths(uri, windows, path):
    assert path_of(uri, windows) == path
    assert path_of(uri_of(path, windows), windows) == path


@pytest.mark.parametrize("uri", ["untitled:Untitled-1", "git:/a.rlc?ref", "file://host/a.rlc"])
def test_other_uris_have_no_path(uri):
    assert path_of(uri, windows=False) is None


def test_a_snippet_as_plain_text():
    assert plain_text(r"f ${1:a ${2:b}} { $3${4|x,y|} \$ \} }$0") == "f a b { x $ } }"


def test_matches_that_lead_come_first():
    names = ["a-b-c", "x-abc", "cba", "ABCD", "abc", "a]b^c\\"]
    assert best_matches("aBc", names, str, 4) == ["ABCD", "abc", "x-abc", "a-b-c"]
    assert best_matches("]^\\", names, str, 4) == ["a]b^c\\"]


def test_code_cannot_close_its_fence():
    markup = Markup(languages()["l"], markdown=True)
    markup.code("```\n# title")
    assert markup.text == "````l\n```\n# title\n````"
