"""`ellkit/save`: writes all that has been run, the future of the present moment included, as a recording."""

import os

from ellkit_dap.arguments import Arguments
from ellkit_dap.client import path_of
from ellkit_dap.session import Session
from ellkit_runtime.debugging.playback import PlaybackWorld
from ellkit_runtime.debugging.recorded_program import describe_program
from ellkit_runtime.debugging.recording_file import RecordingTarget
from ellkit_runtime.debugging.recording_format import Ending, Recording, RecordingError, pack_recording
from ellkit_runtime.values import Refusal


def save(session: Session, arguments: Arguments) -> None:
    save_as(session, arguments.require("path", str))


def save_as(session: Session, given: str) -> str:
    """Returns the full path. A relative one starts at the working folder."""
    needed = list(session.loaded().analysis.files)
    assert session.launched
    folder, stdin_file = session.launched.folder, session.launched.stdin_file
    needed += [os.path.join(folder, stdin_file)] if stdin_file else []
    path = os.path.join(folder, path_of(given))
    try:
        RecordingTarget(path, needed).write(pack_recording(_recording_of(session)))
    except RecordingError as error:
        raise Refusal(f"the recording {path} {error}") from None
    return path


def _recording_of(session: Session) -> Recording:
    debugger = session.loaded()
    world, history = debugger.world, debugger.history
    if isinstance(world, PlaybackWorld) and world.in_step:
        return world.recording
    if history.was_edited:
        raise Refusal(
            "a value was changed or a jump was made in this run, and a recording holds only what a program "
            "does by itself; reload to run it again without those changes, then save"
        )
    if not world.is_whole:
        raise Refusal(
            "the start of this run is no longer kept; raise `historyMegabytes`, or use `ellkit run --record`"
        )
    assert session.start
    how = "saved" if debugger.status is None else "ended"
    ending = Ending(how, debugger.status or 0, history.latest, *world.transcript.fingerprint)
    return Recording(describe_program(session.start, world), world.exchanges(), ending)


HANDLERS = {"ellkit/save": save}
