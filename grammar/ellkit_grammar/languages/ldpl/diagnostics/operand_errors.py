"""Explains what is wrong with the operands, condition or expression of a line."""

import re
from collections.abc import Callable, Iterator

from ellkit_grammar.kit.limits import MAX_NESTING, MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.parsing import END, Mismatch
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.ldpl import codes
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, TEXT, UNKNOWN, DataType, map_of
from ellkit_grammar.languages.ldpl.diagnostics import fixes
from ellkit_grammar.languages.ldpl.forms import CONSTANTS
from ellkit_grammar.languages.ldpl.imports import text_literal
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.formulas import GRAMMAR, PHRASES, FormulaTokens, comparable
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL
from ellkit_grammar.languages.ldpl.syntax.operands import (
    BadWord,
    Operand,
    OperandMistake,
    is_number,
    read_operand,
)
from ellkit_grammar.problems import Code, Fix, Problem, quoted, replacing
from ellkit_grammar.text import Span

SINGLE_QUOTES = "text stands in double quotes", "write `\"` instead of `'`"
_FOREIGN_OPERATORS = {"==": "=", "!=": "<>", "=>": ">=", "=<": "<=", "&&": "AND", "||": "OR"}
_ARITHMETIC = ("+", "-", "*", "/", "%")
_OUTSIDE_SOLVE = "arithmetic is possible only in SOLVE"
_ONE_NAME = "is read as one name"
_ONLY_IN_SOLVE = "work it out first, with `IN variable SOLVE …`"


