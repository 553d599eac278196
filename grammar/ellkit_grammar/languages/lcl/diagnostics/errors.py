"""The errors of a file that has some: words that mean nothing, and what recovery found."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

from ellkit_grammar.kit.edits import removal
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.numerals import is_numeral
from ellkit_grammar.kit.suggestions import PASTED_CHARACTERS, nearest, pasted_character
from ellkit_grammar.languages.lcl import codes
from ellkit_grammar.languages.lcl.diagnostics.fixes import defining, moving_up
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.primitives import ARITIES
from ellkit_grammar.languages.lcl.syntax.lexer import (
    BAD,
    KEYWORDS,
    NAME,
    LclWord,
    classify,
    is_meant_as_comment,
    line_end,
)
from ellkit_grammar.problems import Fix, Problem, quoted, replacing
from ellkit_grammar.text import Span

_OWN_WORDS = sorted(word for word in (*KEYWORDS, *ARITIES) if word.isalpha())
_RESERVED = {
    "*": "multiply by adding in a loop; `dup +` doubles",
    "/": "divide by subtracting in a loop",
    "%": "find a remainder by subtracting in a loop",
}
_NO_TEXT = "LCL has no text, only integers"
_NAMED_OPERATORS = {"mul": "*", "div": "/", "mod": "%"}
# What other languages write, and the words that do the same here.
_FOREIGN = {
    "==": "=",
    "===": "=",
    "!==": "!=",
    "<>": "!=",
    "<=": "> 0 =",
    ">=": "< 0 =",
    "++": "1 +",
    "--": "1 -",
    **dict.fromkeys(("and", "&&"), "0 != swap 0 != + 2 ="),
    **dict.fromkeys(("or", "||"), "0 != swap 0 != + 0 !="),
    "not": "0 =",
    "true": "1",
    "false": "0",
    "print": ".",
    "pop": "drop",
    "2dup": "over over",
    "2drop": "drop drop",
    "nip": "swap drop",
    **dict.fromkeys(("endif", "fi", "done", "repeat"), "end"),
    **{name: "!" + name for name in ("r1", "r2", "r3", "r4")},
}
# A text, or a comment as Forth or Lua has it, from its first character to its last.
_PROSE = re.compile(r"""["“][^"”\r\n]{0,200}["”]|\( [^)\r\n]{0,200}\)|\\ [^\r\n]*|-- [^\W\d]{2}[^\r\n]*""")
_GLUED = re.compile(r"//.*|/\*.*|[!@]r[1-4]|!=|[0-9]+|[^\W\d]\w*|.")


def errors(file: LclFile) -> Iterator[Problem]:
    recovery = file.recovery
    excused = recovery.excused if recovery else set()
    free = file.bindings.free
    unknown = (word for name in free.keys() - excused for word in _first_uses(file, free[name]))
    explainer = _WordExplainer(file)
    found: list[Problem] = []
    comments: list[Span] = []
    for word in sorted([*file.bindings.bad, *unknown]):
        if len(found) >= MAX_PROBLEMS_PER_FILE:
            break
        if not comments or word.start >= comments[-1].end:
            if prose := _prose_at(file, word):
                found.append(_explain_prose(file, prose))
                comments.append(prose)
            else:
                found.append(explainer.explain(word))
                comments += _intended_comment(file.source.text, word)
    # A keyword that is misspelt upsets the blocks too, but is one mistake.
    for problem in recovery.problems if recovery else ():
        if not (
            explainer.follows_from_misspelling(problem)
            or any(span.touches(problem.span.start) for span in comments)
        ):
            found.append(problem)
    return iter(sorted(found, key=lambda problem: problem.span))


def _first_uses(file: LclFile, uses: Iterable[LclWord]) -> Iterator[LclWord]:
    """A name that a definition lacks is one mistake, however often it uses it."""
    last = None
    for word in sorted(uses):
        around = file.definition_around(word.start)
        if around is None or around != last:
            yield word
        last = around


def _prose_at(file: LclFile, word: LclWord) -> Span | None:
    source = file.source
    found = _PROSE.match(source.text, word.start)
    if found is None:
        return None
    # After a value, `--` is more likely meant to subtract 1.
    before = source.text[source.line_starts[source.line_of(word.start)] : word.start]
    return None if word.text == "--" and before.strip() else Span(*found.span())


