"""Chooses the dialect of a program, and explains the choice.

RLC changed twice, and its three dialects give some statements different meanings. A program is in the latest
dialect that any of its statements suggests, unless a comment in the main file, a **pin**, names one.
"""

import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ellkit_grammar.languages.rlc.binder import BoundStatement
from ellkit_grammar.languages.rlc.imports import alias_of
from ellkit_grammar.languages.rlc.syntax.incremental import ParsedRlc
from ellkit_grammar.languages.rlc.syntax.literals import has_escape, lowered
from ellkit_grammar.languages.rlc.syntax.parser import RlcStatement
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Location, Source, Span

NUMBERS = ("1", "2", "3")


class Dialect(NamedTuple):
    """`chooser` is the statement of `parsed` that chose the dialect, unless it is pinned or the default."""

    number: int
    parsed: ParsedRlc
    chooser: RlcStatement | None = None
    pin: Span | None = None
    files: tuple[ParsedRlc, ...] = ()  # those whose signs were weighed

    @property
    def ignores_case(self) -> bool:
        return self.number == 1

    @property
    def print_ends_line(self) -> bool:
        return self.number == 1

    @property
    def if_takes_any_nonzero(self) -> bool:
        return self.number == 3

    @property
    def foreign_jumps_come_back(self) -> bool:
        """Whether a jump to another file comes back even without `.push`."""
        return self.number < 3

    def key(self, name: str) -> str:
        """The spelling by which a name is compared."""
        return lowered(name) if self.ignores_case else name

    def comes_back(self, alias: str, push: bool) -> bool:
        return push or (alias != "" and self.foreign_jumps_come_back)

    @property
    def place(self) -> Location | None:
        """The pin or the statement that decided."""
        if self.chooser is None:
            return self.pin and Location(self.parsed.source, self.pin)
        start = self.parsed.starts[self.parsed.statements.index(self.chooser)]
        return Location(self.parsed.source, self.chooser.span.shifted(start))

    @property
    def reason(self) -> str:
        if (place := self.place) is None:
            return "since no file has `break`, `.push`, `printnl`, `printcnl` or an escape"
        line = line_in_words(place.source, place.span.start)
        if self.chooser is None:
            return f"pinned by the comment at {line}"
        ordinal = self.parsed.statements.index(self.chooser) + 1
        return f"chosen by {quoted(written(self.chooser), 40)} at {line} (statement {ordinal})"


def line_in_words(source: Source, offset: int) -> str:
    return f"{os.path.basename(source.shown)}:{source.line_of(offset) + 1}"


def written(statement: RlcStatement) -> str:
    """The statement on one line."""
    return " | ".join([statement.symbol, *statement.operands]) + ";"


def pins(parsed: ParsedRlc) -> Iterator[tuple[str, Span]]:
    """The number and the span of each comment that names a dialect."""
    for index in [index for index, comment in enumerate(parsed.comments) if ":" in comment]:
        if found := re.match(r"(?ai);;+[ \t]*dialect[ \t]*:[ \t]*(\d+)\b", parsed.comments[index]):
            yield found[1], parsed.comment_span(index)


def choose(parsed_files: list[ParsedRlc]) -> Dialect:
    """The dialect of the program with these files, of which the main one is first."""
    main = parsed_files[0]
    for digits, span in pins(main):
        if digits in NUMBERS:
            return Dialect(int(digits), main, pin=span)
    dialect = Dialect(1, main)
    for sign in signs(parsed_files):
        dialect = sign if sign.number > dialect.number else dialect
        if sign.number == 3:
            break
    return dialect._replace(files=tuple(parsed_files))


def signs(parsed_files: Iterable[ParsedRlc]) -> Iterator[Dialect]:
    """The later dialect that each statement would choose by itself."""
    for parsed in parsed_files:
        tags: set[str] | None = None
        aliases = {lowered(alias_of(statement.operands[0])) for statement in parsed.imports}
        for statement in map(parsed.statements.__getitem__, parsed.series.where(_is_later)):
            number = statement.suggested_dialect
            if number == 3 and statement.symbol != "break":
                tags = _dotted_tags(parsed) if tags is None else tags
                target = lowered(statement.operands[len(statement.roles) - 1])
                if target in tags or (target.count(".") == 1 and target.removesuffix(".push") in aliases):
                    number = 2 if any(map(has_escape, statement.operands)) else 1
            if number > 1:
                yield Dialect(number, parsed, statement)


def _is_later(statement: RlcStatement) -> bool:
    return statement.suggested_dialect > 1


def _is_dotted_tag(statement: RlcStatement) -> bool:
    return statement.operation == "tag" and "." in statement.text


def _dotted_tags(parsed: ParsedRlc) -> set[str]:
    return {lowered(parsed.statements[index].operands[0]) for index in parsed.series.where(_is_dotted_tag)}


def dialect_effects(bound: BoundStatement, dialect: Dialect) -> Iterator[str]:
    """What the statement does in this dialect and not in all others."""
    statement = bound.statement
    if statement.operation in ("print", "printc") and len(bound.operands) == 1:
        yield f"`{statement.operation}` {'ends' if dialect.print_ends_line else 'does not end'} the line"
    if statement.operation == "if":
        value = "anything but 0" if dialect.if_takes_any_nonzero else "exactly 1"
        yield f"`if` jumps when the value is {value}"
    if bound.target and bound.target.alias and not bound.target.push:
        comes = "comes" if dialect.foreign_jumps_come_back else "does not come"
        yield f"this jump to another file {comes} back"
    if any(text != lowered(text) for text in statement.operands):
        yield "names and text are lower-cased" if dialect.ignores_case else "names and text keep their case"
