"""Parses each version of a file, reusing the statements whose text has not changed."""

from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import cast

from ellkit_grammar.kit.series import Series, change_between
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS, COMMENT
from ellkit_grammar.languages.rlc.syntax.parser import RlcStatement
from ellkit_grammar.languages.rlc.syntax.recovery import taken_apart
from ellkit_grammar.text import Source, Span


def starts_of(statements: list[RlcStatement]) -> list[int]:
    return list(accumulate(map(attrgetter("size"), statements), initial=0))[:-1]


def _is_wrong(statement: RlcStatement) -> bool:
    return not statement.operation


def _is_import(statement: RlcStatement) -> bool:
    return statement.symbol == "import" and bool(statement.operands)


class ParsedRlc:
    """What one version of a file says, before its dialect or its imports are known.

    `code` is the text with blanks in place of its comments, so that offsets in the two agree.
    """

    def __init__(
        self, source: Source, cache: UnitCache[str, RlcStatement], earlier: "ParsedRlc | None"
    ) -> None:
        self.source = source
        parts = COMMENT.split(source.text)
        self.comments = parts[1::2]
        parts[1::2] = [" " * len(comment) for comment in self.comments]
        self._part_sizes = list(map(len, parts))
        self.code = "".join(parts)
        self._written: Series[RlcStatement] = Series(
            self._cut(cache, earlier), earlier._written if earlier else None
        )
        statements = cast(list[RlcStatement], self._written.units)
        self.statements = taken_apart(statements, self._written.where(_is_wrong))
        self.series: Series[RlcStatement] = Series(self.statements, earlier.series if earlier else None)
        self.imports = [self.statements[index] for index in self.series.where(_is_import)]

    def _cut(self, cache: UnitCache[str, RlcStatement], earlier: "ParsedRlc | None") -> list[RlcStatement]:
        """Only the code between the semicolons around the edit is cut again."""
        code = self.code
        if earlier and not cache.is_crowded(len(old := earlier._written.units)):
            start, old_stop, stop = change_between(earlier.code, code)
            if (end := code.find(";", stop)) >= 0:
                first = code.count(";", 0, start)
                last = first + earlier.code.count(";", start, old_stop)
                texts = code[code.rfind(";", 0, start) + 1 : end].split(";")
                return [*old[:first], *map(cache.__getitem__, texts), *old[last + 1 :]]
        texts = code.split(";")
        if not texts[-1].strip(BLANKS):
            texts.pop()
        return cache.units(texts)

    @cached_property
    def comment_starts(self) -> list[int]:
        return list(accumulate(self._part_sizes))[:-1:2]

    @cached_property
    def starts(self) -> list[int]:
        return starts_of(self.statements)

    def comment_span(self, index: int) -> Span:
        start = self.comment_starts[index]
        return Span(start, start + len(self.comments[index].rstrip(" \t")))


class IncrementalParser:
    """Remembers the statements of one file from version to version."""

    def __init__(self) -> None:
        self._statements: UnitCache[str, RlcStatement] = UnitCache(RlcStatement)
        self._latest: ParsedRlc | None = None

    def of(self, source: Source) -> ParsedRlc:
        if self._latest is None or self._latest.source is not source:
            self._latest = ParsedRlc(source, self._statements, self._latest)
        return self._latest
