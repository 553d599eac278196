"""The launch options, and the program that they name."""

import os
from typing import NamedTuple

from ellkit_dap.arguments import Arguments
from ellkit_dap.client import path_of
from ellkit_grammar.analysis import Analysis
from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import real_path, relative_path
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.problems import Problem, counted, quoted
from ellkit_grammar.programs import (
    BadChoice,
    Choices,
    Start,
    UnknownLanguage,
    language_named,
    prepare_start,
    start_errors,
)
from ellkit_grammar.rendering import render_as_errors
from ellkit_grammar.text import Location, Source
from ellkit_runtime.debugging.history import DEFAULT_MEGABYTES
from ellkit_runtime.debugging.recording import RecordedWorld
from ellkit_runtime.values import Refusal
from ellkit_runtime.world import Terminal

_CONSOLES = ("internalConsole", "integratedTerminal")
_OPTIONS = (
    *("program", "args", "cwd", "env", "language", "stdinFile", "console", "seed", "historyMegabytes"),
    *("stopOnEntry", "stopAtEnd", "noDebug", "editorEvents", "include", "release", "recording"),
)
# Editors pass on their own keys of a launch configuration, and private ones that start with an underscore.
_EDITORS_KEYS = (
    *("type", "request", "name", "preLaunchTask", "postDebugTask", "preRestartTask", "postRestartTask"),
    *(
        "internalConsoleOptions",
        "debugServer",
        "presentation",
        "serverReadyAction",
        "windows",
        "linux",
        "osx",
    ),
    *("suppressMultipleSessionWarning", "nop"),
)


class StaticErrors(Refusal):
    """The program cannot start. The text is the full report; the fields describe the first error."""

    def __init__(self, errors: list[tuple[Source, Problem]]) -> None:
        super().__init__(render_as_errors(errors))
        source, first = errors[0]
        self.location = Location(source, first.span)
        self.message = first.message
        self.count = len(errors)
        self._paths = {source.path for source, _ in errors}

    def summary(self, program: str) -> str:
        """One sentence for someone who launched `program`, which need not be the file with the errors."""
        name, errors, path = os.path.basename(program), counted(self.count, "error"), real_path(program)
        first = relative_path(self.location.source.path, os.path.dirname(path))
        if len(self._paths) > 1:
            return f"{name} cannot run: {errors}, the first in {first}."
        return f"{name} cannot run because {'it' if path in self._paths else first} has {errors}."


class Launch(NamedTuple):
    """With `is_recording`, `program` is the path of a recording, which brings its own input and options."""

    program: str
    is_recording: bool
    arguments: tuple[str, ...]
    folder: str
    folder_is_given: bool
    choices: Choices
    stop_on_entry: bool
    debugging: bool
    language: str | None
    stdin_file: str | None
    seed: int | None
    in_terminal: bool
    history_bytes: int
    stop_at_end: bool
    editor_events: bool
    environment: dict[str, str]
    unknown_options: tuple[str, ...]

    def prepare(self) -> Start:
        """Reads the files as they are now. Raises Refusal."""
        try:
            language = language_named(self.language) if self.language else None
            return prepare_start(self.program, language, self.folder, self.choices)
        except UnknownLanguage as error:
            raise Refusal(f"{error}; the launch option `language` names the language") from None
        except (SourceError, BadChoice) as error:
            raise Refusal(str(error)) from None

    def world(self, terminal: Terminal) -> RecordedWorld:
        return RecordedWorld(
            terminal, self.arguments, self.folder, self.seed, rereadable=bool(self.stdin_file)
        )

    def beside(self, main: Source) -> "Launch":
        """Without `cwd` a program runs in its main file's folder, whichever of its files was launched."""
        return self if self.folder_is_given else self._replace(folder=os.path.dirname(main.shown))


def analyse(start: Start, *, recorded: bool = False) -> Analysis:
    """Raises Refusal with the program's errors. No file beside a `recorded` one is read to explain them."""
    analysis = start.analyse()
    if any(analysis.errors()):
        raise StaticErrors(list(analysis.errors()) if recorded else start_errors(analysis))
    return analysis


def read_launch(options: Arguments) -> Launch:
    recording = options.get("recording", str)
    if not (named := recording or options.get("program", str)):
        raise Refusal("the launch option `program` must name the file to run")
    given_folder = path_of(options.get("cwd", str, ""))
    if given_folder and not os.path.isdir(given_folder):
        raise Refusal(f"the working folder {given_folder} does not exist")
    program = os.path.abspath(os.path.join(given_folder, path_of(named)))
    folder = os.path.abspath(given_folder) if given_folder else os.path.dirname(program)
    if any(type(word) not in (str, int, float) for word in options.items("args")):
        raise Refusal("`args` must be a list of texts")
    console = options.get("console", str, _CONSOLES[0])
    if console not in _CONSOLES:
        raise Refusal(f"`console` must be {' or '.join(_CONSOLES)}")
    megabytes = options.get("historyMegabytes", int, DEFAULT_MEGABYTES)
    if megabytes < 1:
        raise Refusal("`historyMegabytes` must be at least 1")
    stdin_file = None if recording else options.get("stdinFile", str)
    debugging = not options.get("noDebug", bool, False)
    return Launch(
        program=program,
        is_recording=bool(recording),
        arguments=tuple(map(str, options.items("args"))),
        folder=folder,
        folder_is_given=bool(given_folder),
        choices=_choices(options, folder),
        stop_on_entry=options.get("stopOnEntry", bool, False) and debugging,
        debugging=debugging,
        language=options.get("language", str),
        stdin_file=path_of(stdin_file) if stdin_file else None,
        seed=options.get("seed", int),
        in_terminal=console == "integratedTerminal",
        history_bytes=megabytes << 20,
        stop_at_end=options.get("stopAtEnd", bool, False) and debugging,
        editor_events=options.get("editorEvents", bool, False),
        environment=_environment(options.get("env", dict) or {}),
        unknown_options=tuple(
            name for name in options if name not in (*_OPTIONS, *_EDITORS_KEYS) and not name.startswith("_")
        ),
    )


def _choices(options: Arguments, folder: str) -> Choices:
    written = options.items("include")
    include = [os.path.join(folder, path_of(each)) for each in written if isinstance(each, str) and each]
    if len(include) < len(written):
        raise Refusal("`include` must be a list of paths")
    return Choices(include if "include" in options else None, options.get("release", str))


def unknown_option_notice(name: str) -> str:
    guess = nearest(name, _OPTIONS)
    advice = f"; did you mean {quoted(guess)}?" if guess else "."
    return f"The launch option {quoted(name)} is unknown and has no effect{advice}"


def _environment(changes: dict[str, object]) -> dict[str, str]:
    """The adapter's own environment with the changes made. None unsets a variable."""
    environment = dict(os.environ)
    for given, value in changes.items():
        name = given.upper() if os.name == "nt" else given
        if not name or "=" in name or not _fits_environment(name):
            raise Refusal(f"{quoted(given)} in `env` cannot name an environment variable")
        if value is None:
            environment.pop(name, None)
        elif type(value) in (str, int, float) and _fits_environment(str(value)):
            environment[name] = str(value)
        else:
            raise Refusal(f"{quoted(given)} in `env` must be plain text, or null to unset it")
    return environment


def _fits_environment(text: str) -> bool:
    try:
        return b"\0" not in os.fsencode(text)
    except UnicodeError:
        return False
