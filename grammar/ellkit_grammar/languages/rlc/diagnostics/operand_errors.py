"""Puts into words why an operand does not fit, and what was probably meant."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.kit.numerals import is_numeral
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.binder import VARIABLE, RlcOperand
from ellkit_grammar.languages.rlc.diagnostics.fixes import placed
from ellkit_grammar.languages.rlc.diagnostics.guesses import possibly_declared
from ellkit_grammar.languages.rlc.diagnostics.unknown_names import UnknownNameExplainer, WantedName
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import is_plain_name
from ellkit_grammar.languages.rlc.syntax.literals import LARGEST, SMALLEST
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from ellkit_grammar.problems import Code, Problem, counted, quoted, replacing
from ellkit_grammar.text import Span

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


class MisfitOperand(NamedTuple):
    """An operand that does not fit its role in a `symbol` statement."""

    symbol: str
    role: str
    word: str  # as the dialect reads it
    written: str
    operand: RlcOperand
    span: Span


class OperandExplainer:
    def __init__(self, file: RlcFile) -> None:
        self.file = file
        self._unknown_names = UnknownNameExplainer(file)

    def of(self, index: int) -> Iterator[Problem]:
        file = self.file
        bound = file.bound[index]
        statement = bound.statement
        for at in bound.bad_operands:
            span = file.fields_of(index)[at + 1]
            texts = bound.words[at], statement.operands[at]
            bad = MisfitOperand(statement.symbol, statement.roles[at], *texts, bound.operands[at], span)
            pasted = None if bad.word.startswith("@") else pasted_character(file.source, [span])
            if pasted:
                yield placed(file, index, pasted)
            elif statement.symbol == "setarr" and at == 1 and bad.operand.kind in ("array", "text"):
                yield placed(file, index, self._too_long(bound.operands[0].name, bad))
            elif problem := self._explain(bad):
                yield placed(file, index, problem)

    def _too_long(self, array: str, bad: MisfitOperand) -> Problem:
        scope, source = self.file.scope, bad.operand
        size = (
            counted(scope.length(source.name), "element")
            if source.name
            else counted(len(source.text), "character")
        )
        message = f"{quoted(bad.written)} has {size}, but {quoted(array)} has room for {scope.length(array)}"
        return Problem(
            codes.OUT_OF_RANGE, bad.span, message, "arrays never change length: declare a longer one"
        )

    def _explain(self, bad: MisfitOperand) -> Problem | None:
        operand, shown = bad.operand, quoted(bad.written)
        if comment := re.search(r"[ \t](//|#)", self.file.parsed.code[slice(*bad.span)]):
            span = Span(bad.span.start + comment.start(1), bad.span.end)
            advice = "end the statement with `;`, and start the comment with `;;`"
            return Problem(
                codes.FOREIGN_COMMENT, span, f"`{comment[1]}` does not start a comment in RLC", advice
            )
        if bad.role == "flag":
            message = f"the flag of `{bad.symbol}` must be the constant 0 or 1, not {shown}"
            return Problem(codes.WRONG_OPERAND, bad.span, message, "0 ends the line and 1 does not")
        if operand.kind == "invalid":
            return self._dotted(bad)
        if not bad.word:
            return Problem(codes.WRONG_OPERAND, bad.span, f"`{bad.symbol}` needs {_WANTED[bad.role]} here")
        if operand.kind == "text" and bad.role == "value" and is_numeral(operand.text):
            advice = f"numbers go from {SMALLEST} to {LARGEST}"
            return Problem(codes.BAD_LITERAL, bad.span, f"{shown} does not fit in 32 bits", advice)
        if operand.kind == "text" and bad.word[0] != "@" and (foreign := self._foreign_syntax(bad)):
            return foreign
        quotes = bad.word[0] in "\"'"
        if operand.kind in ("text", "character") and is_plain_name(bad.word) and not quotes:
            wanted = {"target": WantedName.TAG, "array": WantedName.ARRAY}.get(bad.role, WantedName.VARIABLE)
            return self._unknown(wanted, bad.written, bad.span, bad)
        message = f"`{bad.symbol}` needs {_WANTED[bad.role]} here, and {shown} is {_FOUND[operand.kind]}"
        if operand.kind == "tag" and bad.role == "data":
            return self._as_text(codes.WRONG_OPERAND, bad, message)
        return Problem(codes.WRONG_OPERAND, bad.span, message, self._advice(bad))

    def _foreign_syntax(self, bad: MisfitOperand) -> Problem | None:
        """An expression, an index or a condition as other languages write it."""
        if bad.role == "value" and (bad.word[0] == "-" or any(sign in bad.word for sign in "+*/%")):
            message = f"{quoted(bad.written)} is neither a number nor a variable"
            advice = "RLC has no expressions: work it out with `add`, `sub`, `multiply` and `div`"
            return Problem(codes.WRONG_OPERAND, bad.span, message, advice)
        indexed = re.fullmatch(r"([^\[\]]+)\[([^\[\]]+)\]", bad.written)
        if indexed and self.file.scope.is_array(self.file.dialect.key(indexed[1])):
            meant = f"{indexed[1]}.{indexed[2]}"
            message, advice = "an index follows a `.` in RLC", f"write {quoted(meant)}"
            return Problem(codes.WRONG_OPERAND, bad.span, message, advice, replacing(bad.span, meant))
        if bad.role == "value" and any(sign in bad.word for sign in "=<>"):
            message = f"{quoted(bad.written)} is neither a number nor a variable"
            advice = "RLC has no conditions: jump with `equal`, `notequal`, `less` or `greater`"
            return Problem(codes.WRONG_OPERAND, bad.span, message, advice)
        return None

    @staticmethod
    def _advice(bad: MisfitOperand) -> str:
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
    def _as_text(code: Code, bad: MisfitOperand, message: str) -> Problem:
        at = Span(bad.span.start, bad.span.start)
        advice = f"if it is meant as text, write {quoted('@' + bad.written)}"
        return Problem(code, bad.span, message, advice, replacing(at, "@", "Mark as text with `@`"))

    def _unknown(self, wanted: WantedName, name: str, span: Span, bad: MisfitOperand) -> Problem | None:
        return self._unknown_names.explain(wanted, name, span, bad.symbol, bad.word)

    def _dotted(self, bad: MisfitOperand) -> Problem | None:
        parts, spans = bad.written.split("."), self.file.parts_of(bad.span, bad.word)
        if bad.operand.alias:
            return self._in_other_file(bad, parts, spans)
        if self.file.scope.is_array(bad.operand.name):
            return self._element(bad, parts, spans)
        if bad.role == "target" and bad.operand.name:
            return self._dotted_target(bad, parts, spans)
        is_undeclared = is_plain_name(parts[0]) and not bad.operand.name
        if bad.role == "data":
            if is_undeclared and len(parts) == 2 and self._is_index(parts[1]):
                return self._unknown(WantedName.ARRAY, parts[0], spans[0], bad)
            return self._text_with_dot(bad)
        if len(parts) == 2 and is_numeral(parts[0] + parts[1]):
            return Problem(
                codes.BAD_LITERAL,
                bad.span,
                f"{quoted(bad.written)} is not an integer",
                "RLC has no fractions",
            )
        if is_undeclared:
            target = WantedName.TAG if bad.written.partition(".")[2].lower() == "push" else WantedName.FILE
            return self._unknown(
                target if bad.role == "target" else WantedName.ARRAY, parts[0], spans[0], bad
            )
        message = f"the `.` in {quoted(bad.written)} follows no array or imported file"
        return Problem(
            codes.WRONG_OPERAND, bad.span, message, f"`{bad.symbol}` needs {_WANTED[bad.role]} here"
        )

    def _is_index(self, text: str) -> bool:
        key = self.file.dialect.key(text)
        return is_numeral(key) or key == "length" or self.file.scope.names.get(key) == VARIABLE

    def _dotted_target(self, bad: MisfitOperand, parts: list[str], spans: list[Span]) -> Problem:
        first = quoted(parts[0])
        if self.file.scope.names.get(bad.operand.name) == VARIABLE:
            return Problem(
                codes.WRONG_OPERAND, spans[0], f"{first} is a variable, not a tag or an imported file"
            )
        message = f"only `.push` can follow the tag {first}"
        fixes = replacing(bad.span, parts[0] + ".push") if nearest(parts[1], ["push"]) else tuple
        return Problem(codes.WRONG_OPERAND, bad.span, message, "it makes the jump come back", fixes)

    def _text_with_dot(self, bad: MisfitOperand) -> Problem:
        if bad.word[0] == bad.word[-1] == '"':
            message = f"RLC has no quotes, so the `.` in {quoted(bad.written)} is read as an index"
            fixes = replacing(bad.span, "@" + self.file.source[bad.span][1:-1], "Remove the quotes")
            return Problem(codes.BAD_LITERAL, bad.span, message, "start a text with `@`", fixes)
        message = f"the `.` in {quoted(bad.written)} is read as an index, but follows no array"
        return self._as_text(codes.BAD_LITERAL, bad, message)

    def _element(self, bad: MisfitOperand, parts: list[str], spans: list[Span]) -> Problem | None:
        array, index = quoted(parts[0]), parts[1]
        length = self.file.scope.length(bad.operand.name)
        if len(parts) == 2 and is_numeral(index):
            message = f"{array} has no element {quoted(index)}"
            advice = f"its indexes go from 0 to {length - 1}" if length > 0 else "it has no elements"
            return Problem(codes.OUT_OF_RANGE, spans[1], message, advice)
        plain = is_plain_name(index) and not any(sign in index for sign in "+*")
        if len(parts) == 2 and plain and self.file.dialect.key(index) not in self.file.declared:
            return self._unknown(WantedName.INDEX, index, spans[1], bad)
        message = f"an index of {array} must be one number or one variable"
        return Problem(codes.WRONG_OPERAND, bad.span, message, "work it out in a variable first")

    def _in_other_file(self, bad: MisfitOperand, parts: list[str], spans: list[Span]) -> Problem | None:
        other, name = self.file.aliases[bad.operand.alias], bad.operand.name
        alias, shown = quoted(parts[0]), quoted(parts[1])
        if not name:
            return Problem(codes.WRONG_OPERAND, bad.span, f"a tag of {alias} must follow the `.`")
        if other is None or name in other.tags or name == "start":
            return Problem(codes.WRONG_OPERAND, bad.span, f"only `.push` can follow the tag {shown}")
        if name in other.declared:
            message = f"{shown} is private to {alias}"
            return Problem(
                codes.WRONG_OPERAND, spans[1], message, "only the tags of another file can be reached"
            )
        if name in possibly_declared(other):
            return None
        message = f"{alias} has no tag called {shown}"
        lacks_start = name == "push" and len(parts) == 2
        guess = "start.push" if lacks_start else self._unknown_names.guess(name, WantedName.TAG, other)
        if guess:
            return Problem(
                codes.UNKNOWN_NAME,
                spans[1],
                message,
                f"did you mean {quoted(guess)}?",
                replacing(spans[1], guess),
            )
        return Problem(
            codes.UNKNOWN_NAME, spans[1], message, f"declare it there with {quoted(f'tag | {parts[1]};')}"
        )
