"""The mistakes that only show when a program runs, if at all."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ellkit_grammar.kit import codes, flow
from ellkit_grammar.kit.edits import lines_before, removal
from ellkit_grammar.languages.l.codes import DROPPED_VALUE, MISSPELT_OUTPUT, OUTPUT_TO_FILE
from ellkit_grammar.languages.l.diagnostics.name_checks import NameChecks
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.scopes import Scopes
from ellkit_grammar.languages.l.summaries import Summary
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.lexer import CONSOLE, DEFAULT_OUTPUT, OUTPUT_FILE
from ellkit_grammar.languages.l.syntax.parsed import Parsed
from ellkit_grammar.languages.l.typing_rules import BOOLEAN, Typing
from ellkit_grammar.problems import Fix, Problem, listed, quoted, replacing
from ellkit_grammar.text import Span

_CONSOLE_LOOKALIKES = {"stdout", "strout", "stdio", "console", "systemout"}
_ESCAPES = ("\\n", "\\t", '\\"')
_MAX_FORWARDING = 4


def warnings(file: LFile) -> Iterator[Problem]:
    # While the blocks are in doubt, so is every name's scope.
    if file.parsed.structure.faults:
        return
    scopes = file.scopes
    parsed = scopes.parsed
    names = NameChecks(scopes)
    explained = {*parsed.broken_lines, *_loose_ends(parsed)}

    def on_sound_lines(problems: Iterable[Problem]) -> Iterator[Problem]:
        return (problem for problem in problems if parsed.line_at(problem.span.start) not in explained)

    undefined = set()
    for problem in on_sound_lines(names.undefined()):
        undefined.add(parsed.line_at(problem.span.start))
        yield problem
    yield from on_sound_lines(chain(names.calls(), _clashes(scopes), _loops(scopes), _strings(parsed)))
    yield from on_sound_lines(chain(names.duplicates(), _unreachable(scopes), names.unused()))
    yield from on_sound_lines(_default_output(scopes))
    # `print x` is an unknown name, and that says it all.
    explained |= undefined
    yield from on_sound_lines(_dropped_values(scopes))


def _loose_ends(parsed: Parsed) -> Iterator[int]:
    """The lines that hold the other half of a statement that was split."""
    for number in parsed.broken_lines:
        first, following = parsed.first_places[number : number + 2]
        if first == following:
            continue
        opening, closing = parsed.phrases[first].form, parsed.phrases[following - 1].form
        if first and opening.mismatch and opening.mismatch.at == 0:
            yield parsed.line_of(first - 1)
        if closing.mismatch and closing.mismatch.at == len(closing.kinds):
            yield parsed.line_of(following)


def _clashes(scopes: Scopes) -> Iterator[Problem]:
    parsed, summaries = scopes.parsed, scopes.summaries
    results = {name: summaries[found[0]].result for name, found in scopes.declared.items() if len(found) == 1}
    for name, result in results.items():
        for _ in range(_MAX_FORWARDING if result.endswith("(") else 0):
            result = results.get(result[:-1], "") if result.endswith("(") else result
            results[name] = result
    results = {name: result for name, result in results.items() if not result.endswith("(")}
    for number, summary in enumerate(summaries):
        for index, known in summary.clashes(results):
            place = scopes.place(number, index)
            typing = Typing(parsed.phrases[place], known)
            for word, message, advice in typing.clashes:
                yield Problem(codes.TYPE_CLASH, parsed.word_span(place, word), message, advice)
            if not typing.clashes and typing.type != BOOLEAN:
                message = f"a condition must be a boolean, not a {typing.type}"
                yield Problem(codes.TYPE_CLASH, parsed.span(place), message, "compare it with `==` or `!=`")


def _loops(scopes: Scopes) -> Iterator[Problem]:
    for number, summary in enumerate(scopes.summaries):
        for index in summary.frozen_loops:
            condition, place = summary.phrases[index], scopes.place(number, index)
            if condition.words == ["False"] or (not condition.reads and condition.words != ["True"]):
                continue
            span = scopes.parsed.span(place - 1, place)
            inside = summary.phrases[index : summary.ends[index + 2]]
            active = any(phrase.mark in (forms.READ, forms.WRITE) or phrase.calls for phrase in inside)
            if not condition.reads:
                message, advice = "this loop never ends", "L has no `break`; loop on a variable instead"
            else:
                names = listed(map(quoted, list(dict.fromkeys(condition.reads))[:5]))
                message = f"once this loop starts it never ends, since nothing in it sets {names}"
                calls = any(phrase.calls for phrase in inside)
                advice = "a function cannot change its caller's variables; assign its result" if calls else ""
            deliberate = active and len(condition.words) == 1
            yield Problem(
                codes.LOOP_WITHOUT_EXIT if deliberate else codes.ENDLESS_LOOP, span, message, advice
            )


def _unreachable(scopes: Scopes) -> Iterator[Problem]:
    for number, summary in enumerate(scopes.summaries):
        if not summary.constant_conditions:
            continue
        for run in flow.unreachable_runs(flow.reachable(_successors(summary), [0])):
            marks = summary.marks[run.start : run.stop].lstrip("{}l")
            if marks.strip("{}ls"):
                first = min(run.stop, len(summary.marks)) - len(marks)
                outer_ends = min(marks.count("}") - marks.count("{"), len(marks) - len(marks.rstrip("}")))
                last = first + len(marks) - 1 - outer_ends
                span = scopes.parsed.span(scopes.place(number, first), scopes.place(number, last))
                yield Problem(codes.UNREACHABLE_CODE, span, "this can never run")


def _successors(summary: Summary) -> list[tuple[int, ...]]:
    marks = summary.marks
    following: list[tuple[int, ...]] = [(index,) for index in range(1, len(marks) + 1)]
    following.append(())
    for begin, end in summary.ends.items():
        if marks[begin - 1] == forms.ELSE:
            continue
        words = summary.phrases[begin - 2].words
        following[begin - 1] = (begin,) * (words != ["False"]) + (end + 1,) * (words != ["True"])
        following[end] = (begin - 2,) if marks[begin - 1] == forms.DO else (summary.ends[end + 2] + 1,)
    return following


def _dropped_values(scopes: Scopes) -> Iterator[Problem]:
    parsed = scopes.parsed
    for number, summary in enumerate(scopes.summaries):
        for index in summary.idle:
            phrase, place = summary.phrases[index], scopes.place(number, index)
            if (
                len(phrase.words) == 1
                and not phrase.reads
                and parsed.marks[place - 1 : place + 2 : 2] == "{}"
            ):
                continue  # `{ 0 }` is another way to say `{ skip }`
            span = parsed.span(place)
            advice = "only a function's last statement gives its result; to show a value, `write` it"
            fixes: Callable[[], Iterable[Fix]] = tuple
            if phrase.form.kinds[0] == "NAME" and phrase.words[1:2] == ["=="]:
                advice, fixes = "to assign, use `:=`", replacing(parsed.word_span(place, 1), ":=")
            elif phrase.words[0] == "-":
                advice = "a line that starts with `-` is a new statement; keep an expression on one line"
            elif parsed.marks[place - 1 : place + 2 : 2] != "{}":
                fixes = _removing(parsed, span)
            yield Problem(DROPPED_VALUE, span, "this value is not used", advice, fixes)


def _removing(parsed: Parsed, span: Span) -> Callable[[], Iterable[Fix]]:
    return lambda: [Fix("Remove the statement", (removal(parsed.source, span),))]


def _strings(parsed: Parsed) -> Iterator[Problem]:
    for number in [number for number, line in enumerate(parsed.lines) if line.noteworthy]:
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
            if phrase.target == OUTPUT_FILE and phrase.form.kinds[2:] in (("NUMBER",), ("BOOLEAN",)):
                message = f"`write` fails unless `{OUTPUT_FILE}` is a string"
                advice = f'give it a file name, or `"{CONSOLE}"` for the console'
                yield Problem(codes.TYPE_CLASH, parsed.word_span(place, 2), message, advice)
            for word, text in enumerate(words if phrase.target != OUTPUT_FILE else ()):
                for escape in [escape for escape in _ESCAPES if escape in text][:1]:
                    start = parsed.word_span(place, word).start + text.index(escape)
                    message = "strings have no escapes, so this backslash is just a backslash"
                    advice = "a string may hold real line breaks and tabs, but no double quote"
                    yield Problem(codes.NO_ESCAPES, Span(start, start + 2), message, advice)


def _default_output(scopes: Scopes) -> Iterator[Problem]:
    parsed = scopes.parsed
    first = parsed.marks.find(forms.WRITE)
    if first >= 0 and not any(summary.binds(OUTPUT_FILE) for summary in scopes.summaries):
        line = f'{OUTPUT_FILE} := "{CONSOLE}"'

        def fixes() -> Iterator[Fix]:
            # Above the first statement, so that declarations whose names span lines stay as they are.
            start = parsed.span(scopes.place(0, 0)).start if scopes.summaries[0].phrases else 0
            alone = start - parsed.source.line_starts[parsed.source.line_of(start)] == len(
                parsed.source.indentation(start)
            )
            yield Fix("Write to the console", (lines_before(parsed.source, start if alone else 0, line),))

        message = f"`write` appends to the file `{DEFAULT_OUTPUT}`, not to the console"
        yield Problem(
            OUTPUT_TO_FILE, parsed.word_span(first), message, f"for the console, set `{line}`", fixes
        )
