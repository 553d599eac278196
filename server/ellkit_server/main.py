"""Starts the language server on standard input and output."""

import gc
import logging
import os
import sys
from contextlib import suppress

from ellkit_grammar.kit.error_log import start_logging
from ellkit_server.features import HANDLERS
from ellkit_server.server import Server
from ellkit_server.transport.framing import Inbox, Outbox
from ellkit_server.transport.loop import run

if sys.platform == "win32":
    import msvcrt
if sys.platform == "linux":
    import fcntl

_PIPE_BYTES = 1 << 20


def serve(version: str = "") -> int:
    """Serve one editor until it leaves, and return the exit code."""
    # From here on the loop collects garbage between messages.
    gc.disable()
    reading, writing = _claim_standard_streams()
    start_logging("ellkit")
    # pygls logs refusals as if they were crashes. Server.report_server_error logs the real ones.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    server = Server(HANDLERS, Outbox(writing), version)
    gc.freeze()
    return run(server, Inbox(reading))


def _claim_standard_streams() -> tuple[int, int]:
    """Private descriptors for the protocol, so that a stray `print` goes to the log instead."""
    reading, writing = os.dup(0), os.dup(1)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    if sys.platform == "win32":
        msvcrt.setmode(reading, os.O_BINARY)
        msvcrt.setmode(writing, os.O_BINARY)
    if sys.platform == "linux":
        # With room for a long answer, the next can be worked out while the editor is still reading.
        with suppress(OSError):
            fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return reading, writing
