"""What fits at a place."""

from collections.abc import Iterator
from itertools import chain

from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.languages.l import vocabulary
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.scopes import Scopes
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.lexer import (
    CONSOLE,
    DEFAULT_OUTPUT,
    OUTPUT_FILE,
    kind_of,
    word_spans,
    words_of,
)
from ellkit_grammar.languages.l.syntax.parsed import Parsed
from ellkit_grammar.text import Span

_STATEMENTS = [
    *(
        Candidate(entry.label, "snippet" if entry.snippet else "keyword", entry.form, entry.snippet, entry)
        for entry in (vocabulary.IF, vocabulary.WHILE, vocabulary.WRITE, vocabulary.READ, vocabulary.SKIP)
    ),
]
_DECLARATION = Candidate(
    "function", "snippet", vocabulary.DECLARATION.form, vocabulary.DECLARATION.snippet, vocabulary.DECLARATION
)
_CONSTANTS = [
    Candidate(entry.label, "constant", entry=entry) for entry in (vocabulary.TRUE, vocabulary.FALSE)
]
_OUTPUTS = [Candidate(CONSOLE, "constant", "the console"), Candidate(DEFAULT_OUTPUT, "file", "the default")]


def completions(file: LFile, offset: int) -> Completions | None:
    if file.parsed.lex_marker:
        return None
    scopes = file.scopes
    parsed = scopes.parsed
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
    places = range(parsed.first_places[line], parsed.first_places[line + 1])
    begun = [place for place in places if parsed.span(place).start < typed.start]
    previous = begun[-1] if begun else places.start - 1
    following = parsed.body_at(previous + 1)
    body = parsed.body_at(max(previous, 0)) if previous >= 0 else parsed.bodies[0]
    if body.number and body.end == previous and parsed.marks[previous] in "}]":
        body = parsed.bodies[body.parent]
    starts_heading = following.number and following.start == previous + 1 and typed.start < offset
    if starts_heading or (body.number and previous <= body.arrow):
        heading = following if starts_heading else body
        # A statement that is being typed above a declaration looks like the start of its heading.
        if parsed.line_of(heading.arrow) <= line:
            return None
        body = parsed.bodies[heading.parent]
    names = _names(scopes, body.number)
    if count and (kind_of(words[count - 1]) in forms.BEFORE_OPERAND or words[count - 1] in "(,"):
        return Completions(typed, chain(names, _CONSTANTS))
    if (keyword := _keyword(parsed, previous, offset)) is not None:
        takes_arguments = count and any(word in scopes.declared for word in parsed.phrases[previous].words)
        return Completions(typed, chain(keyword, names if takes_arguments else ()))
    if previous >= 0 and parsed.marks[previous] in (forms.IF, forms.WHILE):
        return Completions(typed, chain(names, _CONSTANTS))
    begin = body.begin + 1
    in_block = parsed.marks.count("{", begin, previous + 1) > parsed.marks.count("}", begin, previous + 1)
    return Completions(typed, chain(_STATEMENTS, () if in_block else [_DECLARATION], names, _CONSTANTS))


def _keyword(parsed: Parsed, previous: int, offset: int) -> list[Candidate] | None:
    """The word that must come next, if the grammar leaves no choice."""
    marks = parsed.marks
    if previous < 0:
        return None
    if marks[previous] in (forms.THEN, forms.DO, forms.ELSE):
        return []
    has_block = parsed.source.text[offset : offset + 80].lstrip("thendols \t\r\n").startswith("{")
    opener = marks[previous - 1] if previous and marks[previous] in forms.EXPRESSIONS else ""
    if opener == forms.IF:
        word, entry, rest = "then", vocabulary.IF, " {\n\t$1\n} else {\n\t${0:skip}\n}"
    elif opener == forms.WHILE:
        word, entry, rest = "do", vocabulary.WHILE, " {\n\t$0\n}"
    elif marks[previous] == forms.END and any(
        end == previous and marks[begin - 1] == forms.THEN for begin, end in parsed.structure.ends.items()
    ):
        word, entry, rest = "else", vocabulary.IF, " {\n\t${0:skip}\n}"
    else:
        return None
    return [Candidate(word, "keyword", entry.form, "" if has_block else word + rest, entry)]


def _names(scopes: Scopes, number: int) -> Iterator[Candidate]:
    """Those of the body and the bodies around it, then those that only some callers have."""
    variables, functions = {OUTPUT_FILE}, set()
    seen = set()
    for owner in chain(scopes.enclosing(number), _callers(scopes, number)):
        if owner in seen:
            continue
        seen.add(owner)
        summary = scopes.summaries[owner]
        origin = f" of {scopes.name(owner)}" if owner not in (0, number) else ""
        for name in (*summary.parameters, *summary.assigned):
            if name not in variables:
                variables.add(name)
                if name in summary.parameters:
                    yield Candidate(name, "parameter", "parameter" + origin)
                else:
                    yield Candidate(name, "variable", "variable" + origin)
        for name, declared in scopes.own.get(owner, {}).items():
            if name not in functions:
                functions.add(name)
                parameters = scopes.summaries[declared].parameters
                stops = ", ".join([f"${{{stop}:{each}}}" for stop, each in enumerate(parameters, 1)])
                yield Candidate(name, "function", f"({', '.join(parameters)})", f"{name}({stops})")
        if not owner:
            yield Candidate(OUTPUT_FILE, "variable", "where `write` goes", entry=vocabulary.OUTPUT)


def _callers(scopes: Scopes, number: int) -> Iterator[int]:
    """A generator, so that the call graph is built only if the list is read this far."""
    if number:
        yield from scopes.above(number)
