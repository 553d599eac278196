"""Puts the syntax errors of a file into words."""

from collections.abc import Callable, Iterable, Iterator

from ellkit_grammar.kit.edits import lines_after, lines_before, removal
from ellkit_grammar.kit.limits import MAX_NESTING
from ellkit_grammar.kit.suggestions import nearest, pasted_character
from ellkit_grammar.languages.l import codes
from ellkit_grammar.languages.l.codes import BAD_NAME, EMPTY_BLOCK, MISSING_ELSE, NO_PARAMETERS
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.lexer import KEYWORDS, kind_of, word_spans, words_of
from ellkit_grammar.languages.l.syntax.parsed import Parsed
from ellkit_grammar.languages.l.syntax.structure import Fault
from ellkit_grammar.problems import Fix, Problem, quoted, replacing
from ellkit_grammar.text import Edit, Span

_ONE_LINE = "an expression must stay on one line, even inside parentheses"
_NO_ESCAPES = "strings have no escapes, so one cannot hold a double quote"
_OPERATOR_HELP = {
    "%": "subtract in a loop to get a remainder",
    "^": "multiply in a loop to get a power",
    "!": "compare with `False` to negate, as in `done == False`",
}
_MEANT_OPERATORS = {"=<": "<=", "=>": ">=", "<>": "!="}
_BRACE_FAULTS = ("unclosed", "stray-end", "too-deep")


def errors(file: LFile) -> Iterable[Problem]:
    if marker := file.parsed.lex_marker:
        message = "this looks like a lex or flex file, not an L program, so it is not checked"
        return [Problem(codes.LEX_FILE, marker, message, "both kinds of file end in `.l`")]
    return _syntax_errors(file.parsed)


def _syntax_errors(parsed: Parsed) -> Iterator[Problem]:
    too_deep = False
    for problem in _all_errors(parsed):
        if problem.code is not codes.TOO_DEEP or not too_deep:
            yield problem
        too_deep = too_deep or problem.code is codes.TOO_DEEP


def _all_errors(parsed: Parsed) -> Iterator[Problem]:
    for number in parsed.broken_lines:
        yield from _line_errors(parsed, number)
    blamed = set(parsed.broken_lines)
    for fault in parsed.structure.faults:
        line = parsed.line_of(fault.at)
        if fault.kind in _BRACE_FAULTS or fault.kind in ("no-else", "empty") or line not in blamed:
            blamed.add(line)
            yield _fault(parsed, fault)
    for body in parsed.bodies:
        if body.start != body.arrow and len(parsed.headings[body.number]) == 1:
            yield _no_parameters(parsed, body.start)


def _line_errors(parsed: Parsed, number: int) -> Iterator[Problem]:
    line, start = parsed.lines[number], parsed.line_starts[number]
    spans, words = word_spans(line.text), words_of(line.text)
    if line.shape.too_deep:
        message = f"parentheses are nested more than {MAX_NESTING} deep"
        yield Problem(codes.TOO_DEEP, spans[0].shifted(start), message, "keep parts of it in variables")
        return
    flaws = line.shape.flaws
    odd = [i for i in flaws if kind_of(words[i]) in ("ODD_SPACE", "DASH", "JUNK", "MISQUOTED")]
    # Inside curly quotes only the quotes themselves are wrong.
    edges = {at + start for i in odd for at in (spans[i].start, spans[i].end - 1)}
    pasted = pasted_character(parsed.source, [Span(at, at + 1) for at in sorted(edges)])
    if pasted:
        yield pasted
    assigning = {form.places[1] for form in line.shape.forms if form.mark == forms.ASSIGNMENT}
    junk_seen = pasted is not None
    for index in flaws:
        kind = kind_of(words[index])
        if kind in ("ODD_SPACE", "DASH", "JUNK", "MISQUOTED"):
            if junk_seen:
                continue
            junk_seen = True
        if kind != "UNCLOSED" or not junk_seen:
            yield _flaw(parsed, words, index, spans[index].shifted(start), index in assigning)
    for place in range(parsed.first_places[number], parsed.first_places[number + 1]):
        if parsed.phrases[place].form.mismatch and not _continues_broken_line(parsed, place):
            yield _mismatch(parsed, place)


