"""What a line can see: the types of variables, and the statements created so far."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ellkit_grammar.languages.ldpl.forms import PREDECLARED, Form
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.parser import Statement, read_statement

_NO_VARIABLES: Mapping[str, str] = {}


class Created(NamedTuple):
    """The first `length` of the `forms`. A later scope appends to the same table, which spares a copy."""

    forms: list[Form]
    #: The forms' numbers: by their count of words, the positions of their keywords, and those keywords.
    by_shape: dict[int, dict[tuple[int, ...], dict[tuple[str, ...], list[int]]]]
    #: The forms' numbers by their longest keyword, which every line that uses them must have.
    by_keyword: dict[str, list[int]]
    length: int

    def plus(self, form: Form) -> "Created":
        table = self
        if len(self.forms) > self.length or not self.length:
            table = Created([], {}, {}, 0)
            for earlier in self.all():
                table._append(earlier)
        table._append(form)
        return table._replace(length=self.length + 1)

    def all(self) -> list[Form]:
        return self.forms[: self.length]

    def matching(self, keys: tuple[str, ...]) -> tuple[Form, ...]:
        """The forms with the line's words, in order of creation."""
        if len(keys) not in self.by_shape:
            return ()
        found: list[int] = []
        for positions, by_keywords in self.by_shape[len(keys)].items():
            found += by_keywords.get(tuple([keys[at] for at in positions]), ())
        return tuple([self.forms[at] for at in sorted(found) if at < self.length])

    def mentioned(self, words: frozenset[str]) -> list[Form]:
        """The forms that lines made of these words could match, in order of creation."""
        found = [at for word in words & self.by_keyword.keys() for at in self.by_keyword[word]]
        return [self.forms[at] for at in sorted(found) if at < self.length]

    def _append(self, form: Form) -> None:
        positions = tuple(at for at, word in enumerate(form.words) if word)
        by_keywords = self.by_shape.setdefault(len(form.words), {}).setdefault(positions, {})
        by_keywords.setdefault(tuple(filter(None, form.words)), []).append(len(self.forms))
        self.by_keyword.setdefault(max(form.words, key=len), []).append(len(self.forms))
        self.forms.append(form)


class Scope:
    """Scopes are reused from one version of a file to the next, so a line knows its own by identity."""

    __slots__ = ("created", "declared", "globals", "locals")

    def __init__(
        self,
        declared: Mapping[str, str],
        visible: Mapping[str, str],
        created: Created,
        local: Mapping[str, str] = _NO_VARIABLES,
    ) -> None:
        self.declared = declared
        self.globals = visible  # the declared globals, and the predeclared ones that they do not hide
        self.created = created
        self.locals = local

    def with_globals(self, types: Mapping[str, str]) -> "Scope":
        return Scope({**self.declared, **types}, {**self.globals, **types}, self.created)

    def with_locals(self, types: Mapping[str, str]) -> "Scope":
        return Scope(self.declared, self.globals, self.created, types) if types else self

    def with_form(self, form: Form) -> "Scope":
        return Scope(self.declared, self.globals, self.created.plus(form))

    def type_of(self, name: str) -> str | None:
        return self.locals.get(name) or self.globals.get(name)

    def agrees(self, other: "Scope", names: frozenset[str], words: frozenset[str]) -> bool:
        """Whether both have the same globals of these names, and created statements with these words."""
        if [*map(self.declared.get, names)] != [*map(other.declared.get, names)]:
            return False
        return self.created.mentioned(words) == other.created.mentioned(words)

    def read(self, lines: Iterable[Line]) -> list[Statement]:
        return [line.statement if line.scope is self else self._read(line) for line in lines]

    def _read(self, line: Line) -> Statement:
        """In a new scope a line keeps its meaning if its own names and forms do."""
        created = self.created.matching(line.keys)
        if line.scope is None or line.context != self._context(line.statement.asked, created):
            asked = []

            def type_of(name: str) -> str | None:
                asked.append(name)
                return self.locals.get(name) or self.globals.get(name)

            line.statement = read_statement(line, type_of, created)
            if asked:
                line.statement.asked = tuple(asked)
            line.context = self._context(line.statement.asked, created)
        line.scope = self
        return line.statement

    def _context(self, names: tuple[str, ...], created: tuple[Form, ...]) -> object:
        return (created, *map(self.locals.get, names, map(self.globals.get, names)))


FIRST_SCOPE = Scope({}, PREDECLARED, Created([], {}, {}, 0))