def _explain_prose(file: LclFile, span: Span) -> Problem:
    text = file.source[span]
    if text[0] in '"“':
        return Problem(codes.UNKNOWN_WORD, span, f"{quoted(text)} is not a word of LCL", _NO_TEXT)
    opener, _, body = text.partition(" ")
    meant = f"/* {body[:-1].strip()} */" if opener == "(" else "// " + body
    message, help = f"`{opener}` does not start a comment", "comments start with `//` or `/*`"
    return Problem(codes.UNKNOWN_WORD, span, message, help, replacing(span, meant))


def _intended_comment(text: str, word: LclWord) -> list[Span]:
    if is_meant_as_comment(word.text):
        return [Span(word.start, line_end(text, word.end))]
    if "/*" in word.text and (end := text.find("*/", word.start)) >= 0:
        return [Span(word.start, end + 2)]
    return []


class _WordExplainer:
    def __init__(self, file: LclFile) -> None:
        self.file = file
        self._meant_keywords: dict[str, int] = {}
        self._nearest_definition = cache(lambda name: nearest(name, file.numbers_by_name))

    def follows_from_misspelling(self, problem: Problem) -> bool:
        """Whether a mistake of structure follows from a keyword that was misspelt."""
        meant = self._meant_keywords
        if problem.code == codes.UNMATCHED_CLOSER:
            return any(meant[word] < problem.span.start for word in meant.keys() & {"if", "while"})
        if problem.code == codes.SYNTAX:
            return "do" in meant and "`do`" in problem.message
        return "end" in meant and problem.code != codes.TOO_DEEP

    def explain(self, word: LclWord) -> Problem:
        """The explanations are tried from the surest to the vaguest."""
        return (
            self._defined_too_late(word)
            or self._pasted(word)
            or self._from_another_language(word)
            or _bad_register_or_number(word)
            or self._mistyped(word)
        )

    def _pasted(self, word: LclWord) -> Problem | None:
        plain = "".join(PASTED_CHARACTERS.get(character, ("", character))[1] for character in word.text)
        if plain == word.text or not all(self._is_known(piece, word) for piece in plain.split()):
            return None
        self._note_keywords(word, plain)
        return pasted_character(self.file.source, [word.span])

    def _from_another_language(self, word: LclWord) -> Problem | None:
        text = word.text
        if text in _RESERVED:
            return Problem(
                codes.RESERVED_OPERATOR,
                word.span,
                f"{quoted(text)} is reserved but has no meaning",
                _RESERVED[text],
            )
        if text in _FOREIGN:
            return self._offer(word, _FOREIGN[text], f"write `{_FOREIGN[text]}` instead")
        if text.lower() in KEYWORDS or text.lower() in ARITIES:
            return self._offer(word, text.lower(), f"did you mean `{text.lower()}`?")
        if text in _NAMED_OPERATORS:
            return _unknown(word, _RESERVED[_NAMED_OPERATORS[text]], partial(defining, self.file, word))
        if text in ("elif", "elsif", "elseif"):
            return _unknown(word, "write `else CONDITION if ... end`, with an `end` of its own")
        if text == "then":
            return self._then(word)
        if text.startswith("#"):
            problem = self._offer(word, "//" + text.lstrip("#"), "comments start with `//`")
            return problem._replace(message="`#` does not start a comment")
        return None

    def _mistyped(self, word: LclWord) -> Problem:
        if pieces := self._unglued(word):
            return self._offer(word, pieces, f"words need blanks between them: {quoted(pieces)}")
        if guess := self._nearest(word):
            return self._offer(word, guess, f"did you mean {quoted(guess)}?")
        if word.kind == NAME:
            return _unknown(word, "define it above with `fn` or `inline`", partial(defining, self.file, word))
        is_text = word.text[0] in "\"'“‘"
        return _unknown(word, _NO_TEXT if is_text else "a word is a number, a built-in word or a name")

    def _offer(self, word: LclWord, meant: str, help: str) -> Problem:
        self._note_keywords(word, meant)
        return _unknown(word, help, replacing(word.span, meant))

    def _note_keywords(self, word: LclWord, meant: str) -> None:
        for keyword in KEYWORDS.intersection(meant.split()):
            self._meant_keywords.setdefault(keyword, word.start)

    def _then(self, word: LclWord) -> Problem:
        """Forth ends an `if` with `then`; other languages start its body with it."""
        if self.file.recovery:
            return self._offer(word, "end", "an `if` is closed by `end`")
        fix = Fix("Remove `then`", (removal(self.file.source, word.span),))
        return _unknown(word, "the body follows `if` directly", lambda: [fix])

    def _is_known(self, text: str, at: LclWord) -> bool:
        kind = classify(text)[0]
        return kind != BAD and (kind != NAME or self.file.meaning(text, at.start) is not None)

    def _unglued(self, word: LclWord) -> str:
        pieces = _GLUED.findall(word.text) if len(word.text) < 100 else []
        if len(pieces) > 1 and pieces[0] == "-" and pieces[1].isdigit():
            pieces[:2] = ["-" + pieces[1]]
        if len(pieces) < 2 or (word.text.startswith("@") and pieces[1].isdigit()):
            return ""
        known = all(piece.startswith(("//", "/*")) or self._is_known(piece, word) for piece in pieces)
        return " ".join(pieces) if known else ""

    def _nearest(self, word: LclWord) -> str | None:
        around = self.file.definition_around(word.start)
        parameters = [] if around is None else self.file.definitions[around][1].parameters
        # A keyword is a likely guess only where the blocks do not add up.
        own = [name for name in _OWN_WORDS if self.file.recovery or name not in KEYWORDS]
        defined = self._nearest_definition(word.text)
        visible = [defined] if defined and self._is_known(defined, word) else []
        return nearest(word.text, [*(parameter.text for parameter in parameters), *visible, *own])

    def _defined_too_late(self, word: LclWord) -> Problem | None:
        file, shown = self.file, quoted(word.text)
        numbers = file.numbers_by_name.get(word.text)
        if not numbers:
            return None
        if numbers[0] == file.definition_around(word.start):
            help = "a name can be used only after its `end`, so there is no recursion; use a `while` loop"
            # If the definition's name was left out, this is its first parameter.
            return Problem(codes.UNKNOWN_NAME, word.span, f"{shown} cannot use itself", help, hides_name=True)
        extent = file.extent(numbers[0])

        move = partial(moving_up, file, word, numbers[0])
        help = f"its definition is on line {file.source.line_of(extent.start) + 1}; move that above this use"
        return Problem(codes.UNKNOWN_NAME, word.span, f"{shown} is used before it is defined", help, move)


