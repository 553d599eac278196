"""Mends pygls's handling of messages, so that every request gets exactly one answer.

A handler that takes long returns `Steps`, so that other messages and cancellation get their turn.
This is the one module that reaches into pygls's protocol class.
"""

import json
import logging
import re
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage, LanguageServerProtocol

from ellkit_grammar.kit.steps import Steps
from ellkit_server.transport.framing import Unreadable

# Their parameters stay plain JSON: a client's capabilities may hold values that are newer than lsprotocol,
# and building converters for them would hold up the first diagnostics.
_UNTYPED = {lsp.INITIALIZE, lsp.INITIALIZED, lsp.SHUTDOWN, lsp.EXIT}
_LEADING_ID = re.compile(rb'\s*\{(?:\s*"\w+"\s*:\s*"[^"]*"\s*,)*\s*"id"\s*:\s*(\d{1,18}|"[\w-]*")\s*,')

log = logging.getLogger(__name__)


class Refusal(JsonRpcException):
    """A request that cannot be met, with the reason in words for the user."""

    def __init__(self, reason: str, code: int = lsp.LSPErrorCodes.RequestFailed) -> None:
        super().__init__(reason, int(code))


class Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.initialized = False
        self.shut_down = False
        self.unfinished: deque[tuple[Steps[Any], Future[Any]]] = deque()

    def receive(self, frames: Sequence[bytes | Unreadable]) -> None:
        """Handle messages that arrived together. A request that is cancelled among them is not started."""
        messages = [message for message in map(self._parse, frames) if message is not None]
        cancelled = [
            message["params"].get("id")
            for message in messages
            if message.get("method") == lsp.CANCEL_REQUEST and isinstance(message.get("params"), dict)
        ]
        for message in messages:
            try:
                self._dispatch(message, cancelled)
            except Refusal as refusal:
                if "id" in message and "method" in message:
                    self._refuse(message["id"], refusal)
                elif refusal.code == lsp.ErrorCodes.InvalidParams:
                    log.warning("%s", refusal.message)

    def advance(self) -> None:
        """Take one step in the oldest unfinished request."""
        steps, future = self.unfinished.popleft()
        self._step(steps, future)

    def cancel_unfinished(self) -> None:
        while self.unfinished:
            self.unfinished.popleft()[1].cancel()

    def send_json(self, method: str, params: object) -> None:
        """Notify with plain JSON, where lsprotocol's classes would cost too much time."""
        self._send_data({"jsonrpc": self.VERSION, "method": method, "params": params})

    def _parse(self, frame: bytes | Unreadable) -> dict[str, Any] | None:
        if isinstance(frame, Unreadable):
            log.warning("%s", frame.reason)
            found = _LEADING_ID.match(frame.start)
            self._refuse(found and json.loads(found[1]), Refusal(frame.reason, lsp.ErrorCodes.InvalidRequest))
            return None
        try:
            message = json.loads(frame.decode("utf-8", "replace"))
        except (ValueError, RecursionError) as error:
            self._refuse(None, Refusal(f"the message is not JSON: {error}", lsp.ErrorCodes.ParseError))
            return None
        if not isinstance(message, dict) or type(message.get("id")) not in (int, str, type(None)):
            reason = "a message must be an object, and its id a number or a string"
            self._refuse(None, Refusal(reason, lsp.ErrorCodes.InvalidRequest))
            return None
        is_response = "method" not in message and ("result" in message or "error" in message)
        if message.get("jsonrpc") != self.VERSION or not (is_response or type(message.get("method")) is str):
            reason = 'a message needs `"jsonrpc": "2.0"` and a method'
            self._refuse(message.get("id"), Refusal(reason, lsp.ErrorCodes.InvalidRequest))
            return None
        return message

    def _dispatch(self, message: dict[str, Any], cancelled: list[object]) -> None:
        method = message.get("method")
        if method is None:
            # The server's own requests have no results, and one that fails needs no more than to end.
            failure = lsp.ResponseError(0, str(message["error"])) if message.get("error") else None
            self._handle_response(message.get("id", ""), None, failure)
            return
        if method != lsp.EXIT:
            if self.shut_down:
                raise Refusal("the server has been shut down", lsp.ErrorCodes.InvalidRequest)
            if not self.initialized and method != lsp.INITIALIZE:
                raise Refusal("the first request must be `initialize`", lsp.ErrorCodes.ServerNotInitialized)
        if method not in self.fm.features and method != lsp.CANCEL_REQUEST:
            raise Refusal(f"there is no method `{method}`", lsp.ErrorCodes.MethodNotFound)
        if ("id" in message) != (self.get_result_type(method) is not None):
            raise Refusal(f"`{method}` is not a request", lsp.ErrorCodes.InvalidRequest)
        if "id" in message and message["id"] in cancelled and method not in _UNTYPED:
            raise Refusal("the request was cancelled", lsp.LSPErrorCodes.RequestCancelled)
        self.handle_message(self._typed(method, message))

    def _typed(self, method: str, message: dict[str, Any]) -> Any:
        params = message.get("params")
        if method not in _UNTYPED:
            params_type: Any = lsp.METHOD_TO_TYPES[method][2]
            try:
                params = self._converter.structure(params, params_type)
            except Exception:
                reason = f"the parameters of `{method}` are not as the protocol describes them"
                raise Refusal(reason, lsp.ErrorCodes.InvalidParams) from None
        if "id" in message:
            return JsonRPCRequestMessage(message["id"], method, self.VERSION, params)
        return JsonRPCNotification(method, self.VERSION, params)

    def _refuse(self, request_id: object, refusal: Refusal) -> None:
        error = {"code": refusal.code, "message": refusal.message}
        self._send_data({"jsonrpc": self.VERSION, "id": request_id, "error": error})

    def _send_response(
        self, msg_id: str | int, result: Any = None, error: lsp.ResponseError | None = None
    ) -> None:
        """pygls would copy a plain result through cattrs, and send nothing for one that it cannot write."""
        outcome = {"result": result} if error is None else {"error": error}
        message = {"jsonrpc": self.VERSION, "id": msg_id, **outcome}
        body = json.dumps(message, default=self._serialize_message, separators=(",", ":")).encode()
        if self.writer:
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))

    def _register_builtin_features(self) -> None:
        """pygls's own document store splits lines and counts columns wrongly, so none of it is used."""

    def _execute_handler(
        self,
        msg_id: str | int,
        handler: Callable[..., Any],
        callback: Callable[[Future[Any]], None],
        args: tuple[Any, ...] | None = None,
        kwargs: dict[str, Any] | None = None,
    ) -> None:
        future: Future[Any] = Future()
        future.add_done_callback(callback)
        self._step(_as_steps(handler, args or ()), future)
        if not future.done():
            self._request_futures[msg_id] = future

    def _step(self, steps: Steps[Any], future: Future[Any]) -> None:
        if future.cancelled():
            return
        try:
            next(steps)
        except StopIteration as finished:
            future.set_result(finished.value)
        except Exception as error:
            future.set_exception(error)
        else:
            self.unfinished.append((steps, future))


def _as_steps(handler: Callable[..., Any], arguments: tuple[Any, ...]) -> Steps[Any]:
    result = handler(*arguments)
    return (yield from result) if isinstance(result, Generator) else result
