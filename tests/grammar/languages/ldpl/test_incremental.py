"""What is reused from one version of a file to the next must never show in the answers."""

import pytest

from ellkit_grammar.files import Loader
from ellkit_grammar.languages.ldpl.syntax.incremental import VersionCache
from tests.support.analysing import analyse
from tests.support.questions import everything

HEAD = "DATA:|n IS NUMBER|PROCEDURE:|"
CREATING = 'SUB f|END SUB|CREATE STATEMENT "HOP" EXECUTING f|'


def answers(text, loader=None, others=None):
    others = {name: other.replace("|", "\n") for name, other in (others or {}).items()}
    analysis = analyse("ldpl", text.replace("|", "\n"), others, loader)
    return [everything(file, [len(file.source.text)]) for file in analysis.files.values()]


@pytest.mark.parametrize(
    ("body", "old", "new"),
    [
        ("LABEL top|GOTO top|", "GOTO top", "GOTO tip"),
        ("late IS TEXT|FLOOR late|", "TEXT", "NUMBER"),
        ("FLOOR n|FLOOR late|", "FLOOR n", "late IS NUMBER"),
        (CREATING + 'CREATE STATEMENT "SKIP" EXECUTING f|SKIP|JUMP|', '"SKIP"', '"JUMP"'),
        (CREATING + "SUB-PROCEDURE g|WHILE AWAY|RETURN", '"HOP"', '"WHILE AWAY"'),
    ],
    ids=["jump", "stray declaration", "new stray declaration", "created statement", "closing return"],
)
def test_an_edit_and_its_undoing_give_the_answers_of_a_fresh_start(body, old, new):
    before, after, loader = HEAD + body, HEAD + body.replace(old, new), Loader()
    assert answers(before) != answers(after)
    for text in (before, after, before):
        assert answers(text, loader) == answers(text)


def test_a_jump_from_another_file_revives_code_that_did_not_change():
    library, loader = {"lib.ldpl": 'PROCEDURE:|EXIT|LABEL back|DISPLAY "b"|'}, Loader()
    before, after = (f'INCLUDE "lib.ldpl"|PROCEDURE:|{line}|' for line in ("EXIT", "GOTO back"))
    assert answers(before, loader, library)[1] != answers(after, None, library)[1]
    assert answers(after, loader, library) == answers(after, None, library)


def test_a_result_lasts_until_a_whole_version_has_not_asked_for_it():
    cache = VersionCache()
    first = cache.keep("key", object)
    cache.begin_version()
    assert cache.keep("key", object) is first
    cache.begin_version()
    cache.begin_version()
    assert cache.keep("key", object) is not first
