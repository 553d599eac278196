import random
import tracemalloc
import zlib

import pytest

from ellkit_grammar.programs import Choices, language_named, prepare_start
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.recorded_program import describe_program
from ellkit_runtime.debugging.recording_format import (
    MAX_BYTES,
    Ending,
    Recording,
    RecordingError,
    pack_recording,
    parse_recording,
    wrap,
)
from tests.runtime.debugging.driving import debugger_for, finish
from tests.support.cases import RUNNABLE
from tests.support.recording_fuzz import open_and_run, play
from tests.support.recordings import HEADER_BYTES, SAMPLES, entries_of, forged

each_sample = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
ODD_VALUES = [None, True, 0, -1, 1, 256, 10**30, 0.5, -1.0, 1e308, float("nan"), float("inf"), [], [[]], {}]
ODD_VALUES += ["", "x", "\0", "\ud800", "\udcff", "end", "stdout", "../x", "a\nb", [0], [["stderr", "x"]]]


def refusal(data):
    with pytest.raises(RecordingError) as refused:
        parse_recording(data)
    return str(refused.value)


@pytest.mark.parametrize("case", RUNNABLE, ids=str)
def test_every_conformance_program_replays_from_its_recording_alone(case, tmp_path):
    start = prepare_start(str(case.write(tmp_path)), language_named(case.language), None, Choices())
    run, terminal = debugger_for(start.analyse(), tmp_path, Pace(), 1000, case.stdin)
    finish(run.start(stop_on_entry=False))
    ending = Ending("ended", run.status, run.history.latest, *run.world.transcript.fingerprint)
    data = pack_recording(Recording(describe_program(start, run.world), run.world.exchanges(), ending))
    replay, replayed = play(parse_recording(data))
    finish(replay.start(stop_on_entry=False))
    assert (replay.status, replay.history.latest, replayed.notices) == (run.status, ending.moment, [])
    assert "".join(replayed.written) == "".join(terminal.written)


def test_every_cut_and_every_altered_byte_is_refused():
    data = SAMPLES[0].read_bytes()
    for at in range(1, len(data)):
        assert "is cut short" in refusal(data[:at])
    for at in range(len(data)):
        assert refusal(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
    assert "altered" in refusal(data + b"\0")


def test_a_newer_version_is_told_from_damage():
    data = SAMPLES[0].read_bytes()
    assert "version 2 of the format, and needs a newer ellkit" in refusal(data[:11] + b"\2" + data[12:])


@pytest.mark.parametrize(
    ("piece", "megabytes", "said"), [(b"\0", 300, "too large"), (b"[],", 60, "entry 1"), (b"[", 1, "entry 1")]
)
def test_a_bomb_is_refused_in_bounded_memory(piece, megabytes, said):
    compressor, block = zlib.compressobj(1), piece * ((1 << 20) // len(piece))
    body = b"".join(compressor.compress(each) for each in [b"[", *[block] * megabytes]) + compressor.flush()
    tracemalloc.start()
    try:
        assert said in refusal(wrap(body))
        assert tracemalloc.get_traced_memory()[1] < 3 * MAX_BYTES
    finally:
        tracemalloc.stop()


def mutate(entries, chance):
    at = chance.randrange(len(entries))
    match chance.randrange(6):
        case 0:
            del entries[at]
        case 1:
            entries.insert(chance.randrange(len(entries)), list(entries[at]))
        case 2:
            entries[at] = entries[at][:-1] or ["end"]
        case _:
            holder = entries[at]
            if isinstance(holder[-1], list) and holder[-1] and chance.random() < 0.5:
                holder[-1] = holder = list(holder[-1])
            holder[chance.randrange(len(holder))] = chance.choice(ODD_VALUES)


@each_sample
def test_forged_entries_with_a_right_checksum_are_refused_or_run_harmlessly(sample):
    chance, accepted = random.Random(sample.name), []
    for _ in range(200):
        entries = entries_of(sample.read_bytes())
        for _ in range(chance.randint(1, 2)):
            mutate(entries, chance)
        accepted.append(open_and_run(forged(entries)))
    assert set(accepted) == {True, False}


@each_sample
def test_forged_bytes_with_a_right_checksum_are_refused_or_run_harmlessly(sample):
    chance, body, accepted = random.Random(sample.name), sample.read_bytes()[HEADER_BYTES:], []
    for _ in range(100):
        for data, pack in ((body, bytes), (zlib.decompress(body), zlib.compress)):
            at = chance.randrange(len(data))
            changed = data[:at] + bytes([chance.choice(b'"[]\\,\n0a\xff')]) + data[at + chance.randrange(2) :]
            accepted.append(open_and_run(wrap(pack(changed))))
    assert set(accepted) == {True, False}