class OperandErrors:
    """One line of a file, with what is needed to put its mistakes into words.

    `agreed_type` takes an undeclared name and the type that this line wants of it, and gives that to advise.
    """

    def __init__(self, file: LdplFile, index: int, agreed_type: Callable[[str, DataType], DataType]) -> None:
        self._agreed_type = agreed_type
        self.file = file
        self.index = index
        self.bound = file.bound
        self.line = file.bound.lines[index]
        self.spans = file.bound.spans(index)
        self.extent = file.bound.extent(index)
        self.scope = file.bound.scope_at(index)

    def read(self, word: str) -> Operand | BadWord:
        return read_operand(word, self.scope.type_of)

    def did_you_mean(
        self, code: Code, span: Span, message: str, keywords: str | None, otherwise: str
    ) -> Problem:
        """Proposes the keywords for the span. Without any, `otherwise` is the help."""
        if not keywords:
            return Problem(code, span, message, otherwise)
        fix = replacing(span, self.bound.cased(keywords))
        return Problem(code, span, message, f"did you mean {keywords}?", fix)

    def pasted(self) -> Problem | None:
        suspects = [
            Span(span.start + found.start(), span.start + found.end())
            for word, span in zip(self.line.words, self.spans, strict=True)
            if not word.isascii() and isinstance(self.read(word), BadWord)
            for found in re.finditer(f'{LITERAL}|[^"]+', word)
            if found[0][0] != '"' or found[0].count('"') == 1
        ]
        comment = self.line.comment(self.file.source.line_starts[self.index])
        code = "".join(self.line.words)
        if suspects and comment and code.count("\u201c") > code.count("\u201d"):
            # A `#` between curly quotes was meant as text.
            suspects.append(
                Span(comment.start, comment.start + self.file.source[comment].rfind("\u201d") + 1)
            )
        return pasted_character(self.file.source, suspects)

    def bad_word(
        self,
        word: str,
        span: Span,
        bad: BadWord,
        wanted: DataType,
        in_solve: bool = False,
        takes_text: bool = False,
    ) -> Problem:
        """`wanted` is the type that a new variable would need, or UNKNOWN if any will do.

        `takes_text` says that a text literal could stand in the word's place.
        """
        at, part = Span(span.start + bad.start, span.start + bad.end), word[bad.start : bad.end]
        match bad.kind:
            case OperandMistake.UNKNOWN if part == word:
                return self._unknown(part, at, wanted, in_solve, takes_text)
            case OperandMistake.UNKNOWN:
                return self._unknown(part, at, NUMBER if bad.start else map_of(_or_text(wanted)), in_solve)
            case OperandMistake.UNCLOSED:
                return Problem(
                    codes.UNCLOSED_TEXT,
                    at,
                    "this text has no closing quote",
                    'end it with `"` on this line',
                )
            case OperandMistake.ESCAPE:
                way_out = 'write `\\\\` for `\\`; others are \\" \\a \\b \\t \\n \\v \\f \\r \\e and \\0'
                return Problem(
                    codes.BAD_LITERAL,
                    at,
                    f"{quoted(part)} is not an escape",
                    way_out,
                    replacing(at, "\\" + part),
                )
            case OperandMistake.GLUED if part == ",":
                return _comma(at)
            case OperandMistake.GLUED:
                message = f"{quoted(part)} is glued to {quoted(word[: bad.start])}"
                fix = replacing(Span(at.start, at.start), " ", "Insert a space")
                return Problem(codes.SYNTAX, at, message, "only spaces separate operands", fix)
            case OperandMistake.SURPLUS_INDEX:
                message = f"{quoted(word[: bad.start])} is a single value, so it takes no index"
                return Problem(codes.WRONG_OPERAND, at, message, "only lists and maps have elements")
            case OperandMistake.INCOMPLETE_INDEX:
                message = f"{quoted(part)} is a container, so it cannot be an index"
                return Problem(codes.WRONG_OPERAND, at, message, "give it an index of its own")
            case OperandMistake.TOO_DEEP:
                return Problem(codes.TOO_DEEP, at, f"indexes are nested more than {MAX_NESTING} deep")
        return Problem(
            codes.SYNTAX,
            span,
            "a `:` needs a container before it and an index after it",
            "write no spaces around it",
        )

    def _unknown(
        self, name: str, span: Span, wanted: DataType, in_solve: bool, takes_text: bool = False
    ) -> Problem:
        if problem := self._misshapen(name, span, in_solve):
            return problem
        key, message = name.upper(), f"no variable is called {quoted(name)}"
        if place := self.file.variable_named(key, self.index):
            message = f"{quoted(name)} is declared only after this file has been read"
            way_out = "a file sees the globals of the files included before it; declare it in one of those"
            return Problem(codes.UNKNOWN_NAME, span, message, way_out, related=place.note("declared here"))
        wanted = _or_text(self._agreed_type(key, wanted))
        guess = nearest(key, [*self.scope.locals, *self.scope.globals, *CONSTANTS])
        if guess and (place := self.file.variable_named(guess, self.index)):
            guess = place.bound.lines[place.line].words[0]
        owner = next((sub for _, sub in self.bound.subs if key in sub.sections.variables), None)
        way_out = f"declare it under DATA: `{name[:60]} IS {wanted.name}`" if name.isprintable() else ""
        if owner:
            way_out = f"the variable of that name belongs to the sub-procedure {quoted(owner.spelling)}"
        elif guess:
            way_out = f"did you mean {quoted(guess)}?"

        def offers() -> Iterator[Fix]:
            if guess:
                yield from replacing(span, guess)()
            yield from fixes.declare(self.bound, self.index, name, wanted)
            if takes_text and not guess:
                yield from replacing(span, text_literal(name), guess=True)()
            yield from fixes.include_provider(self.file, key, is_sub=False)

        return Problem(codes.UNKNOWN_NAME, span, message, way_out, offers)

    def _misshapen(self, word: str, span: Span, in_solve: bool) -> Problem | None:
        """Explains syntax from other languages that LDPL reads as one long name."""

        def is_operand(text: str) -> bool:
            return isinstance(self.read(text), Operand)

        if word == "," or (word.endswith(",") and is_operand(word[:-1])):
            return _comma(Span(span.end - 1, span.end))
        if is_number(mended := re.sub(r"^(-?)\.", r"\g<1>0.", word.removeprefix("+"))):
            way_out = f"write {quoted(mended)}"
            return Problem(
                codes.BAD_LITERAL, span, f"{quoted(word)} is not a number", way_out, replacing(span, mended)
            )
        if word.endswith("]") and is_operand(mended := word.replace("[", ":").replace("]", "")):
            way_out = f"write {quoted(mended)}"
            return Problem(codes.SYNTAX, span, "an index follows a `:`", way_out, replacing(span, mended))
        if word[0] == "'":
            return Problem(codes.BAD_LITERAL, span, *SINGLE_QUOTES)
        pieces = [piece for piece in re.split(r"([-+*/%(),]|[<>=!]+)", word) if piece]
        values = [piece for piece in pieces if piece[0] not in "-+*/%(),<>=!"]
        if len(values) == len(pieces) or not all(map(is_operand, values)):
            return None
        if "," in pieces:
            return _comma(Span(span.start + word.index(","), span.start + word.index(",") + 1), " ")
        if not in_solve and any(piece in _ARITHMETIC for piece in pieces):
            return Problem(codes.SYNTAX, span, _OUTSIDE_SOLVE, _ONLY_IN_SOLVE)
        if len(pieces) == 1:
            return None
        spaced = " ".join(pieces)
        way_out = f"only spaces separate words; write {quoted(spaced)}"
        return Problem(codes.SYNTAX, span, f"{quoted(word)} {_ONE_NAME}", way_out, replacing(span, spaced))

    def formula(self, cut: FormulaTokens, start: int) -> list[Problem]:
        spans = cut.spans(self.line, self.file.source.line_starts[self.index], start)
        if cut.too_deep():
            return [Problem(codes.TOO_DEEP, spans[0], f"parentheses are nested more than {MAX_NESTING} deep")]
        in_solve = cut.start == "expression"
        values = {at: self.read(cut.texts[at]) for at, kind in enumerate(cut.kinds) if kind == "VALUE"}
        tree = GRAMMAR.parse(cut.kinds, cut.start)
        if isinstance(tree, Mismatch):
            return [self._ill_formed(cut, spans, values, tree)]
        problems = []
        for at, value in values.items():
            beside = at - 2 if cut.kinds[at - 1] == "RELATION" else at + 2
            other = None if in_solve else values.get(beside)
            if isinstance(value, BadWord):
                wanted = other.type if isinstance(other, Operand) and other.type in SCALARS else NUMBER
                problems.append(
                    self.bad_word(cut.texts[at], spans[at], value, wanted, in_solve, wanted == TEXT)
                )
            elif in_solve and value.type.is_container:
                problems.append(needs(spans[at], "SOLVE", "a number", cut.texts[at], value))
            elif isinstance(other, Operand) and beside < at:
                relation = PHRASES[cut.texts[at - 1].upper()]
                if not comparable(other.type, relation, value.type):
                    span = Span(spans[at - 2].start, spans[at].end)
                    problems.append(
                        _incomparable(span, cut.texts[at - 2], other, relation, cut.texts[at], value)
                    )
            if len(problems) >= MAX_PROBLEMS_PER_FILE:
                break
        return _merged([each for each in problems if each.message.endswith(_ONE_NAME)], problems)

    def _ill_formed(
        self, cut: FormulaTokens, spans: list[Span], values: dict[int, Operand | BadWord], mismatch: Mismatch
    ) -> Problem:
        """A badly written word up to the point where parsing stopped is the likelier cause."""
        in_solve = cut.start == "expression"
        for at, value in values.items():
            if isinstance(value, BadWord) and at <= mismatch.at:
                problem = self._misshapen(cut.texts[at], spans[at], in_solve)
                if problem or value.kind != OperandMistake.UNKNOWN:
                    return problem or self.bad_word(cut.texts[at], spans[at], value, NUMBER, in_solve)
        return (self._ill_formed_expression if in_solve else self._ill_formed_condition)(cut, spans, mismatch)

    def _ill_formed_expression(self, cut: FormulaTokens, spans: list[Span], mismatch: Mismatch) -> Problem:
        if mismatch.at == len(spans):
            if "VALUE" in mismatch.expected:
                return Problem(codes.SYNTAX, spans[-1], f"an operand must follow {quoted(cut.texts[-1])}")
            return _unclosed_parenthesis(cut, spans)
        span, text = spans[mismatch.at], cut.texts[mismatch.at]
        if "VALUE" in mismatch.expected:
            return Problem(codes.SYNTAX, span, f"an operand is missing before {quoted(text)}")
        if text == ")":
            return _surplus_parenthesis(span)
        way_out = "powers are made with RAISE" if text in ("^", "**") else "the operators are + - * / and %"
        return Problem(codes.SYNTAX, span, f"an operator is missing before {quoted(text)}", way_out)

    def _ill_formed_condition(self, cut: FormulaTokens, spans: list[Span], mismatch: Mismatch) -> Problem:
        at, expected = mismatch
        span, text = spans[min(at, len(spans) - 1)], cut.texts[min(at, len(spans) - 1)]
        if at < len(spans) and text in _FOREIGN_OPERATORS:
            ours = _FOREIGN_OPERATORS[text]
            message = f"LDPL has no operator {quoted(text)}"
            return Problem(codes.SYNTAX, span, message, f"write {quoted(ours)}", replacing(span, ours))
        if "VALUE" in expected:
            place = "must follow" if at == len(spans) else "is missing before"
            return Problem(codes.SYNTAX, span, f"an operand {place} {quoted(text)}")
        if "RELATION" in expected:
            if cut.texts[at - 1].upper() == "NOT":
                return Problem(
                    codes.SYNTAX,
                    spans[at - 1],
                    "a condition cannot start with NOT",
                    "use the opposite comparison",
                )
            if at == len(spans) or cut.kinds[at] != "VALUE":
                message = f"{quoted(cut.texts[at - 1])} alone is not a condition"
                return Problem(
                    codes.SYNTAX,
                    spans[at - 1],
                    message,
                    "compare it with something, as in `IS NOT EQUAL TO 0`",
                )
            return self._unknown_relation(cut, spans, at)
        if at == len(spans):
            return _unclosed_parenthesis(cut, spans)
        if text == ")" and END in expected:
            return _surplus_parenthesis(span)
        return Problem(
            codes.SYNTAX,
            span,
            f"the comparison is complete before {quoted(text)}",
            "join comparisons with AND or OR",
        )

    def _unknown_relation(self, cut: FormulaTokens, spans: list[Span], at: int) -> Problem:
        end = at + 1
        while end < min(len(spans) - 1, at + 7) and isinstance(self.read(cut.texts[end]), BadWord):
            end += 1
        span, text = Span(spans[at].start, spans[end - 1].end), " ".join(cut.texts[at:end]).upper()
        completed = (phrase for phrase in PHRASES if phrase in (f"IS {text}", f"{text} TO", f"{text} THAN"))
        guess = {"IS": "IS EQUAL TO", "EQUALS": "IS EQUAL TO"}.get(text) or next(completed, None)
        guess = guess or nearest(text, PHRASES)
        message = f"{quoted(self.file.source[span])} is not a comparison"
        way_out = "compare with IS EQUAL TO, IS LESS THAN, `=`, `<` or the like"
        return self.did_you_mean(codes.SYNTAX, span, message, guess, way_out)


