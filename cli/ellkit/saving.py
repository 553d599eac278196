"""Writes a changed source file so that a failure leaves it as it was."""

import contextlib
import os
import stat
import sys

from ellkit_grammar.decoding import SourceError, read_file
from ellkit_grammar.files import open_draft
from ellkit_grammar.text import Source


def save(source: Source, text: str, work: str) -> None:
    """Replace the file in one step, behind any link to it, keeping its encoding, mode and owner.

    Raises SourceError.
    """
    path = source.path
    saved = read_file(path)
    if saved.text != source.text:
        raise SourceError(path, f"changed while it was being {work}")
    try:
        status = os.stat(path)
        if not status.st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH) or not os.access(path, os.W_OK):
            raise SourceError(path, "is read-only")
        data = saved.encode(text)
        descriptor, scratch = open_draft(path)
        try:
            with open(descriptor, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(descriptor)
            if sys.platform != "win32":
                with contextlib.suppress(PermissionError):
                    os.chown(scratch, status.st_uid, status.st_gid)
            os.chmod(scratch, stat.S_IMODE(status.st_mode))
            os.replace(scratch, path)
        except BaseException:
            os.unlink(scratch)
            raise
    except OSError as error:
        raise SourceError(path, f"cannot be written: {error.strerror}") from None
    except UnicodeError:
        raise SourceError(path, f"cannot be saved again as {saved.encoding}") from None