def _flaw(parsed: Parsed, words: list[str], index: int, span: Span, assigns: bool) -> Problem:
    word = words[index]
    kind, shown = kind_of(word), quoted(word)
    before = words[index - 1] if index else ""
    if kind == "COMMENT":
        fixes = _fix("Remove the comment", lambda: [removal(parsed.source, span)])
        return Problem(codes.FOREIGN_COMMENT, span, "L has no comments", "remove it", fixes)
    if kind == "SEMICOLON":
        message = "statements are separated by white space, not by `;`"
        glued = parsed.source.text[span.end : span.end + 1].strip()
        return Problem(
            codes.SYNTAX, span, message, "remove it", replacing(span, " " * len(glued), "Remove `;`")
        )
    if kind == "EQUALS":
        if before in ("+", "-", "*", "/") and index > 1:
            advice = f"write it out, as in {quoted(f'{words[index - 2]} := {words[index - 2]} {before} 1')}"
            return Problem(codes.SYNTAX, span, f"L has no `{before}=`", advice)
        if not assigns and (pair := parsed.source.text[span.start : span.end + 1]) in _MEANT_OPERATORS:
            return _foreign_operator(Span(span.start, span.end + 1), pair)
        meant, advice = (":=", "assign with `:=`") if assigns else ("==", "compare with `==`")
        if parsed.source.text[span.start - 1 : span.start] in ("=", ":", "<", ">", "!"):
            fixes = replacing(span, "", "Remove it")
            return Problem(codes.SYNTAX, span, "this `=` is one too many", "remove it", fixes)
        return Problem(codes.SYNTAX, span, "a lone `=` means nothing in L", advice, replacing(span, meant))
    if kind == "UNCLOSED":
        message = "this string is never closed"
        if before.endswith('\\"') or (index > 1 and words[index - 2].endswith('\\"')):
            return Problem(codes.UNCLOSED_TEXT, span, message, _NO_ESCAPES)
        # Otherwise the new quote would pair up with the wrong one.
        only_one = parsed.source.text.count('"') & 1
        fixes = replacing(Span(span.end, span.end), '"', "Close the string") if only_one else tuple
        return Problem(codes.UNCLOSED_TEXT, span, message, 'end it with `"`', fixes)
    if kind == "MISQUOTED":
        fixes = replacing(span, f'"{word[1:-1]}"')
        return Problem(codes.SYNTAX, span, "a string needs double quotes", 'put `"` at both ends', fixes)
    if kind == "BAD_NUMBER":
        follows_name = parsed.source.text[span.start - 1 : span.start].isalnum()
        mended = f"0{word}" if word[0] == "." else f"{word}0"
        advice = "a number is digits, perhaps with a point and more digits; put a space before a name"
        fixes = replacing(span, mended) if kind_of(mended) == "NUMBER" and not follows_name else tuple
        return Problem(codes.BAD_LITERAL, span, f"{shown} is not a number", advice, fixes)
    if kind == "BAD_NAME":
        first, *rest = word.strip("_").split("_")
        camel = first + "".join(part[:1].upper() + part[1:] for part in rest)
        message = f"{shown} is not a name: a name is a letter, then letters and digits"
        if not camel or kind_of(camel) != "NAME":
            return Problem(BAD_NAME, span, message)
        fixes = _fix(f"Change to {quoted(camel)} everywhere", lambda: _respelt(parsed, word, camel))
        return Problem(BAD_NAME, span, message, f"call it {quoted(camel)}", fixes)
    if word == "function" and "<-" in words[index + 3 :]:
        keyword = Span(span.start, span.end + (parsed.source.text[span.end] == " "))
        message = "a declaration starts with the function's name"
        return Problem(codes.SYNTAX, span, message, "remove `function`", replacing(keyword, "", "Remove it"))
    if word in KEYWORDS:
        return Problem(BAD_NAME, span, f"{shown} is a reserved word", "choose another name")
    if word in ("&", "|"):
        fixes = replacing(span, word * 2)
        return Problem(codes.SYNTAX, span, f"L has no {shown}", f"did you mean `{word * 2}`?", fixes)
    advice = _NO_ESCAPES if word == "\\" else _OPERATOR_HELP.get(word, "")
    return Problem(codes.SYNTAX, span, f"L has no {shown}", advice)


def _foreign_operator(span: Span, written: str) -> Problem:
    meant = _MEANT_OPERATORS[written]
    return Problem(
        codes.SYNTAX, span, f"L has no `{written}`", f"did you mean `{meant}`?", replacing(span, meant)
    )


