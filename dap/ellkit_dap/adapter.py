"""The adapter's loop. Each request gets exactly one answer, and a bug costs that request alone.

Three threads share the work. The reader posts messages to the inbox. The ticker interrupts running code every
few milliseconds, so that output flows and snapshots are taken. The main thread does all the rest.
"""

import importlib
import logging
import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from ellkit_dap.arguments import Arguments
from ellkit_dap.inquiries import Inquiry
from ellkit_dap.session import KILLED, Session, ShownRefusal
from ellkit_dap.transport.inbox import Inbox
from ellkit_dap.transport.wire import Closed, Message, Unreadable, Wire
from ellkit_grammar.problems import quoted
from ellkit_runtime.program import Fault
from ellkit_runtime.values import Refusal

Handler = Callable[[Session, Arguments], Message | Inquiry | None]

#: The modules in `requests`, each with a table of HANDLERS. Those that a launch needs come first.
_FAMILIES = (
    *("lifecycle", "breakpoints", "variables", "moving"),
    *("evaluating", "questions", "memory", "reloading", "saving"),
)
_ABOUT_PLACES = {
    "setBreakpoints",
    "setFunctionBreakpoints",
    "breakpointLocations",
    "gotoTargets",
    "stackTrace",
}
# Each tick costs the program two switches of thread, and Python adds its 5 ms before the first.
_TICK_SECONDS = 0.012
_SOURCE_LINE = re.compile(r"^ +\d* \|.*\n", re.M)

log = logging.getLogger("ellkit")


def handler_tables() -> Iterator[Mapping[str, Handler]]:
    """A family of requests is imported only when the search for a handler gets to it."""
    return (importlib.import_module(f"ellkit_dap.requests.{family}").HANDLERS for family in _FAMILIES)


class Adapter:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._inbox = Inbox()
        self._session = Session(wire, self._inbox)
        self._running = threading.Event()

    def serve(self) -> None:
        """Until the client disconnects. Raises Closed if it goes away."""
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._tick, daemon=True).start()
        try:
            while not self._session.disconnected:
                self._turn()
        finally:
            self.close()

    def close(self) -> None:
        self._session.close()

    def _turn(self) -> None:
        session = self._session
        try:
            if session.afterwards:
                self._running.set()
                session.afterwards.pop(0)()
            elif self._inbox:
                self._inbox.work()
            elif session.motion and not session.output.is_full:
                self._running.set()
                session.run_slice()
            else:
                self._running.clear()
                self._inbox.wait(session.output.delay)
            session.output.flush_if_due()
        except Closed:
            raise
        except Exception:
            log.exception("bug while running the program")
            session.output.write(
                "ellkit failed while running the program; its log has the details.\n", "stderr"
            )
            session.end(KILLED)

    def _read(self) -> None:
        while True:
            try:
                self._inbox.post(partial(self._receive, self._wire.receive()))
            except Unreadable:
                self._inbox.post(partial(self._session.output.say, "A message that is not JSON was ignored."))
            except Closed as closed:
                self._inbox.post(partial(_raise, closed))
                return

    def _tick(self) -> None:
        while self._running.wait():
            time.sleep(_TICK_SECONDS)
            self._inbox.interrupt()

    def _receive(self, message: object) -> None:
        if isinstance(message, dict) and message.get("type") == "response":
            if not message.get("success"):
                self._session.terminal_refused()
        elif isinstance(message, dict) and type(message.get("seq")) is int and message.get("type") != "event":
            self._serve(message["seq"], str(message.get("command", "")), message.get("arguments"))
        else:
            self._session.output.say("A message that is not a request was ignored.")

    def _serve(self, request: int, command: str, arguments: object) -> None:
        respond = partial(self._respond, request, command)
        try:
            handler = next((table[command] for table in handler_tables() if command in table), None)
            if handler is None:
                raise Refusal(f"the request {quoted(command)} is not supported")
            if command in _ABOUT_PLACES:
                self._session.notice_saved_changes()
            body = handler(self._session, Arguments(arguments))
        except Closed:
            raise
        except Exception as error:
            return respond(error)
        return (
            self._session.inquiries.add(body, request, respond)
            if isinstance(body, Inquiry)
            else respond(body)
        )

    def _respond(self, request: int, command: str, outcome: Message | Exception | None) -> None:
        answer = _answer(command, outcome)
        self._wire.send({"type": "response", "request_seq": request, "command": command, **answer})


def _answer(command: str, outcome: Message | Exception | None) -> Message:
    if isinstance(outcome, Refusal | Fault):
        show = command in ("launch", "restart") and not isinstance(outcome, ShownRefusal)
        return _failure(str(outcome), show=show)
    if isinstance(outcome, Exception):
        log.error("bug while handling %s", command, exc_info=outcome)
        return _failure(f"internal error in {quoted(command)}; the adapter's log has the details", show=True)
    return {"success": True, **({} if outcome is None else {"body": outcome})}


def _failure(reason: str, *, show: bool) -> Message:
    # The format is shown in a dialog, whose font would misplace the marks under a source line.
    brief = _SOURCE_LINE.sub("", reason)
    # Clients expand `{name}` in the format, so a reason with braces travels as a variable.
    text = {"format": "{_reason}", "variables": {"_reason": brief}} if "{" in brief else {"format": brief}
    return {"success": False, "message": reason, "body": {"error": {"id": 1, "showUser": show, **text}}}


def _raise(error: Exception) -> None:
    raise error
