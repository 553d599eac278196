"""Recordings on the disk. A file appears whole or not at all, and never in the place of a source."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from ellkit_grammar.files import SETTINGS_FILE, is_same_file, open_draft
from ellkit_grammar.language import languages_for
from ellkit_runtime.debugging.recording_format import (
    MAX_FILE_BYTES,
    Recording,
    RecordingError,
    parse_recording,
)


def read_recording(path: str) -> Recording:
    """Raises RecordingError."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise RecordingError("is not a regular file, so it is no recording")
        with open(path, "rb") as file:
            return parse_recording(file.read(MAX_FILE_BYTES + 1))
    except (FileNotFoundError, ValueError):
        raise RecordingError("does not exist") from None
    except OSError as error:
        raise RecordingError(f"cannot be read: {error.strerror}") from None


class RecordingTarget:
    """Where a recording is to go. Making one tests the place, and raises RecordingError if it will not do.

    `sources` are the paths or descriptors of files that the run needs.
    """

    def __init__(self, path: str, sources: Iterable[str | int]) -> None:
        try:
            self._path = os.path.realpath(path)
            if os.path.exists(self._path):
                _refuse_to_replace(path, self._path, sources)
            elif path.endswith(("/", os.sep)):
                raise RecordingError("names a folder; name the file to write")
            descriptor, draft = open_draft(self._path)
            os.close(descriptor)
            os.unlink(draft)
            with suppress(FileNotFoundError):
                os.lstat(self._path)  # which fails for a name that is too long
        except (OSError, ValueError) as error:
            raise _unwritable(error) from None

    def write(self, data: bytes) -> None:
        """Only its owner may read the file, since it holds all that the program read."""
        try:
            descriptor, draft = open_draft(self._path)
            try:
                with open(descriptor, "wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(descriptor)
                os.replace(draft, self._path)
            except BaseException:
                with suppress(OSError):
                    os.unlink(draft)
                raise
        except OSError as error:
            raise _unwritable(error) from None


def _refuse_to_replace(path: str, real: str, sources: Iterable[str | int]) -> None:
    if not os.path.isfile(real):
        raise RecordingError("is a folder or a device; name the file to write")
    named_as_source = any(
        languages_for(each) or os.path.basename(each) == SETTINGS_FILE for each in (path, real)
    )
    if named_as_source or any(is_same_file(real, each) for each in sources):
        raise RecordingError("is a source file or the program's input, which a recording must not replace")
    if not os.access(real, os.W_OK):
        raise RecordingError("is read-only")


def _unwritable(error: OSError | ValueError) -> RecordingError:
    return RecordingError(f"cannot be written: {getattr(error, 'strerror', None) or 'the name is not valid'}")
