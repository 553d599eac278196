"""Fuzzes the reader of recordings: `python -m tests.fuzzing.recordings [libFuzzer's arguments]`.

Each input is tried as a file, and as the lines inside a file whose checksum is right.
"""

import sys
import zlib

import atheris

with atheris.instrument_imports(include=["ellkit_runtime.debugging"]):
    from ellkit_runtime.debugging.recording_format import wrap
    from tests.support.recording_fuzz import open_and_run


def one_input(data):
    open_and_run(data)
    open_and_run(wrap(zlib.compress(data, 1)))


atheris.Setup(sys.argv, one_input)
atheris.Fuzz()
