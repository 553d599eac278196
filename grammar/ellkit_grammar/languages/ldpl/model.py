"""One LDPL file within a program, with the mistakes that only the whole program shows."""

from collections.abc import Iterator
from functools import cached_property

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram, FileLine
from ellkit_grammar.languages.ldpl.bodies import Body, CallShape
from ellkit_grammar.languages.ldpl.syntax.mistakes import LineMistake, MistakeKind
from ellkit_grammar.text import Span


class LdplFile:
    def __init__(self, program: BoundProgram, bound: BoundFile, offered: set[CallShape]) -> None:
        self.source = bound.source
        self.program = program
        self.bound = bound
        self._offered = offered

    def label_named(self, name: str, index: int) -> FileLine | None:
        """The label that a GOTO on this line means."""
        if found := self.bound.sub_at(index):
            line = found[1].structure.labels.get(name)
            return None if line is None else FileLine(self.bound, found[0] + line)
        return self.program.labels.get(name)

    def labels_seen_from(self, index: int) -> list[str]:
        """The labels that a GOTO on this line can jump to, as they are spelt."""
        if found := self.bound.sub_at(index):
            return [found[1].lines[at].words[1] for at in found[1].structure.labels.values()]
        return [bound.lines[at].words[1] for bound, at in self.program.labels.values()]

    def variable_named(self, name: str, index: int) -> FileLine | None:
        """The declaration of the variable that a name means on a line. None for a predeclared one too."""
        start, sections = self.bound.sections_at(index)
        if sections is not self.bound.sections and name in sections.variables:
            return FileLine(self.bound, start + sections.variables[name])
        return self.program.global_named(name, self.bound)

    @property
    def may_have_errors(self) -> bool:
        return bool(self.mistakes or self.program.release) or self.program.has_threads

    @cached_property
    def mistakes(self) -> list[LineMistake]:
        mistakes = list(self.bound.mistakes)
        for start, body in self.bound.bodies():
            if body.mistakes or body.structure.gotos or not self._offered.issuperset(body.calls.values()):
                mistakes += self._mistakes_of(start, body)
        return mistakes

    def _mistakes_of(self, start: int, body: Body) -> Iterator[LineMistake]:
        yield from (mistake.shifted(start) for mistake in body.mistakes)
        yield from (
            Mistake(start + at, MistakeKind.BAD_CALL)
            for at, call in body.calls.items()
            if call not in self._offered
        )
        for at, name in body.structure.gotos:
            label = self.label_named(name, start + at)
            if label is None:
                yield Mistake(start + at, MistakeKind.UNKNOWN_LABEL)
                continue
            structure = (body if label.bound is self.bound else label.bound.main).structure
            guard = structure.guards.get(name)
            inside = guard is not None and guard < at < structure.ends.get(guard, len(body.lines))
            if guard is not None and not (inside and structure is body.structure):
                yield Mistake(start + at, MistakeKind.BAD_JUMP)

    def lines_at(self, span: Span) -> range:
        return units_meeting(self.source.line_starts, span)
