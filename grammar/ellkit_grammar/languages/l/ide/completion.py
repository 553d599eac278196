"""Completion: the keyword that must come next, or else the statements and names that fit at the cursor."""

from collections.abc import Iterator
from itertools import chain

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.kit.completion import DUE, FREQUENT, RARE, UNLIKELY, usualness
from ellkit_grammar.languages.l import vocabulary
from ellkit_grammar.languages.l.call_graph import CallGraph
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.lexer import (
    CONSOLE,
    DEFAULT_OUTPUT,
    OUTPUT_FILE,
    kind_of,
    word_spans,
    words_of,
)
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.parser import BEFORE_OPERAND
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    BLOCK_ENDS,
    EXPRESSIONS,
    PhraseKind,
)
from ellkit_grammar.languages.l.syntax.structure import LBody
from ellkit_grammar.text import Span

_usual = usualness("if write", "while read")
_STATEMENTS = [
    Candidate(
        entry.label,
        "snippet" if entry.snippet else "keyword",
        entry.form,
        entry.snippet,
        entry,
        _usual(entry.label),
    )
    for entry in (vocabulary.IF, vocabulary.WHILE, vocabulary.WRITE, vocabulary.READ, vocabulary.SKIP)
]
_DECLARATION = Candidate(
    "function",
    "snippet",
    vocabulary.DECLARATION.form,
    vocabulary.DECLARATION.snippet,
    vocabulary.DECLARATION,
    RARE,
)
_CONSTANTS = [
    Candidate(entry.label, "constant", entry=entry, usual=RARE)
    for entry in (vocabulary.TRUE, vocabulary.FALSE)
]
_OUTPUTS = [Candidate(CONSOLE, "constant", "the console"), Candidate(DEFAULT_OUTPUT, "file", "the default")]


def completions(file: LFile, offset: int) -> Completions | None:
    parsed = file.parsed
    if parsed.lex_marker:
        return None
    line = parsed.line_at(offset)
    text, line_start = parsed.texts[line], parsed.line_starts[line]
    words = words_of(text)
    spans = [span.shifted(line_start) for span in word_spans(text)]
    count = sum(span.start < offset for span in spans)
    typed = Span(offset, offset)
    if count and offset <= spans[count - 1].end:
        word, (start, end) = words[count - 1], spans[count - 1]
        kind = kind_of(word)
        if kind == "UNCLOSED" or (kind == "STRING" and offset < end):
            names_output = words[max(count - 3, 0) : count - 1] == [OUTPUT_FILE, ":="]
            one_line = parsed.source.line_of(start) == parsed.source.line_of(offset)
            return Completions(Span(start + 1, offset), _OUTPUTS) if names_output and one_line else None
        if kind in ("NUMBER", "BAD_NUMBER", "COMMENT"):
            return None
        if word[0].isalpha():
            typed, count = Span(start, offset), count - 1
    places = parsed.places_on(line)
    previous = places.start - 1 + sum(parsed.span(place).start < typed.start for place in places)
    body = _body_after(parsed, previous, line, is_typing=typed.start < offset)
    if body is None:
        return None
    return Completions(typed, _candidates(file.graph, body, previous, words[:count], offset))


def _body_after(parsed: ParsedLines, previous: int, line: int, is_typing: bool) -> LBody | None:
    """The body of a cursor that follows the phrase `previous`. None in a heading, where names are new."""
    following = parsed.body_at(previous + 1)
    body = parsed.body_at(previous) if previous >= 0 else parsed.bodies[0]
    if body.number and body.end == previous and parsed.kind_at(previous) in BLOCK_ENDS:
        body = parsed.bodies[body.parent]
    if following.number and following.start == previous + 1 and is_typing:
        body = following
    elif not body.number or previous > body.arrow:
        return body
    # A statement that is being typed above a declaration looks like the start of its heading.
    return parsed.bodies[body.parent] if parsed.line_of(body.arrow) > line else None


