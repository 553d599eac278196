"""All that must hold for any text whatever."""

from ellkit_grammar.rendering import render_errors
from ellkit_runtime.debugging.clocked import ClockedMachine
from ellkit_runtime.engine.regions import RegionWriter, loop_ends
from ellkit_runtime.launching import lower
from ellkit_runtime.world import World
from tests.support.analysing import analyse, formatted
from tests.support.questions import everything
from tests.support.running import ScriptedTerminal


def exercise(language, text):
    """Every question gets an answer. A text without errors also formats and compiles, but is never run."""
    text = text.lstrip("\ufeff")
    analysis = analyse(language, text)
    everything(analysis.main, [len(text) // 3, len(text) // 2, len(text)])
    if render_errors(analysis):
        return
    once = formatted(language, text)
    assert render_errors(analyse(language, once)) == ""
    assert formatted(language, once) == once
    program = lower(analysis, World(ScriptedTerminal()))
    if program.instructions:
        ClockedMachine(program)._function(RegionWriter(program, loop_ends(program), None).hot(0))
