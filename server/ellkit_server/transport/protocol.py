"""Checks each message from the client and hands it to its handler, so that every request gets one answer."""

import json
import logging
import re
from collections.abc import Callable, Sequence
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.protocol import JsonRPCNotification, JsonRPCRequestMessage

from ellkit_server.transport.framing import Unreadable
from ellkit_server.transport.pygls_hooks import HookedProtocol
from ellkit_server.transport.tolerance import mended

# Their parameters stay plain JSON: a client's capabilities may hold values that are newer than lsprotocol,
# and building converters for them would hold up the first diagnostics.
_UNTYPED = {lsp.INITIALIZE, lsp.INITIALIZED, lsp.SHUTDOWN, lsp.EXIT}
_LEADING_ID = re.compile(rb'\s*\{(?:\s*"\w+"\s*:\s*"[^"]*"\s*,)*\s*"id"\s*:\s*(\d{1,18}|"[\w-]*")\s*,')
_TEXT_METHOD = re.compile(rb'"method"\s*:\s*"textDocument\\?/did(Open|Change)"')
_URI = re.compile(rb'"uri"\s*:\s*("(?:[^"\\\0-\37]|\\["\\/]|\\u[0-9a-fA-F]{4})*")')

log = logging.getLogger(__name__)


class RequestRefused(JsonRpcException):
    """A request that cannot be met, with the reason in words for the user."""

    def __init__(self, reason: str, code: int = lsp.LSPErrorCodes.RequestFailed) -> None:
        super().__init__(reason, int(code))


class Protocol(HookedProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.initialized = False
        self.shut_down = False
        self.edits_follow = False  # among the messages that came with the one in hand
        #: Told the URI, if that can be made out, of a document whose text or change could not be read.
        self.on_lost_text: Callable[[str | None], None] = lambda uri: None

    def receive(self, frames: Sequence[bytes | Unreadable]) -> None:
        """Handle messages that arrived together. A request that is cancelled among them is not started."""
        messages = list(map(self._parse, frames))
        cancelled = [
            message["params"].get("id")
            for message in filter(None, messages)
            if message.get("method") == lsp.CANCEL_REQUEST and isinstance(message.get("params"), dict)
        ]
        methods = [message and message.get("method") for message in messages]
        edits = methods.count(lsp.TEXT_DOCUMENT_DID_CHANGE)
        for frame, message, method in zip(frames, messages, methods, strict=True):
            edits -= method == lsp.TEXT_DOCUMENT_DID_CHANGE
            self.edits_follow = edits > 0
            if message is None:
                self._note_lost_text(frame)
                continue
            try:
                self._dispatch(message, cancelled)
            except RequestRefused as refusal:
                if "id" in message and "method" in message:
                    self._refuse(message["id"], refusal)
                elif refusal.code == lsp.ErrorCodes.InvalidParams:
                    log.warning("%s", refusal.message)
                self._note_lost_text(frame)

    def send_json(self, method: str, params: object) -> None:
        """Notify with plain JSON, where lsprotocol's classes would cost too much time."""
        self.send_message(method=method, params=params)

    def _parse(self, frame: bytes | Unreadable) -> dict[str, Any] | None:
        if isinstance(frame, Unreadable):
            log.warning("%s", frame.reason)
            found = _LEADING_ID.match(frame.start)
            self._refuse(
                found and json.loads(found[1]), RequestRefused(frame.reason, lsp.ErrorCodes.InvalidRequest)
            )
            return None
        try:
            message = json.loads(frame.decode("utf-8", "replace"))
        except (ValueError, RecursionError) as error:
            self._refuse(None, RequestRefused(f"the message is not JSON: {error}", lsp.ErrorCodes.ParseError))
            return None
        if not isinstance(message, dict) or type(message.get("id")) not in (int, str, type(None)):
            reason = "a message must be an object, and its id a number or a string"
            self._refuse(None, RequestRefused(reason, lsp.ErrorCodes.InvalidRequest))
            return None
        is_response = "method" not in message and ("result" in message or "error" in message)
        if message.get("jsonrpc") != self.VERSION or not (is_response or type(message.get("method")) is str):
            reason = 'a message needs `"jsonrpc": "2.0"` and a method'
            self._refuse(message.get("id"), RequestRefused(reason, lsp.ErrorCodes.InvalidRequest))
            return None
        return message

    def _dispatch(self, message: dict[str, Any], cancelled: list[object]) -> None:
        method = message.get("method")
        if method is None:
            failure = lsp.ResponseError(0, str(message["error"])) if message.get("error") else None
            self.end_own_request(message.get("id", ""), failure)
            return
        if method != lsp.EXIT:
            if self.shut_down:
                raise RequestRefused("the server has been shut down", lsp.ErrorCodes.InvalidRequest)
            if not self.initialized and method != lsp.INITIALIZE:
                raise RequestRefused(
                    "the first request must be `initialize`", lsp.ErrorCodes.ServerNotInitialized
                )
        if method not in self.fm.features and method != lsp.CANCEL_REQUEST:
            raise RequestRefused(f"there is no method `{method}`", lsp.ErrorCodes.MethodNotFound)
        if ("id" in message) != (self.get_result_type(method) is not None):
            raise RequestRefused(f"`{method}` is not a request", lsp.ErrorCodes.InvalidRequest)
        if "id" in message and message["id"] in cancelled and method not in _UNTYPED:
            raise RequestRefused("the request was cancelled", lsp.LSPErrorCodes.RequestCancelled)
        self.handle_message(self._typed(method, message))

    def _typed(self, method: str, message: dict[str, Any]) -> Any:
        params = message.get("params")
        if method not in _UNTYPED:
            try:
                params = self.structure_params(method, mended(method, params))
            except Exception:
                reason = f"the parameters of `{method}` are not as the protocol describes them"
                raise RequestRefused(reason, lsp.ErrorCodes.InvalidParams) from None
        if "id" in message:
            return JsonRPCRequestMessage(message["id"], method, self.VERSION, params)
        return JsonRPCNotification(method, self.VERSION, params)

    def _note_lost_text(self, frame: bytes | Unreadable) -> None:
        """The message was not handled. It need not be whole, or be JSON, so it is searched as bytes."""
        data = frame.start if isinstance(frame, Unreadable) else frame
        if self.shut_down or not self.initialized or not (method := _TEXT_METHOD.search(data)):
            return
        if uri := _URI.search(data):
            self.on_lost_text(json.loads(uri[1].decode("utf-8", "replace")))
        elif method[1] == b"Change":
            self.on_lost_text(None)

    def _refuse(self, request_id: object, refusal: RequestRefused) -> None:
        self.send_message(id=request_id, error={"code": refusal.code, "message": refusal.message})