def _respelt(parsed: Parsed, old: str, new: str) -> Iterator[Edit]:
    for number in parsed.broken_lines:
        text = parsed.texts[number]
        for word, span in zip(words_of(text), word_spans(text), strict=True):
            if word == old:
                yield Edit(span.shifted(parsed.line_starts[number]), new)


def _continues_broken_line(parsed: Parsed, place: int) -> bool:
    """Whether this is the rest of an expression that was already reported for ending with its line."""
    if not place or parsed.line_of(place - 1) == parsed.line_of(place):
        return False
    before, form = parsed.phrases[place - 1].form, parsed.phrases[place].form
    if not before.mismatch or form.mark not in forms.EXPRESSIONS:
        return False
    return before.mismatch.at == len(before.kinds) or before.kinds[-1] == "_COMMA"


def _mismatch(parsed: Parsed, place: int) -> Problem:
    phrase = parsed.phrases[place]
    words, kinds, mismatch = phrase.words, phrase.form.kinds, phrase.form.mismatch
    assert mismatch is not None
    at = mismatch.at
    if phrase.mark in forms.HEADINGS:
        span = parsed.word_span(place, 0, max(len(words) - 2, 0))
        plain = " ".join(phrase.declared)
        fixes = replacing(span, plain) if len(phrase.declared) > 1 else tuple
        message = "parameters are written without parentheses or commas"
        return Problem(codes.SYNTAX, span, message, "declare it like `add a b <- { a + b }`", fixes)
    if at == len(words):
        return _early_end(parsed, place)
    span, shown = parsed.word_span(place, at), quoted(words[at])
    if at and (pair := parsed.source.text[span.start - 1 : span.end]) in _MEANT_OPERATORS:
        return _foreign_operator(Span(span.start - 1, span.end), pair)
    advice = ""
    if kinds[at] in ("READ", "SKIP", "WRITE"):
        message = f"{shown} is a statement and cannot be part of an expression"
        if kinds[at] == "READ":
            advice = "declare `input prompt <- { read }` and call it: `input(0)`"
    elif kinds[at] == "_CALL_CLOSE" and kinds[at - 1] == "_CALL_OPEN":
        message, advice = "a call needs at least one argument", "pass any value, such as `0`"
        fixes = replacing(Span(span.start, span.start), "0", "Pass `0`")
        return Problem(NO_PARAMETERS, parsed.word_span(place, at - 2, at), message, advice, fixes)
    elif kinds[at] == "ASSIGN":
        message = "`:=` must follow the name that starts its statement"
        advice = "keep `:=` on the line of its name" if at == 0 else "to compare, use `==`"
    elif at == 0 and kinds[at] != "CLOSE":
        message, advice = f"a statement cannot start with {shown}", _ONE_LINE
    elif (
        at and "NUMBER" in mismatch.expected and kinds[at - 1] not in ("NAME", "NUMBER", "STRING", "BOOLEAN")
    ):
        message = f"expected a value after {quoted(words[at - 1])}, found {shown}"
    elif kinds[at] == "CLOSE":
        return Problem(codes.UNMATCHED_CLOSER, span, "this `)` has no `(` on its line", _ONE_LINE)
    elif kinds[at] == "_COMMA":
        message = "a comma belongs only between the arguments of a call"
        advice = "`write` takes one value; join strings with `+`" if phrase.mark == forms.WRITE else ""
    elif "_COMMA" in mismatch.expected and "_CALL_OPEN" in kinds[:at]:
        message = f"expected an operator, `,` or `)` before {shown}"
    else:
        message = f"expected an operator before {shown}"
        if kinds[at - 1] == "NAME":
            advice = f"this would be a call if a function {quoted(words[at - 1])} were declared"
    return Problem(codes.SYNTAX, span, message, advice)


def _early_end(parsed: Parsed, place: int) -> Problem:
    phrase = parsed.phrases[place]
    kinds = phrase.form.kinds
    ends_line = place + 1 == parsed.first_places[parsed.line_of(place) + 1]
    advice = _ONE_LINE if ends_line else ""
    if kinds[-1] in forms.BEFORE_OPERAND or phrase.words[-1] in "(,":
        if not ends_line and parsed.marks[place + 1] in (forms.IF, forms.WHILE):
            advice = "`if` and `while` are statements; assign inside their blocks, or put them in a function"
        message = f"expected a value after {quoted(phrase.words[-1])}"
        return Problem(codes.SYNTAX, parsed.word_span(place, -1), message, advice)
    unclosed: list[int] = []
    for index, word in enumerate(phrase.words):
        if word == "(":
            unclosed.append(index)
        elif word == ")":
            unclosed.pop()
    end = parsed.span(place).end
    fixes = replacing(Span(end, end), ")" * len(unclosed), "Close the parenthesis")
    span = parsed.word_span(place, unclosed[-1] if unclosed else -1)
    return Problem(codes.SYNTAX, span, "this `(` is not closed", advice, fixes)


