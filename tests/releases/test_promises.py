"""What was written against a release keeps working. Each release's surface is recorded in a file here."""

import json
from pathlib import Path

import pytest

from tests.releases.surface import signature_of, words

RELEASES = sorted(Path(__file__).parent.glob("*[0-9].json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)


def accepts(new, old):
    """Whether every call that fitted the old parameters fits the new ones."""
    if old is None or new is None:
        return old == new
    old, new = old.split(), new.split()
    positional = [each for each in old if not each.startswith("*")]
    same_order = [each.rstrip("=") for each in new[: len(positional)]] == [p.rstrip("=") for p in positional]
    kept = all(each in new or f"{each}=" in new for each in old)
    return same_order and kept and all(each.endswith("=") or each in old for each in new)


@pytest.mark.parametrize("new", ["a c= *d=", "b= a *d=", "a b *d=", "a b= c *d=", "a b=", "a *b= *d=", None])
def test_a_breaking_change_is_told_from_an_addition(new):
    assert accepts("a= b= c= *d= *e=", "a b= *d=")
    assert not accepts(new, "a b= *d=")


@each_release
def test_public_functions_and_classes(release):
    released = json.loads(release.read_text("utf-8"))["python"]
    now = {path: signature_of(path) for path in released}
    assert {path: now[path] for path, old in released.items() if not accepts(now[path], old)} == {}


@each_release
def test_flags_codes_options_and_commands(release):
    now = words()
    for kind, released in json.loads(release.read_text("utf-8"))["words"].items():
        assert set(released) - set(now[kind]) == set(), kind