def _unknown(word: LclWord, help: str, fixes: Callable[[], Iterable[Fix]] = tuple) -> Problem:
    if word.kind == BAD:
        return Problem(
            codes.UNKNOWN_WORD, word.span, f"{quoted(word.text)} is not a word of LCL", help, fixes
        )
    return Problem(codes.UNKNOWN_NAME, word.span, f"nothing is called {quoted(word.text)}", help, fixes)


def _bad_register_or_number(word: LclWord) -> Problem | None:
    if word.text.startswith(("!r", "@r")) and is_numeral(word.text[2:]):
        return Problem(
            codes.BAD_REGISTER, word.span, f"there is no register {quoted(word.text[1:])}", "use `r1` to `r4`"
        )
    text, shown = word.text.removeprefix("!"), quoted(word.text)
    if is_numeral(text):
        help = "numbers run from -9223372036854775808 to 9223372036854775807"
        return Problem(codes.BAD_LITERAL, word.span, f"{shown} does not fit in 64 bits", help)
    if re.fullmatch(r"[+-]?[0-9]+\.[0-9]+", text):
        return Problem(codes.BAD_LITERAL, word.span, f"{shown} is not an integer", "LCL has only integers")
    if re.fullmatch(r"[+-]?(0[xX][0-9a-fA-F]{1,15}|0[bB][01]{1,63}|[1-9][0-9]{0,2}(_[0-9]{3}){1,5})", text):
        decimal = str(int(text, 0))
        message = f"{shown} is not in plain decimal digits"
        return Problem(
            codes.BAD_LITERAL, word.span, message, f"write `{decimal}`", replacing(word.span, decimal)
        )
    return None
