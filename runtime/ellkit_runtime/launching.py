"""Finds a language's lowering."""

import importlib

from ellkit_grammar.analysis import Analysis
from ellkit_runtime.program import Program
from ellkit_runtime.world import World


def lower(analysis: Analysis, world: World) -> Program:
    """The program for one run in that world. The analysis must be free of errors.

    Each language's `lowering` module has a function of this name and signature.
    """
    lowering = importlib.import_module(f"{__package__}.languages.{analysis.language.folder}.lowering")
    program: Program = lowering.lower(analysis, world)
    return program
