"""The warnings that every language gives. Each language finds them in its own way, and builds them here."""

from collections.abc import Callable, Iterable

from ellkit_grammar.kit import codes
from ellkit_grammar.problems import Code, Fix, Problem, quoted
from ellkit_grammar.text import Span


def unused_name(
    span: Span,
    noun: str,
    name: str,
    fixes: Callable[[], Iterable[Fix]] = tuple,
    *,
    verb: str = "used",
    help: str = "",
) -> Problem:
    return Problem(codes.UNUSED_NAME, span, f"the {noun} {quoted(name)} is never {verb}", help, fixes)


def endless_loop_code(observable: bool) -> Code:
    """A loop that reads, prints or waits may be meant to go on for ever, so it gets only a hint."""
    return codes.LOOP_WITHOUT_EXIT if observable else codes.ENDLESS_LOOP
