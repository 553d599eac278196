"""Valid statements that probably do not do what they seem to.

A statement in which nothing is found is marked as free of warnings or of hints, and is skipped until it is
bound again. So a check that looks beyond the statement, its dialect and its names must leave it unmarked.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property

from ellkit_grammar.kit.numerals import is_numeral
from ellkit_grammar.kit.suggestions import pasted_character
from ellkit_grammar.languages.rlc import codes
from ellkit_grammar.languages.rlc.binder import VARIABLE, BoundStatement
from ellkit_grammar.languages.rlc.diagnostics.dialect_checks import blaming_dialect
from ellkit_grammar.languages.rlc.diagnostics.fixes import (
    Fixes,
    declaring,
    pinning,
    placed,
    report,
    semicolon_at,
)
from ellkit_grammar.languages.rlc.diagnostics.guesses import unpasted
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.lexer import BLANKS
from ellkit_grammar.languages.rlc.syntax.literals import (
    LARGEST,
    SMALLEST,
    is_character,
    literal,
    lowered,
    stored,
)
from ellkit_grammar.languages.rlc.syntax.recovery import seams
from ellkit_grammar.problems import Code, Fix, Problem, quoted, replacing
from ellkit_grammar.text import Edit, Span

_MOST_SEAMS = 20
_QUOTES = "\"'\u201c\u201d\u2018\u2019"
# Statements in which a character's code is hardly ever the number that was wanted.
_NUMERIC = frozenset(("print", "printnl", "if", "ifnot", "multiply", "div", "mod", "wait"))
_PRINTS_TEXT = ("printc", "printcnl")


def _may_have_warnings(bound: BoundStatement) -> bool:
    return not bound.free_of_warnings


@cache
def _may_have_hints_in(dialect: int) -> Callable[[BoundStatement], bool]:
    return lambda bound: bound.free_of_hints_in != dialect


def statement_warnings(file: RlcFile) -> Iterator[Problem]:
    for index in file.series.still(_may_have_warnings):
        bound = file.bound[index]
        found = list(_warnings(file, index, bound)) if bound.sound and not bound.free_of_warnings else []
        if not found:
            bound.free_of_warnings = True
        yield from found


def statement_hints(file: RlcFile) -> Iterator[Problem]:
    printed_names, dialect = _PrintedNameCheck(file), file.dialect.number
    for index in file.series.still(_may_have_hints_in(dialect)):
        bound = file.bound[index]
        found = list(_hints(file, index, bound)) if bound.sound else []
        if bound.sound and bound.statement.operation in _PRINTS_TEXT and bound.operands[0].kind == "variable":
            found += printed_names.at(index)
        elif not found:
            bound.free_of_hints_in = dialect
        yield from found
    yield from _glued_comments(file)


def _at(
    file: RlcFile, index: int, position: int, code: Code, message: str, help: str = "", fixes: Fixes = tuple
) -> Problem:
    return report(file, index, code, file.fields_of(index)[position + 1], message, help, fixes)


def _warnings(file: RlcFile, index: int, bound: BoundStatement) -> Iterator[Problem]:
    operation, operands = bound.statement.operation, bound.operands
    if fused := _fused(file, index, bound):
        yield fused
        return
    if not bound.statement.text.isascii() and (look_alike := _look_alike(file, index, bound)):
        yield look_alike
        return
    if operation in ("let", "arr"):
        yield from _confusing_name(file, index, bound)
        yield from _initial_text(file, index, bound)
    for position, operand in enumerate(operands):
        if operand.text and not _stores_length(bound):
            yield from _text(file, index, bound, position)
    yield from _failing_constant(file, index, bound)


def _failing_constant(file: RlcFile, index: int, bound: BoundStatement) -> Iterator[Problem]:
    """A constant with which the statement is sure to end the program."""
    operation, operands = bound.statement.operation, bound.operands
    numbers = [operand.value if operand.kind == "number" else None for operand in operands]
    if operation in ("div", "mod") and numbers[1] == 0:
        yield _at(
            file,
            index,
            1,
            codes.DIVISION_BY_ZERO,
            "this divides by zero, which ends the program with an error",
        )
    elif operation == "wait" and (numbers[0] or 0) < 0:
        yield _at(file, index, 0, codes.BAD_ARGUMENT, "`wait` fails when its time is negative")
    elif operation in _PRINTS_TEXT and not is_character(numbers[0] or 0):
        message = f"{numbers[0]} is not the code of a character"
        yield _at(file, index, 0, codes.BAD_ARGUMENT, message, "`print` writes a number")
    elif operation == "random" and len(operands) == 3:
        low, high = numbers[1:]
        if low is not None and high is not None and low > high:
            yield _at(
                file, index, 1, codes.BAD_ARGUMENT, "`random` fails when its lower bound is above the upper"
            )


def _fused(file: RlcFile, index: int, bound: BoundStatement) -> Problem | None:
    statement = bound.statement
    for seam in seams(statement)[:_MOST_SEAMS]:
        end = len(statement.text[:seam].rstrip(BLANKS))
        position = statement.text.count("|", 0, end) - 1
        following = statement.text[seam:].lstrip(BLANKS)
        if position >= 0 and statement.text[end - 1] != "|" and following[0].isalpha():
            message = (
                f"this operand runs on into the next line, and reads {quoted(statement.operands[position])}"
            )
            fixes = semicolon_at(file, file.starts[index] + end)
            return _at(
                file, index, position, codes.FUSED_STATEMENTS, message, "a `;` seems to be missing", fixes
            )
    return None


def _look_alike(file: RlcFile, index: int, bound: BoundStatement) -> Problem | None:
    """Within a text such a character may be meant: a no-break space is one way to print a blank."""
    spans = []
    for span, word, operand in zip(file.fields_of(index)[1:], bound.words, bound.operands, strict=True):
        plain = unpasted(word) if operand.text else ""
        is_name = operand.kind == "name" and bound.statement.symbol != "import"
        if is_name or is_numeral(plain) or (plain and not unpasted(word[0])):
            spans.append(span)
    pasted = pasted_character(file.source, spans)
    return pasted and placed(file, index, pasted._replace(code=codes.LOOK_ALIKE))


def _confusing_name(file: RlcFile, index: int, bound: BoundStatement) -> Iterator[Problem]:
    if trouble := _trouble_with(bound.words[0]):
        message = f"the name {quoted(bound.statement.operands[0])} {trouble}"
        yield _at(file, index, 0, codes.CONFUSING_NAME, message, "choose another name")


def _initial_text(file: RlcFile, index: int, bound: BoundStatement) -> Iterator[Problem]:
    """A declaration whose value is read as text, though it looks like a name or a number."""
    (name, word, *_), value = bound.words, bound.operands[1]
    is_let, shown = bound.statement.operation == "let", quoted(bound.statement.operands[1])
    if value.kind == "number":
        return
    result = (
        "gets that one character"
        if len(value.text) == 1
        else f"gets the {len(value.text)} characters of that text"
    )
    if is_let:
        result = f"starts as {stored(value.text)}"
    meaning = file.scope.names.get(word) if word != name and word[0] != "@" else None
    if meaning == VARIABLE or (is_let and (file.scope.is_array(word.partition(".")[0]) and word != name)):
        message = f"a declaration does not look up {shown}, so {quoted(name)} {result}"
        advice = (
            "copy the value with `set`" if is_let else "the length of an array must be written as a number"
        )
        yield _at(file, index, 1, codes.NAME_AS_LITERAL, message, f"{advice}, or write `@` before a text")
    elif value.kind == "text" and is_numeral(value.text) and "\\" not in word:
        message = f"{shown} does not fit in 32 bits and is read as text, so {quoted(name)} {result}"
        if is_let or word[0] != "@":
            yield _at(
                file, index, 1, codes.TEXT_AS_NUMBER, message, f"numbers go from {SMALLEST} to {LARGEST}"
            )
    elif _stores_length(bound):
        message = f"a variable holds only the length of a text, so {quoted(name)} {result}"
        advice = (
            "RLC has no fractions" if is_numeral(word.replace(".", "", 1)) else "use `arr` to keep the text"
        )
        yield _at(file, index, 1, codes.TEXT_AS_NUMBER, message, advice)


def _stores_length(bound: BoundStatement) -> bool:
    """Whether this `let` stores a text's length. In `let | c | 'a';` the quotes are reported instead."""
    if bound.statement.operation != "let" or bound.operands[1].kind != "text":
        return False
    return len(bound.words[1]) != 3 or not _is_quoted(bound.words[1])


