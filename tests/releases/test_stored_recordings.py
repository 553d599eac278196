"""Every release must open the recordings of all earlier ones. The samples are never to be changed."""

import pytest

from ellkit_grammar.language import languages
from ellkit_runtime.debugging.recording_format import _EXCHANGES, VERSION
from ellkit_runtime.world import decode
from tests.support.command import ellkit
from tests.support.recordings import SAMPLES, entries_of

STATUSES = {"1-lcl": 130, "1-rlc": 1}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_sample_replays_as_it_ran(sample, tmp_path):
    done = ellkit("replay", sample, cwd=tmp_path)
    assert done.stdout == decode(sample.with_suffix(".out").read_bytes())
    assert (done.status, list(tmp_path.iterdir())) == (STATUSES.get(sample.stem, 0), [])


def test_the_present_version_has_samples_of_every_language_and_every_question():
    entries = [
        e for path in SAMPLES if path.name.startswith(f"{VERSION}-") for e in entries_of(path.read_bytes())
    ]
    assert {entry[1] for entry in entries if entry[0] == "program"} == set(languages())
    assert {entry[0] for entry in entries} >= set(_EXCHANGES)
