"""The errors for what ellkit reads but the chosen release refuses, with fixes that the release accepts."""

from collections.abc import Iterable, Iterator
from functools import partial

from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.diagnostics.demands import Demand, declaration_demands, statement_demands
from ellkit_grammar.languages.ldpl.diagnostics.equivalents import rewrites
from ellkit_grammar.languages.ldpl.diagnostics.file_demands import LineDemand, file_demands
from ellkit_grammar.languages.ldpl.differences import FEATURES, accepts
from ellkit_grammar.languages.ldpl.forms import PREDECLARED, LineForm, lacking_variables
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.releases import EVERY, Release, describe, releases
from ellkit_grammar.languages.ldpl.syntax.incremental import CachedLine
from ellkit_grammar.languages.ldpl.syntax.lexer import Line, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import parts_of
from ellkit_grammar.languages.ldpl.syntax.statements import Statement
from ellkit_grammar.languages.ldpl.vocabulary import entry_of
from ellkit_grammar.problems import Fix, Problem, quoted
from ellkit_grammar.text import Edit, Span


def release_errors(file: LdplFile, release: Release) -> Iterator[Problem]:
    """In the order of the lines. A line with another mistake has no such error."""
    return _ReleaseCheck(file, release).problems()


class _ReleaseCheck:
    def __init__(self, file: LdplFile, release: Release) -> None:
        self._file = file
        self._bound = file.bound
        self._release = release
        self._absent = lacking_variables(release)

    def problems(self) -> Iterator[Problem]:
        bound = self._bound
        refused: dict[int, list[Demand]] = {}
        for index, demand in (*self._global_demands(), *file_demands(self._file.program, bound)):
            if not accepts(self._release, demand.feature):
                refused.setdefault(index, []).append(demand)
        foreign = self._read_statements(refused)
        for index in sorted({*refused, *foreign} - {mistake.at for mistake in self._file.mistakes}):
            if index in foreign:
                yield self._foreign_form(index, foreign[index])
            else:
                yield from (self._refusal(index, demand) for demand in _distinct(refused[index]))

    def _read_statements(self, refused: dict[int, list[Demand]]) -> dict[int, LineForm]:
        """Adds their demands to `refused`, and returns the forms that the release lacks."""
        foreign = {}
        # A file that could not be read may create any statement.
        may_create = self._file.program.incomplete and self._release.bit & releases("4.0-")
        for start, body in self._bound.bodies():
            for index, statement in enumerate(body.statements, start):
                if not (form := statement.form):
                    continue
                if form.releases & self._release.bit:
                    if unmet := self._unmet(index, self._bound.lines[index], statement):
                        refused.setdefault(index, []).extend(unmet)
                elif not (form.target or may_create):
                    foreign[index] = form
        return foreign

    def _global_demands(self) -> Iterator[LineDemand]:
        for name, index in self._bound.sections.variables.items():
            if name in PREDECLARED and name not in self._absent:
                yield index, Demand("own-builtin", self._bound.lines[index].spans()[0])

    def _unmet(self, index: int, line: Line, statement: Statement) -> list[Demand]:
        if statement.unmet is None:
            demands = statement_demands(line, statement, self._bound.scope_at(index).type_of)
            statement.unmet = self._refused(demands)
        if self._absent.isdisjoint(statement.asked) and line.text.isascii():
            return list(statement.unmet)
        return [*statement.unmet, *self._refused(self._variable_demands(index, line, statement))]

    def _refused(self, demands: Iterable[Demand]) -> list[Demand]:
        return [demand for demand in demands if not accepts(self._release, demand.feature)]

    def _variable_demands(self, index: int, line: Line, statement: Statement) -> Iterator[Demand]:
        """Those that depend on where, and how, a variable is declared."""
        used = {variable.name for operand in statement.operands for variable in operand.variables()}
        for word, span in zip(line.words, line.spans(), strict=True):
            start = span.start
            for part in parts_of(word):
                name = part.strip("()")
                within = Span(start + part.index(name), start + part.index(name) + len(name))
                start += len(part) + 1
                if name.upper() not in used:
                    continue
                if not (place := self._file.variable_named(name.upper(), index)):
                    yield Demand(name.upper(), within)
                elif (
                    declared := place.bound.lines[place.line].words[0]
                ).encode().upper() != name.encode().upper():
                    yield Demand("other-case", within, (declared,))

    def _foreign_form(self, index: int, form: LineForm) -> Problem:
        fixes = self._rewrites(index)
        message = self._message(quoted(entry_of(form).label), form.releases)
        way_out = next((f"write {fix.title.removeprefix('Change to ')}" for fix in fixes), "")
        return Problem(
            codes.NOT_IN_RELEASE, self._bound.extent(index), message, way_out, partial(self._rewrites, index)
        )

    def _refusal(self, index: int, demand: Demand) -> Problem:
        bound, feature = self._bound, FEATURES[demand.feature]
        span = demand.span.shifted(bound.source.line_starts[index]) if demand.span else bound.extent(index)
        form = bound.statement_at(index).form
        message = self._message(feature.noun, releases(feature.ranges) & (form.releases if form else EVERY))

        def fixes() -> Iterator[Fix]:
            texts = (
                text if demand.feature == "other-case" else self._cased(text) for text in demand.respellings
            )
            text = next((text for text in texts if self._mends(index, demand, text)), None)
            if text is None:
                yield from self._rewrites(index)
            else:
                title = f"Change to {quoted(text)}" if text else f"Remove {quoted(bound.source[span])}"
                yield Fix(title, (Edit(span, text),))

        return Problem(codes.NOT_IN_RELEASE, span, message, feature.cure, fixes)

    def _cased(self, text: str) -> str:
        return text if text[:1] == '"' else self._bound.cased(text)

    def _message(self, noun: str, having: int) -> str:
        others = f"it is in {describe(having)}" if having else "no release does"
        return f"{self._release.title} does not accept {noun}; {others}"

    def _mends(self, index: int, demand: Demand, text: str) -> bool:
        """Whether the release accepts this respelling of a demand's span."""
        old = self._bound.lines[index]
        if not demand.span or not (old.role == LineRole.DECLARATION or self._bound.statement_at(index).form):
            return True
        line = CachedLine(old.text[: demand.span.start] + text + old.text[demand.span.end :])
        if old.role == LineRole.DECLARATION:
            left = self._refused(declaration_demands(line))
        else:
            (statement,) = self._bound.scope_at(index).read([line])
            left = self._unmet(index, line, statement) if statement.form else [demand]
        return not any(each.span and each.span.start == demand.span.start for each in left)

    def _rewrites(self, index: int) -> Iterator[Fix]:
        """The first that the release accepts, unless it is the line as it stands."""
        for rewrite in rewrites(self._bound, index):
            pairs = zip(rewrite.lines, rewrite.statements, strict=True)
            if rewrite.statements[0].form is not self._bound.statement_at(index).form and all(
                each.form and each.form.releases & self._release.bit and not self._unmet(index, line, each)
                for line, each in pairs
            ):
                yield rewrite.fix(self._bound, index)
                return


def _distinct(demands: list[Demand]) -> list[Demand]:
    """One for each place. A feature that no respelling mends is named once a line."""
    kept: dict[object, Demand] = {}
    for demand in demands:
        if demand.respellings or all(demand.feature != each.feature for each in kept.values()):
            kept.setdefault(demand.span, demand)
    return sorted(kept.values(), key=lambda demand: demand.span or Span(0, 0))
