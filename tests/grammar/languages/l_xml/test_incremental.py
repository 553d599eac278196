"""Elements are reused after an edit only where their surroundings cannot change what is said of them."""

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.kit.limits import MAX_NESTING
from tests.support.analysing import analyse
from tests.support.questions import everything

DEEPEST = "<loop>" * (MAX_NESTING + 1) + "<stack>a</stack><loop> </loop>" + "</loop>" * (MAX_NESTING + 1)


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        pytest.param(f"<root> {DEEPEST}</root>", "<root>", "<root><loop>", id="deeper nesting"),
        pytest.param(
            '<!DOCTYPE root [<!ENTITY name "old">]><root><exec>&name;</exec></root>',
            "old",
            "new",
            id="an entity's text",
        ),
        pytest.param(
            '<root><stack>x</stack><stack a="" a="">b</stack></root>', ">x<", ">y<", id="an error of lxml's"
        ),
        pytest.param(
            "<root><var><name>a</name><value><int>1</int></value></var>"
            "<loop><sub><name>a</name><name>a</name></sub><exec>break</exec></loop></root>",
            "<int>1</int>",
            "<string>1</string>",
            id="a variable's type",
        ),
    ],
)
def test_an_edit_reaches_the_elements_that_depend_on_it(text, old, new):
    versions = [text, text.replace(old, new)]
    expected = [everything(analyse("l-xml", version).main, []) for version in versions]
    assert expected[0][0] != expected[1][0]
    loader = Loader()
    for number in (0, 1, 0):
        assert everything(analyse("l-xml", versions[number], loader=loader).main, []) == expected[number]
