"""The launch options, and the program that they name."""

import os
from typing import NamedTuple

from ellkit_dap.arguments import Arguments
from ellkit_dap.client import path_of
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.programs import UnknownLanguage, analyse_file, language_named
from ellkit_grammar.rendering import render_errors
from ellkit_runtime.debugging.history import DEFAULT_MEGABYTES
from ellkit_runtime.values import Refusal

_CONSOLES = ("internalConsole", "integratedTerminal")


class Launch(NamedTuple):
    program: str
    arguments: tuple[str, ...]
    folder: str
    stop_on_entry: bool
    debugging: bool
    language: str | None
    stdin_file: str | None
    seed: int | None
    in_terminal: bool
    history_bytes: int

    def analyse(self) -> Analysis:
        """Raises Refusal with the program's errors, if it has any."""
        try:
            language = language_named(self.language) if self.language else None
            analysis = analyse_file(self.program, language, self.folder)
        except UnknownLanguage as error:
            raise Refusal(f"{error}; the launch option `language` names the language") from None
        except SourceError as error:
            raise Refusal(str(error)) from None
        if report := render_errors(analysis):
            raise Refusal(report)
        return analysis


def read_launch(options: Arguments) -> Launch:
    if not options.get("program", str):
        raise Refusal("the launch option `program` must name the file to run")
    given_folder = path_of(options.get("cwd", str, ""))
    if given_folder and not os.path.isdir(given_folder):
        raise Refusal(f"the working folder {given_folder} does not exist")
    program = os.path.abspath(os.path.join(given_folder, path_of(options.require("program", str))))
    folder = os.path.abspath(given_folder) if given_folder else os.path.dirname(program)
    if any(type(word) not in (str, int, float) for word in options.items("args")):
        raise Refusal("`args` must be a list of texts")
    console = options.get("console", str, _CONSOLES[0])
    if console not in _CONSOLES:
        raise Refusal(f"`console` must be {' or '.join(_CONSOLES)}")
    megabytes = options.get("historyMegabytes", int, DEFAULT_MEGABYTES)
    if megabytes < 1:
        raise Refusal("`historyMegabytes` must be at least 1")
    stdin_file = options.get("stdinFile", str)
    return Launch(
        program=program,
        arguments=tuple(map(str, options.items("args"))),
        folder=folder,
        stop_on_entry=options.get("stopOnEntry", bool, False),
        debugging=not options.get("noDebug", bool, False),
        language=options.get("language", str),
        stdin_file=os.path.join(folder, path_of(stdin_file)) if stdin_file else None,
        seed=options.get("seed", int),
        in_terminal=console == "integratedTerminal",
        history_bytes=megabytes << 20,
    )
