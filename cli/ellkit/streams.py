"""Makes the standard streams of Windows behave as those of other systems do."""

import errno
import io
import os
import sys
from typing import TextIO

if sys.platform == "win32":
    import ctypes
    import msvcrt

_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 4


def prepare_streams() -> None:
    """On Windows, Python would turn LF into CR LF, and use a code page that lacks most scripts."""
    encoding = "utf-8" if sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING") else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace", newline="\n")
            enable_escapes(stream)  # Programs print them too.


def enable_escapes(stream: TextIO) -> bool:
    """Whether this is a terminal that obeys escape sequences, which a Windows console does when asked."""
    if sys.platform == "win32" and stream.isatty():
        kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        return bool(
            kernel.GetConsoleMode(handle, ctypes.byref(mode))
            and kernel.SetConsoleMode(handle, mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING)
        )
    return stream.isatty()


def is_closed_pipe(error: BaseException) -> bool:
    """Windows calls a write to a pipe that nobody reads an invalid argument."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)
