"""What a line can see: the types of variables, and the statements created so far.

A scope also parses lines, and does so again only when something that a line depends on has changed.
"""

from collections.abc import Iterable, Mapping
from functools import cache

from ellkit_grammar.languages.ldpl.created_statements import CreatedForms
from ellkit_grammar.languages.ldpl.datatypes import DataType
from ellkit_grammar.languages.ldpl.forms import LineForm, predeclared_in
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.languages.ldpl.syntax.incremental import CachedLine
from ellkit_grammar.languages.ldpl.syntax.parser import read_statement
from ellkit_grammar.languages.ldpl.syntax.statements import Statement

_NO_VARIABLES: Mapping[str, DataType] = {}


class VisibleNames:
    """Scopes are reused from one version of a file to the next, so a line knows its own by identity."""

    __slots__ = ("created", "declared", "globals", "locals", "release")

    def __init__(
        self,
        declared: Mapping[str, DataType],
        visible: Mapping[str, DataType],
        created: CreatedForms,
        release: Release | None,
        local: Mapping[str, DataType] = _NO_VARIABLES,
    ) -> None:
        self.declared = declared
        self.globals = visible  # the declared globals, and the predeclared ones that they do not hide
        self.created = created
        self.release = release
        self.locals = local

    def with_globals(self, types: Mapping[str, DataType]) -> "VisibleNames":
        return VisibleNames({**self.declared, **types}, {**self.globals, **types}, self.created, self.release)

    def with_locals(self, types: Mapping[str, DataType]) -> "VisibleNames":
        return VisibleNames(self.declared, self.globals, self.created, self.release, types) if types else self

    def with_form(self, form: LineForm) -> "VisibleNames":
        return VisibleNames(self.declared, self.globals, self.created.plus(form), self.release)

    def type_of(self, name: str) -> DataType | None:
        return self.locals.get(name) or self.globals.get(name)

    def agrees(self, other: "VisibleNames", names: frozenset[str], words: frozenset[str]) -> bool:
        """Whether both have the same globals of these names, and created statements with these words."""
        if [*map(self.declared.get, names)] != [*map(other.declared.get, names)]:
            return False
        return self.created.mentioned(words) == other.created.mentioned(words)

    def read(self, lines: Iterable[CachedLine]) -> list[Statement]:
        return [line.statement if line.scope is self else self._read(line) for line in lines]

    def _read(self, line: CachedLine) -> Statement:
        """In a new scope a line keeps its meaning if its own names and forms do."""
        created = self.created.matching(line.keys)
        if line.scope is None or line.context != self._context(line.statement.asked, created):
            asked = []

            def type_of(name: str) -> DataType | None:
                asked.append(name)
                return self.locals.get(name) or self.globals.get(name)

            line.statement = read_statement(line, type_of, created, self.release)
            if asked:
                line.statement.asked = tuple(asked)
            line.context = self._context(line.statement.asked, created)
        line.scope = self
        return line.statement

    def _context(self, names: tuple[str, ...], created: tuple[LineForm, ...]) -> object:
        return (created, *map(self.locals.get, names, map(self.globals.get, names)))


@cache
def first_scope(release: Release | None) -> VisibleNames:
    return VisibleNames({}, predeclared_in(release), CreatedForms([], {}, {}, 0), release)
