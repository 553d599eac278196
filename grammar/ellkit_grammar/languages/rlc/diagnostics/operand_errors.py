"""Puts into words why an operand does not fit, and what was probably meant."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from ellkit_grammar.kit.numerals import is_numeral
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.rlc.binder import TAG, VARIABLE, RlcOperand
from ellkit_grammar.languages.rlc.codes import (
    BAD_LITERAL,
    FOREIGN_COMMENT,
    OUT_OF_RANGE,
    UNKNOWN_NAME,
    WRONG_OPERAND,
)
from ellkit_grammar.languages.rlc.diagnostics.fixes import Fixes, declaring, placed
from ellkit_grammar.languages.rlc.diagnostics.guesses import pasted_name, possibly_declared, unpasted
from ellkit_grammar.languages.rlc.imports import alias_of, find
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import is_plain_name
from ellkit_grammar.languages.rlc.syntax.literals import LARGEST, SMALLEST
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from ellkit_grammar.problems import Code, Fix, Problem, counted, quoted, replacing
from ellkit_grammar.text import Edit, Span

_WANTED = {
    "place": "a variable or an element",
    "value": "a number",
    "array": "an array",
    "data": "a number, a text or an array",
    "target": "a tag",
}
_FOUND = {
    "variable": "a variable",
    "element": "an element",
    "number": "a constant",
    "character": "a constant",
    "text": "a text",
    "array": "an array",
    "tag": "a tag",
}
# Each guess reads every name of the file, so only the first errors get one.
_MOST_NAMES_TO_COMPARE = 12_000
_MOST_FAILED_IMPORTS = 20


class BadOperand(NamedTuple):
    symbol: str
    role: str
    word: str  # as the dialect reads it
    written: str
    operand: RlcOperand
    span: Span


class OperandExplainer:
    def __init__(self, file: RlcFile) -> None:
        self.file = file
        self._guesses: dict[tuple[str, str], str | None] = {}
        self._compared = 0

    @cached_property
    def _excused(self) -> set[str]:
        return possibly_declared(self.file)

    @cached_property
    def _pasted_declarations(self) -> dict[str, int]:
        """The declarations whose names have look-alike characters, by the name that they seem to have."""
        return {unpasted(name): index for name, index in self.file.declared.items() if not name.isascii()}

    def of(self, index: int) -> Iterator[Problem]:
        file = self.file
        bound = file.bound[index]
        statement = bound.statement
        for at in bound.bad_operands:
            span = file.fields_of(index)[at + 1]
            texts = bound.words[at], statement.operands[at]
            bad = BadOperand(statement.symbol, statement.roles[at], *texts, bound.operands[at], span)
            pasted = None if bad.word.startswith("@") else pasted_character(file.source, [span])
            if pasted:
                yield placed(file, index, pasted)
            elif statement.symbol == "setarr" and at == 1 and bad.operand.kind in ("array", "text"):
                yield placed(file, index, self._too_long(bound.operands[0].name, bad))
            elif problem := self._explain(bad):
                yield placed(file, index, problem)

    def _too_long(self, array: str, bad: BadOperand) -> Problem:
        names, source = self.file.scope.names, bad.operand
        size = (
            counted(names[source.name], "element") if source.name else counted(len(source.text), "character")
        )
        message = f"{quoted(bad.written)} has {size}, but {quoted(array)} has room for {names[array]}"
        return Problem(OUT_OF_RANGE, bad.span, message, "arrays never change length: declare a longer one")

    def _explain(self, bad: BadOperand) -> Problem | None:
        operand, shown = bad.operand, quoted(bad.written)
        if comment := re.search(r"[ \t](//|#)", self.file.parsed.code[slice(*bad.span)]):
            span = Span(bad.span.start + comment.start(1), bad.span.end)
            advice = "end the statement with `;`, and start the comment with `;;`"
            return Problem(FOREIGN_COMMENT, span, f"`{comment[1]}` does not start a comment in RLC", advice)
        if bad.role == "flag":
            message = f"the flag of `{bad.symbol}` must be the constant 0 or 1, not {shown}"
            return Problem(WRONG_OPERAND, bad.span, message, "0 ends the line and 1 does not")
        if operand.kind == "invalid":
            return self._dotted(bad)
        if not bad.word:
            return Problem(WRONG_OPERAND, bad.span, f"`{bad.symbol}` needs {_WANTED[bad.role]} here")
        if operand.kind == "text" and bad.role == "value" and is_numeral(operand.text):
            advice = f"numbers go from {SMALLEST} to {LARGEST}"
            return Problem(BAD_LITERAL, bad.span, f"{shown} does not fit in 32 bits", advice)
        arithmetic = bad.word[0] == "-" or any(sign in bad.word for sign in "+*/%")
        if operand.kind == "text" and bad.role == "value" and arithmetic and bad.word[0] != "@":
            advice = "RLC has no expressions: work it out with `add`, `sub`, `multiply` and `div`"
            return Problem(WRONG_OPERAND, bad.span, f"{shown} is neither a number nor a variable", advice)
        if operand.kind == "text" and bad.word[0] != "@" and (foreign := self._foreign_syntax(bad)):
            return foreign
        quotes = bad.word[0] in "\"'"
        if operand.kind in ("text", "character") and is_plain_name(bad.word) and not quotes:
            noun = {"target": "tag", "array": "array"}.get(bad.role, "variable")
            return self._unknown(noun, bad.written, bad.span, bad)
        message = f"`{bad.symbol}` needs {_WANTED[bad.role]} here, and {shown} is {_FOUND[operand.kind]}"
        if operand.kind == "tag" and bad.role == "data":
            return self._as_text(WRONG_OPERAND, bad, message)
        return Problem(WRONG_OPERAND, bad.span, message, self._advice(bad))

    def _foreign_syntax(self, bad: BadOperand) -> Problem | None:
        indexed = re.fullmatch(r"([^\[\]]+)\[([^\[\]]+)\]", bad.written)
        if indexed and self.file.scope.is_array(self.file.dialect.key(indexed[1])):
            meant = f"{indexed[1]}.{indexed[2]}"
            message, advice = "an index follows a `.` in RLC", f"write {quoted(meant)}"
            return Problem(WRONG_OPERAND, bad.span, message, advice, replacing(bad.span, meant))
        if bad.role == "value" and any(sign in bad.word for sign in "=<>"):
            message = f"{quoted(bad.written)} is neither a number nor a variable"
            advice = "RLC has no conditions: jump with `equal`, `notequal`, `less` or `greater`"
            return Problem(WRONG_OPERAND, bad.span, message, advice)
        return None

    @staticmethod
    def _advice(bad: BadOperand) -> str:
        kind = bad.operand.kind
        if kind in ("text", "array") and bad.symbol in ("print", "printnl"):
            return f"`{bad.symbol.replace('print', 'printc')}` prints characters"
        if kind == "array" and bad.role != "target":
            whole = ", or use `setarr` for the whole array" if bad.symbol == "set" else ""
            return f"name one element, as in {quoted(bad.written + '.0')}{whole}"
        if bad.word[0] in "\"'":
            return "RLC has no quotes: write a character as `@a`"
        if bad.role == "place":
            return "the result is stored in the first operand"
        return f"write `{FORMS[bad.symbol].entry.form}`"

    @staticmethod
    def _as_text(code: Code, bad: BadOperand, message: str) -> Problem:
        at = Span(bad.span.start, bad.span.start)
        advice = f"if it is meant as text, write {quoted('@' + bad.written)}"
        return Problem(code, bad.span, message, advice, replacing(at, "@", "Mark as text with `@`"))

    def _dotted(self, bad: BadOperand) -> Problem | None:
        file, operand = self.file, bad.operand
        parts, spans = bad.written.split("."), file.parts_of(bad.span, bad.word)
        first = quoted(parts[0])
        if operand.alias:
            return self._in_other_file(bad, parts, spans)
        if file.scope.is_array(operand.name):
            return self._element(bad, parts, spans)
        if bad.role == "target" and file.scope.names.get(operand.name) == VARIABLE:
            return Problem(WRONG_OPERAND, spans[0], f"{first} is a variable, not a tag or an imported file")
        if bad.role == "target" and operand.name:
            message = f"only `.push` can follow the tag {first}"
            fixes = replacing(bad.span, parts[0] + ".push") if nearest(parts[1], ["push"]) else tuple
            return Problem(WRONG_OPERAND, bad.span, message, "it makes the jump come back", fixes)
        if len(parts) == 2 and is_numeral(parts[0] + parts[1]) and bad.role != "data":
            return Problem(
                BAD_LITERAL, bad.span, f"{quoted(bad.written)} is not an integer", "RLC has no fractions"
            )
        if is_plain_name(parts[0]) and not operand.name:
            if bad.role == "target":
                noun = "tag" if [part.lower() for part in parts[1:]] == ["push"] else "imported file"
                return self._unknown(noun, parts[0], spans[0], bad)
            index = file.dialect.key(parts[1])
            indexed = is_numeral(index) or index == "length" or file.scope.names.get(index) == VARIABLE
            if bad.role != "data" or (indexed and len(parts) == 2):
                return self._unknown("array", parts[0], spans[0], bad)
        if bad.role == "data" and bad.word[0] == bad.word[-1] == '"':
            message = f"RLC has no quotes, so the `.` in {quoted(bad.written)} is read as an index"
            fixes = replacing(bad.span, "@" + file.source[bad.span][1:-1], "Remove the quotes")
            return Problem(BAD_LITERAL, bad.span, message, "start a text with `@`", fixes)
        if bad.role == "data":
            message = f"the `.` in {quoted(bad.written)} is read as an index, but follows no array"
            return self._as_text(BAD_LITERAL, bad, message)
        message = f"the `.` in {quoted(bad.written)} follows no array or imported file"
        return Problem(WRONG_OPERAND, bad.span, message, f"`{bad.symbol}` needs {_WANTED[bad.role]} here")

    def _element(self, bad: BadOperand, parts: list[str], spans: list[Span]) -> Problem | None:
        array, index = quoted(parts[0]), parts[1]
        length = self.file.scope.names[bad.operand.name]
        if len(parts) == 2 and is_numeral(index):
            message = f"{array} has no element {quoted(index)}"
            advice = f"its indexes go from 0 to {length - 1}" if length > 0 else "it has no elements"
            return Problem(OUT_OF_RANGE, spans[1], message, advice)
        plain = is_plain_name(index) and not any(sign in index for sign in "+*")
        if len(parts) == 2 and plain and self.file.dialect.key(index) not in self.file.declared:
            return self._unknown("index", index, spans[1], bad)
        message = f"an index of {array} must be one number or one variable"
        return Problem(WRONG_OPERAND, bad.span, message, "work it out in a variable first")

    def _in_other_file(self, bad: BadOperand, parts: list[str], spans: list[Span]) -> Problem | None:
        other, name = self.file.aliases[bad.operand.alias], bad.operand.name
        alias, shown = quoted(parts[0]), quoted(parts[1])
        if not name:
            return Problem(WRONG_OPERAND, bad.span, f"a tag of {alias} must follow the `.`")
        if other is None or name in other.tags or name == "start":
            return Problem(WRONG_OPERAND, bad.span, f"only `.push` can follow the tag {shown}")
        if name in other.declared:
            message = f"{shown} is private to {alias}"
            return Problem(WRONG_OPERAND, spans[1], message, "only the tags of another file can be reached")
        if name in possibly_declared(other):
            return None
        message = f"{alias} has no tag called {shown}"
        if name == "push" and len(parts) == 2:
            guess = "start.push"
        elif not (
            guess := self._guess(name, "tag of " + parts[0], other, [*_names(other, "tag"), "start"]) or ""
        ):
            return Problem(
                UNKNOWN_NAME, spans[1], message, f"declare it there with {quoted(f'tag | {parts[1]};')}"
            )
        return Problem(
            UNKNOWN_NAME, spans[1], message, f"did you mean {quoted(guess)}?", replacing(spans[1], guess)
        )

    def _unknown(self, noun: str, name: str, span: Span, bad: BadOperand) -> Problem | None:
        file = self.file
        key = file.dialect.key(name)
        if key in self._excused or (noun == "imported file" and self._is_failed_import(key)):
            return None
        message = f"there is no {'variable' if noun == 'index' else noun} called {quoted(name)}"
        if (index := self._pasted_declarations.get(key)) is not None:
            declared = file.fields_of(index)[1]
            if pasted := pasted_character(file.source, [declared]):
                line = file.source.line_of(declared.start) + 1
                advice = (
                    f"its declaration on line {line} has {pasted_name(file.source[declared])} in the name"
                )
                return Problem(UNKNOWN_NAME, span, message, advice, pasted.fixes)
        guess = self._guess(key, noun, file, _names(file, noun))
        meant = [guess] if guess else []
        if noun == "tag" and not guess:
            meant = [
                f"{alias}.{name}" for alias, other in file.aliases.items() if other and key in other.tags
            ]
            meant += [f"{name}.start"] if key in file.aliases else []
        owners = [alias for alias, other in file.aliases.items() if other and key in other.declared]
        declaration = {
            "tag": f"tag | {name};",
            "array": f"arr | {name} | {_length_for(bad)};",
            "imported file": f"import | {name};",
        }.get(noun, f"let | {name} | 0;")
        advice = f"declare it with {quoted(declaration)}"
        if meant:
            advice = f"did you mean {quoted(meant[0])}?"
        elif noun == "imported file":
            advice = f"each file imports what it jumps to: add {quoted(declaration)}"
        elif owners and noun != "tag":
            advice = f"the one in {quoted(owners[0])} is private to that file; {advice}"
        elif bad.symbol in ("print", "printnl") and noun == "variable":
            advice += f", or print the text with `{bad.symbol.replace('print', 'printc')}`"
        return Problem(UNKNOWN_NAME, span, message, advice, self._fixes(span, meant, name, declaration))

    def _is_failed_import(self, alias: str) -> bool:
        return nearest(alias, self._failed_aliases) is not None or alias in self._failed_aliases

    @cached_property
    def _failed_aliases(self) -> set[str]:
        failed = [found.alias for found in self.file.imports.values() if found.missing]
        paths = [unpasted(alias).strip("\"'") for alias in failed[:_MOST_FAILED_IMPORTS]]
        return {self.file.dialect.key(alias_of(path)) for path in paths}

    def _guess(self, name: str, noun: str, file: RlcFile, candidates: Iterable[str]) -> str | None:
        if (name, noun) not in self._guesses and self._compared < _MOST_NAMES_TO_COMPARE:
            self._compared += len(file.declared)
            self._guesses[name, noun] = nearest(name, candidates)
        return self._guesses.get((name, noun))

    def _fixes(self, span: Span, meant: list[str], name: str, declaration: str) -> Fixes:
        file = self.file
        symbol = declaration.partition(" ")[0]

        def fixes() -> Iterator[Fix]:
            for text in meant:
                yield Fix(f"Change to {quoted(text)}", (Edit(span, text),))
            if symbol == "import":
                found = find(file.source, name, file.loader).source
                if found and found.path != file.source.path:
                    yield Fix(f"Import {quoted(name)}", (declaring(file, declaration, symbol),))
            elif symbol == "tag":
                yield Fix(f"Create the tag {quoted(name)}", _appending(file, declaration))
            else:
                noun = "variable" if symbol == "let" else "array"
                yield Fix(f"Declare the {noun} {quoted(name)}", (declaring(file, declaration, symbol),))

        return fixes


def _names(file: RlcFile, noun: str) -> Iterator[str]:
    """The names that could stand where one of this kind is unknown."""
    if noun == "imported file":
        yield from filter(is_plain_name, file.aliases)
        return
    wanted = TAG if noun == "tag" else VARIABLE
    names = file.scope.names
    if noun == "array":
        yield from [
            name for name, meaning in names.items() if meaning not in (TAG, VARIABLE) and name[0] != "@"
        ]
    else:
        yield from [name for name, meaning in names.items() if meaning == wanted and name[0] != "@"]
    yield from {"tag": ["start"], "index": ["length"]}.get(noun, ())


def _length_for(bad: BadOperand) -> int:
    index = bad.word.partition(".")[2]
    return max(int(index) + 1, 10) if index.isdecimal() and len(index) < 7 else 10


def _appending(file: RlcFile, statement: str) -> tuple[Edit, ...]:
    source = file.source
    last, end = file.span_of(len(file.statements) - 1), len(source.text)
    closed = file.parsed.code.endswith(";", 0, last.end)
    lead = source.newline * (1 if source.text.endswith(("\n", "\r")) else 2)
    addition = Edit(Span(end, end), lead + statement + source.newline)
    if closed:
        return (addition,)
    return Edit(Span(last.end, last.end), "; " if source.text.startswith(";", last.end) else ";"), addition
