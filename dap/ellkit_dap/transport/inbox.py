"""Where the other threads leave work for the main thread, which alone touches the program."""

import threading
from collections import deque
from collections.abc import Callable


class Inbox:
    def __init__(self) -> None:
        #: Makes running code hand back soon.
        self.interrupt: Callable[[], None] = lambda: None
        self._jobs: deque[Callable[[], None]] = deque()
        self._changed = threading.Event()

    def __bool__(self) -> bool:
        return bool(self._jobs)

    def post(self, job: Callable[[], None]) -> None:
        self._jobs.append(job)
        self.wake()
        self.interrupt()

    def wake(self) -> None:
        self._changed.set()

    def wait(self, seconds: float | None) -> None:
        """Until there is a job, someone calls `wake`, or the time is up. Callers look again afterwards."""
        if not self._jobs:
            self._changed.wait(seconds)
        self._changed.clear()

    def work(self) -> None:
        """Do the oldest job."""
        self._jobs.popleft()()
