"""Cuts text into statements, the units of parsing, and those into a symbol and operands."""

import re
from functools import cache, cached_property, lru_cache
from itertools import accumulate, pairwise
from operator import attrgetter

from ellkit_grammar.kit.parsing import Grammar, Node
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.languages.rlc.syntax.literals import has_escape
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from ellkit_grammar.text import Source, Span

GRAMMAR = Grammar(__file__, "../rlc.lark")
BLANKS = " \t\r\n"
DECLARATIONS = ("import", "let", "arr", "tag")

COMMENT = re.compile(r"(;;[^\r\n]*)")
_MOST_OPERANDS = 3
# No statement is right with so many bars or dots, and cutting at a million of them would take seconds.
_MOST_CUTS = 16


def without_blanks(text: str) -> str:
    return text.replace(" ", "").replace("\n", "").replace("\t", "").replace("\r", "")


def trimmed(text: str, start: int) -> Span:
    """Where the text at `start` is without its outer blanks. If all is blank, a place near its start."""
    content = text.lstrip(BLANKS)
    if not content:
        start += text.startswith(" ")
        return Span(start, start)
    start += len(text) - len(content)
    return Span(start, start + len(content.rstrip(BLANKS)))


def pieces(text: str, start: int, separator: str, most: int = _MOST_CUTS) -> list[Span]:
    spans = []
    for piece in text.split(separator, most):
        spans.append(trimmed(piece, start))
        start += len(piece) + 1
    return spans


@lru_cache(256)
def shape(symbol: str, count: int) -> tuple[str, tuple[str, ...]]:
    """The operation and the roles of the operands. A statement that does not parse has no operation."""
    if symbol not in FORMS:
        return "", ()
    tree = GRAMMAR.parse((f"_{symbol.upper()}", *["FIELD"] * count))
    if not isinstance(tree, Node):
        return "", FORMS[symbol].roles[:count]
    return tree.rule, tuple(child.rule for child in tree.children if isinstance(child, Node))


class Statement:
    """The text between two semicolons, with blanks in place of its comments. Its spans are relative to it.

    `roles` is shorter than `operands` where the statement does not parse.
    """

    __slots__ = ("_parts", "marker", "operands", "operation", "roles", "size", "symbol", "text")

    def __init__(self, text: str, terminated: bool = True) -> None:
        symbol, *operands = without_blanks(text).split("|", _MOST_CUTS)
        self.text = text
        self.size = len(text) + terminated
        self.symbol = symbol.lower()
        self.operands = tuple(operands)
        self.operation, self.roles = shape(self.symbol, min(len(operands), _MOST_OPERANDS + 1))
        self.marker = self._marker()
        self._parts: list[Statement] | None = None

    @property
    def terminated(self) -> bool:
        """False for a statement that runs into the next one."""
        return self.size > len(self.text)

    @property
    def span(self) -> Span:
        return trimmed(self.text, 0)

    def fields(self, start: int = 0) -> list[Span]:
        """The spans of the symbol and of each operand."""
        return pieces(self.text, start, "|")

    def seams(self) -> list[int]:
        """The ends of the lines after which another statement, or a foreign comment, seems to begin."""
        start = self.span.start
        if self.text.find("\n", start) < 0 and self.text.find("\r", start) < 0:
            return []
        return [found.start() for found in _patterns()[0].finditer(self.text, start)]

    def parts(self) -> list["Statement"]:
        """The statements that were probably meant, given that this one is wrong as it stands."""
        if self._parts is None:
            cuts = []
            for start, end in pairwise([0, *self.seams(), len(self.text)]):
                line = Statement(self.text[start:end])
                if line.roles and len(line.operands) > len(line.roles):
                    cuts += [start + found.start() for found in _patterns()[1].finditer(line.text)]
                cuts.append(end)
            bounds = pairwise([0, *cuts]) if len(cuts) > 1 else ()
            self._parts = [
                Statement(self.text[start:end], end == cuts[-1] and self.terminated) for start, end in bounds
            ]
        return self._parts or [self]

    def _marker(self) -> int:
        """The dialect that this statement suggests. A final `.push` may yet turn out to be a tag's name."""
        if self.symbol == "break":
            return 3
        if "." in self.text and "target" in self.roles:
            target = self.operands[len(self.roles) - 1]
            if target.lower().endswith(".push"):
                return 3
        if self.symbol in ("printnl", "printcnl"):
            return 2
        if "\\" in self.text:
            literals = self.operands[1:] if self.symbol in DECLARATIONS else self.operands
            if any(map(has_escape, literals)):
                return 2
        return 1


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """The start of a statement on a later line, and on the same line."""
    symbol = f"(?ai:{'|'.join(FORMS)})[ \\t]*"
    return (
        re.compile(rf"(?:\r\n?|\n)[ \t]*(?:{symbol}(?=[|\r\n]|\Z)|//|#|/\*)"),
        re.compile(rf"(?<=[^| \t\r\n])[ \t]+{symbol}\|"),
    )


def taken_apart(statements: list[Statement], wrong: list[int]) -> list[Statement]:
    """The statements with each of the wrong ones cut where a `;` seems to be missing."""
    if all(len(statements[index].parts()) == 1 for index in wrong):
        return statements
    result: list[Statement] = []
    done = 0
    for index in wrong:
        result += statements[done:index]
        result += statements[index].parts()
        done = index + 1
    return result + statements[done:]


def starts_of(statements: list[Statement]) -> list[int]:
    return list(accumulate(map(attrgetter("size"), statements), initial=0))[:-1]


class Outline:
    """What one version of a file says, before its dialect or its imports are known."""

    def __init__(self, source: Source, cache: UnitCache[str, Statement]) -> None:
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


class Outlines:
    """Outlines the versions of one file, parsing only the statements that are new."""

    def __init__(self) -> None:
        self._statements: UnitCache[str, Statement] = UnitCache(Statement)
        self._latest: Outline | None = None

    def of(self, source: Source) -> Outline:
        if self._latest is None or self._latest.source is not source:
            self._latest = Outline(source, self._statements)
        return self._latest
