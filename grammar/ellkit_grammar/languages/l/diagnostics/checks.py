"""The warnings of a file: mistakes that only show when it runs, if at all. name_checks.py has the rest."""

from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, takewhile
from operator import attrgetter

from ellkit_grammar.kit import codes, flow
from ellkit_grammar.kit.checks import endless_loop_code
from ellkit_grammar.languages.l.call_graph import CallGraph
from ellkit_grammar.languages.l.codes import DROPPED_VALUE, MISSPELT_OUTPUT, OUTPUT_TO_FILE
from ellkit_grammar.languages.l.diagnostics.fixes import Fixes, removing, write_to_console
from ellkit_grammar.languages.l.diagnostics.name_checks import LNameChecks
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.summaries import BodySummary
from ellkit_grammar.languages.l.syntax.incremental import ResultOf
from ellkit_grammar.languages.l.syntax.lexer import CONSOLE, DEFAULT_OUTPUT, OUTPUT_FILE
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines
from ellkit_grammar.languages.l.syntax.phrase_kinds import PhraseKind
from ellkit_grammar.languages.l.typing_rules import BOOLEAN, PhraseTyping
from ellkit_grammar.problems import Problem, listed, quoted, replacing
from ellkit_grammar.text import Span

_CONSOLE_LOOKALIKES = {"stdout", "strout", "stdio", "console", "systemout"}
_ESCAPES = ("\\n", "\\t", '\\"')
_NEEDS_STRING_CHECKS = attrgetter("needs_string_checks")
_BLOCK_EDGES = {PhraseKind.BEGIN, PhraseKind.END, PhraseKind.ELSE}
# How far to follow functions that only return another's result.
_MAX_FORWARDING = 4


def warnings(file: LFile) -> Iterator[Problem]:
    # With a mistake in the blocks, it is not known which function a name belongs to.
    if file.parsed.structure.mistakes:
        return
    graph = file.graph
    parsed = graph.parsed
    names = LNameChecks(graph)
    explained = {*parsed.broken_lines, *_split_statement_lines(parsed)}

    def on_sound_lines(problems: Iterable[Problem]) -> Iterator[Problem]:
        return (problem for problem in problems if parsed.line_at(problem.span.start) not in explained)

    undefined = set()
    for problem in on_sound_lines(names.undefined()):
        undefined.add(parsed.line_at(problem.span.start))
        yield problem
    yield from on_sound_lines(chain(names.calls(), _clashes(graph), _loops(graph), _strings(parsed)))
    yield from on_sound_lines(chain(names.duplicates(), _unreachable(graph), names.unused()))
    yield from on_sound_lines(_default_output(graph))
    # In `print x` the unknown name is the mistake, so the unused value gets no warning.
    explained |= undefined
    yield from on_sound_lines(_dropped_values(graph))


def _split_statement_lines(parsed: ParsedLines) -> Iterator[int]:
    """The lines that hold the other half of a statement that was split."""
    for number in parsed.broken_lines:
        first, following = parsed.first_places[number : number + 2]
        if first == following:
            continue
        opening, closing = parsed.phrases[first].shape, parsed.phrases[following - 1].shape
        if first and opening.mismatch and opening.mismatch.at == 0:
            yield parsed.line_of(first - 1)
        if closing.mismatch and closing.mismatch.at == len(closing.word_kinds):
            yield parsed.line_of(following)


def _clashes(graph: CallGraph) -> Iterator[Problem]:
    parsed, summaries = graph.parsed, graph.summaries
    results = _result_types(graph)
    for number, summary in enumerate(summaries):
        for index, known in summary.clashes(results):
            place = graph.place(number, index)
            typing = PhraseTyping(parsed.phrases[place], known)
            for word, message, advice in typing.clashes:
                yield Problem(codes.TYPE_CLASH, parsed.word_span(place, word), message, advice)
            if not typing.clashes and typing.type != BOOLEAN:
                message = f"a condition must be a boolean, not a {typing.type}"
                yield Problem(codes.TYPE_CLASH, parsed.span(place), message, "compare it with `==` or `!=`")


def _result_types(graph: CallGraph) -> dict[str, str]:
    """By name, for the functions that are declared once."""
    summaries = graph.summaries
    results = {name: summaries[found[0]].result for name, found in graph.declared.items() if len(found) == 1}
    for name, result in results.items():
        steps = 0
        while isinstance(result, ResultOf) and steps < _MAX_FORWARDING:
            results[name] = result = results.get(result.function, "")
            steps += 1
    return {name: result for name, result in results.items() if isinstance(result, str)}


def _loops(graph: CallGraph) -> Iterator[Problem]:
    for number, summary in enumerate(graph.summaries):
        for index in summary.unchanging_loops:
            condition, place = summary.phrases[index], graph.place(number, index)
            if condition.words == ["False"] or (not condition.reads and condition.words != ["True"]):
                continue
            span = graph.parsed.span(place - 1, place)
            inside = summary.phrases[index : summary.ends[index + 2]]
            active = any(
                phrase.kind in (PhraseKind.READ, PhraseKind.WRITE) or phrase.calls for phrase in inside
            )
            if not condition.reads:
                message, advice = "this loop never ends", "L has no `break`; loop on a variable instead"
            else:
                names = listed(map(quoted, list(dict.fromkeys(condition.reads))[:5]))
                message = f"once this loop starts it never ends, since nothing in it sets {names}"
                calls = any(phrase.calls for phrase in inside)
                advice = "a function cannot change its caller's variables; assign its result" if calls else ""
            deliberate = active and len(condition.words) == 1
            yield Problem(endless_loop_code(deliberate), span, message, advice)


