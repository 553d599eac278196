"""The tag scanner against lxml, and against itself after edits."""

from hypothesis import given, settings, strategies as st
from lxml import etree

from ellkit_grammar.files import Loader
from ellkit_grammar.language import languages
from ellkit_grammar.languages.l_xml.syntax import libxml
from ellkit_grammar.languages.l_xml.syntax.parser import XmlScanner, scan
from ellkit_grammar.languages.l_xml.vocabulary import LEAVES
from ellkit_grammar.text import Source
from tests.benchmarks.documents.l_xml import document
from tests.support.analysing import analyse
from tests.support.questions import everything

languages()  # It raises the recursion limit, which hypothesis objects to within a test.
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)

DOCTYPE = (
    """<!DOCTYPE root [<!ENTITY word "a&#38;#60;]]"><!ENTITY call "x<exec>&word;</exec>"> <!-- ]> -->]>"""
)
TEXTS = [" ", "\n", "\r\n", "\r", "a", "é😀", "]", ">", "&lt;", "&#13;", "&#x41;", "&word;", "&call;"]
MARKUP = ["<![CDATA[<a>&\r]]>", "<!-- <a> -->", "<?go <a>?>", "<and/>", "<or />"]
DAMAGE = [*"<>&/\"'=!?-];\x01 a", "</loop>", "<name>", "]]>", "<!--", "&#0;", "&no;", "\ufffe", "\u00a0"]


def elements(content):
    tags = st.sampled_from(["string", "name", "value", "int", "loop", "sub", "é-1.x"])
    attributes = st.sampled_from(["", "", " ", ' a="/>"', "\nb = '&amp;\"'"])
    inner = st.lists(content, max_size=4).map("".join)
    return st.builds(lambda tag, extra, text: f"<{tag}{extra}>{text}</{tag}>", tags, attributes, inner)


contents = st.lists(st.recursive(st.sampled_from(TEXTS + MARKUP), elements, max_leaves=8), max_size=5)
documents = contents.map(lambda parts: f"{DOCTYPE}<root>{''.join(parts)}</root>")
edits = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 3), st.sampled_from(["", *DAMAGE])), max_size=3
)


def edited(text, edit, skip=0):
    place, length, insertion = edit
    start = skip + place % (len(text) - skip + 1)
    return text[:start] + insertion + text[start + length :]


def by_lxml(text):
    parser = etree.XMLParser(resolve_entities="internal", remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError:
        return None


def assert_same(node, start, element, text):
    assert node.tag == element.tag
    written = text[start : start + node.length]
    assert written == "&call;" if node.expanded else written.startswith(f"<{node.tag}") and written[-1] == ">"
    if node.tag in LEAVES and not len(element):
        assert node.text == (element.text or "").strip("" if node.tag == "string" else " \t\r\n")
    for (part, at), child in zip(node.parts(start), element, strict=True):
        assert_same(part, at, child, text)


@seeded
@given(documents, edits)
def test_scanner_agrees_with_lxml(text, damage):
    for edit in damage:
        text = edited(text, edit, skip=len(DOCTYPE))
    expected = by_lxml(text)
    assert scan(Source("", text)).well_formed == (expected is not None)
    if expected is not None:
        scanner = XmlScanner(Source("", text))
        (top,) = scanner.run(None).parts(0)
        assert scanner.errors.problems == []
        assert_same(*top, expected, text)


@settings(seeded, max_examples=120)
@given(documents, st.booleans(), edits)
def test_rescanning_equals_scanning_afresh(text, with_entities, damage):
    if not with_entities:
        text = text.removeprefix(DOCTYPE).replace("&word;", "").replace("&call;", "")
    loader = Loader()
    first = analyse("l-xml", text, loader=loader).main
    before = everything(first, [])
    for edit in damage:
        text = edited(text, edit)
        offsets = [edit[0] % (len(text) + 1)]
        afresh = everything(analyse("l-xml", text).main, offsets)
        assert everything(analyse("l-xml", text, loader=loader).main, offsets) == afresh
    assert everything(first, []) == before


def test_an_edit_keeps_the_nodes_that_it_does_not_touch():
    text = document(100)
    old = scan(Source("", text))
    new = scan(Source("", text.replace("batch 2 scores", "batch two scores")), old)
    pairs = zip(old.document.children[0].elements(), new.document.children[0].elements(), strict=True)
    assert [before is after for before, after in pairs] == [True, True, False, True, True, True]


def test_an_error_from_lxml_has_its_place_whatever_the_line_ends():
    for newline in ("\n", "\r\n", "\r"):
        text = newline.join(["<root>", "", "", '<stack a="" a="">b</stack>', "</root>"])
        (problem,) = scan(Source("", text)).problems
        assert text[problem.span.start :].startswith(">b</stack>")


PLAIN = """<?xml version="1.0" encoding="UTF-8"?>
<!-- é - -->
<root><var><name>s</name><value><string>a > é</string></value></var>\r
<if><eq><name>s</name><name>s</name></eq><and/><!----><body /></if></root>
"""


def test_a_plain_document_needs_no_lxml(monkeypatch):
    monkeypatch.setattr(libxml, "_lxml", None)
    assert scan(Source("", PLAIN)).well_formed


@settings(seeded, max_examples=1500)
@given(edits, st.booleans())
def test_the_scanner_alone_accepts_only_what_lxml_does(damage, reusing):
    text, previous = PLAIN, scan(Source("", PLAIN)) if reusing else None
    for edit in damage:
        text = edited(text, edit)
        scanned = scan(Source("", text), previous)
        assert not scanned.well_formed or libxml.first_error(text) is None
        previous = previous and scanned
