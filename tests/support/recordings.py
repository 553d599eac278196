"""Makes recordings for tests, sound and forged."""

import json
import zlib

from ellkit_runtime.debugging.recording_format import wrap
from tests.support.cases import ROOT, write_files
from tests.support.command import ellkit

#: Recordings that released versions wrote, each beside its output. They are never to be changed.
SAMPLES = sorted((ROOT / "tests/releases/recordings").glob("*.ellrec"))
HEADER_BYTES = 52


def record(folder, files, *words, stdin="", options=(), **popen):
    """Record the first of the files. Returns the recording's path and what the run did."""
    write_files(folder, files)
    main = next(iter(files))
    done = ellkit("run", "--record", "run.ellrec", *options, main, *words, stdin=stdin, cwd=folder, **popen)
    return folder / "run.ellrec", done


def entries_of(data):
    return [json.loads(line) for line in zlib.decompress(data[HEADER_BYTES:]).splitlines()]


def forged(entries):
    """A file with a right checksum, whatever it holds."""
    return wrap(zlib.compress("".join(json.dumps(each) + "\n" for each in entries).encode()))


def forge(path, change):
    """Replace each entry of a recording with what `change` gives for it, dropping those that become None."""
    path.write_bytes(forged(filter(None, map(change, entries_of(path.read_bytes())))))


def with_source(old, new):
    return lambda entry: [*entry[:3], entry[3].replace(old, new)] if entry[0] == "source" else entry
