"""One LDPL file within a program, with the mistakes that only the whole program shows."""

from collections.abc import Iterator
from functools import cached_property

from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.languages.ldpl.binder import Outline, Place, Reading
from ellkit_grammar.languages.ldpl.bodies import Body, Signature as CallSignature
from ellkit_grammar.languages.ldpl.syntax.structure import Slip
from ellkit_grammar.text import Span


class LdplFile:
    def __init__(self, program: Reading, outline: Outline, offered: set[CallSignature]) -> None:
        self.source = outline.source
        self.program = program
        self.outline = outline
        self._offered = offered

    def label_named(self, name: str, index: int) -> Place | None:
        """The label that a GOTO on this line means."""
        if found := self.outline.sub_at(index):
            line = found[1].structure.labels.get(name)
            return None if line is None else Place(self.outline, found[0] + line)
        return self.program.labels.get(name)

    @property
    def may_have_errors(self) -> bool:
        return bool(self.slips)

    @cached_property
    def slips(self) -> list[Slip]:
        slips = list(self.outline.slips)
        bodies: list[tuple[int, Body]] = [(0, self.outline.main), *self.outline.subs]
        for start, body in bodies:
            if body.slips or body.structure.gotos or not self._offered.issuperset(body.calls.values()):
                slips += self._slips_of(start, body)
        return slips

    def _slips_of(self, start: int, body: Body) -> Iterator[Slip]:
        yield from (slip.shifted(start) for slip in body.slips)
        yield from (
            Slip(start + at, "bad-call") for at, call in body.calls.items() if call not in self._offered
        )
        for at, name in body.structure.gotos:
            label = self.label_named(name, start + at)
            if label is None:
                yield Slip(start + at, "unknown-label")
                continue
            structure = (body if label.outline is self.outline else label.outline.main).structure
            guard = structure.guards.get(name)
            inside = guard is not None and guard < at < structure.ends.get(guard, len(body.lines))
            if guard is not None and not (inside and structure is body.structure):
                yield Slip(start + at, "bad-jump")

    def lines_at(self, span: Span) -> range:
        return units_meeting(self.source.line_starts, span)
