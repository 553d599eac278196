"""Puts into words the mistakes that parsing found in the nesting of blocks and functions."""

from string import Template

from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.suggestions import nearest
from ellkit_grammar.languages.l import codes
from ellkit_grammar.languages.l.diagnostics.fixes import block_fixes
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)
from ellkit_grammar.languages.l.syntax.structure import BlockMistake
from ellkit_grammar.problems import Code, Problem, quoted, replacing
from ellkit_grammar.text import Span

NEGATION_HELP = "compare with `False` to negate, as in `done == False`"

# The code, message and help. $opener is `if` or `while`, $keyword goes with it, and $found is what is there.
_WORDING: dict[BlockMistake, tuple[Code, str, str]] = {
    BlockMistake.NO_CONDITION: (codes.SYNTAX, "expected a condition after `$opener`", ""),
    BlockMistake.ASSIGNMENT_AS_CONDITION: (
        codes.SYNTAX,
        "an assignment cannot be a condition",
        "compare with `==`",
    ),
    BlockMistake.WRONG_KEYWORD: (codes.SYNTAX, "`$opener` goes with `$keyword`, not $found", ""),
    BlockMistake.NO_BEGIN: (
        codes.SYNTAX,
        "expected `{` after $found",
        "a block needs braces, even around one statement",
    ),
    BlockMistake.NO_ELSE: (
        codes.MISSING_ELSE,
        "every `if` needs an `else`",
        "add `else { skip }` if there is nothing to do",
    ),
    BlockMistake.ELSE_IF: (
        codes.SYNTAX,
        "L has no `else if`",
        "put the second `if` in a block: `else { if … }`",
    ),
    BlockMistake.STRAY_BEGIN: (
        codes.SYNTAX,
        "this `{` belongs to nothing",
        "a block follows `then`, `else`, `do`, or the `<-` of a declaration",
    ),
    BlockMistake.STRAY_END: (codes.UNMATCHED_CLOSER, "this `}` closes nothing", "remove it"),
    BlockMistake.UNCLOSED: (codes.UNCLOSED_BLOCK, "this block is never closed", "end it with `}`"),
    BlockMistake.EMPTY: (codes.EMPTY_BLOCK, "a block cannot be empty", "write `{ skip }`"),
    BlockMistake.NO_STATEMENT: (
        codes.EMPTY_BLOCK,
        "a function needs a statement besides its declarations",
        "its last statement gives its result",
    ),
    BlockMistake.NO_NAME: (codes.SYNTAX, "expected a function's name and parameters before `<-`", ""),
    BlockMistake.MISPLACED: (
        codes.MISPLACED_DECLARATION,
        "a function cannot be declared inside `if` or `while`",
        "declare it directly in the program or in another function",
    ),
    BlockMistake.TOO_DEEP: (
        codes.TOO_DEEP,
        f"blocks are nested more than {MAX_NESTING} deep",
        "move inner parts into functions",
    ),
}


def block_error(parsed: ParsedLines, mistake: Mistake[BlockMistake]) -> Problem:
    at, kind, start = mistake
    span, last_word = parsed.span(at), parsed.word_span(at, -1)
    opener, found = parsed.source[parsed.word_span(start)], quoted(parsed.source[last_word])
    keyword = "then" if opener == "if" else "do"
    match kind:
        case BlockMistake.NO_KEYWORD:
            return _no_keyword(parsed, at, keyword)
        case BlockMistake.NO_PARAMETERS:
            return no_parameters(parsed, at)
        case BlockMistake.STRAY_KEYWORD:
            owner = "while" if parsed.kind_at(at) is PhraseKind.DO else "if"
            message = f"this {found} belongs to no `{owner}`"
            return _misspelt_opener(parsed, at) or Problem(codes.SYNTAX, span, message)
        case BlockMistake.NO_BEGIN:
            span = last_word
        case BlockMistake.ELSE_IF | BlockMistake.EMPTY:
            span = parsed.span(at, at + 1)
    code, wording, advice = _WORDING[kind]
    message = Template(wording).substitute(opener=opener, keyword=keyword, found=found)
    return Problem(code, span, message, advice, block_fixes(parsed, mistake, span, keyword))


def _no_keyword(parsed: ParsedLines, condition: int, keyword: str) -> Problem:
    message = f"expected `{keyword}` after this condition"
    span = parsed.span(condition)
    following = parsed.kind_at(condition + 1)
    if parsed.phrases[condition].words == ["not"] and following is not PhraseKind.BEGIN:
        return Problem(codes.SYNTAX, parsed.word_span(condition), "L has no `not`", NEGATION_HELP)
    if following is PhraseKind.BEGIN:
        return Problem(codes.SYNTAX, span, message, f"add `{keyword}` before the `{{`")
    if following and parsed.line_of(condition + 1) == parsed.line_of(condition):
        span = parsed.word_span(condition + 1)
        word = parsed.source[span]
        message = f"expected an operator or `{keyword}`, found {quoted(word)}"
        meant = {"and": "&&", "or": "||"}.get(word) or nearest(word, [keyword])
        if meant:
            return Problem(codes.SYNTAX, span, message, f"did you mean `{meant}`?", replacing(span, meant))
    return Problem(codes.SYNTAX, span, message)


def _misspelt_opener(parsed: ParsedLines, keyword: int) -> Problem | None:
    """`whlie x < 3 do {` is two statements and a stray `do`, but the first word is the mistake."""
    first = parsed.first_places[parsed.line_of(keyword)]
    meant = {PhraseKind.DO: "while", PhraseKind.THEN: "if"}.get(parsed.phrase_kinds[keyword])
    span = parsed.word_span(first)
    if meant == "while" and parsed.source[span] == "for":
        return Problem(codes.SYNTAX, span, "L has no `for`", "count in a `while` loop")
    if meant is None or first == keyword or not nearest(parsed.source[span], [meant]):
        return None
    message = f"{quoted(parsed.source[span])} does not start a statement"
    return Problem(codes.SYNTAX, span, message, f"did you mean `{meant}`?", replacing(span, meant))


def no_parameters(parsed: ParsedLines, place: int) -> Problem:
    span = parsed.word_span(place)
    fixes = replacing(Span(span.end, span.end), " unused", "Add a parameter", guess=True)
    message = f"{quoted(parsed.source[span])} needs at least one parameter"
    if parsed.kind_at(place - 1) is PhraseKind.LEADING_NAMES:
        advice = "after a body's first statement, a function's name and parameters must share a line"
        return Problem(codes.NO_PARAMETERS, span, message, advice, fixes)
    return Problem(
        codes.NO_PARAMETERS, span, message, "give it one that it ignores, and pass any value", fixes
    )
