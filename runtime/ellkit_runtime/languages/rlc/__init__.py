"""Runs RLC."""

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.languages.rlc.analysis import RlcAnalysis
from ellkit_runtime.languages.rlc.lowering import Lowering
from ellkit_runtime.program import Program
from ellkit_runtime.world import World


def lower(analysis: Analysis, world: World) -> Program:
    assert isinstance(analysis, RlcAnalysis)
    return Lowering(analysis, world).program()
