"""Turns the loops that CALL PARALLEL would leave hanging into runtime errors."""

from ellkit_grammar.languages.ldpl.binder import BoundProgram
from ellkit_grammar.languages.ldpl.bodies import Body
from ellkit_grammar.text import Location
from ellkit_runtime.builder import Builder
from ellkit_runtime.program import Fault


def refusals(program: BoundProgram) -> dict[tuple[Body, int], str]:
    if not program.has_threads:
        return {}
    # A program without threads starts without the checks.
    from ellkit_grammar.languages.ldpl.diagnostics.threads import Threads

    return Threads(program).refusals()


def refuse_here(builder: Builder, location: Location, message: str) -> None:
    builder.statement(location, f"{builder.helper(_refuse)}({builder.constant(message)})")


def _refuse(message: str) -> None:
    raise Fault(message)
