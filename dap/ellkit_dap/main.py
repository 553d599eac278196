"""`ellkit dap`: sets up the process for the adapter, and ends it when the client or a signal says so."""

import gc
import logging
import os
import signal
import sys

from ellkit_dap.adapter import Adapter
from ellkit_dap.transport.wire import Closed, Wire
from ellkit_grammar.kit.error_log import start_logging

_ENDING_SIGNALS = [
    each for each in signal.Signals if each.name in ("SIGHUP", "SIGINT", "SIGTERM", "SIGBREAK")
]


def serve() -> int:
    start_logging("ellkit dap")
    # The protocol gets descriptors of its own, so that nothing else can read or write its streams.
    wire = Wire(open(os.dup(0), "rb"), open(os.dup(1), "wb"))  # noqa: SIM115 - they last as long as the process
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    adapter = Adapter(wire)
    for number in _ENDING_SIGNALS:
        signal.signal(number, _interrupt_once)
    # A collection would walk every element of every snapshot and find nothing. Each launch does one.
    gc.freeze()
    gc.disable()
    status = 0
    try:
        status = _converse(adapter)
        # nvim-dap closes the input and interrupts at once, so its signal may come on the way out.
        _ignore_signals()
    except KeyboardInterrupt:
        adapter.close()  # again, since the signal may have cut the first time short
    # The reader thread is blocked on its stream, which an orderly shutdown would wait to close.
    sys.stderr.flush()
    os._exit(status)


def _converse(adapter: Adapter) -> int:
    try:
        adapter.serve()
    except Closed as closed:
        if str(closed):
            logging.getLogger("ellkit").error("%s", closed)
            return 1
    return 0


def _ignore_signals() -> None:
    for each in _ENDING_SIGNALS:
        signal.signal(each, signal.SIG_IGN)


def _interrupt_once(number: int, frame: object) -> None:
    """A second signal must not keep the program's commands from being killed."""
    _ignore_signals()
    raise KeyboardInterrupt
