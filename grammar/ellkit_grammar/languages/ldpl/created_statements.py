"""The statement forms that a program makes with CREATE STATEMENT, and a table for finding them."""

from typing import NamedTuple

from ellkit_grammar.languages.ldpl.datatypes import UNKNOWN, DataType
from ellkit_grammar.languages.ldpl.forms import LineForm
from ellkit_grammar.languages.ldpl.imports import literal_text
from ellkit_grammar.languages.ldpl.operand_kinds import parameter_kind
from ellkit_grammar.languages.ldpl.syntax.lexer import Line
from ellkit_grammar.languages.ldpl.syntax.mistakes import MistakeKind

#: A sub-procedure's name as spelt, and the type and name of each parameter.
Heading = tuple[str, tuple[tuple[DataType, str], ...]]


class CreatedForms(NamedTuple):
    """The first `length` of the `forms`. A later scope appends to the same table, which spares a copy."""

    forms: list[LineForm]
    #: The forms' numbers: by their count of words, the positions of their keywords, and those keywords.
    by_shape: dict[int, dict[tuple[int, ...], dict[tuple[str, ...], list[int]]]]
    #: The forms' numbers by their longest keyword, which every line that uses them must have.
    by_keyword: dict[str, list[int]]
    length: int

    def plus(self, form: LineForm) -> "CreatedForms":
        table = self
        if len(self.forms) > self.length or not self.length:
            table = CreatedForms([], {}, {}, 0)
            for earlier in self.all():
                table._append(earlier)
        table._append(form)
        return table._replace(length=self.length + 1)

    def all(self) -> list[LineForm]:
        return self.forms[: self.length]

    def matching(self, keys: tuple[str, ...]) -> tuple[LineForm, ...]:
        """The forms with the line's words, in order of creation."""
        if len(keys) not in self.by_shape:
            return ()
        found: list[int] = []
        for positions, by_keywords in self.by_shape[len(keys)].items():
            found += by_keywords.get(tuple([keys[at] for at in positions]), ())
        return tuple([self.forms[at] for at in sorted(found) if at < self.length])

    def mentioned(self, words: frozenset[str]) -> list[LineForm]:
        """The forms that lines made of these words could match, in order of creation."""
        found = [at for word in words & self.by_keyword.keys() for at in self.by_keyword[word]]
        return [self.forms[at] for at in sorted(found) if at < self.length]

    def _append(self, form: LineForm) -> None:
        positions = tuple(at for at, word in enumerate(form.words) if word)
        by_keywords = self.by_shape.setdefault(len(form.words), {}).setdefault(positions, {})
        by_keywords.setdefault(tuple(filter(None, form.words)), []).append(len(self.forms))
        self.by_keyword.setdefault(max(form.words, key=len), []).append(len(self.forms))
        self.forms.append(form)


def read_creation(
    line: Line, name: str, heading: Heading | None
) -> tuple[LineForm | None, MistakeKind | None]:
    """The form, and any mistake. `heading` is that of the sub-procedure `name`, if it is known yet.

    A pattern with a mistake still creates what it can, so that its uses are no further errors.
    """
    pattern = (literal_text(line.words[2]) if len(line.words) > 2 else None) or ""
    keys = [word for word in pattern.upper().split(" ") if word]
    wanted = keys.count("$")
    if len(keys) == wanted:
        return None, MistakeKind.BAD_PATTERN
    mistake: MistakeKind | None = MistakeKind.BAD_CREATE
    target, parameters = name or "?", ((UNKNOWN, "value"),) * wanted
    if heading and len(heading[1]) == wanted:
        (target, parameters), mistake = heading, None
    if not (pattern.isascii() and all(key == "$" or key.isalpha() for key in keys)):
        mistake = MistakeKind.BAD_PATTERN
    operands = ((parameter_kind(datatype), parameter) for datatype, parameter in parameters)
    pieces = [next(operands) if key == "$" else (None, key) for key in keys]
    return LineForm("call", pieces, "4.0-", f"Calls the sub-procedure {target}.", target.upper()), mistake
