"""Writes declarations, calls and sub-procedures in the forms, the letter case and the margins of a file."""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ellkit_grammar.kit.edits import lines_after, lines_before
from ellkit_grammar.kit.refactoring import CannotRefactor
from ellkit_grammar.kit.rewriting import deletion, fresh_name
from ellkit_grammar.languages.ldpl.bodies import SubEnding, SubProcedure
from ellkit_grammar.languages.ldpl.diagnostics.body_checks import header_releases
from ellkit_grammar.languages.ldpl.ide.refactorings.outline import LdplOutline
from ellkit_grammar.languages.ldpl.releases import EVERY, releases
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, LineRole
from ellkit_grammar.text import Edit


class Margins(NamedTuple):
    """Those of a sub-procedure's section headers, declarations and statements."""

    header: str
    declaration: str
    statement: str


class Writer:
    def __init__(self, outline: LdplOutline, indent: str) -> None:
        self._outline, self._bound, self._source = outline, outline.bound, outline.source
        self._indent = indent
        self.cased = self._bound.cased

    def fresh(self, stem: str, also_taken: Collection[str] = ()) -> str:
        return fresh_name(stem, lambda name: name.upper() in self._words or name in also_taken)

    def may_use(self, ranges: str) -> bool:
        """Whether a form of these releases fits the chosen release, or one that the file can be meant for."""
        return bool(self._releases & releases(ranges))

    def is_sure_of(self, ranges: str) -> bool:
        """Whether it fits all that the file can be meant for."""
        return not self._releases & ~releases(ranges)

    def margin(self, line: int) -> str:
        return self._source.indentation(self._source.line_starts[line])

    def call(self, name: str, arguments: Sequence[str]) -> str:
        calls = (body.statements[at].form for _, body in self._bound.bodies() for at in body.calls)
        sample = next(calls, None)
        is_short = "SUB-PROCEDURE" not in sample.words if sample else self.is_sure_of("2.2-")
        opening = self.cased("CALL" if is_short else "CALL SUB-PROCEDURE")
        return " ".join([opening, name, *([self.cased("WITH"), *arguments] if arguments else ())])

    def store(self, value: str, variable: str) -> str:
        return f"{self.cased('STORE')} {value} {self.cased('IN')} {variable}"

    def frame(self, has_sections: bool) -> tuple[str, str]:
        """The keywords that open and close a new sub-procedure."""
        samples = (sub for _, sub in self._bound.subs if sub.ending == SubEnding.END_SUB or not has_sections)
        sample = self._outline.sub or next(samples, None)
        if sample and not sample.external:
            return sample.lines[0].words[0], " ".join(sample.lines[-1].words)
        is_standard = not self.may_use("1.0-")
        return self.cased("SUB-PROCEDURE"), self.cased("RETURN" if is_standard else "END SUB-PROCEDURE")

    def margins(self, outer: str, has_sections: bool) -> Margins:
        """For a sub-procedure whose header has the margin `outer`."""
        for start, sub in self._bound.subs:
            declared = [*sub.sections.variables.values()][:1]
            first = [at for at in range(sub.first, sub.last) if sub.lines[at].words][:1]
            if first and bool(declared) == has_sections:
                found = [*sub.sections.headers.values()][:1] + declared if declared else first * 2
                own = self.margin(start)
                return Margins(
                    *(outer + self.margin(start + at).removeprefix(own) for at in (*found, *first))
                )
        return Margins(outer, outer + self._indent, outer + self._indent)

    def section(self, role: LineRole, declarations: Sequence[str], margins: Margins) -> list[str]:
        return [
            margins.header + self.cased(HEADERS[role]),
            *(margins.declaration + each for each in declarations),
        ]

    @property
    def can_have_sections(self) -> bool:
        sub = self._outline.sub
        return bool(sub and sub.ending == SubEnding.END_SUB and self.may_use("4.0-"))

    def declared_locally(self, role: LineRole, declarations: Sequence[str]) -> list[Edit]:
        """Edits that add to the PARAMETERS or the LOCAL DATA of the outline's sub-procedure."""
        sub, start = self._outline.sub, self._outline.start
        if not sub or not self.can_have_sections:
            raise CannotRefactor(
                "a sub-procedure has variables of its own only from release 4.0, and with END SUB"
            )
        headers, margins = sub.sections.headers, self.margins(self.margin(start), has_sections=True)
        if role in headers:
            return [self._appended(start + headers[role], declarations, margins.declaration)]
        lines = self.section(role, declarations, margins)
        if not headers:
            return [self._after(start, lines + self.section(LineRole.PROCEDURE, (), margins))]
        following = min(at for other, at in headers.items() if other > role)
        return [lines_before(self._source, self._source.line_starts[start + following], *lines)]

    def declared_globally(self, declarations: Sequence[str]) -> list[Edit]:
        headers = self._bound.sections.headers
        margin = self.margin(next(self._outline.statements(), (self._bound.first - 1,))[0])
        margin = self.margin(self._bound.subs[0][0]) if self._outline.sub else margin
        if LineRole.DATA in headers:
            return [self._appended(headers[LineRole.DATA], declarations, margin)]
        header = headers[LineRole.PROCEDURE]
        lines = self.section(LineRole.DATA, declarations, Margins(self.margin(header), margin, margin))
        return [lines_before(self._source, self._source.line_starts[header], *lines)]

    def undeclared(self, lines: Collection[int], with_comments: bool = False) -> list[Edit]:
        """Edits that remove declarations, and the headers of a sub-procedure that they leave idle."""
        gone, sub = set(lines), self._outline.sub
        headers = [self._outline.start + at for at in sub.sections.headers.values()] if sub else []
        for header in headers[:-1]:
            if (members := self._members(header)) and gone.issuperset(members):
                gone.add(header)
        if gone.issuperset(headers[:-1]) and headers[1:]:
            gone.add(headers[-1])
        whole = lines if with_comments else ()
        spans = (self._source.line_span(at) if at in whole else self._bound.extent(at) for at in gone)
        return [deletion(self._source, span) for span in spans]

    def declaration_of(self, sub: SubProcedure, name: str, spelling: str | None = None) -> str:
        """The line that declares a parameter or local variable, perhaps under another name."""
        line = sub.lines[sub.sections.variables[name]]
        return (spelling or line.words[0]) + line.text.strip().removeprefix(line.words[0])

    def _members(self, header: int) -> list[int]:
        layout = self._bound.layout
        end = layout.skip(header + 1, LineRole.BLANK, LineRole.DECLARATION)
        return layout.all(LineRole.DECLARATION, header, end)

    def _appended(self, header: int, declarations: Sequence[str], margin: str) -> Edit:
        members = self._members(header)
        margin = self.margin(members[-1]) if members else margin
        return self._after(members[-1] if members else header, [margin + each for each in declarations])

    def _after(self, line: int, lines: Sequence[str]) -> Edit:
        return lines_after(self._source, self._source.line_starts[line], *lines)

    @cached_property
    def _words(self) -> set[str]:
        lines = set(chain.from_iterable(file.bound.lines for file in self._outline.files))
        return set(chain.from_iterable(line.names() for line in lines))

    @cached_property
    def _releases(self) -> int:
        if chosen := self._outline.file.program.release:
            return chosen.bit
        found = EVERY
        for _, body in self._bound.bodies():
            for form in {statement.form for statement in body.statements}:
                found &= form.releases if form else EVERY
            found &= header_releases(body) if isinstance(body, SubProcedure) else EVERY
        # A file that mixes releases can be meant only for ellkit.
        return found or releases("5.2")
