"""The link to the editor: what it can do, and the ways to tell it and its user something."""

import logging
import sys
import traceback

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInternalError
from pygls.lsp.server import LanguageServer

from ellkit_server.client import Client
from ellkit_server.transport.framing import Outbox
from ellkit_server.transport.protocol import Protocol

log = logging.getLogger(__name__)


class Connection(LanguageServer):
    protocol: Protocol

    def __init__(self, outbox: Outbox, version: str) -> None:
        super().__init__("ellkit", version, protocol_cls=Protocol)
        self.outbox = outbox
        self.client = Client()
        self.client_is_ready = False
        self.protocol.set_writer(outbox)

    def tell(self, message: str, kind: lsp.MessageType = lsp.MessageType.Warning) -> None:
        self.window_show_message(lsp.ShowMessageParams(kind, message))

    def report_bug(self, error: BaseException) -> None:
        """Tests fail on any log message of this level."""
        text = "internal error\n" + "".join(traceback.format_exception(error))
        log.error("%s", text)
        self.window_log_message(lsp.LogMessageParams(lsp.MessageType.Error, text))

    def report_server_error(self, error: Exception, source: object) -> None:
        if isinstance(error, JsonRpcInternalError):
            self.report_bug(sys.exception() or error)
        elif not isinstance(error, JsonRpcException):
            self.report_bug(error)
