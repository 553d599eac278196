"""Puts the syntax errors of a file into words: those within a line here, and the rest in block_errors.py."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.parsing import Mismatch
from ellkit_grammar.kit.suggestions import pasted_character
from ellkit_grammar.languages.l import codes
from ellkit_grammar.languages.l.codes import BAD_NAME, NO_PARAMETERS
from ellkit_grammar.languages.l.diagnostics.block_errors import NEGATION_HELP, block_error, no_parameters
from ellkit_grammar.languages.l.diagnostics.fixes import removing, respelling
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.incremental import Phrase
from ellkit_grammar.languages.l.syntax.lexer import KEYWORDS, kind_of, word_spans, words_of
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.parser import BEFORE_OPERAND
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    CONDITION_KEYWORDS,
    EXPRESSIONS,
    HEADINGS,
    PhraseKind,
)
from ellkit_grammar.languages.l.syntax.structure import BlockMistake
from ellkit_grammar.problems import Problem, quoted, replacing
from ellkit_grammar.text import Span

_ONE_LINE = "an expression must stay on one line, even inside parentheses"
_NO_ESCAPES = "strings have no escapes, so one cannot hold a double quote"
_OPERATOR_HELP = {
    "%": "subtract in a loop to get a remainder",
    "^": "multiply in a loop to get a power",
    "\\": _NO_ESCAPES,
    "!": NEGATION_HELP,
}
_MEANT_OPERATORS = {"=<": "<=", "=>": ">=", "<>": "!=", "&": "&&", "|": "||"}
# A line with another error gets no error about its blocks, but for these.
_ALWAYS_REPORTED = (
    BlockMistake.UNCLOSED,
    BlockMistake.STRAY_END,
    BlockMistake.TOO_DEEP,
    BlockMistake.NO_ELSE,
    BlockMistake.EMPTY,
)
_VALUES = ("NAME", "NUMBER", "STRING", "BOOLEAN")
_ODD_CHARACTERS = ("ODD_SPACE", "DASH", "JUNK", "MISQUOTED")


def errors(file: LFile) -> Iterable[Problem]:
    if marker := file.parsed.lex_marker:
        message = "this looks like a lex or flex file, not an L program, so it is not checked"
        return [Problem(codes.LEX_FILE, marker, message, "both kinds of file end in `.l`")]
    return _syntax_errors(file.parsed)


def _syntax_errors(parsed: ParsedLines) -> Iterator[Problem]:
    too_deep = False
    for problem in _all_errors(parsed):
        if problem.code is not codes.TOO_DEEP or not too_deep:
            yield problem
        too_deep = too_deep or problem.code is codes.TOO_DEEP


def _all_errors(parsed: ParsedLines) -> Iterator[Problem]:
    for number in parsed.broken_lines:
        yield from _line_errors(parsed, number)
    blamed = set(parsed.broken_lines)
    for mistake in _trusted_block_mistakes(parsed):
        line = parsed.line_of(mistake.at)
        if mistake.kind in _ALWAYS_REPORTED or line not in blamed:
            blamed.add(line)
            yield block_error(parsed, mistake)
    for body in parsed.bodies:
        if body.start != body.arrow and len(parsed.headings[body.number]) == 1:
            yield no_parameters(parsed, body.start)


def _trusted_block_mistakes(parsed: ParsedLines) -> list[Mistake[BlockMistake]]:
    """An unclosed string may have swallowed braces, and a stray `else` is the one that an `if` lacks."""
    words = (word for number in parsed.broken_lines for word in words_of(parsed.texts[number]))
    if any(kind_of(word) == "UNCLOSED" and ("{" in word or "}" in word) for word in words):
        return []
    mistakes = parsed.structure.mistakes
    strays = (parsed.kind_at(each.at) for each in mistakes if each.kind is BlockMistake.STRAY_KEYWORD)
    is_else_astray = PhraseKind.ELSE in strays
    return [each for each in mistakes if not (is_else_astray and each.kind is BlockMistake.NO_ELSE)]


def _line_errors(parsed: ParsedLines, number: int) -> Iterator[Problem]:
    line, start = parsed.lines[number], parsed.line_starts[number]
    spans, words = word_spans(line.text), words_of(line.text)
    if line.shape.too_deep:
        message = f"parentheses are nested more than {MAX_NESTING} deep"
        yield Problem(codes.TOO_DEEP, spans[0].shifted(start), message, "keep parts of it in variables")
        return
    bad_words = line.shape.bad_words
    odd = [i for i in bad_words if kind_of(words[i]) in _ODD_CHARACTERS]
    # Inside curly quotes only the quotes themselves are wrong.
    edges = {at + start for i in odd for at in (spans[i].start, spans[i].end - 1)}
    pasted = pasted_character(parsed.source, [Span(at, at + 1) for at in sorted(edges)])
    if pasted:
        yield pasted
    assigning = {shape.positions[1] for shape in line.shape.phrases if shape.kind is PhraseKind.ASSIGNMENT}
    junk_seen = pasted is not None
    for index in bad_words:
        kind = kind_of(words[index])
        if kind in _ODD_CHARACTERS:
            if junk_seen:
                continue
            junk_seen = True
        if kind != "UNCLOSED" or not junk_seen:
            word = _BadWord(words[index], spans[index].shifted(start), words, index, index in assigning)
            yield _WORD_ERRORS.get(kind, _foreign_word)(parsed, word)
    for place in parsed.places_on(number):
        if parsed.phrases[place].shape.mismatch and not _continues_broken_line(parsed, place):
            yield _mismatch(parsed, place)


class _BadWord(NamedTuple):
    """A word that is an error by itself. `assigns` says whether it stands where `:=` would."""

    text: str
    span: Span
    line_words: list[str]
    position: int
    assigns: bool

    def earlier(self, distance: int) -> str:
        return self.line_words[self.position - distance] if self.position >= distance else ""


def _comment(parsed: ParsedLines, word: _BadWord) -> Problem:
    fixes = removing("Remove the comment", parsed, word.span)
    return Problem(codes.FOREIGN_COMMENT, word.span, "L has no comments", "remove it", fixes)


def _semicolon(parsed: ParsedLines, word: _BadWord) -> Problem:
    span, message = word.span, "statements are separated by white space, not by `;`"
    gap = " " if parsed.source.text[span.end : span.end + 1].strip() else ""
    return Problem(codes.SYNTAX, span, message, "remove it", replacing(span, gap, "Remove `;`"))


def _equals_sign(parsed: ParsedLines, word: _BadWord) -> Problem:
    span, name, sign = word.span, word.earlier(2), word.earlier(1)
    if name and sign in ("+", "-", "*", "/"):
        advice = f"write it out, as in {quoted(f'{name} := {name} {sign} 1')}"
        return Problem(codes.SYNTAX, span, f"L has no `{sign}=`", advice)
    if not word.assigns and (pair := parsed.source.text[span.start : span.end + 1]) in _MEANT_OPERATORS:
        return _foreign_operator(Span(span.start, span.end + 1), pair)
    if parsed.source.text[span.start - 1 : span.start] in ("=", ":", "<", ">", "!"):
        fixes = replacing(span, "", "Remove it")
        return Problem(codes.SYNTAX, span, "this `=` is one too many", "remove it", fixes)
    meant, advice = (":=", "assign with `:=`") if word.assigns else ("==", "compare with `==`")
    return Problem(codes.SYNTAX, span, "a lone `=` means nothing in L", advice, replacing(span, meant))


def _unclosed_string(parsed: ParsedLines, word: _BadWord) -> Problem:
    span, message = word.span, "this string is never closed"
    if word.earlier(1).endswith('\\"') or word.earlier(2).endswith('\\"'):
        return Problem(codes.UNCLOSED_TEXT, span, message, _NO_ESCAPES)
    return Problem(codes.UNCLOSED_TEXT, span, message, 'end it with `"`')


def _misquoted_string(parsed: ParsedLines, word: _BadWord) -> Problem:
    fixes = replacing(word.span, f'"{word.text[1:-1]}"')
    return Problem(codes.SYNTAX, word.span, "a string needs double quotes", 'put `"` at both ends', fixes)


def _bad_number(parsed: ParsedLines, word: _BadWord) -> Problem:
    text, span = word.text, word.span
    follows_name = parsed.source.text[span.start - 1 : span.start].isalnum()
    mended = f"0{text}" if text[0] == "." else f"{text}0"
    advice = "a number is digits, perhaps with a point and more digits; put a space before a name"
    fixes = replacing(span, mended) if kind_of(mended) == "NUMBER" and not follows_name else tuple
    return Problem(codes.BAD_LITERAL, span, f"{quoted(text)} is not a number", advice, fixes)


def _bad_name(parsed: ParsedLines, word: _BadWord) -> Problem:
    first, *rest = word.text.strip("_").split("_")
    camel = first + "".join(part[:1].upper() + part[1:] for part in rest)
    message = f"{quoted(word.text)} is not a name: a name is a letter, then letters and digits"
    if not camel or kind_of(camel) != "NAME":
        return Problem(BAD_NAME, word.span, message)
    fixes = respelling(parsed, word.text, camel)
    return Problem(BAD_NAME, word.span, message, f"call it {quoted(camel)}", fixes)


def _foreign_word(parsed: ParsedLines, word: _BadWord) -> Problem:
    """A reserved word used as a name, or a sign that L does not have."""
    text, span, shown = word.text, word.span, quoted(word.text)
    if text == "function" and "<-" in word.line_words[word.position + 3 :]:
        keyword = Span(span.start, span.end + (parsed.source.text[span.end] == " "))
        message = "a declaration starts with the function's name"
        return Problem(codes.SYNTAX, span, message, "remove `function`", replacing(keyword, "", "Remove it"))
    if text in KEYWORDS:
        return Problem(BAD_NAME, span, f"{shown} is a reserved word", "choose another name")
    if text in _MEANT_OPERATORS:
        return _foreign_operator(span, text)
    return Problem(codes.SYNTAX, span, f"L has no {shown}", _OPERATOR_HELP.get(text, ""))


_WORD_ERRORS: dict[str, Callable[[ParsedLines, _BadWord], Problem]] = {
    "COMMENT": _comment,
    "SEMICOLON": _semicolon,
    "EQUALS": _equals_sign,
    "UNCLOSED": _unclosed_string,
    "MISQUOTED": _misquoted_string,
    "BAD_NUMBER": _bad_number,
    "BAD_NAME": _bad_name,
}


def _foreign_operator(span: Span, written: str) -> Problem:
    meant = _MEANT_OPERATORS[written]
    return Problem(
        codes.SYNTAX, span, f"L has no `{written}`", f"did you mean `{meant}`?", replacing(span, meant)
    )


def _continues_broken_line(parsed: ParsedLines, place: int) -> bool:
    """Whether this is the rest of an expression that was already reported for ending with its line."""
    if not place or parsed.line_of(place - 1) == parsed.line_of(place):
        return False
    before, shape = parsed.phrases[place - 1].shape, parsed.phrases[place].shape
    if not before.mismatch or shape.kind not in EXPRESSIONS:
        return False
    return before.mismatch.at == len(before.word_kinds) or before.word_kinds[-1] == "_COMMA"


def _mismatch(parsed: ParsedLines, place: int) -> Problem:
    phrase = parsed.phrases[place]
    words, kinds, mismatch = phrase.words, phrase.shape.word_kinds, phrase.shape.mismatch
    assert mismatch is not None
    at = mismatch.at
    if phrase.kind in HEADINGS:
        span = parsed.word_span(place, 0, max(len(words) - 2, 0))
        plain = " ".join(phrase.declared)
        fixes = replacing(span, plain) if len(phrase.declared) > 1 else tuple
        message = "parameters are written without parentheses or commas"
        return Problem(codes.SYNTAX, span, message, "declare it like `add a b <- { a + b }`", fixes)
    if at == len(words):
        return _early_end(parsed, place)
    span = parsed.word_span(place, at)
    if at and (pair := parsed.source.text[span.start - 1 : span.end]) in _MEANT_OPERATORS:
        return _foreign_operator(Span(span.start - 1, span.end), pair)
    if kinds[at] == "_CALL_CLOSE" and kinds[at - 1] == "_CALL_OPEN":
        message, advice = "a call needs at least one argument", "pass any value, such as `0`"
        fixes = replacing(Span(span.start, span.start), "0", "Pass `0`", guess=True)
        return Problem(NO_PARAMETERS, parsed.word_span(place, at - 2, at), message, advice, fixes)
    wants_value = at > 0 and "NUMBER" in mismatch.expected and kinds[at - 1] not in _VALUES
    if kinds[at] == "CLOSE" and not wants_value:
        return Problem(codes.UNMATCHED_CLOSER, span, "this `)` has no `(` on its line", _ONE_LINE)
    return Problem(codes.SYNTAX, span, *_unexpected_word(phrase, mismatch, wants_value))


def _unexpected_word(phrase: Phrase, mismatch: Mismatch, wants_value: bool) -> tuple[str, str]:
    """The message and the help for a word that cannot follow those before it."""
    at, kinds = mismatch.at, phrase.shape.word_kinds
    kind, shown, before = kinds[at], quoted(phrase.words[at]), quoted(phrase.words[at - 1])
    if kind in ("READ", "SKIP", "WRITE"):
        advice = "declare `input prompt <- { read }` and call it: `input(0)`" if kind == "READ" else ""
        return f"{shown} is a statement and cannot be part of an expression", advice
    if kind == "ASSIGN":
        advice = "keep `:=` on the line of its name" if at == 0 else "to compare, use `==`"
        return "`:=` must follow the name that starts its statement", advice
    if at == 0:
        return f"a statement cannot start with {shown}", _ONE_LINE
    if wants_value:
        return f"expected a value after {before}, found {shown}", ""
    if kind == "_COMMA":
        advice = "`write` takes one value; join strings with `+`" if phrase.kind is PhraseKind.WRITE else ""
        return "a comma belongs only between the arguments of a call", advice
    if "_COMMA" in mismatch.expected and "_CALL_OPEN" in kinds[:at]:
        return f"expected an operator, `,` or `)` before {shown}", ""
    advice = f"this would be a call if a function {before} were declared" if kinds[at - 1] == "NAME" else ""
    return f"expected an operator before {shown}", advice


def _early_end(parsed: ParsedLines, place: int) -> Problem:
    phrase = parsed.phrases[place]
    kinds = phrase.shape.word_kinds
    ends_line = place + 1 == parsed.first_places[parsed.line_of(place) + 1]
    advice = _ONE_LINE if ends_line else ""
    if kinds[-1] in BEFORE_OPERAND or phrase.words[-1] in ("(", ","):
        if not ends_line and parsed.kind_at(place + 1) in CONDITION_KEYWORDS:
            advice = "`if` and `while` are statements; assign inside their blocks, or put them in a function"
        message = f"expected a value after {quoted(phrase.words[-1])}"
        return Problem(codes.SYNTAX, parsed.word_span(place, -1), message, advice)
    unclosed: list[int] = []
    for index, word in enumerate(phrase.words):
        if word == "(":
            unclosed.append(index)
        elif word == ")":
            unclosed.pop()
    # The repair search finds the place for one, but not for several.
    end, closers = parsed.span(place).end, ")" * len(unclosed)
    fixes = replacing(Span(end, end), closers, "Close the parentheses") if unclosed[1:] else tuple
    span = parsed.word_span(place, unclosed[-1] if unclosed else -1)
    return Problem(codes.SYNTAX, span, "this `(` is not closed", advice, fixes)
