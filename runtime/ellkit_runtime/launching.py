"""Finds a language's lowering."""

import importlib
import os

from ellkit_grammar.analysis import Analysis
from ellkit_runtime.program import Program
from ellkit_runtime.world import World


def lower(analysis: Analysis, world: World) -> Program:
    """The program for one run in that world. The analysis must be free of errors.

    Each language's `lowering` module has a function of this name and signature. The tests set
    ELLKIT_VALIDATE, so that the programs of the processes that they start are validated too.
    """
    lowering = importlib.import_module(f"{__package__}.languages.{analysis.language.folder}.lowering")
    program: Program = lowering.lower(analysis, world)
    if os.environ.get("ELLKIT_VALIDATE"):
        from ellkit_runtime.engine.validation import validate

        validate(program)
    return program