def _unreachable(graph: CallGraph) -> Iterator[Problem]:
    for number, summary in enumerate(graph.summaries):
        if not summary.constant_conditions:
            continue
        for run in flow.unreachable_runs(flow.reachable(_successors(summary), [0])):
            kinds = list(dropwhile(_BLOCK_EDGES.__contains__, summary.phrase_kinds[run.start : run.stop]))
            if set(kinds) - _BLOCK_EDGES - {PhraseKind.SKIP}:
                first = min(run.stop, len(summary.phrase_kinds)) - len(kinds)
                # The `}` of the blocks around the dead code are left out.
                final_ends = len(list(takewhile(lambda kind: kind is PhraseKind.END, reversed(kinds))))
                outer_ends = min(kinds.count(PhraseKind.END) - kinds.count(PhraseKind.BEGIN), final_ends)
                last = first + len(kinds) - 1 - outer_ends
                span = graph.parsed.span(graph.place(number, first), graph.place(number, last))
                yield Problem(codes.UNREACHABLE_CODE, span, "this can never run")


def _successors(summary: BodySummary) -> list[tuple[int, ...]]:
    kinds = summary.phrase_kinds
    following: list[tuple[int, ...]] = [(index,) for index in range(1, len(kinds) + 1)]
    following.append(())
    for begin, end in summary.ends.items():
        if kinds[begin - 1] is PhraseKind.ELSE:
            continue
        words = summary.phrases[begin - 2].words
        following[begin - 1] = (begin,) * (words != ["False"]) + (end + 1,) * (words != ["True"])
        following[end] = (begin - 2,) if kinds[begin - 1] is PhraseKind.DO else (summary.ends[end + 2] + 1,)
    return following


def _dropped_values(graph: CallGraph) -> Iterator[Problem]:
    parsed = graph.parsed
    for number, summary in enumerate(graph.summaries):
        for index in summary.dropped_values:
            phrase, place = summary.phrases[index], graph.place(number, index)
            if len(phrase.words) == 1 and not phrase.reads and parsed.fills_block(place):
                continue  # `{ 0 }` is another way to say `{ skip }`
            span = parsed.span(place)
            advice = "only a function's last statement gives its result; to show a value, `write` it"
            fixes: Fixes = tuple
            if phrase.shape.word_kinds[0] == "NAME" and phrase.words[1:2] == ["=="]:
                advice, fixes = "to assign, use `:=`", replacing(parsed.word_span(place, 1), ":=")
            elif phrase.words[0] == "-":
                advice = "a line that starts with `-` is a new statement; keep an expression on one line"
            elif not parsed.fills_block(place):
                fixes = removing("Remove the statement", parsed, span)
            yield Problem(DROPPED_VALUE, span, "this value is not used", advice, fixes)


def _strings(parsed: ParsedLines) -> Iterator[Problem]:
    for number in parsed.series.where(_NEEDS_STRING_CHECKS):
        for place, phrase in enumerate(parsed.lines[number].phrases, parsed.first_places[number]):
            words = phrase.words
            if phrase.target == OUTPUT_FILE and len(words) == 3 and words[2] != f'"{CONSOLE}"':
                letters = "".join(filter(str.isalnum, words[2].lower()))
                if words[2][0] == '"' and letters in _CONSOLE_LOOKALIKES:
                    span, message = (
                        parsed.word_span(place, 2),
                        f"this writes to a file called {quoted(words[2])}",
                    )
                    advice = f'the console is `"{CONSOLE}"`'
                    yield Problem(MISSPELT_OUTPUT, span, message, advice, replacing(span, f'"{CONSOLE}"'))
            if phrase.target == OUTPUT_FILE and phrase.shape.word_kinds[2:] in (("NUMBER",), ("BOOLEAN",)):
                message = f"`write` fails unless `{OUTPUT_FILE}` is a string"
                advice = f'give it a file name, or `"{CONSOLE}"` for the console'
                yield Problem(codes.TYPE_CLASH, parsed.word_span(place, 2), message, advice)
            for word, text in enumerate(words if phrase.target != OUTPUT_FILE else ()):
                for escape in [escape for escape in _ESCAPES if escape in text][:1]:
                    start = parsed.word_span(place, word).start + text.index(escape)
                    message = "strings have no escapes, so this backslash is just a backslash"
                    advice = "a string may hold real line breaks and tabs, but no double quote"
                    yield Problem(codes.NO_ESCAPES, Span(start, start + 2), message, advice)


def _default_output(graph: CallGraph) -> Iterator[Problem]:
    parsed = graph.parsed
    if (
        not any(summary.binds(OUTPUT_FILE) for summary in graph.summaries)
        and PhraseKind.WRITE in parsed.phrase_kinds
    ):
        line = f'{OUTPUT_FILE} := "{CONSOLE}"'
        span = parsed.word_span(parsed.phrase_kinds.index(PhraseKind.WRITE))
        message = f"`write` appends to the file `{DEFAULT_OUTPUT}`, not to the console"
        advice = f"for the console, set `{line}`"
        yield Problem(OUTPUT_TO_FILE, span, message, advice, lambda: write_to_console(graph, line))
