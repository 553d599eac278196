"""The fixes that a user is offered for a problem."""

from typing import NamedTuple

from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import Fix, Problem
from ellkit_grammar.project.workspace import Workspace


class Offer(NamedTuple):
    fix: Fix
    preferred: bool


def offered_fixes(workspace: Workspace, path: str, problem: Problem) -> Steps[list[Offer]]:
    """Best first."""
    yield
    return [Offer(fix, rank == 0) for rank, fix in enumerate(problem.fixes())]