def _candidates(
    graph: CallGraph, body: LBody, previous: int, words: list[str], offset: int
) -> Iterator[Candidate]:
    """`words` are those of the line before the one that is being typed."""
    parsed, names = graph.parsed, _names(graph, body.number)
    after_operator = words and (kind_of(words[-1]) in BEFORE_OPERAND or words[-1] in ("(", ","))
    if after_operator or parsed.is_condition(previous + 1):
        return chain(names, _CONSTANTS)
    if (keyword := _keyword(parsed, previous, offset)) is not None:
        takes_arguments = words and any(word in graph.declared for word in parsed.phrases[previous].words)
        return chain(keyword, names if takes_arguments else ())
    before = parsed.phrase_kinds[body.begin + 1 : previous + 1]
    in_block = before.count(PhraseKind.BEGIN) > before.count(PhraseKind.END)
    return chain(_STATEMENTS, () if in_block else [_DECLARATION], names, _CONSTANTS)


def _keyword(parsed: ParsedLines, previous: int, offset: int) -> list[Candidate] | None:
    """The word that must come next, if the grammar leaves no choice."""
    kind = parsed.kind_at(previous)
    if kind in (PhraseKind.THEN, PhraseKind.DO, PhraseKind.ELSE):
        return []
    # The rest of the keyword may stand between the cursor and the block.
    has_block = parsed.source.text[offset : offset + 80].lstrip("thendols \t\r\n").startswith("{")
    opener = parsed.kind_at(previous - 1) if kind in EXPRESSIONS else None
    if opener is PhraseKind.IF:
        word, entry, rest = "then", vocabulary.IF, " {\n\t$1\n} else {\n\t${0:skip}\n}"
    elif opener is PhraseKind.WHILE:
        word, entry, rest = "do", vocabulary.WHILE, " {\n\t$0\n}"
    elif kind is PhraseKind.END and any(
        end == previous and parsed.kind_at(begin - 1) is PhraseKind.THEN
        for begin, end in parsed.structure.ends.items()
    ):
        word, entry, rest = "else", vocabulary.IF, " {\n\t${0:skip}\n}"
    else:
        return None
    return [Candidate(word, "keyword", entry.form, "" if has_block else word + rest, entry, fit=DUE)]


def _names(graph: CallGraph, number: int) -> Iterator[Candidate]:
    """Those of the body and the bodies around it, then those that only some callers have."""
    variables, functions = {OUTPUT_FILE}, set()
    seen = set()
    for owner in chain(graph.enclosing(number), _callers(graph, number)):
        if owner in seen:
            continue
        seen.add(owner)
        summary = graph.summaries[owner]
        origin = f" of {graph.name(owner)}" if owner not in (0, number) else ""
        # A function can read its callers' variables, but seldom does.
        fit = 1 if owner == number else UNLIKELY
        for name in (*summary.parameters, *summary.assigned):
            if name not in variables:
                variables.add(name)
                if name in summary.parameters:
                    yield Candidate(name, "parameter", "parameter" + origin, usual=FREQUENT, fit=fit)
                else:
                    yield Candidate(name, "variable", "variable" + origin, fit=fit)
        for name, declared in graph.own.get(owner, {}).items():
            if name not in functions:
                functions.add(name)
                parameters = graph.summaries[declared].parameters
                stops = ", ".join([f"${{{stop}:{each}}}" for stop, each in enumerate(parameters, 1)])
                # A function's heading is near all of its body, and yet few functions call themselves.
                detail, recursion = f"({', '.join(parameters)})", UNLIKELY if declared == number else 1
                yield Candidate(name, "function", detail, f"{name}({stops})", fit=recursion)
        if not owner:
            yield Candidate(OUTPUT_FILE, "variable", "where `write` goes", entry=vocabulary.OUTPUT)


def _callers(graph: CallGraph, number: int) -> Iterator[int]:
    """A generator, so that the call graph is built only if the list is read this far."""
    if number:
        yield from graph.all_callers(number)
