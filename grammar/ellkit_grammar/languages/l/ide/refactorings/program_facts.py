"""What a call or an expression may do besides giving a value: read its callers' variables, write, or fail."""

from collections.abc import Container, Iterator
from functools import cached_property, partial
from itertools import chain

from ellkit_grammar.kit import value_flow
from ellkit_grammar.kit.rewriting import fresh_name
from ellkit_grammar.kit.value_flow import BOOLEAN, NUMBER, TEXT, Assignment, Lookup, Values
from ellkit_grammar.languages.l.ide.refactorings.expressions import CHAINS, LExpression, expression_of
from ellkit_grammar.languages.l.model import LFile
from ellkit_grammar.languages.l.syntax.incremental import Phrase, ResultOf
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.languages.l.syntax.phrase_kinds import PhraseKind

#: Input and output count as the reading of this variable, which nothing sets.
WORLD = "the world"

_TYPES = NUMBER | TEXT | BOOLEAN
_BUILT_IN_READS = {PhraseKind.WRITE: (OUTPUT_FILE, WORLD), PhraseKind.READ: (WORLD,)}


class ProgramFacts:
    def __init__(self, file: LFile) -> None:
        self.file = file
        self.parsed = file.parsed
        self.source = file.source

    def fresh(self, stem: str, also_taken: Container[str] = ()) -> str:
        return fresh_name(stem, lambda name: name in self._words or name in also_taken)

    def hidden_reads(self, phrase: Phrase) -> set[str]:
        """The variables that a phrase may read without naming them."""
        called = (self._reads_of_calls.get(name, ()) for name, _ in phrase.calls)
        return set(_BUILT_IN_READS.get(phrase.kind, ())).union(*called)

    def reads(self, expression: LExpression) -> set[str]:
        found: set[str] = set()
        for each in expression.walk():
            if each.rule == "NAME":
                found.add(each.word)
            elif each.rule == "call":
                found.update(self._reads_of_calls.get(each.word, ()))
        return found

    def has_effects(self, expression: LExpression) -> bool:
        return WORLD in self.reads(expression)

    def may_fail(self, expression: LExpression, known: Container[str]) -> bool:
        """`known` are the variables that are surely set."""
        for each in expression.walk():
            if each.rule == "call" or (each.rule == "NAME" and each.word not in known):
                return True
            if each.rule in (*CHAINS, "negation") and not self._operands_fit(each):
                return True
        return False

    def commute(self, first: LExpression, second: LExpression, known: Container[str]) -> bool:
        """Whether it makes no difference which of the two is worked out first."""
        pairs = (first, second), (second, first)
        return not any(self.has_effects(one) and self.may_fail(other, known) for one, other in pairs)

    def sorts(self, expression: LExpression) -> int:
        return _values(expression, self._look_up).sorts

    def calls_of(self, name: str) -> Iterator[LExpression]:
        for place, phrase in enumerate(self.parsed.phrases):
            if any(called == name for called, _ in phrase.calls) and (
                whole := expression_of(self.parsed, place)
            ):
                yield from (each for each in whole.walk() if each.rule == "call" and each.word == name)

    def _operands_fit(self, expression: LExpression) -> bool:
        types = {self.sorts(each) & _TYPES for each in expression.operands()}
        if expression.rule in ("either", "both"):
            return types == {BOOLEAN}
        operators = [each.word for each in expression.operators()]
        if expression.rule == "comparison" and len(operators) > 1:
            return False
        if operators in (["=="], ["!="]):
            return types in ({NUMBER}, {TEXT}, {BOOLEAN})
        return types == {NUMBER} or (types == {TEXT} and set(operators) == {"+"})

    @cached_property
    def _words(self) -> set[str]:
        return set(chain.from_iterable(phrase.words for phrase in self.parsed.phrases))

    @cached_property
    def _reads_of_calls(self) -> dict[str, set[str]]:
        """By the name of a function, the variables that it may look up in its callers."""
        graph = self.file.graph
        reads: dict[str, set[str]] = {name: set() for name in graph.declared}
        callers: dict[str, list[int]] = {name: [] for name in graph.declared}
        for number, summary in enumerate(graph.summaries[1:], 1):
            built_in = (names for kind, names in _BUILT_IN_READS.items() if kind in summary.phrase_kinds)
            reads[graph.name(number)].update(
                summary.maybe_inherited, graph.omitted.get(number, ()), *built_in
            )
            for name in summary.callees:
                callers.setdefault(name, []).append(number)
        pending = list(reads)
        for name in pending:
            for number in callers[name]:
                own = reads[graph.name(number)]
                if passed := {
                    v for v in reads[name] - own if not self.file.binder.is_set_at_calls(number, v, name)
                }:
                    own |= passed
                    pending.append(graph.name(number))
        return reads

    @cached_property
    def _look_up(self) -> Lookup:
        """Lookup is dynamic, so all variables of one name count as one."""
        return value_flow.solve([*self._assignments(), *self._results()])

    def _assignments(self) -> Iterator[Assignment]:
        parsed, graph = self.parsed, self.file.graph
        yield OUTPUT_FILE, value_flow.always(TEXT)
        for place, phrase in enumerate(parsed.phrases):
            if (phrase.target or phrase.calls) and (whole := expression_of(parsed, place)):
                if phrase.target:
                    yield phrase.target, partial(_values, whole)
                for call in [each for each in whole.walk() if each.rule == "call"] if phrase.calls else ():
                    for number in graph.declared.get(call.word, ()):
                        arguments = [partial(_values, each) for each in call.operands()]
                        yield from zip(parsed.headings[number][1:], arguments, strict=False)

    def _results(self) -> Iterator[Assignment]:
        parsed, graph = self.parsed, self.file.graph
        for number, summary in enumerate(graph.summaries[1:], 1):
            for place in (graph.place(number, index) for index in summary.tails):
                tail = expression_of(parsed, place)
                sort = TEXT if parsed.kind_at(place) is PhraseKind.READ else BOOLEAN
                yield (
                    ResultOf(graph.name(number)),
                    partial(_values, tail) if tail else value_flow.always(sort),
                )


def _values(expression: LExpression, look_up: Lookup) -> Values:
    rule, word = expression.rule, expression.word
    if rule == "NUMBER":
        return value_flow.number_literal(float(word))
    if rule in ("NAME", "call"):
        return look_up(word if rule == "NAME" else ResultOf(word))
    if rule in ("STRING", "BOOLEAN", "comparison"):
        return Values(TEXT if rule == "STRING" else BOOLEAN)
    result, *others = [_values(each, look_up) for each in expression.operands()]
    if rule in ("either", "both"):
        return Values(BOOLEAN | others[-1].sorts)
    for operator, right in zip(expression.operators(), others, strict=False):
        joined = result.sorts & right.sorts & TEXT if operator.word == "+" else 0
        computed = (
            value_flow.arithmetic(result, operator.word, right)
            if result.sorts & right.sorts & NUMBER
            else None
        )
        result = Values(joined | (computed.sorts if computed else 0))
    return result
