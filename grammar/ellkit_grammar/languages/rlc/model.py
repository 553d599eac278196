"""One RLC file within a program: its statements, bound to the names that it declares and imports."""

import os
from bisect import bisect_left, bisect_right
from functools import cached_property

from ellkit_grammar.files import Loader
from ellkit_grammar.kit.units import units_meeting
from ellkit_grammar.languages.rlc.binder import TAG, BoundStatement, IncrementalBinder, NameTable, declares
from ellkit_grammar.languages.rlc.dialects import Dialect
from ellkit_grammar.languages.rlc.imports import Import, alias_of
from ellkit_grammar.languages.rlc.syntax.incremental import ParsedRlc, starts_of
from ellkit_grammar.languages.rlc.syntax.lexer import pieces
from ellkit_grammar.languages.rlc.syntax.parser import RlcStatement
from ellkit_grammar.languages.rlc.syntax.recovery import taken_apart
from ellkit_grammar.text import Span

_HEADING = frozenset(("import", "let", "arr"))


def _declares_tag(statement: RlcStatement) -> object:
    return statement.symbol == "tag" and declares(statement)


def _declares_data(statement: RlcStatement) -> object:
    return statement.symbol != "tag" and declares(statement)


def _is_unsound(bound: BoundStatement) -> bool:
    return not bound.sound


class RlcFile:
    """Statements are known by their index. Messages count them from 1.

    A file refers only to the files that it imports, so an outdated analysis is freed at once.
    """

    def __init__(
        self,
        parsed: ParsedRlc,
        imports: list[Import],
        dialect: Dialect,
        loaded: "dict[str, RlcFile]",
        loader: Loader,
    ) -> None:
        self.source = parsed.source
        self.name = alias_of(os.path.basename(self.source.shown))
        self.parsed = parsed
        self.dialect = dialect
        self.loader = loader
        self.is_main = False
        self.entered: dict[str, bool] = {}  # the tags that other files jump to, and whether any comes back
        self._import_list = imports
        self.aliases: dict[str, RlcFile | None] = {}
        for found in imports:
            if found.alias:
                target = loaded.get(found.source.path) if found.source else None
                self.aliases.setdefault(dialect.key(found.alias), target)
        self._bind(parsed.statements)
        faulty = [
            i for i in self.unsound if self.bound[i].bad_operands and self.statements[i].symbol != "import"
        ]
        mended = taken_apart(self.statements, faulty)
        if mended is not self.statements:
            self._bind(mended)

    def _bind(self, statements: list[RlcStatement]) -> None:
        self.statements = statements
        binder = self.loader.memo(self.source, IncrementalBinder)
        self._statement_series = binder.statements.series(statements)
        self.declarations = self._statement_series.where(declares)
        self.declared, meanings = binder.names(self._statement_series, self.dialect.ignores_case)
        tags = {alias: file.tags if file else None for alias, file in self.aliases.items()}
        self.scope = NameTable(meanings, tags)
        self.bound = binder.bind(statements, self.scope, self.dialect.ignores_case)
        self.series = binder.bound.series(self.bound)
        self.unsound = self.series.where(_is_unsound)

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(name for name, meaning in self.scope.names.items() if meaning == TAG)

    @cached_property
    def tag_indexes(self) -> list[int]:
        return self._statement_series.where(_declares_tag)

    @cached_property
    def imports(self) -> dict[int, Import]:
        """Each import, by the index of its statement."""
        statements = self.parsed.imports
        if self.statements[: len(statements)] == statements:
            return dict(enumerate(self._import_list))
        # Cutting a statement apart may have added imports, which were never loaded.
        wanted = iter(zip(statements, self._import_list, strict=True))
        found, pending = {}, next(wanted, None)
        for index, statement in enumerate(self.statements):
            if pending and statement is pending[0]:
                found[index], pending = pending[1], next(wanted, None)
        return found

    @cached_property
    def body_start(self) -> int:
        """The index of the first tag or executable statement, or else the number of statements."""
        body = (
            index
            for index, statement in enumerate(self.statements)
            if statement.symbol not in _HEADING and (statement.operation or statement.roles)
        )
        return next(body, len(self.statements))

    @cached_property
    def misplaced(self) -> list[int]:
        """The declarations that come too late."""
        statements, body = self.statements, self.body_start
        data = next((index for index in range(body) if statements[index].symbol in ("let", "arr")), body)
        late = [index for index in self.imports if index > data]
        late += [index for index in self._statement_series.where(_declares_data) if index > body]
        return sorted(late)

    @cached_property
    def starts(self) -> list[int]:
        return self.parsed.starts if self.statements is self.parsed.statements else starts_of(self.statements)

    def span_of(self, index: int) -> Span:
        """The statement with its `;`."""
        statement, start = self.statements[index], self.starts[index]
        span = statement.span.shifted(start)
        end = start + statement.size
        if not statement.terminated or end > len(self.source.text):
            return span
        return Span(span.start if span.start < span.end else end - 1, end)

    def up_to_next_tag(self, index: int) -> Span:
        tags = self.tag_indexes
        following = bisect_right(tags, index)
        last = (tags[following] if following < len(tags) else len(self.statements)) - 1
        return Span(self.span_of(index).start, self.span_of(last).end)

    def fields_of(self, index: int) -> list[Span]:
        """The symbol, then each operand."""
        return self.statements[index].fields(self.starts[index])

    def parts_of(self, span: Span, word: str) -> list[Span]:
        """The spans between an operand's dots. A declared name is one part, whatever it holds."""
        if "." not in word or word in self.declared or word.startswith("@"):
            return [span]
        return pieces(self.parsed.code[span.start : span.end], span.start, ".")

    def indexes(self, span: Span) -> range:
        return units_meeting(self.starts, span)

    def among(self, indexes: list[int], span: Span) -> list[int]:
        """Those of the statements, which are in order, that meet the span."""
        met = self.indexes(span)
        return indexes[bisect_left(indexes, met.start) : bisect_left(indexes, met.stop)]

    @property
    def may_have_errors(self) -> bool:
        failed = any(found.failure for found in self._import_list)
        return bool(failed or self.unsound or self.misplaced or len(self.declared) < len(self.declarations))
