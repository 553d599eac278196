"""What is remembered from one version of a file must never show in the answers for the next."""

import pytest

from ellkit_grammar.files import Loader
from tests.support.analysing import analyse, marked
from tests.support.questions import everything

LIBRARY = {"lib.rlc": "tag | show; skip;"}
JUMP = "import | lib; goto | lib.show;"

# Each pair differs in something that decides the meaning of a statement which both have.
VERSIONS = {
    "another file's tags": [(JUMP, LIBRARY), (JUMP, {"lib.rlc": "tag | hide; skip;"})],
    "letter case": [("printc | @Hi;", {}), ("printc | @Hi; printnl | 1;", {})],
    "dialects 2 and 3": [(JUMP + " ;; dialect: 2", LIBRARY), (JUMP + " ;; dialect: 3", LIBRARY)],
    "an array's length": [("arr | a | 3; print | a.2;", {}), ("arr | a | 2; print | a.2;", {})],
    "an index": [("arr | a | 3; let | i | 0; print | a.i;", {}), ("arr | a | 3; print | a.i;", {})],
    "a neighbour": [("let | n | 65; printc | n; skip;", {}), ("let | n | 65; printc | n; print | n;", {})],
}


@pytest.mark.parametrize("change", VERSIONS)
def test_an_edit_reaches_the_statements_that_depend_on_it(change):
    first, second = VERSIONS[change]
    assert marked("rlc", *first) != marked("rlc", *second)
    loader = Loader()
    for version in (first, second, first):
        edited, fresh = analyse("rlc", *version, loader).main, analyse("rlc", *version).main
        assert everything(edited, []) == everything(fresh, [])


def test_an_edit_binds_only_the_statements_that_depend_on_it():
    loader, rest = Loader(), "let | n | 0; add | n | 1; print | a.0;"
    before = analyse("rlc", "arr | a | 1; " + rest, loader=loader).models[0].bound
    after = analyse("rlc", "arr | a | 2; " + rest, loader=loader).models[0].bound
    assert [old is new for old, new in zip(before, after, strict=True)] == [False, True, True, False]
