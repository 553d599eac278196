"""The main loop. One thread does all the work, in small steps, and waiting input always comes first.

So there is no debounce timer, and yet a burst of edits is analysed once, for its last version.
"""

import gc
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
                wait = 0
            elif _guarded(server, server.work):
                collector.count(1)
                wait = 0
            else:
                collector.rest()
                wait = server.indexer.seconds_to_next_sweep()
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
    """Collects garbage once the editor has its answers, and not in the middle of an analysis.

    An analysis is few objects that hold much memory, so the count of rounds is a better guide than Python's
    count of allocations. Work that never rests is interrupted for a collection too.
    """

    _STEPS_WITHOUT_REST = 200

    def __init__(self) -> None:
        self._steps = 0
        self._rounds = 0

    def count(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._STEPS_WITHOUT_REST:
            self.rest()

    def rest(self) -> None:
        if self._steps:
            self._steps = 0
            self._rounds += 1
            gc.collect(2 if self._rounds % 48 == 0 else 1 if self._rounds % 4 == 0 else 0)
