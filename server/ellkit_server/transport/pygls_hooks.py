"""All use of pygls's private parts: three methods are overridden, and a few more are called.

test_pygls_hooks.py holds pygls to each of them, and pyproject.toml allows only the releases that
were tested.

A handler that takes long returns `Steps`, so that other messages and cancellation get their turn.
"""

import json
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future
from typing import Any

from lsprotocol import types as lsp
from pygls.protocol import LanguageServerProtocol

from ellkit_grammar.kit.steps import Steps


class WrittenJson(str):
    """A result that is JSON already, and is sent as it is."""


def as_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class HookedProtocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.unfinished: deque[tuple[Steps[Any], Future[Any]]] = deque()

    def advance(self) -> None:
        """Take one step in the oldest unfinished request."""
        steps, future = self.unfinished.popleft()
        self._step(steps, future)

    def cancel_unfinished(self) -> None:
        while self.unfinished:
            self.unfinished.popleft()[1].cancel()

    def send_message(self, **fields: object) -> None:
        """Send plain JSON, in which lsprotocol's objects may stand too."""
        written = fields.pop("result") if isinstance(fields.get("result"), WrittenJson) else None
        message = {"jsonrpc": self.VERSION, **fields}
        text = json.dumps(message, default=self._serialize_message, separators=(",", ":"))
        body = (f'{text[:-1]},"result":{written}}}' if written else text).encode()
        if self.writer:
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))

    def structure_params(self, method: str, params: object) -> Any:
        """JSON as lsprotocol's class for the method's parameters. Raises if it does not fit."""
        params_type: Any = lsp.METHOD_TO_TYPES[method][2]
        return self._converter.structure(params, params_type)

    def end_own_request(self, request_id: str | int, failure: lsp.ResponseError | None) -> None:
        """Take the client's response. The server's own requests have no results."""
        self._handle_response(request_id, None, failure)

    def _register_builtin_features(self) -> None:
        """pygls's own document store splits lines and counts columns wrongly, so none of it is used."""

    def _send_response(
        self, msg_id: str | int, result: Any = None, error: lsp.ResponseError | None = None
    ) -> None:
        """pygls would copy a plain result through cattrs, and send nothing for one that it cannot write."""
        if error is None:
            self.send_message(id=msg_id, result=result)
        else:
            self.send_message(id=msg_id, error=error)

    def _execute_handler(
        self,
        msg_id: str | int,
        handler: Callable[..., Any],
        callback: Callable[[Future[Any]], None],
        args: tuple[Any, ...] | None = None,
        kwargs: dict[str, Any] | None = None,
    ) -> None:
        """pygls would run a handler to its end. This takes its first step, and `advance` the others."""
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
