"""The warnings about names. Lookup is dynamic, so a name that any possible caller provides is in order."""

from collections.abc import Iterator
from functools import cached_property

from ellkit_grammar.kit.checks import unused_name
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.suggestions import misspelt, nearest
from ellkit_grammar.languages.l import codes
from ellkit_grammar.languages.l.call_graph import CallGraph
from ellkit_grammar.languages.l.codes import (
    ARGUMENT_COUNT,
    IGNORED_DUPLICATE,
    LOCAL_COPY,
    LOST_ASSIGNMENT,
    MISSPELT_OUTPUT,
)
from ellkit_grammar.languages.l.diagnostics.fixes import (
    create_function,
    remove_assignments,
    removing_function,
    set_variable,
)
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.languages.l.syntax.parser import PhraseCall
from ellkit_grammar.languages.l.syntax.phrase_kinds import BARE_NAMES, CONDITION_KEYWORDS, PhraseKind
from ellkit_grammar.problems import Fix, Problem, Related, counted, quoted, replacing
from ellkit_grammar.text import Edit, Location, Span

_FOREIGN_WORDS = {
    "true": "True",
    "false": "False",
    "print": "write",
    "println": "write",
    "echo": "write",
    "and": "&&",
    "or": "||",
    "pass": "skip",
}
_FOREIGN_ADVICE = {
    "return": "L has no `return`: a function's result is the value of its last statement",
    "break": "L has no `break`: make the loop's condition false",
    "continue": "L has no `continue`: put the rest of the loop in an `if`",
    "not": "L has no `not`: compare with `False`",
}
# Looking for the nearest name takes a pass over all names, so only the first few problems get a guess.
_MAX_GUESSES = 10