def _is_quoted(word: str) -> bool:
    return len(word) > 1 and word[0] in _QUOTES and word[-1] in _QUOTES


def _trouble_with(name: str) -> str:
    if name == "length":
        return "takes over the `.length` of every array in this file"
    if name.startswith("@"):
        return "cannot be used, since an operand that starts with `@` is a literal"
    if is_numeral(name):
        return "takes the place of that number in this file"
    return ""


def _text(file: RlcFile, index: int, bound: BoundStatement, position: int) -> Iterator[Problem]:
    statement, word = bound.statement, bound.words[position]
    written = statement.operands[position]
    if _is_quoted(word):
        span = file.fields_of(index)[position + 1]
        fixes = replacing(span, "@" + file.source[span][1:-1], "Remove the quotes")
        message = f"RLC has no quotes, so those in {quoted(written)} are part of the text"
        yield _at(file, index, position, codes.QUOTED_TEXT, message, "start a text with `@`", fixes)
    if written not in statement.text and (blanks := _blanks(file, index, position)):
        yield blanks
    if written != word and not (word in file.scope.names and statement.symbol in ("let", "arr")):
        span = file.fields_of(index)[position + 1]
        message = f"dialect 1 lower-cases all text, so {quoted(written)} becomes {quoted(word)}"
        advice = (
            "write a capital as its code, or choose another dialect with a comment such as `;; dialect: 2`"
        )
        # In lower case an escape would choose dialect 2.
        fixes = tuple if "\\" in word else replacing(span, lowered(file.source[span]), "Write in lower case")
        if statement.operation not in _NUMERIC:
            yield _at(file, index, position, codes.LOST_CAPITALS, message, advice, fixes)
    if statement.operation in _NUMERIC and word.isalpha():
        yield _letter(file, index, position, codes.UNDECLARED_LETTER)


