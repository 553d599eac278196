"""Runs a subcommand. Each part of ellkit is imported only when its subcommand runs."""

import gc
import importlib
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import SimpleNamespace
from typing import NoReturn

from ellkit.misuse import Misuse
from ellkit.streams import is_closed_pipe, prepare_streams

_INTERRUPTED = 130
_PIPE_CLOSED = 141
#: The module and function of each subcommand, and the options that are its arguments.
_COMMANDS: dict[str, tuple[str, str, tuple[str, ...]]] = {
    "run": ("ellkit.run", "run", ("program", "language", "seed", "include", "release", "coverage", "record")),
    "replay": ("ellkit.replay", "replay", ("recording",)),
    "check": ("ellkit.check", "check", ("paths", "language", "format", "include", "release", "fix")),
    "explain": ("ellkit.explain", "explain", ("code", "language")),
    "fmt": ("ellkit.fmt", "fmt", ("paths", "language", "check", "diff")),
    "build": ("ellkit.build", "build", ("file", "output", "emit")),
    "lsp": ("ellkit_server.main", "serve", ("version",)),
    "dap": ("ellkit_dap.main", "serve", ()),
    "completions": ("ellkit.completions", "completions", ("shell", "words")),
    "bug-report": ("ellkit.bug_report", "bug_report", ("version",)),
}


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    # Analyses are many long-lived objects without cycles, which the collector would scan again and again.
    gc.set_threshold(100_000, 20, 100)
    options = _options(sys.argv[1:] if arguments is None else list(arguments))
    try:
        status = _dispatch(options)
        sys.stdout.flush()
    except Misuse as misuse:
        print(f"ellkit: error: {misuse}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (OSError, MemoryError) as error:
        if is_closed_pipe(error):
            # Python flushes the stream once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            return _PIPE_CLOSED
        print(f"ellkit: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    return status


def main_and_exit() -> NoReturn:
    """For the process itself. Python takes a tenth of a short run to free what the system frees at once."""
    status = main()
    if sys.argv[1:2] == ["run"]:
        with suppress(OSError, ValueError, AttributeError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def _options(words: list[str]) -> SimpleNamespace:
    """A run or an adapter without options needs no parser, which is slower to build than a short run."""
    if words == ["dap"]:
        return SimpleNamespace(command="dap", debugpy=None, stdio=False)
    if len(words) > 1 and words[0] == "run" and not any(word.startswith("-") for word in words):
        unset = dict.fromkeys(_COMMANDS["run"][2])
        return SimpleNamespace(**unset | {"command": "run", "program": words[1:]})
    from ellkit.options import command_line

    return command_line().parse_args(words, SimpleNamespace())


def _dispatch(options: SimpleNamespace) -> int:
    if getattr(options, "debugpy", None) is not None:
        import debugpy

        debugpy.listen(("127.0.0.1", options.debugpy))
    module, function, arguments = _COMMANDS[options.command]
    command: Callable[..., int] = getattr(importlib.import_module(module), function)
    return command(*(getattr(options, name) for name in arguments))
