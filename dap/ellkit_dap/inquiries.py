"""Requests that are answered by a replay, which may take long.

They are worked on one after another, in turns that are jobs of the inbox. A turn ends as soon as another
request arrives, and the present is whole again by then, so every other request is served as usual.
"""

import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ellkit_dap.transport.inbox import Inbox
from ellkit_dap.transport.wire import Closed, Message, Wire
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.values import Refusal

if TYPE_CHECKING:
    from ellkit_runtime.debugging.queries.questions import Questions
    from ellkit_runtime.debugging.queries.replay import Work

#: The protocol's own word for the failure of a request that was cancelled.
CANCELLED = "cancelled"
_SECONDS_BETWEEN_REPORTS = 0.25
_TURN_SECONDS = 0.05


class Inquiry(NamedTuple):
    """What a handler returns in place of an answer that takes a replay."""

    title: str
    questions: "Questions"
    work: "Work[Message]"


class _Pending:
    def __init__(
        self, inquiry: Inquiry, request: int, respond: Callable[[Message | Exception], None]
    ) -> None:
        self.inquiry = inquiry
        self.request = request
        self.respond = respond
        self.revision = inquiry.questions.revision
        self.reported_at = time.monotonic()
        self.statements_before: int | None = None
        self.has_progress = False

    @property
    def progress_id(self) -> str:
        return f"ellkit/{self.request}"


class Inquiries:
    """`is_moving` says whether the program wants turns too, and `move` gives it one."""

    def __init__(
        self, wire: Wire, inbox: Inbox, is_moving: Callable[[], bool], move: Callable[[], None]
    ) -> None:
        self.reports_progress = False
        #: Asks for what follows the list that the console showed last.
        self.next_page: Callable[[], Inquiry] | None = None
        self._wire = wire
        self._inbox = inbox
        self._is_moving = is_moving
        self._move = move
        self._questions: Questions | None = None
        self._queue: deque[_Pending] = deque()
        self._has_turn_waiting = False

    def about(self, debugger: Debugger) -> "Questions":
        from ellkit_runtime.debugging.queries.questions import Questions

        if self._questions is None or self._questions.debugger is not debugger:
            self.abandon()
            self._questions = Questions(debugger)
        return self._questions

    def add(self, inquiry: Inquiry, request: int, respond: Callable[[Message | Exception], None]) -> None:
        self._queue.append(_Pending(inquiry, request, respond))
        self._ask_for_turn()

    def cancel(self, request: int | None, progress_id: str | None) -> None:
        for pending in [
            each for each in self._queue if request == each.request or progress_id == each.progress_id
        ]:
            self._finish(pending, Refusal(CANCELLED))

    def abandon(self) -> None:
        """The run that they were about is over."""
        self._questions = self.next_page = None
        with suppress(Closed):
            while self._queue:
                self._finish(self._queue[0], Refusal(CANCELLED))

    def _ask_for_turn(self) -> None:
        if self._queue and not self._has_turn_waiting:
            self._has_turn_waiting = True
            self._inbox.post(self._take_turn)

    def _take_turn(self) -> None:
        self._has_turn_waiting = False
        if not self._queue:
            return
        pending = self._queue[0]
        if pending.revision != pending.inquiry.questions.revision:
            self._finish(pending, Refusal("the run's history changed while the answer was sought; ask again"))
        elif (outcome := self._work(pending)) is not None:
            self._finish(pending, outcome)
        self._ask_for_turn()
        if self._queue and self._is_moving():
            self._move()

    def _work(self, pending: _Pending) -> Message | Exception | None:
        questions, interrupt = pending.inquiry.questions, self._inbox.interrupt
        self._inbox.interrupt = questions.replay.machine.interrupt
        deadline = time.monotonic() + _TURN_SECONDS
        try:
            with questions.turn():
                while True:
                    self._report(pending)
                    next(pending.inquiry.work)
                    if self._inbox or (self._is_moving() and time.monotonic() > deadline):
                        return None
        except StopIteration as end:
            return dict(end.value)
        except Closed:
            raise
        except Exception as error:
            return error
        finally:
            self._inbox.interrupt = interrupt

    def _report(self, pending: _Pending) -> None:
        replay, now = pending.inquiry.questions.replay, time.monotonic()
        if pending.statements_before is None:
            pending.statements_before = replay.statements
        if not self.reports_progress or now - pending.reported_at < _SECONDS_BETWEEN_REPORTS:
            return
        share = (replay.statements - pending.statements_before) / max(replay.end - replay.history.oldest, 1)
        body: Message = {"progressId": pending.progress_id, "percentage": min(int(100 * share), 99)}
        if pending.has_progress:
            self._wire.event("progressUpdate", body)
        else:
            about = {"title": pending.inquiry.title, "requestId": pending.request, "cancellable": True}
            self._wire.event("progressStart", body | about)
        pending.reported_at, pending.has_progress = now, True

    def _finish(self, pending: _Pending, outcome: Message | Exception) -> None:
        if pending is self._queue[0]:
            pending.inquiry.questions.give_up()
        self._queue.remove(pending)
        pending.inquiry.work.close()
        if pending.has_progress:
            self._wire.event("progressEnd", {"progressId": pending.progress_id})
        pending.respond(outcome)