def needs(span: Span, statement: str, wanted: str, word: str, operand: Operand, way_out: str = "") -> Problem:
    if not way_out and operand.type.is_container and not wanted.endswith(("list", "map")):
        way_out = f"name one of its elements, as in {quoted(word + ':0')}"
    elif not way_out and operand.type in SCALARS and wanted in ("a number", "text"):
        way_out = (
            f"convert it first, by storing it in a {'TEXT' if operand.type == NUMBER else 'NUMBER'} variable"
        )
    found = operand.type.name if operand.name or "variable" not in wanted else "a literal"
    return Problem(
        codes.WRONG_OPERAND, span, f"{statement} needs {wanted} here, and {quoted(word)} is {found}", way_out
    )


def _merged(alike: list[Problem], problems: list[Problem]) -> list[Problem]:
    """Leaving out the spaces is one mistake, however often a formula shows it."""
    if len(alike) < 2:
        return problems
    edits = tuple(edit for problem in alike for fix in problem.fixes() for edit in fix.edits)
    first = alike[0]._replace(fixes=lambda: [Fix("Insert the spaces", edits)])
    return [first, *(problem for problem in problems if problem not in alike)]


def without_repeated_arithmetic(problems: list[Problem]) -> list[Problem]:
    """Arithmetic in the wrong place is one mistake, however many operators and parentheses it has."""
    first = next((each for each in problems if each.message == _OUTSIDE_SOLVE), None)
    repeats = (_OUTSIDE_SOLVE, _ONE_NAME)
    return [each for each in problems if not first or each is first or not each.message.endswith(repeats)]


