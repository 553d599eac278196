"""What a language answers when it is asked for the refactorings at a selection.

An offer is quick to make. The work is in its `plan`, which gives the edits or says why there are none that
keep what the program does. A language is asked only about programs without errors.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Literal, NamedTuple

from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Source, Span

RefactoringKind = Literal["refactor.extract", "refactor.inline", "refactor.rewrite"]
EXTRACT: RefactoringKind = "refactor.extract"
INLINE: RefactoringKind = "refactor.inline"
REWRITE: RefactoringKind = "refactor.rewrite"
KINDS = (EXTRACT, INLINE, REWRITE)

FileEdits = Mapping[Source, Sequence[Edit]]

PART_OF_A_BLOCK = "the selection holds only a part of a block"


class CannotRefactor(Exception):
    """The message gives the reason."""


class Selection(NamedTuple):
    """`span` has no white space at its ends, and is empty for a cursor. `indent` is one level in the file."""

    span: Span
    indent: str

    @property
    def is_cursor(self) -> bool:
        return self.span.start == self.span.end

    def lies_in(self, span: Span) -> bool:
        return span.start <= self.span.start and self.span.end <= span.end

    def covers(self, span: Span) -> bool:
        return self.span.start <= span.start and span.end <= self.span.end

    def overlaps(self, span: Span) -> bool:
        return self.span.start < span.end and span.start < self.span.end


class Refactoring(NamedTuple):
    """The title tells it from the others at its place. `plan` raises CannotRefactor."""

    kind: RefactoringKind
    title: str
    plan: Callable[[], FileEdits]


def extract_variable(plan: Callable[[], FileEdits]) -> Refactoring:
    return Refactoring(EXTRACT, "Extract to variable", plan)


def inline_variable(name: str, plan: Callable[[], FileEdits]) -> Refactoring:
    return Refactoring(INLINE, f"Inline variable {quoted(name)}", plan)


def inline_call(name: str, plan: Callable[[], FileEdits]) -> Refactoring:
    return Refactoring(INLINE, f"Inline call of {quoted(name)}", plan)


def invert_condition(plan: Callable[[], FileEdits]) -> Refactoring:
    return Refactoring(REWRITE, "Invert condition", plan)


def parameter_changes(
    names: Sequence[str], index: int, swap: Callable[[int], FileEdits], remove: Callable[[int], FileEdits]
) -> Iterator[Refactoring]:
    """The offers for one parameter. `swap` exchanges a parameter with the next."""
    name = quoted(names[index])
    if index:
        yield Refactoring(REWRITE, f"Move parameter {name} earlier", partial(swap, index - 1))
    if index + 1 < len(names):
        yield Refactoring(REWRITE, f"Move parameter {name} later", partial(swap, index))
    yield Refactoring(REWRITE, f"Remove parameter {name}", partial(remove, index))


def refuse_namesakes(parameters: Sequence[str]) -> None:
    if len(set(parameters)) < len(parameters):
        raise CannotRefactor("two of the parameters have the same name")


def on_line(source: Source, offset: int) -> str:
    return f"on line {source.line_of(offset) + 1}"
