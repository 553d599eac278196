"""Parses each version of a file, reusing the statements whose text has not changed."""

from functools import cached_property
from itertools import accumulate
from operator import attrgetter

from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS, COMMENT
from ellkit_grammar.languages.rlc.syntax.parser import RlcStatement
from ellkit_grammar.languages.rlc.syntax.recovery import taken_apart
from ellkit_grammar.text import Source, Span


def starts_of(statements: list[RlcStatement]) -> list[int]:
    return list(accumulate(map(attrgetter("size"), statements), initial=0))[:-1]


class ParsedRlc:
    """What one version of a file says, before its dialect or its imports are known.

    `code` is the text with blanks in place of its comments, so that offsets in the two agree.
    """

    def __init__(self, source: Source, cache: UnitCache[str, RlcStatement]) -> None:
        self.source = source
        parts = COMMENT.split(source.text)
        self.comments = parts[1::2]
        parts[1::2] = [" " * len(comment) for comment in self.comments]
        self._part_sizes = list(map(len, parts))
        self.code = "".join(parts)
        texts = self.code.split(";")
        if not texts[-1].strip(BLANKS):
            texts.pop()
        statements = cache.units(texts)
        wrong = [index for index, statement in enumerate(statements) if not statement.operation]
        self.statements = taken_apart(statements, wrong)
        self.imports = [
            statement for statement in self.statements if statement.symbol == "import" and statement.operands
        ]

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
            self._latest = ParsedRlc(source, self._statements)
        return self._latest
