"""The errors of a file that has some: words that mean nothing, and what recovery found."""

import re
from collections.abc import Iterator
from functools import cache

from ellkit_grammar.kit.edits import lines_before, removal
from ellkit_grammar.kit.limits import MAX_PROBLEMS_PER_FILE
from ellkit_grammar.kit.numerals import is_numeral
from ellkit_grammar.kit.suggestions import PASTED_CHARACTERS, nearest, pasted_character
from ellkit_grammar.languages.lcl import codes
from ellkit_grammar.languages.lcl.codes import BAD_REGISTER, RESERVED_OPERATOR, UNKNOWN_WORD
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
from ellkit_grammar.problems import Code, Fix, Problem, quoted, replacing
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
    excused = recovery.excused if recovery else ()
    unknown = (word for name, uses in file.bindings.free.items() if name not in excused for word in uses)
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
        if not (explainer.upsets(problem) or any(span.touches(problem.span.start) for span in comments)):
            found.append(problem)
    return iter(sorted(found, key=lambda problem: problem.span))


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
        return Problem(UNKNOWN_WORD, span, f"{quoted(text)} is not a word of LCL", _NO_TEXT)
    opener, _, body = text.partition(" ")
    meant = f"/* {body[:-1].strip()} */" if opener == "(" else "// " + body
    message, help = f"`{opener}` does not start a comment", "comments start with `//` or `/*`"
    return Problem(UNKNOWN_WORD, span, message, help, replacing(span, meant))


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

    def upsets(self, problem: Problem) -> bool:
        """Whether a mistake of structure follows from a keyword that was misspelt."""
        meant = self._meant_keywords
        if problem.code == codes.UNMATCHED_CLOSER:
            return any(meant[word] < problem.span.start for word in meant.keys() & {"if", "while"})
        if problem.code == codes.SYNTAX:
            return "do" in meant and "`do`" in problem.message
        return "end" in meant and problem.code != codes.TOO_DEEP

    def explain(self, word: LclWord) -> Problem:
        text, shown = word.text, quoted(word.text)
        if word.kind == NAME and (late := self._defined_too_late(word)):
            return late
        plain = "".join(PASTED_CHARACTERS.get(character, ("", character))[1] for character in text)
        if plain != text and all(self._is_known(piece, word) for piece in plain.split()):
            pasted = pasted_character(self.file.source, [word.span])
            assert pasted is not None
            self._note_keywords(word, plain)
            return pasted
        code = UNKNOWN_WORD if word.kind == BAD else codes.UNKNOWN_NAME
        message = f"{shown} is not a word of LCL" if word.kind == BAD else f"nothing is called {shown}"
        if text in _RESERVED:
            return Problem(
                RESERVED_OPERATOR, word.span, f"{shown} is reserved but has no meaning", _RESERVED[text]
            )
        if text in _FOREIGN:
            return self._offer(code, word, message, _FOREIGN[text], f"write `{_FOREIGN[text]}` instead")
        if text.lower() in KEYWORDS or text.lower() in ARITIES:
            return self._offer(code, word, message, text.lower(), f"did you mean `{text.lower()}`?")
        if text in _NAMED_OPERATORS:
            return self._undefined(word, message)._replace(help=_RESERVED[_NAMED_OPERATORS[text]])
        if text in ("elif", "elsif", "elseif"):
            return Problem(
                code, word.span, message, "write `else CONDITION if ... end`, with an `end` of its own"
            )
        if text == "then":
            return self._then(word, message)
        if text.startswith("#"):
            meant = "//" + text.lstrip("#")
            return self._offer(code, word, "`#` does not start a comment", meant, "comments start with `//`")
        if text.startswith(("!r", "@r")) and is_numeral(text[2:]):
            return Problem(
                BAD_REGISTER, word.span, f"there is no register {quoted(text[1:])}", "use `r1` to `r4`"
            )
        if literal := _bad_literal(word):
            return literal
        if pieces := self._unglued(word):
            return self._offer(
                code, word, message, pieces, f"words need blanks between them: {quoted(pieces)}"
            )
        if guess := self._nearest(word):
            return self._offer(code, word, message, guess, f"did you mean {quoted(guess)}?")
        if word.kind == NAME:
            return self._undefined(word, message)
        if text[0] in "\"'“‘":
            return Problem(code, word.span, message, _NO_TEXT)
        return Problem(code, word.span, message, "a word is a number, a built-in word or a name")

    def _offer(self, code: Code, word: LclWord, message: str, meant: str, help: str) -> Problem:
        self._note_keywords(word, meant)
        return Problem(code, word.span, message, help, replacing(word.span, meant))

    def _note_keywords(self, word: LclWord, meant: str) -> None:
        for keyword in KEYWORDS.intersection(meant.split()):
            self._meant_keywords.setdefault(keyword, word.start)

    def _then(self, word: LclWord, message: str) -> Problem:
        """Forth ends an `if` with `then`; other languages start its body with it."""
        if self.file.recovery:
            return self._offer(codes.UNKNOWN_NAME, word, message, "end", "an `if` is closed by `end`")
        fix = Fix("Remove `then`", (removal(self.file.source, word.span),))
        return Problem(
            codes.UNKNOWN_NAME, word.span, message, "the body follows `if` directly", lambda: [fix]
        )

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
            return Problem(codes.UNKNOWN_NAME, word.span, f"{shown} cannot use itself", help)
        extent = file.extent(numbers[0])

        def move() -> Iterator[Fix]:
            source, top = file.source, self._top_of(word)
            inside = [use for use in file.words(extent) if use.kind == NAME]
            meanings = [file.meaning(use.text, use.start) for use in inside]
            above = file.definitions_before(word.start)
            stays_bound = all(found and not above <= found.number < numbers[0] for found in meanings)
            if top is not None and stays_bound and not file.recovery:
                edits = lines_before(source, top, source[extent], ""), removal(source, extent)
                yield Fix(f"Move the definition of {shown} up", edits)

        help = f"its definition is on line {file.source.line_of(extent.start) + 1}; move that above this use"
        return Problem(codes.UNKNOWN_NAME, word.span, f"{shown} is used before it is defined", help, move)

    def _top_of(self, word: LclWord) -> int | None:
        """The start of the nearest line above that is outside all blocks and comments, with its comments."""
        file, source = self.file, self.file.source
        line = source.line_of(word.start)
        while True:
            start = source.line_starts[line]
            comment = next((span for span in file.comments(Span(start, start)) if span.start < start), None)
            if block := file.innermost(start):
                line = source.line_of(block[0] + block[1].start)
            elif comment:
                line = source.line_of(comment.start)
            elif line and source.lines[line - 1].lstrip().startswith("//"):
                line -= 1
            else:
                return (
                    start if file.definitions_before(start) == file.definitions_before(word.start) else None
                )

    def _undefined(self, word: LclWord, message: str) -> Problem:
        def create() -> Iterator[Fix]:
            file = self.file
            if file.recovery:
                return
            around = file.definition_around(word.start)
            if around is not None and not file.definitions[around][1].inline:
                base, definition = file.definitions[around]
                end = base + (definition.parameters or [definition.name])[-1].end
                yield from replacing(
                    Span(end, end), " " + word.text, f"Add the parameter {quoted(word.text)}"
                )()
            if (top := self._top_of(word)) is not None:
                edit = lines_before(file.source, top, f"fn {word.text} do", "end", "")
                yield Fix(f"Create the function {quoted(word.text)}", (edit,))

        return Problem(
            codes.UNKNOWN_NAME, word.span, message, "define it above with `fn` or `inline`", create
        )


def _bad_literal(word: LclWord) -> Problem | None:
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
