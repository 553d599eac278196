"""Chooses the dialect of a program, and explains the choice."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.languages.rlc.imports import alias_of
from ellkit_grammar.languages.rlc.syntax.literals import has_escape, lowered
from ellkit_grammar.languages.rlc.syntax.parser import Outline, Statement
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Span

NUMBERS = ("1", "2", "3")


class Dialect(NamedTuple):
    """`chooser` is the statement of `outline` that chose the dialect, unless it is pinned or the default."""

    number: int
    outline: Outline
    chooser: Statement | None = None
    pin: Span | None = None

    def key(self, name: str) -> str:
        """The spelling by which a name is compared."""
        return lowered(name) if self.number == 1 else name

    def comes_back(self, alias: str, push: bool) -> bool:
        return push or (alias != "" and self.number < 3)

    @property
    def reason(self) -> str:
        source = self.outline.source
        name = os.path.basename(source.shown)
        if self.pin:
            return f"pinned by the comment at {name}:{source.line_of(self.pin.start) + 1}"
        if self.chooser is None:
            return "since no file has `break`, `.push`, `printnl`, `printcnl` or an escape"
        index = self.outline.statements.index(self.chooser)
        line = source.line_of(self.outline.starts[index] + self.chooser.span.start) + 1
        return f"chosen by {quoted(written(self.chooser), 40)} at {name}:{line} (statement {index + 1})"


def written(statement: Statement) -> str:
    """The statement on one line."""
    return " | ".join([statement.symbol, *statement.operands]) + ";"


def pins(outline: Outline) -> Iterator[tuple[str, Span]]:
    """The number and the span of each comment that names a dialect."""
    for index in [index for index, comment in enumerate(outline.comments) if ":" in comment]:
        if found := re.match(r"(?ai);;+[ \t]*dialect[ \t]*:[ \t]*(\d+)\b", outline.comments[index]):
            yield found[1], outline.comment_span(index)


def choose(outlines: list[Outline]) -> Dialect:
    """The dialect of the program with these files, of which the main one is first."""
    main = outlines[0]
    for digits, span in pins(main):
        if digits in NUMBERS:
            return Dialect(int(digits), main, pin=span)
    dialect = Dialect(1, main)
    for outline in outlines:
        tags: set[str] | None = None
        aliases = {lowered(alias_of(statement.operands[0])) for statement in outline.imports}
        for statement in [statement for statement in outline.statements if statement.marker > 1]:
            number = statement.marker
            if number == 3 and statement.symbol != "break":
                tags = _dotted_tags(outline) if tags is None else tags
                target = lowered(statement.operands[len(statement.roles) - 1])
                if target in tags or (target.count(".") == 1 and target.removesuffix(".push") in aliases):
                    number = 2 if any(map(has_escape, statement.operands)) else 1
            if number == 3:
                return Dialect(3, outline, statement)
            if number > dialect.number:
                dialect = Dialect(number, outline, statement)
    return dialect


def _dotted_tags(outline: Outline) -> set[str]:
    tags = [statement for statement in outline.statements if statement.operation == "tag"]
    return {lowered(tag.operands[0]) for tag in tags if "." in tag.text}
