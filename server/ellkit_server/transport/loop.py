"""The main loop. One thread does all the work, in small steps, and waiting input always comes first.

So there is no debounce timer, and yet a burst of edits is analysed once, for its last version.
"""

import gc
import math
import time
from collections.abc import Callable

from ellkit_server.server import Server
from ellkit_server.transport.framing import EndOfInput, Inbox


def run(server: Server, inbox: Inbox) -> int:
    collector = _Collector()
    wait = 0.0
    try:
        while not (server.exited or server.outbox.closed):
            if frames := inbox.take(wait):
                _guarded(server, server.indexer.poll_files_in_use)
                server.protocol.receive(frames)
                collector.count(len(frames))
                collector.last_input = time.monotonic()
                wait = 0
            elif _guarded(server, server.work):
                collector.count(1)
                wait = 0
            else:
                wait = min(collector.rest(), server.indexer.seconds_to_next_sweep())
    except EndOfInput:
        _guarded(server, server.finish)
    gc.freeze()  # Spares the interpreter a last collection.
    return 0 if server.protocol.shut_down else 1


def _guarded(server: Server, work: Callable[[], bool | None]) -> bool | None:
    try:
        return work()
    except Exception as error:
        server.report_bug(error)
        return True


class _Collector:
    """Collects garbage in the pauses of typing: young objects in a short one, and all in a long one.

    An analysis is few objects that hold much memory, so the count of rounds is a better guide than Python's
    count of allocations. Work that never pauses is interrupted for collections too.
    """

    _SHORT_PAUSE = 0.01  # seconds
    _LONG_PAUSE = 0.7
    _STEPS_WITHOUT_PAUSE = 400
    _ROUNDS_BEFORE_ALL = 48
    _ROUNDS_WITHOUT_LONG_PAUSE = 192

    def __init__(self) -> None:
        self.last_input = self._last_step = time.monotonic()
        self._steps = 0
        self._rounds = 0  # since all objects were last looked at

    def count(self, steps: int) -> None:
        self._steps += steps
        self._last_step = time.monotonic()
        if self._steps > self._STEPS_WITHOUT_PAUSE:
            self._collect(everything=False)

    def rest(self) -> float:
        """Collect what is due, and return the seconds until more will be."""
        if self._steps:
            if (left := self._last_step + self._SHORT_PAUSE - time.monotonic()) > 0:
                return left
            self._collect(everything=False)
        if self._rounds >= self._ROUNDS_BEFORE_ALL:
            if (left := self.last_input + self._LONG_PAUSE - time.monotonic()) > 0:
                return left
            self._collect(everything=True)
        return math.inf

    def _collect(self, everything: bool) -> None:
        self._steps = 0
        self._rounds += 1
        if everything or self._rounds >= self._ROUNDS_WITHOUT_LONG_PAUSE:
            self._rounds = 0
            gc.collect()
        else:
            gc.collect(1 if self._rounds % 4 == 0 else 0)
