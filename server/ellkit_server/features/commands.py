"""Answers the commands of the Run and Debug lenses in an editor that has no plug-in to carry them out.

The server never runs a program, so it says how to.
"""

import os
import shlex

from lsprotocol import types as lsp

from ellkit_grammar.language import languages_for
from ellkit_server.server import Server
from ellkit_server.transport.protocol import RequestRefused
from ellkit_server.uris import path_of

RUN = "ellkit.run"
DEBUG = "ellkit.debug"
COMMANDS = (RUN, DEBUG)


def execute_command(server: Server, params: lsp.ExecuteCommandParams) -> None:
    if not params.command:
        return  # A lens that is only a label.
    if params.command not in COMMANDS:
        raise RequestRefused(f"there is no command `{params.command}`", lsp.ErrorCodes.InvalidParams)
    uri = str(params.arguments[0]) if params.arguments else ""
    path = path_of(uri)
    if params.command == DEBUG:
        advice = f"have your editor's debugger start `ellkit dap`, with {path or 'its file'} as the `program`"
    else:
        advice = f"type in a terminal: ellkit run {_run_arguments(server, uri, path) if path else 'FILE'}"
    verb = "debug" if params.command == DEBUG else "run"
    server.tell(f"To {verb} this program, {'' if path else 'save it and '}{advice}", lsp.MessageType.Info)


def _run_arguments(server: Server, uri: str, path: str) -> str:
    word = f'"{path}"' if os.name == "nt" else shlex.quote(path)
    program = None if languages_for(path) else server.documents.program(uri)
    return f"--language {program.language.id} {word}" if program else word
