"""`ellkit run`."""

import gc
import sys
from contextlib import ExitStack

from ellkit.loading import load_program, load_start
from ellkit.misuse import Misuse
from ellkit.report import paint_for
from ellkit_grammar.programs import Choices
from ellkit_runtime.launching import lower
from ellkit_runtime.machine import Machine
from ellkit_runtime.program import Fault
from ellkit_runtime.standard_terminal import StandardTerminal
from ellkit_runtime.tracing import render_fault
from ellkit_runtime.world import World


def run(
    words: list[str],
    language: str | None,
    seed: int | None,
    include: list[str] | None = None,
    release: str | None = None,
    coverage: str | None = None,
    record: str | None = None,
) -> int:
    """`words` are the file and then the program's own arguments."""
    words = words[1:] if words[:1] == ["--"] else words
    if not words:
        raise Misuse("name the program to run: ellkit run FILE [ARGS ...]")
    # A program's values never form cycles, so collecting them would only cost time.
    gc.disable()
    try:
        if record is not None:
            from ellkit.record import run_recorded  # A plain run starts without the debugger's parts.

            loaded = load_start(words[0], language, Choices(include, release))
            return run_recorded(loaded, words[1:], seed, record, coverage)
        return _run(words[0], words[1:], language, seed, Choices(include, release), coverage)
    except MemoryError:
        pass  # Leaving the handler frees what the traceback holds.
    print(f"{words[0]}:1:1: error: there is not enough memory to load this program", file=sys.stderr)
    return 1


def _run(
    path: str,
    arguments: list[str],
    language: str | None,
    seed: int | None,
    choices: Choices,
    coverage: str | None,
) -> int:
    analysis = load_program(path, language, choices)
    if analysis is None:
        return 1
    try:
        with ExitStack() as reports, StandardTerminal() as terminal:
            program = lower(analysis, World(terminal, arguments, seed=seed))
            if coverage is not None:
                from ellkit.coverage import counting

                program = reports.enter_context(counting(program, analysis, coverage))
            machine = Machine(program)
            machine.run()
    except Fault as fault:
        # The error may be a lack of memory, and the report needs a little.
        for cell in machine.cells.values():
            cell.cell_contents = None
        print(render_fault(machine, fault, paint_for(sys.stderr)), end="", file=sys.stderr)
        return 1
    # Python would otherwise search everything for cycles once more as it exits.
    gc.freeze()
    return 0
