"""The warnings about names. Lookup is dynamic, so a name that any possible caller provides is in order."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from ellkit_grammar.kit.edits import lines_before, removal
from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.kit.suggestions import misspelt, nearest
from ellkit_grammar.languages.l import codes
from ellkit_grammar.languages.l.codes import (
    ARGUMENT_COUNT,
    IGNORED_DUPLICATE,
    LOCAL_COPY,
    LOST_ASSIGNMENT,
    MISSPELT_OUTPUT,
)
from ellkit_grammar.languages.l.scopes import Scopes
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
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


class NameChecks:
    def __init__(self, scopes: Scopes) -> None:
        self._scopes = scopes
        self._parsed = scopes.parsed
        self._guesses_left = _MAX_GUESSES

    def undefined(self) -> Iterator[Problem]:
        scopes = self._scopes
        program = scopes.summaries[0].assigned
        for number, summary in enumerate(scopes.summaries):
            for name, index in summary.early.items():
                if name == OUTPUT_FILE or (number and (name in program or self._is_provided(number, name))):
                    continue
                if name in summary.assigned:
                    yield self._use_before_set(number, name, index)
                    continue
                for later in range(index, len(summary.phrases)) if self._guesses_left else [index]:
                    if name in summary.phrases[later].reads:
                        yield self._undefined_variable(number, name, scopes.place(number, later))
        for number in scopes.miscounted:
            unknown = {name for name in scopes.summaries[number].callees if not scopes.targets(number, name)}
            for place, call, name in self._calls_of(number, unknown):
                if scopes.reached[number] or name not in scopes.declared:
                    yield self._undefined_function(number, name, place, call)

    def calls(self) -> Iterator[Problem]:
        scopes, parsed = self._scopes, self._parsed
        for number in scopes.miscounted:
            wrong = {
                (name, count)
                for name, count in scopes.summaries[number].calls
                if count
                and (targets := scopes.targets(number, name))
                and all(len(scopes.summaries[target].parameters) != count for target in targets)
            }
            for place, call, name in self._calls_of(number, {name for name, _ in wrong}):
                if (name, len(call.arguments)) in wrong:
                    target = scopes.targets(number, name)[0]
                    parameters, given = scopes.summaries[target].parameters, len(call.arguments)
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
        scopes = self._scopes
        for number, first in scopes.duplicates.items():
            message = (
                f"{quoted(scopes.name(number))} is already declared in this body, and the first one wins"
            )
            related = self._related(self._heading_span(first, 0), "the first declaration")
            span, fixes = self._heading_span(number, 0), self._function_removal(number)
            yield Problem(IGNORED_DUPLICATE, span, message, "rename or remove this one", fixes, related)
        for number, summary in enumerate(scopes.summaries):
            if len(summary.parameters) > 1 and len(set(summary.parameters)) < len(summary.parameters):
                seen = set()
                for position, name in enumerate(summary.parameters, 1):
                    if name in seen:
                        message = f"{quoted(name)} is already a parameter, and the first one wins"
                        yield Problem(IGNORED_DUPLICATE, self._heading_span(number, position), message)
                    seen.add(name)

    def unused(self) -> Iterator[Problem]:
        scopes = self._scopes
        for number, summary in enumerate(scopes.summaries):
            for name in dict.fromkeys(summary.unread) if summary.unread else ():
                if name != OUTPUT_FILE and not self._is_read_elsewhere(number, name):
                    yield from self._unread(number, name)
            if number and summary.early:
                for name in summary.early:
                    if name in summary.assigned and self._is_provided(number, name):
                        yield self._outer_assignment(number, name)
        for number in range(1, len(scopes.summaries)) if 0 in scopes.reached else ():
            if not scopes.reached[number] and number not in scopes.duplicates and number not in self._called:
                name = scopes.name(number)
                if name and name not in self._names_read and number not in scopes.duplicates.values():
                    message = f"function {quoted(name)} is never called"
                    span = self._heading_span(number, 0)
                    yield Problem(codes.UNUSED_NAME, span, message, "", self._function_removal(number))

    @cached_property
    def _called(self) -> set[int]:
        return {
            callee
            for number, found in enumerate(self._scopes.callees)
            for callee in found
            if callee != number
        }

    @cached_property
    def _names_read(self) -> set[str]:
        """Function names that are mistaken for variables, which is reported where it happens."""
        return {name for summary in self._scopes.summaries for name in summary.early} - self._binders.keys()

    @cached_property
    def _binders(self) -> dict[str, int]:
        """For each variable name, some body that binds it."""
        binders: dict[str, int] = {}
        for number, summary in enumerate(self._scopes.summaries):
            binders.update(dict.fromkeys((*summary.parameters, *summary.assigned), number))
        return binders

    @cached_property
    def _results_used(self) -> set[str]:
        """The functions whose result some call may use."""
        used: set[str] = set()
        for summary in self._scopes.summaries:
            for index, phrase in enumerate(summary.phrases if summary.calls else ()):
                if phrase.calls:
                    alone = isinstance(phrase.tree, Node) and phrase.tree.rule == "call"
                    kept = summary.marks[index - 1] in "iw" or (summary.parameters and index in summary.tails)
                    used.update(name for name, _ in phrase.calls[alone and not kept :])
        return used

    def _is_provided(self, number: int, name: str) -> bool:
        scopes = self._scopes
        if name in scopes.summaries[0].assigned or name == OUTPUT_FILE:
            return True
        if any(scopes.summaries[caller].binds(name) for caller in scopes.callers[number]):
            return True
        if name not in self._binders:
            return False
        if not scopes.reached[number] and not scopes.summaries[number].binds(name):
            return True  # its callers are yet to be written
        return any(scopes.summaries[caller].binds(name) for caller in scopes.above(number))

    def _is_read_elsewhere(self, number: int, name: str) -> bool:
        scopes = self._scopes
        if name not in scopes.askers:
            return False
        bodies = scopes.askers[name]
        inside = any(number in scopes.enclosing(asker) for asker in bodies[:8])
        return inside or not number or scopes.is_read_by_callees(number, name)

    def _unread(self, number: int, name: str) -> Iterator[Problem]:
        scopes, parsed = self._scopes, self._parsed
        summary = scopes.summaries[number]
        if name in summary.parameters:
            # A function must have a parameter whether it needs one or not.
            if len(summary.parameters) > 1:
                span = self._heading_span(number, summary.parameters.index(name) + 1)
                yield Problem(codes.UNUSED_NAME, span, f"parameter {quoted(name)} is never used")
            return
        place = scopes.place(number, summary.assigned[name])
        span = parsed.word_span(place)
        if nearest(name, [OUTPUT_FILE]):
            message = f"{quoted(name)} has no effect on `write`"
            edits = tuple(
                Edit(parsed.word_span(scopes.place(number, index)), OUTPUT_FILE)
                for index, phrase in enumerate(summary.phrases)
                if phrase.target == name
            )
            fix = Fix(f"Change to `{OUTPUT_FILE}`", edits)
            yield Problem(MISSPELT_OUTPUT, span, message, f"did you mean `{OUTPUT_FILE}`?", lambda: [fix])
        elif number and any(
            scopes.summaries[outer].binds(name) and name in scopes.summaries[outer].reads
            for outer in scopes.enclosing(parsed.bodies[number].parent)
        ):
            yield self._lost(span, name)
        else:
            message = f"variable {quoted(name)} is never used"
            yield Problem(
                codes.UNUSED_NAME, span, message, "", lambda: self._remove_assignments(number, name)
            )

    def _outer_assignment(self, number: int, name: str) -> Problem:
        """The function reads a caller's variable and then assigns to the name."""
        scopes = self._scopes
        summary = scopes.summaries[number]
        first = summary.assigned[name]
        span = self._parsed.word_span(scopes.place(number, first))
        in_loop = any(
            begin < first < end and summary.marks[begin - 1] == forms.DO
            for begin, end in summary.ends.items()
        )
        if not (
            in_loop
            or name == OUTPUT_FILE
            or any(name in phrase.reads for phrase in summary.phrases[first + 1 :])
            or (first in summary.tails and scopes.name(number) in self._results_used)
            or (
                any(p.calls for p in summary.phrases[first + 1 :]) and scopes.is_read_by_callees(number, name)
            )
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
        scopes, parsed = self._scopes, self._parsed
        first = parsed.word_span(scopes.place(number, scopes.summaries[number].assigned[name]))
        span = self._read_span(scopes.place(number, index), name)
        related = self._related(first, "first set here")
        return Problem(
            codes.USE_BEFORE_SET, span, f"{quoted(name)} is used before it is set", related=related
        )

    def _undefined_variable(self, number: int, name: str, place: int) -> Problem:
        scopes, parsed = self._scopes, self._parsed
        span, shown = self._read_span(place, name), quoted(name)
        if name in scopes.declared:
            message = f"{shown} is a function, not a variable"
            advice = f"functions are not values; call it, as in {quoted(name + '(0)')}"
            return Problem(codes.UNDEFINED_NAME, span, message, advice)
        message = f"no variable is called {shown}"
        if foreign := _foreign(name, span, message):
            return foreign
        if name in self._binders:
            owner = quoted(scopes.name(self._binders[name]))
            advice = f"it belongs to {owner}, and exists only while that function runs"
            return Problem(codes.UNDEFINED_NAME, span, f"{shown} is not set here", advice)
        words = parsed.lines[parsed.line_of(place)].text
        if "<-" in words:
            return Problem(codes.UNDEFINED_NAME, span, message, "a function's body needs braces: `<- { … }`")
        advice = "set it with `:=` first"
        if place and parsed.marks[place - 1 : place + 1] == forms.READ + forms.NAMES:
            advice = "`read` takes no variable; declare `input p <- { read }` and assign `input(0)`"
        visible = [OUTPUT_FILE, "True", "False"]
        if parsed.marks[place] in (forms.NAMES, forms.LEADING_NAMES) and parsed.marks[place - 1] not in "iw":
            visible += ["write", "read", "skip", *(scopes.declared if self._guesses_left else ())]
        for around in scopes.enclosing(number) if self._guesses_left else ():
            visible += [*scopes.summaries[around].parameters, *scopes.summaries[around].assigned]
        self._guesses_left = max(self._guesses_left - 1, 0)
        problem = misspelt(codes.UNDEFINED_NAME, span, message, name, visible, advice)
        return problem._replace(fixes=lambda: [*problem.fixes(), *self._set_variable(number, name, place)])

    def _undefined_function(self, number: int, name: str, place: int, call: forms.Call) -> Problem:
        scopes, parsed = self._scopes, self._parsed
        span, shown = parsed.word_span(place, call.name), quoted(name)
        if name in scopes.declared:
            owner = quoted(scopes.name(parsed.bodies[scopes.declared[name][0]].parent))
            advice = f"it is declared inside {owner}, and exists only while that function runs"
            return Problem(codes.UNDEFINED_NAME, span, f"{shown} cannot be called from here", advice)
        message = f"no function is called {shown}"
        if foreign := _foreign(name, span, message):
            return foreign
        visible = [*scopes.own[0]] if self._guesses_left else []
        visible += [
            inner for around in scopes.enclosing(number) if around for inner in scopes.own.get(around, ())
        ]
        self._guesses_left = max(self._guesses_left - 1, 0)
        advice = (
            "`name (` is always a call"
            if scopes.summaries[number].binds(name)
            else "L has no built-in functions"
        )
        problem = misspelt(
            codes.UNDEFINED_NAME, span, message, name, ["write"] * (not call.name) + visible, advice
        )
        return problem._replace(fixes=lambda: [*problem.fixes(), self._create_function(name, place, call)])

    def _set_variable(self, number: int, name: str, place: int) -> Iterator[Fix]:
        """Above the outermost statement that holds the read, if that starts its line."""
        parsed, body = self._parsed, self._parsed.bodies[number]
        start = body.begin + 1
        while (end := self._statement_end(start)) < place:
            start = end + 1
        if start == parsed.first_places[parsed.line_of(start)]:
            offset = parsed.span(start).start
            value = '""' if any(word[0] == '"' for word in parsed.phrases[place].words) else "0"
            line = f"{parsed.source.indentation(offset)}{name} := {value}"
            yield Fix(f"Set {quoted(name)} first", (lines_before(parsed.source, offset, line),))

    def _statement_end(self, place: int) -> int:
        body = self._parsed.body_at(place)
        return body.end if body.start == place else self._parsed.statement_end(place)

    def _create_function(self, name: str, place: int, call: forms.Call) -> Fix:
        phrase = self._parsed.phrases[place]
        parameters: list[str] = []
        for position, word in enumerate(call.arguments, 1):
            plain = phrase.form.kinds[word] == "NAME" and phrase.words[word] not in parameters
            parameters.append(phrase.words[word] if plain else f"value{position}")
        lines = f"{name} {' '.join(parameters)} <- {{", "    skip", "}", ""
        return Fix(f"Create function {quoted(name)}", (lines_before(self._parsed.source, 0, *lines),))

    def _remove_assignments(self, number: int, name: str) -> Iterator[Fix]:
        """Only where each has a line to itself, calls nothing, gives no result and leaves no block empty."""
        parsed, summary = self._parsed, self._scopes.summaries[number]
        edits = []
        indexes = [index for index, phrase in enumerate(summary.phrases) if phrase.target == name]
        for index in indexes:
            place = self._scopes.place(number, index)
            last = parsed.marks[place + 1 : place + 2] == forms.END
            emptied = last and (parsed.marks[place - 1] == forms.BEGIN or index - 1 in indexes)
            alone = len(parsed.lines[parsed.line_of(place)].marks) == 1
            if emptied or not alone or summary.phrases[index].calls or (number and index in summary.tails):
                return
            edits.append(removal(parsed.source, parsed.span(place)))
        yield Fix(f"Remove {quoted(name)}", tuple(edits))

    def _function_removal(self, number: int) -> Callable[[], Iterable[Fix]]:
        parsed, body = self._parsed, self._parsed.bodies[number]
        return lambda: [
            Fix("Remove the function", (removal(parsed.source, parsed.span(body.start, body.end)),))
        ]

    def _calls_of(self, number: int, names: set[str]) -> Iterator[tuple[int, forms.Call, str]]:
        for index, phrase in enumerate(self._scopes.summaries[number].phrases if names else ()):
            for call in phrase.form.calls if phrase.calls else ():
                if phrase.words[call.name] in names:
                    yield self._scopes.place(number, index), call, phrase.words[call.name]

    def _read_span(self, place: int, name: str) -> Span:
        phrase = self._parsed.phrases[place]
        return self._parsed.word_span(place, phrase.form.reads[phrase.reads.index(name)])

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