def _letter(file: RlcFile, index: int, position: int, code: Code) -> Problem:
    name, value = file.statements[index].operands[position], file.bound[index].operands[position].value

    def fixes() -> Iterator[Fix]:
        start = file.fields_of(index)[position + 1].start
        yield Fix(f"Declare the variable {quoted(name)}", (declaring(file, f"let | {name} | 0;", "let"),))
        yield Fix("Mark as a character with `@`", (Edit(Span(start, start), "@"),))

    message = f"there is no variable called {quoted(name)}, so this is the letter's code, {value}"
    advice = f"declare it, or write {quoted('@' + name)} if the code is meant"
    return _at(file, index, position, code, message, advice, fixes)


def _blanks(file: RlcFile, index: int, position: int) -> Problem | None:
    span = file.fields_of(index)[position + 1]
    text = file.parsed.code[span.start : span.end]
    # Blanks at a line break, after the `@` or beside an escaped space or newline are only layout.
    runs = re.finditer(r"(?<=[^ \t\r\n])(?<!\\[_n])(?<!\A@)[ \t]+(?=[^ \t\r\n])(?!\\[_n])", text)
    gaps = [Span(*run.span()).shifted(span.start) for run in runs]
    if not gaps or not any(character.isalpha() for character in text):
        return None

    def fixes() -> Iterator[Fix]:
        edits = [Edit(gap, "\\_" * (gap.end - gap.start)) for gap in gaps]
        if not text.startswith("@"):
            edits.append(Edit(Span(span.start, span.start), "@"))
        # An escape would choose dialect 2, and change what other statements mean.
        pin = file.dialect.number == 1 and not file.dialect.pin
        if "\\" not in text.replace("\\_", "") and (file.is_main or not pin):
            title = "Write the spaces as `\\_`" + (" and pin dialect 1" if pin else "")
            yield Fix(title, (*edits, pinning(file, 1)) if pin else tuple(edits))

    message = f"blanks vanish from text, so this reads {quoted(file.statements[index].operands[position])}"
    advice = "write a space as `\\_` in a text that starts with `@`, or print it with `printc | 32;`"
    return _at(file, index, position, codes.BLANKS_IN_TEXT, message, advice, fixes)