def _fault(parsed: Parsed, fault: Fault) -> Problem:
    source, span = parsed.source, parsed.span(fault.at)
    after = Span(span.end, span.end)
    shown = quoted(source[parsed.word_span(fault.at, -1)])
    opener = source[parsed.word_span(fault.start)]
    keyword = "then" if opener == "if" else "do"
    # With other errors about, it is only a guess that a brace is what needs mending.
    alone = not parsed.broken_lines and all(other.kind == fault.kind for other in parsed.structure.faults)
    match fault.kind:
        case "no-condition":
            return Problem(codes.SYNTAX, span, f"expected a condition after `{opener}`")
        case "assignment-as-condition":
            return Problem(codes.SYNTAX, span, "an assignment cannot be a condition", "compare with `==`")
        case "no-keyword":
            return _no_keyword(parsed, fault.at, keyword)
        case "wrong-keyword":
            message = f"`{opener}` goes with `{keyword}`, not {shown}"
            return Problem(codes.SYNTAX, span, message, "", replacing(span, keyword))
        case "no-begin":
            advice = "a block needs braces, even around one statement"
            return Problem(
                codes.SYNTAX, parsed.word_span(fault.at, -1), f"expected `{{` after {shown}", advice
            )
        case "no-else":
            fixes = replacing(after, " else { skip }", "Add `else { skip }`")
            advice = "add `else { skip }` if there is nothing to do"
            return Problem(MISSING_ELSE, span, "every `if` needs an `else`", advice, fixes)
        case "else-if":
            fixes = _fix("Put the `if` in a block", lambda: _wrap_else_if(parsed, fault.at))
            advice = "put the second `if` in a block: `else { if … }`"
            return Problem(
                codes.SYNTAX, parsed.span(fault.at, fault.at + 1), "L has no `else if`", advice, fixes
            )
        case "stray-keyword":
            owner = "while" if parsed.marks[fault.at] == forms.DO else "if"
            return _misspelt_opener(parsed, fault.at) or Problem(
                codes.SYNTAX, span, f"this {shown} belongs to no `{owner}`"
            )
        case "stray-begin":
            advice = "a block follows `then`, `else`, `do`, or the `<-` of a declaration"
            return Problem(codes.SYNTAX, span, "this `{` belongs to nothing", advice)
        case "stray-end":
            fixes = _fix("Remove the `}`", lambda: [removal(source, span)]) if alone else tuple
            return Problem(codes.UNMATCHED_CLOSER, span, "this `}` closes nothing", "remove it", fixes)
        case "unclosed":
            fixes = _fix("Close the block", lambda: _close(parsed, fault.at)) if alone else tuple
            return Problem(codes.UNCLOSED_BLOCK, span, "this block is never closed", "end it with `}`", fixes)
        case "empty":
            block = parsed.span(fault.at, fault.at + 1)
            fixes = replacing(block, "{ skip }")
            return Problem(EMPTY_BLOCK, block, "a block cannot be empty", "write `{ skip }`", fixes)
        case "no-statement":
            fixes = replacing(Span(span.start, span.start), "skip ", "Add `skip`")
            message = "a function needs a statement besides its declarations"
            return Problem(EMPTY_BLOCK, span, message, "its last statement gives its result", fixes)
        case "no-parameters":
            return _no_parameters(parsed, fault.at)
        case "no-name":
            return Problem(codes.SYNTAX, span, "expected a function's name and parameters before `<-`")
        case "misplaced":
            fixes = _fix("Move the declaration out of the block", lambda: _move_out(parsed, fault.at))
            message = "a function cannot be declared inside `if` or `while`"
            advice = "declare it directly in the program or in another function"
            return Problem(codes.MISPLACED_DECLARATION, span, message, advice, fixes)
        case "too-deep":
            message = f"blocks are nested more than {MAX_NESTING} deep"
            return Problem(codes.TOO_DEEP, span, message, "move inner parts into functions")