class LNameChecks:
    def __init__(self, graph: CallGraph) -> None:
        self._graph = graph
        self._parsed = graph.parsed
        self._guesses_left = _MAX_GUESSES

    def undefined(self) -> Iterator[Problem]:
        graph = self._graph
        program = graph.summaries[0].assigned
        for number, summary in enumerate(graph.summaries):
            for name, index in summary.surely_inherited.items():
                if name == OUTPUT_FILE or (number and (name in program or self._is_provided(number, name))):
                    continue
                if name in summary.assigned:
                    yield self._use_before_set(number, name, index)
                    continue
                for later in range(index, len(summary.phrases)) if self._guesses_left else [index]:
                    if name in summary.phrases[later].reads:
                        yield self._undefined_variable(number, name, graph.place(number, later))
        for number in graph.miscounted:
            unknown = {name for name in graph.summaries[number].callees if not graph.targets(number, name)}
            for place, call, name in self._calls_of(number, unknown):
                if graph.reached[number] or name not in graph.declared:
                    yield self._undefined_function(number, name, place, call)

    def calls(self) -> Iterator[Problem]:
        graph, parsed = self._graph, self._parsed
        for number in graph.miscounted:
            wrong = {
                (name, count)
                for name, count in graph.summaries[number].calls
                if count
                and (targets := graph.targets(number, name))
                and all(len(graph.summaries[target].parameters) != count for target in targets)
            }
            for place, call, name in self._calls_of(number, {name for name, _ in wrong}):
                if (name, len(call.arguments)) in wrong:
                    target = graph.targets(number, name)[0]
                    parameters, given = graph.summaries[target].parameters, len(call.arguments)
                    message = f"{quoted(name)} takes {counted(len(parameters), 'argument')}, but gets {given}"
                    advice = "extra arguments are dropped"
                    if given < len(parameters):
                        advice = (
                            f"without an argument, {quoted(parameters[given])} is looked up in the callers"
                        )
                    related = self._related(self._heading_span(target, 0), "declared here")
                    span = parsed.word_span(place, call.name)
                    yield Problem(ARGUMENT_COUNT, span, message, advice, related=related)

    def duplicates(self) -> Iterator[Problem]:
        graph = self._graph
        for number, first in graph.duplicates.items():
            message = f"{quoted(graph.name(number))} is already declared in this body, and the first one wins"
            related = self._related(self._heading_span(first, 0), "the first declaration")
            span, fixes = self._heading_span(number, 0), removing_function(self._parsed, number)
            yield Problem(IGNORED_DUPLICATE, span, message, "rename or remove this one", fixes, related)
        for number, summary in enumerate(graph.summaries):
            if len(summary.parameters) > 1 and len(set(summary.parameters)) < len(summary.parameters):
                seen = set()
                for position, name in enumerate(summary.parameters, 1):
                    if name in seen:
                        message = f"{quoted(name)} is already a parameter, and the first one wins"
                        yield Problem(IGNORED_DUPLICATE, self._heading_span(number, position), message)
                    seen.add(name)

    def unused(self) -> Iterator[Problem]:
        graph = self._graph
        for number, summary in enumerate(graph.summaries):
            for name in dict.fromkeys(summary.unread) if summary.unread else ():
                if name != OUTPUT_FILE and not self._is_read_elsewhere(number, name):
                    yield from self._unread(number, name)
            if number and summary.surely_inherited:
                for name in summary.surely_inherited:
                    if name in summary.assigned and self._is_provided(number, name):
                        yield self._outer_assignment(number, name)
        for number in range(1, len(graph.summaries)) if 0 in graph.reached else ():
            if not graph.reached[number] and number not in graph.duplicates and number not in self._called:
                name = graph.name(number)
                if name and name not in self._names_read and number not in graph.duplicates.values():
                    span = self._heading_span(number, 0)
                    yield unused_name(
                        span, "function", name, removing_function(self._parsed, number), verb="called"
                    )

    @cached_property
    def _called(self) -> set[int]:
        return {
            callee for number, found in enumerate(self._graph.callees) for callee in found if callee != number
        }

    @cached_property
    def _names_read(self) -> set[str]:
        """Function names that are mistaken for variables, which is reported where it happens."""
        return {
            name for summary in self._graph.summaries for name in summary.surely_inherited
        } - self._binders.keys()

    @cached_property
    def _binders(self) -> dict[str, int]:
        """For each variable name, some body that binds it."""
        binders: dict[str, int] = {}
        for number, summary in enumerate(self._graph.summaries):
            binders.update(dict.fromkeys((*summary.parameters, *summary.assigned), number))
        return binders

    @cached_property
    def _results_used(self) -> set[str]:
        """The functions whose result some call may use."""
        used: set[str] = set()
        for summary in self._graph.summaries:
            for index, phrase in enumerate(summary.phrases if summary.calls else ()):
                if phrase.calls:
                    alone = isinstance(phrase.tree, Node) and phrase.tree.rule == "call"
                    kept = summary.phrase_kinds[index - 1] in CONDITION_KEYWORDS or (
                        summary.parameters and index in summary.tails
                    )
                    used.update(name for name, _ in phrase.calls[alone and not kept :])
        return used

    def _is_provided(self, number: int, name: str) -> bool:
        graph = self._graph
        if name in graph.summaries[0].assigned or name == OUTPUT_FILE:
            return True
        if any(graph.summaries[caller].binds(name) for caller in graph.callers[number]):
            return True
        if name not in self._binders:
            return False
        if not graph.reached[number] and not graph.summaries[number].binds(name):
            return True  # its callers are yet to be written
        return any(graph.summaries[caller].binds(name) for caller in graph.all_callers(number))

    def _is_read_elsewhere(self, number: int, name: str) -> bool:
        graph = self._graph
        if name not in graph.inheritors:
            return False
        bodies = graph.inheritors[name]
        inside = any(number in graph.enclosing(inheritor) for inheritor in bodies[:8])
        return inside or not number or graph.is_read_by_callees(number, name)

    def _unread(self, number: int, name: str) -> Iterator[Problem]:
        graph, parsed = self._graph, self._parsed
        summary = graph.summaries[number]
        if name in summary.parameters:
            # A function must have a parameter whether it needs one or not.
            if len(summary.parameters) > 1:
                span = self._heading_span(number, summary.parameters.index(name) + 1)
                yield unused_name(span, "parameter", name)
            return
        place = graph.place(number, summary.assigned[name])
        span = parsed.word_span(place)
        if nearest(name, [OUTPUT_FILE]):
            message = f"{quoted(name)} has no effect on `write`"
            edits = tuple(
                Edit(parsed.word_span(graph.place(number, index)), OUTPUT_FILE)
                for index, phrase in enumerate(summary.phrases)
                if phrase.target == name
            )
            fix = Fix(f"Change to `{OUTPUT_FILE}`", edits)
            yield Problem(MISSPELT_OUTPUT, span, message, f"did you mean `{OUTPUT_FILE}`?", lambda: [fix])
        elif number and any(
            graph.summaries[outer].binds(name) and name in graph.summaries[outer].reads
            for outer in graph.enclosing(parsed.bodies[number].parent)
        ):
            yield self._lost(span, name)
        else:
            yield unused_name(span, "variable", name, lambda: remove_assignments(graph, number, name))

    def _outer_assignment(self, number: int, name: str) -> Problem:
        """The function reads a caller's variable and then assigns to the name."""
        graph = self._graph
        summary = graph.summaries[number]
        first = summary.assigned[name]
        span = self._parsed.word_span(graph.place(number, first))
        in_loop = any(
            begin < first < end and summary.phrase_kinds[begin - 1] is PhraseKind.DO
            for begin, end in summary.ends.items()
        )
        if not (
            in_loop
            or name == OUTPUT_FILE
            or any(name in phrase.reads for phrase in summary.phrases[first + 1 :])
            or (first in summary.tails and graph.name(number) in self._results_used)
            or (any(p.calls for p in summary.phrases[first + 1 :]) and graph.is_read_by_callees(number, name))
        ):
            return self._lost(span, name)
        message = f"this sets a copy of {quoted(name)} that lasts only until the function returns"
        return Problem(
            LOCAL_COPY, span, message, "to keep the new value, return it and assign it in the caller"
        )

    def _lost(self, span: Span, name: str) -> Problem:
        message = f"this does not change the outer {quoted(name)}, and the new value is lost on return"
        return Problem(LOST_ASSIGNMENT, span, message, "return the value and assign it in the caller")

    def _use_before_set(self, number: int, name: str, index: int) -> Problem:
        graph, parsed = self._graph, self._parsed
        first = parsed.word_span(graph.place(number, graph.summaries[number].assigned[name]))
        span = self._read_span(graph.place(number, index), name)
        related = self._related(first, "first set here")
        return Problem(
            codes.USE_BEFORE_SET, span, f"{quoted(name)} is used before it is set", related=related
        )

    def _undefined_variable(self, number: int, name: str, place: int) -> Problem:
        graph, parsed = self._graph, self._parsed
        span, shown = self._read_span(place, name), quoted(name)
        if name in graph.declared:
            message = f"{shown} is a function, not a variable"
            advice = f"functions are not values; call it, as in {quoted(name + '(0)')}"
            return Problem(codes.UNDEFINED_NAME, span, message, advice)
        message = f"no variable is called {shown}"
        if foreign := _foreign(name, span, message):
            return foreign
        if name in self._binders:
            owner = quoted(graph.name(self._binders[name]))
            advice = f"it belongs to {owner}, and exists only while that function runs"
            return Problem(codes.UNDEFINED_NAME, span, f"{shown} is not set here", advice)
        if "<-" in parsed.texts[parsed.line_of(place)]:
            return Problem(codes.UNDEFINED_NAME, span, message, "a function's body needs braces: `<- { … }`")
        advice = "set it with `:=` first"
        if parsed.kind_at(place - 1) is PhraseKind.READ and parsed.kind_at(place) is PhraseKind.NAMES:
            advice = "`read` takes no variable; declare `input p <- { read }` and assign `input(0)`"
        visible = [OUTPUT_FILE, "True", "False"]
        if parsed.kind_at(place) in BARE_NAMES and not parsed.is_condition(place):
            visible += ["write", "read", "skip", *(graph.declared if self._guesses_left else ())]
        for around in graph.enclosing(number) if self._guesses_left else ():
            visible += [*graph.summaries[around].parameters, *graph.summaries[around].assigned]
        self._guesses_left = max(self._guesses_left - 1, 0)
        problem = misspelt(codes.UNDEFINED_NAME, span, message, name, visible, advice)
        return problem._replace(fixes=lambda: [*problem.fixes(), *set_variable(parsed, number, name, place)])

    def _undefined_function(self, number: int, name: str, place: int, call: PhraseCall) -> Problem:
        graph, parsed = self._graph, self._parsed
        span, shown = parsed.word_span(place, call.name), quoted(name)
        if name in graph.declared:
            owner = quoted(graph.name(parsed.bodies[graph.declared[name][0]].parent))
            advice = f"it is declared inside {owner}, and exists only while that function runs"
            return Problem(codes.UNDEFINED_NAME, span, f"{shown} cannot be called from here", advice)
        message = f"no function is called {shown}"
        if foreign := _foreign(name, span, message):
            return foreign
        visible = [*graph.own[0]] if self._guesses_left else []
        visible += [
            inner for around in graph.enclosing(number) if around for inner in graph.own.get(around, ())
        ]
        self._guesses_left = max(self._guesses_left - 1, 0)
        advice = (
            "`name (` is always a call"
            if graph.summaries[number].binds(name)
            else "L has no built-in functions"
        )
        problem = misspelt(
            codes.UNDEFINED_NAME, span, message, name, ["write"] * (not call.name) + visible, advice
        )
        return problem._replace(fixes=lambda: [*problem.fixes(), create_function(parsed, place, call)])

    def _calls_of(self, number: int, names: set[str]) -> Iterator[tuple[int, PhraseCall, str]]:
        for index, phrase in enumerate(self._graph.summaries[number].phrases if names else ()):
            for call in phrase.shape.calls if phrase.calls else ():
                if phrase.words[call.name] in names:
                    yield self._graph.place(number, index), call, phrase.words[call.name]

    def _read_span(self, place: int, name: str) -> Span:
        phrase = self._parsed.phrases[place]
        return self._parsed.word_span(place, phrase.shape.reads[phrase.reads.index(name)])

    def _heading_span(self, number: int, position: int) -> Span:
        return self._parsed.word_span(*self._parsed.heading_words(self._parsed.bodies[number])[position])

    def _related(self, span: Span, message: str) -> tuple[Related, ...]:
        return (Related(Location(self._parsed.source, span), message),)


def _foreign(name: str, span: Span, message: str) -> Problem | None:
    """A word that other languages have."""
    if name in _FOREIGN_WORDS:
        meant = _FOREIGN_WORDS[name]
        return Problem(codes.UNDEFINED_NAME, span, message, f"in L this is `{meant}`", replacing(span, meant))
    if name in _FOREIGN_ADVICE:
        fixes = replacing(span, "", "Remove `return`") if name == "return" else tuple
        return Problem(codes.UNDEFINED_NAME, span, message, _FOREIGN_ADVICE[name], fixes)
    return None