def _comma(span: Span, replacement: str = "") -> Problem:
    fix = replacing(span, replacement, "Remove the comma")
    return Problem(
        codes.SYNTAX, span, "operands are separated by spaces, not commas", "remove the comma", fix
    )


def _surplus_parenthesis(span: Span) -> Problem:
    return Problem(codes.SYNTAX, span, "this `)` closes nothing", "remove it")


def _unclosed_parenthesis(cut: FormulaTokens, spans: list[Span]) -> Problem:
    opened = []
    for kind, span in zip(cut.kinds, spans, strict=True):
        if kind == "_OPEN":
            opened.append(span)
        elif kind == "_CLOSE":
            opened.pop()
    # The repair search finds the place for one, but not for several.
    end = Span(spans[-1].end, spans[-1].end)
    fix = replacing(end, " )" * len(opened), "Close the parentheses") if opened[1:] else tuple
    return Problem(codes.SYNTAX, opened[-1], "this `(` is never closed", "add a `)`", fix)


def _or_text(datatype: DataType) -> DataType:
    return TEXT if datatype == UNKNOWN else datatype


def _incomparable(
    span: Span, first: str, left: Operand, relation: str, second: str, right: Operand
) -> Problem:
    types = f"{quoted(first)} is {left.type.name} and {quoted(second)} is {right.type.name}"
    if relation.endswith("in"):
        message, way_out = f"IN looks for a single value in a map or a list of values, but {types}", ""
    elif left.type == right.type:
        message, way_out = f"containers have no order, and {types}", "they can only be equal or not"
    else:
        message = f"a comparison needs two operands of one type, but {types}"
        scalars = left.type in SCALARS and right.type in SCALARS
        way_out = (
            "convert one of them first, with STORE"
            if scalars
            else "an element needs an index, as in `items:0`"
        )
    return Problem(codes.WRONG_OPERAND, span, message, way_out)