def _no_keyword(parsed: Parsed, condition: int, keyword: str) -> Problem:
    message = f"expected `{keyword}` after this condition"
    span = parsed.span(condition)
    if (
        parsed.phrases[condition].words == ["not"]
        and parsed.marks[condition + 1 : condition + 2] != forms.BEGIN
    ):
        return Problem(codes.SYNTAX, parsed.word_span(condition), "L has no `not`", _OPERATOR_HELP["!"])
    following = parsed.marks[condition + 1 : condition + 3]
    if following[:1] == forms.BEGIN:
        fixes = replacing(Span(span.end, span.end), f" {keyword} "[: len(keyword) + 1], f"Add `{keyword}`")
        return Problem(codes.SYNTAX, span, message, f"add `{keyword}` before the `{{`", fixes)
    if following and parsed.line_of(condition + 1) == parsed.line_of(condition):
        span = parsed.word_span(condition + 1)
        word = parsed.source[span]
        message = f"expected an operator or `{keyword}`, found {quoted(word)}"
        meant = {"and": "&&", "or": "||"}.get(word) or nearest(word, [keyword])
        if meant:
            return Problem(codes.SYNTAX, span, message, f"did you mean `{meant}`?", replacing(span, meant))
    return Problem(codes.SYNTAX, span, message)


def _misspelt_opener(parsed: Parsed, keyword: int) -> Problem | None:
    """`whlie x < 3 do {` is two statements and a stray `do`, but the first word is the mistake."""
    first = parsed.first_places[parsed.line_of(keyword)]
    meant = {forms.DO: "while", forms.THEN: "if"}.get(parsed.marks[keyword])
    span = parsed.word_span(first)
    if meant == "while" and parsed.source[span] == "for":
        return Problem(codes.SYNTAX, span, "L has no `for`", "count in a `while` loop")
    if meant is None or first == keyword or not nearest(parsed.source[span], [meant]):
        return None
    message = f"{quoted(parsed.source[span])} does not start a statement"
    return Problem(codes.SYNTAX, span, message, f"did you mean `{meant}`?", replacing(span, meant))


def _no_parameters(parsed: Parsed, place: int) -> Problem:
    span = parsed.word_span(place)
    fixes = replacing(Span(span.end, span.end), " unused", "Add a parameter")
    message = f"{quoted(parsed.source[span])} needs at least one parameter"
    if place and parsed.marks[place - 1] == forms.LEADING_NAMES:
        advice = "after a body's first statement, a function's name and parameters must share a line"
        return Problem(NO_PARAMETERS, span, message, advice, fixes)
    return Problem(NO_PARAMETERS, span, message, "give it one that it ignores, and pass any value", fixes)


def _wrap_else_if(parsed: Parsed, keyword: int) -> list[Edit]:
    last = parsed.statement_end(keyword + 1)
    while parsed.marks[last + 1 : last + 3] == forms.ELSE + forms.IF:
        last = parsed.statement_end(last + 2)
    start, end = parsed.span(keyword + 1, last)
    return [Edit(Span(start, start), "{ "), Edit(Span(end, end), " }")]


def _close(parsed: Parsed, begin: int) -> list[Edit]:
    source, end = parsed.source, parsed.structure.ends[begin]
    while parsed.marks[end - 1] == forms.MISSING_END:
        end -= 1
    last = parsed.span(end - 1)
    if parsed.line_of(end - 1) == parsed.line_of(begin) or parsed.marks[end : end + 1] == forms.ELSE:
        return [Edit(Span(last.end, last.end), " }")]
    return [lines_after(source, last.end, source.indentation(parsed.span(begin).start) + "}")]


def _move_out(parsed: Parsed, start: int) -> list[Edit]:
    source, body = parsed.source, parsed.body_at(start)
    parent = parsed.bodies[body.parent]
    extent = parsed.span(start, body.end)
    if not parent.number:
        return [lines_before(source, 0, source[extent]), removal(source, extent)]
    brace = parsed.span(parent.begin).end
    moved = source.newline + source.indentation(extent.start) + source[extent] + " "
    return [Edit(Span(brace, brace), moved), removal(source, extent)]


def _fix(title: str, edits: Callable[[], Iterable[Edit]]) -> Callable[[], Iterable[Fix]]:
    return lambda: [Fix(title, tuple(edits()))]
