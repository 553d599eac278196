"""The program of a recording, as the adapter opens it.

A source is given the path of a file on this disk only if that has the very same text; the others are served
by reference. That comparison, and a reload of the files that passed it, is all that the disk is used for.
"""

import os
import posixpath
import stat
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ellkit_grammar.decoding import SourceError, read_file
from ellkit_grammar.files import real_path
from ellkit_grammar.programs import Start
from ellkit_grammar.text import Source
from ellkit_runtime.debugging.playback import PlaybackWorld
from ellkit_runtime.debugging.recorded_paths import number_in_recording
from ellkit_runtime.debugging.recorded_program import recorded_sources, recorded_start
from ellkit_runtime.debugging.recording_file import read_recording
from ellkit_runtime.debugging.recording_format import RecordedProgram, Recording, RecordingError
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import Terminal

_MOST_BYTES_PER_CHARACTER = 4


class OpenedRecording(NamedTuple):
    recording: Recording
    sources: Sequence[Source]

    def world(self, terminal: Terminal) -> PlaybackWorld:
        return PlaybackWorld(terminal, self.recording)

    def start(self) -> Start:
        return recorded_start(self.recording.program, self.sources)

    def edited_start(self) -> Start:
        """With the sources that are on this disk as they are now. Raises Refusal."""
        if all(number_in_recording(each.path) for each in self.sources):
            raise Refusal("this disk had none of the recorded sources when the recording was opened")
        try:
            sources = [
                each
                if number_in_recording(each.path)
                else Source(each.path, read_file(each.path).text, each.shown)
                for each in self.sources
            ]
        except SourceError as error:
            raise Refusal(str(error)) from None
        return recorded_start(self.recording.program, sources)


def open_recording(path: str, folder: str) -> OpenedRecording:
    """Sources are looked for where they were, and as if the main file lay in `folder`. Raises Refusal."""
    try:
        recording = read_recording(path)
    except RecordingError as error:
        raise Refusal(f"{path} {error}") from None
    sources: dict[str, Source] = {}
    for number, source in enumerate(recorded_sources(recording.program)):
        same = (
            real_path(each)
            for each in _places(recording.program, number, folder)
            if _holds(each, source.text)
        )
        found = next((each for each in same if each not in sources), source.path)
        sources[found] = Source(found, source.text, source.shown)
    return OpenedRecording(recording, list(sources.values()))


def _places(program: RecordedProgram, number: int, folder: str) -> Iterator[str]:
    main, path = ("/" + program.sources[each].path.replace("\\", "/") for each in (0, number))
    yield os.path.join(folder, posixpath.relpath(path, posixpath.dirname(main)))
    # On Windows, to look at a path that starts with // or /??/ may contact a host that it names.
    if os.path.isabs(program.sources[number].path) and not path.startswith(("///", "//??/")):
        yield program.sources[number].path


def _holds(path: str, text: str) -> bool:
    """A file of another size is not even opened."""
    try:
        status = os.stat(path)
        fits = 0 < len(text) <= status.st_size <= _MOST_BYTES_PER_CHARACTER * (len(text) + 1)
        return fits and stat.S_ISREG(status.st_mode) and read_file(path).text == text
    except (OSError, ValueError, SourceError):
        return False
