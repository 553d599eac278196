"""The quick fixes that do more than replace the marked text. Their edits are made only when asked for."""

from collections.abc import Callable, Iterable, Iterator

from ellkit_grammar.kit.edits import lines_after, lines_before, removal
from ellkit_grammar.kit.findings import Mistake
from ellkit_grammar.languages.l.call_graph import CallGraph
from ellkit_grammar.languages.l.syntax.lexer import word_spans, words_of
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.parser import PhraseCall
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)
from ellkit_grammar.languages.l.syntax.structure import BlockMistake
from ellkit_grammar.problems import Fix, quoted, replacing
from ellkit_grammar.text import Edit, Span

Fixes = Callable[[], Iterable[Fix]]


def _fix(title: str, edits: Callable[[], Iterable[Edit]]) -> Fixes:
    return lambda: [Fix(title, tuple(edits()))]


def removing(title: str, parsed: ParsedLines, span: Span) -> Fixes:
    return _fix(title, lambda: [removal(parsed.source, span)])


def removing_function(parsed: ParsedLines, number: int) -> Fixes:
    body = parsed.bodies[number]
    return _fix("Remove the function", lambda: [removal(parsed.source, parsed.span(body.start, body.end))])


def respelling(parsed: ParsedLines, old: str, new: str) -> Fixes:
    return _fix(f"Change to {quoted(new)} everywhere", lambda: _respelt(parsed, old, new))


def _respelt(parsed: ParsedLines, old: str, new: str) -> Iterator[Edit]:
    for number in parsed.broken_lines:
        text = parsed.texts[number]
        for word, span in zip(words_of(text), word_spans(text), strict=True):
            if word == old:
                yield Edit(span.shifted(parsed.line_starts[number]), new)


def block_fixes(parsed: ParsedLines, mistake: Mistake[BlockMistake], span: Span, keyword: str) -> Fixes:
    """`span` is that of the error, and `keyword` the `then` or `do` that belongs there."""
    at = mistake.at
    match mistake.kind:
        case BlockMistake.WRONG_KEYWORD:
            return replacing(span, keyword)
        case BlockMistake.NO_ELSE:
            return replacing(Span(span.end, span.end), " else { skip }", "Add `else { skip }`")
        case BlockMistake.ELSE_IF:
            return _fix("Put the `if` in a block", lambda: _wrap_else_if(parsed, at))
        case BlockMistake.UNCLOSED if _is_only_kind(parsed, mistake.kind):
            return _fix("Close the block", lambda: _close(parsed, at))
        case BlockMistake.EMPTY:
            return replacing(span, "{ skip }", guess=True)
        case BlockMistake.NO_STATEMENT:
            return replacing(Span(span.start, span.start), "skip ", "Add `skip`", guess=True)
        case BlockMistake.MISPLACED:
            return _fix("Move the declaration out of the block", lambda: _move_out(parsed, at))
    return tuple


def _is_only_kind(parsed: ParsedLines, kind: BlockMistake) -> bool:
    """With other errors about, it is only a guess that a brace is what needs mending."""
    return not parsed.broken_lines and all(other.kind is kind for other in parsed.structure.mistakes)


def _wrap_else_if(parsed: ParsedLines, keyword: int) -> list[Edit]:
    last = parsed.statement_end(keyword + 1)
    while parsed.phrase_kinds[last + 1 : last + 3] == [PhraseKind.ELSE, PhraseKind.IF]:
        last = parsed.statement_end(last + 2)
    start, end = parsed.span(keyword + 1, last)
    return [Edit(Span(start, start), "{ "), Edit(Span(end, end), " }")]


def _close(parsed: ParsedLines, begin: int) -> list[Edit]:
    source, end = parsed.source, parsed.structure.ends[begin]
    while parsed.phrase_kinds[end - 1] is PhraseKind.MISSING_END:
        end -= 1
    last = parsed.span(end - 1)
    if parsed.line_of(end - 1) == parsed.line_of(begin) or parsed.kind_at(end) is PhraseKind.ELSE:
        return [Edit(Span(last.end, last.end), " }")]
    return [lines_after(source, last.end, source.indentation(parsed.span(begin).start) + "}")]


def _move_out(parsed: ParsedLines, start: int) -> list[Edit]:
    source, body = parsed.source, parsed.body_at(start)
    parent = parsed.bodies[body.parent]
    extent = parsed.span(start, body.end)
    if not parent.number:
        return [lines_before(source, 0, source[extent]), removal(source, extent)]
    brace = parsed.span(parent.begin).end
    moved = source.newline + source.indentation(extent.start) + source[extent] + " "
    return [Edit(Span(brace, brace), moved), removal(source, extent)]


def set_variable(parsed: ParsedLines, number: int, name: str, place: int) -> Iterator[Fix]:
    """Above the outermost statement that holds the read, if that starts its line."""
    body = parsed.bodies[number]
    declarations = {child.start: child.end for child in body.children}
    start = body.begin + 1
    while (end := declarations.get(start, parsed.statement_end(start))) < place:
        start = end + 1
    if start == parsed.first_places[parsed.line_of(start)]:
        offset = parsed.span(start).start
        value = '""' if any(word[0] == '"' for word in parsed.phrases[place].words) else "0"
        line = f"{parsed.source.indentation(offset)}{name} := {value}"
        yield Fix(f"Set {quoted(name)} first", (lines_before(parsed.source, offset, line),), guess=True)


def create_function(parsed: ParsedLines, place: int, call: PhraseCall) -> Fix:
    phrase = parsed.phrases[place]
    name = phrase.words[call.name]
    parameters: list[str] = []
    for position, word in enumerate(call.arguments, 1):
        plain = phrase.shape.word_kinds[word] == "NAME" and phrase.words[word] not in parameters
        parameters.append(phrase.words[word] if plain else f"value{position}")
    lines = f"{name} {' '.join(parameters)} <- {{", "    skip", "}", ""
    return Fix(f"Create function {quoted(name)}", (lines_before(parsed.source, 0, *lines),), guess=True)


def remove_assignments(graph: CallGraph, number: int, name: str) -> Iterator[Fix]:
    """Only where each has a line to itself, calls nothing, gives no result and leaves no block empty."""
    parsed, summary = graph.parsed, graph.summaries[number]
    edits = []
    indexes = [index for index, phrase in enumerate(summary.phrases) if phrase.target == name]
    for index in indexes:
        place = graph.place(number, index)
        emptied = parsed.fills_block(place) or (
            parsed.kind_at(place + 1) is PhraseKind.END and index - 1 in indexes
        )
        alone = len(parsed.places_on(parsed.line_of(place))) == 1
        if emptied or not alone or summary.phrases[index].calls or (number and index in summary.tails):
            return
        edits.append(removal(parsed.source, parsed.span(place)))
    yield Fix(f"Remove {quoted(name)}", tuple(edits))


def write_to_console(graph: CallGraph, line: str) -> Iterator[Fix]:
    """The line goes above the first statement, so that declarations whose names span lines stay valid."""
    source = graph.parsed.source
    start = graph.parsed.span(graph.place(0, 0)).start if graph.summaries[0].phrases else 0
    starts_line = start - source.line_starts[source.line_of(start)] == len(source.indentation(start))
    yield Fix("Write to the console", (lines_before(source, start if starts_line else 0, line),))
