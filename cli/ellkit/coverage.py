"""`ellkit run --coverage`: counts the lines that run, and writes an lcov report however the run ends."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager

from ellkit.misuse import Misuse
from ellkit_grammar.analysis import Analysis
from ellkit_runtime.debugging.queries.counts import Tally
from ellkit_runtime.engine.weaving import woven
from ellkit_runtime.program import Program
from ellkit_runtime.world import encode

_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGHUP", "SIGTERM", "SIGBREAK")]


class _Signalled(BaseException):
    pass


@contextmanager
def counting(program: Program, analysis: Analysis, path: str) -> Iterator[Program]:
    """The program to run in the context. The report's file is opened first, so no run is made in vain."""
    sources = [file.source for file in analysis.files.values()]
    if os.path.exists(path) and any(os.path.samefile(path, source.path) for source in sources):
        raise Misuse(f"the coverage report would replace {path}, a file of the program")
    tally = Tally(program)
    try:
        report = open(path, "wb")  # noqa: SIM115 - closed below, and only its opening is the user's mistake
    except OSError as error:
        raise Misuse(f"the coverage report {path} cannot be written: {error.strerror}") from None
    with _unwinding_on_signals(), report:
        try:
            yield woven(program._replace(constants={**program.constants, **tally.names}), tally)
        finally:
            report.write(encode(tally.lcov(sources)))


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """A signal that would end the process at once does so after the context has been left."""

    def unwind(number: int, frame: object) -> None:
        raise _Signalled(number)

    fatal = [each for each in _ENDING_SIGNALS if signal.getsignal(each) == signal.SIG_DFL]
    try:
        for each in fatal:
            signal.signal(each, unwind)
        try:
            yield
        finally:
            for each in fatal:
                signal.signal(each, signal.SIG_DFL)
    except _Signalled as signalled:
        signal.raise_signal(signalled.args[0])