def _hints(file: RlcFile, index: int, bound: BoundStatement) -> Iterator[Problem]:
    statement, operands = bound.statement, bound.operands
    operation, dialect = statement.operation, file.dialect.number
    if operation == "tag" and bound.words[0] == "start":
        message = "a tag called `start` replaces the one that every file has for its first statement"
        yield _at(file, index, 0, codes.START_TAG, message)
    if dialect > 1 and statement.symbol == "compare":
        span = file.fields_of(index)[0]
        message = f"`compare` belongs to dialect 1, and this program is in dialect {dialect}"
        yield _at(
            file, index, -1, codes.OLDER_FORM, message, "its later name is `equal`", replacing(span, "equal")
        )
    if dialect > 1 and "flag" in statement.roles:
        symbol, value, flag = file.fields_of(index)
        word = operation if operands[1].value else operation + "nl"
        edits = Edit(symbol, word), Edit(Span(value.end, flag.end), "")
        fix = Fix(f"Use `{word}` without a flag", edits)
        message = f"the flag of `{operation}` belongs to dialect 1, and this program is in dialect {dialect}"
        yield _at(file, index, 1, codes.OLDER_FORM, message, f"`{word}` alone does the same", lambda: [fix])
    if (
        bound.target
        and bound.target.alias
        and not file.dialect.comes_back(bound.target.alias, bound.target.push)
    ):
        end = file.fields_of(index)[-1].end
        fixes = replacing(Span(end, end), ".push", "Add `.push`")
        message = "in dialect 3 a jump to another file does not come back"
        advice = "add `.push` if it should"
        problem = _at(file, index, len(operands) - 1, codes.ONE_WAY_JUMP, message, advice, fixes)
        yield blaming_dialect(file.dialect, problem)
    # An array's elements are often characters.
    if operation not in _NUMERIC and all(operand.kind != "element" for operand in operands):
        for position, role in enumerate(statement.roles):
            if role == "value" and operands[position].kind == "character" and bound.words[position].isalpha():
                yield _letter(file, index, position, codes.LETTER_AS_VALUE)


class _PrintedNameCheck:
    """Finds a `printc` of a letter or word that is also the name of a variable."""

    def __init__(self, file: RlcFile) -> None:
        self._file = file

    @cached_property
    def _changed(self) -> set[str]:
        file = self._file
        return {b.operands[0].name for b in file.bound if b.operands and b.statement.roles[:1] == ("place",)}

    def at(self, index: int) -> list[Problem]:
        file = self._file
        name = file.bound[index].operands[0].name
        near = [bound for bound in file.bound[max(index - 1, 0) : index + 2] if bound.sound and bound.words]
        spelling = len(name) == 1 and any(
            bound.statement.operation in _PRINTS_TEXT
            and bound.operands[0].kind == "character"
            and bound.words[0].isalpha()
            for bound in near
        )
        caption = (
            bool(near) and near[-1].statement.operation in ("print", "printnl") and near[-1].words[0] == name
        )
        if not (spelling or caption or self._is_unprintable_constant(name)):
            return []
        written, start = file.statements[index].operands[0], file.fields_of(index)[1].start
        message = f"{quoted(written)} is a variable, so this prints the character whose code it holds"
        advice = f"write {quoted('@' + written)} to print the name itself"
        fixes = replacing(Span(start, start), "@", "Mark as text with `@`")
        return [_at(file, index, 0, codes.NAME_HIDES_TEXT, message, advice, fixes)]

    def _is_unprintable_constant(self, name: str) -> bool:
        declaration = self._file.bound[self._file.declared[name]]
        return (
            declaration.sound
            and stored(literal(declaration.words[1])) < ord("\a")
            and name not in self._changed
        )


def _glued_comments(file: RlcFile) -> Iterator[Problem]:
    """A last statement with `;;` in place of its `;`. Anywhere else that is already an error."""
    if not file.bound or not file.bound[-1].sound:
        return
    index = len(file.bound) - 1
    end = file.statements[index].span.end + len(file.source.text) - len(file.statements[index].text)
    if not file.parsed.code.rstrip(BLANKS).endswith(";") and file.source.text.startswith(";;", end):
        message = "`;;` starts a comment and does not end the statement before it"
        advice = "the next statement that you add would run into this one; write `; ;;`"
        yield report(
            file, index, codes.GLUED_COMMENT, Span(end, end + 2), message, advice, semicolon_at(file, end)
        )
