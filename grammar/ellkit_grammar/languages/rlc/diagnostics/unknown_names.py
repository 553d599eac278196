"""Puts into words that a name is not declared, and finds the name that was probably meant."""

from collections.abc import Iterator
from enum import Enum
from functools import cached_property, partial

from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.diagnostics.fixes import appending, declaring
from ellkit_grammar.languages.rlc.diagnostics.guesses import pasted_name, possibly_declared, unpasted
from ellkit_grammar.languages.rlc.imports import alias_of, find
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import is_plain_name
from ellkit_grammar.problems import Fix, Problem, quoted
from ellkit_grammar.text import Edit, Span

# Each guess reads every name of the file, so only the first errors get one.
_MOST_NAMES_TO_COMPARE = 12_000
_MOST_FAILED_IMPORTS = 20
_USUAL_LENGTH = 10


class WantedName(Enum):
    """What a name must be where it stands. An index is a variable, or `length`."""

    VARIABLE = "variable"
    INDEX = "index"
    ARRAY = "array"
    TAG = "tag"
    FILE = "imported file"

    @property
    def noun(self) -> str:
        return "variable" if self is WantedName.INDEX else self.value


class UnknownNameExplainer:
    def __init__(self, file: RlcFile) -> None:
        self.file = file
        self._guesses: dict[tuple[str, WantedName, RlcFile], str | None] = {}
        self._compared = 0

    def explain(self, wanted: WantedName, name: str, span: Span, symbol: str, word: str) -> Problem | None:
        """The name is in the operand `word` of a `symbol` statement. None if another error is the cause."""
        file = self.file
        key = file.dialect.key(name)
        if key in self._excused or (wanted is WantedName.FILE and self._is_failed_import(key)):
            return None
        message = f"there is no {wanted.noun} called {quoted(name)}"
        if (index := self._pasted_declarations.get(key)) is not None:
            declared = file.fields_of(index)[1]
            if pasted := pasted_character(file.source, [declared]):
                line = file.source.line_of(declared.start) + 1
                advice = (
                    f"its declaration on line {line} has {pasted_name(file.source[declared])} in the name"
                )
                return Problem(codes.UNKNOWN_NAME, span, message, advice, pasted.fixes)
        meant, declaration = self._meant(wanted, name), _declaration(wanted, name, word)
        advice = (
            f"did you mean {quoted(meant[0])}?" if meant else self._advice(wanted, key, declaration, symbol)
        )
        return Problem(
            codes.UNKNOWN_NAME,
            span,
            message,
            advice,
            partial(self._fixes, wanted, name, span, meant, declaration),
        )

    def guess(self, name: str, wanted: WantedName, file: RlcFile) -> str | None:
        """The most similar name in that file."""
        if (name, wanted, file) not in self._guesses and self._compared < _MOST_NAMES_TO_COMPARE:
            self._compared += len(file.declared)
            self._guesses[name, wanted, file] = nearest(name, _names(file, wanted))
        return self._guesses.get((name, wanted, file))

    def _meant(self, wanted: WantedName, name: str) -> list[str]:
        """A similar name, or else the same tag in other files."""
        key, aliases = self.file.dialect.key(name), self.file.aliases
        if guess := self.guess(key, wanted, self.file):
            return [guess]
        if wanted is not WantedName.TAG:
            return []
        meant = [f"{alias}.{name}" for alias, other in aliases.items() if other and key in other.tags]
        return [*meant, f"{name}.start"] if key in aliases else meant

    def _advice(self, wanted: WantedName, key: str, declaration: str, symbol: str) -> str:
        if wanted is WantedName.FILE:
            return f"each file imports what it jumps to: add {quoted(declaration)}"
        advice = f"declare it with {quoted(declaration)}"
        owners = [alias for alias, other in self.file.aliases.items() if other and key in other.declared]
        if owners and wanted is not WantedName.TAG:
            return f"the one in {quoted(owners[0])} is private to that file; {advice}"
        if symbol in ("print", "printnl") and wanted is WantedName.VARIABLE:
            return f"{advice}, or print the text with `{symbol.replace('print', 'printc')}`"
        return advice

    def _fixes(
        self, wanted: WantedName, name: str, span: Span, meant: list[str], declaration: str
    ) -> Iterator[Fix]:
        file, symbol = self.file, declaration.partition(" ")[0]
        for text in meant:
            yield Fix(f"Change to {quoted(text)}", (Edit(span, text),))
        if wanted is WantedName.FILE:
            found = find(file.source, name, file.loader).source
            if found and found.path != file.source.path:
                yield Fix(f"Import {quoted(name)}", (declaring(file, declaration, symbol),))
        elif wanted is WantedName.TAG:
            yield Fix(f"Create the tag {quoted(name)}", appending(file, declaration), guess=True)
        else:
            yield Fix(
                f"Declare the {wanted.noun} {quoted(name)}",
                (declaring(file, declaration, symbol),),
                guess=True,
            )

    def _is_failed_import(self, alias: str) -> bool:
        return nearest(alias, self._failed_aliases) is not None or alias in self._failed_aliases

    @cached_property
    def _failed_aliases(self) -> set[str]:
        failed = [found.alias for found in self.file.imports.values() if found.missing]
        paths = [unpasted(alias).strip("\"'") for alias in failed[:_MOST_FAILED_IMPORTS]]
        return {self.file.dialect.key(alias_of(path)) for path in paths}

    @cached_property
    def _excused(self) -> set[str]:
        return possibly_declared(self.file)

    @cached_property
    def _pasted_declarations(self) -> dict[str, int]:
        """The declarations whose names have look-alike characters, by the name that they seem to have."""
        return {unpasted(name): index for name, index in self.file.declared.items() if not name.isascii()}


def _names(file: RlcFile, wanted: WantedName) -> list[str]:
    if wanted is WantedName.FILE:
        return list(filter(is_plain_name, file.aliases))
    kind = wanted.noun
    names = [name for name, meaning in file.scope.names.items() if meaning.kind == kind and name[0] != "@"]
    return names + {WantedName.TAG: ["start"], WantedName.INDEX: ["length"]}.get(wanted, [])


def _declaration(wanted: WantedName, name: str, word: str) -> str:
    if wanted is WantedName.ARRAY:
        index = word.partition(".")[2]
        needed = int(index) + 1 if index.isdecimal() and len(index) < 7 else 0
        return f"arr | {name} | {max(needed, _USUAL_LENGTH)};"
    if wanted is WantedName.FILE:
        return f"import | {name};"
    return f"tag | {name};" if wanted is WantedName.TAG else f"let | {name} | 0;"
