"""What must hold for any bytes that are opened as a recording. The tests and `make fuzz` share it."""

from itertools import islice

from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.history import Pace
from ellkit_runtime.debugging.playback import PlaybackWorld
from ellkit_runtime.debugging.recorded_program import recorded_sources, recorded_start
from ellkit_runtime.debugging.recording_format import RecordingError, pack_recording, parse_recording
from ellkit_runtime.world import Terminal


class Untouchable(Terminal):
    def __init__(self):
        self.written, self.notices = [], []

    def write(self, text):
        self.written.append(text)

    def notice(self, message):
        self.notices.append(message)

    def read(self, *arguments):
        raise AssertionError("a recording reached the real world")

    sleep = shell = read


def play(recording):
    """A debugger on a world whose every way out fails the test; None if the program has errors."""
    analysis = recorded_start(recording.program, recorded_sources(recording.program)).analyse()
    if any(analysis.errors()):
        return None
    terminal = Untouchable()
    world = PlaybackWorld(terminal, recording)
    world._read_file = world._write_file = terminal.read
    return Debugger(analysis, world, terminal.notice, Pace(slice_statements=500)), terminal


def open_and_run(data):
    """Whether the file was accepted. It is then run, on through its departures."""
    try:
        recording = parse_recording(data)
    except RecordingError as error:
        assert str(error).startswith("is ")
        return False
    assert parse_recording(pack_recording(recording)).exchanges == recording.exchanges
    if playing := play(recording):
        for _ in range(4):
            list(islice(playing[0].resume(), 4))
    return True
