"""Decides which names are one symbol.

Each body that sets a name, or has it as a parameter, binds it. Bindings that one read may reach through
possible callers form a family, which shares a symbol, so renaming it cannot change what any read finds.
Parameters alone keep symbols of their own, since that is where readers expect them to lead; a family with
several symbols therefore cannot be renamed.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from ellkit_grammar.facts import Reference, Role, Symbol
from ellkit_grammar.languages.l.call_graph import CallGraph
from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_grammar.problems import listed, quoted
from ellkit_grammar.text import Span

_LONGEST_DECLARATION = 100


class BindingFamily(NamedTuple):
    """`binders` are in source order. `anchor` is the one whose binding stands for the assignments."""

    binders: list[int]
    anchor: int


class LBinder:
    def __init__(self, graph: CallGraph) -> None:
        self.graph = graph
        self._parsed = graph.parsed
        self._families: dict[str, dict[int, BindingFamily]] = {}
        self._variables: dict[tuple[int, str], Symbol] = {}
        self._functions: dict[int, Symbol] = {}
        nowhere, declaration = Span(0, 0), f'{OUTPUT_FILE} := "output.txt"'
        source = self._parsed.source
        self._output = Symbol(
            OUTPUT_FILE, "variable", source, nowhere, nowhere, "variable", declaration, "string", True
        )

    @cached_property
    def declarations(self) -> bytearray:
        """For each phrase, whether it is the assignment that stands for a variable."""
        graph = self.graph
        found, inheritors = bytearray(len(self._parsed.phrases)), graph.inheritors
        for number, summary in enumerate(graph.summaries):
            for name, index in summary.assigned.items():
                if name != OUTPUT_FILE and (name not in inheritors or self.owner(number, name) == number):
                    found[graph.place(number, index)] = True
        return found

    def symbols(self, span: Span) -> Iterator[Symbol]:
        parsed = self._parsed
        places = parsed.places_meeting(span)
        found = [
            self._variable(parsed.body_at(place).number, parsed.phrases[place].target)
            for place in compress(places, self.declarations[places.start : places.stop])
        ]
        for body in parsed.bodies_meeting(places):
            if body.arrow >= places.start and (heading := parsed.headings[body.number]):
                found.append(self._function(body.number))
                found += [self._variable(body.number, name) for name in {*heading[1:]} - {OUTPUT_FILE}]
        return iter(sorted(found, key=lambda symbol: symbol.span))

    def references(self, span: Span) -> Iterator[Reference]:
        parsed = self._parsed
        for place in parsed.places_meeting(span):
            phrase = parsed.phrases[place]
            if not (phrase.reads or phrase.calls or phrase.target or phrase.declared):
                continue
            body = parsed.body_at(place)
            for word, kind in enumerate(phrase.shape.word_kinds):
                if kind in ("NAME", "TARGET", "CALLEE", "HEAD", "DECLARED"):
                    found = parsed.word_span(place, word)
                    if not found.meets(span):
                        continue
                    if place <= body.arrow:
                        if (place, word) not in parsed.heading_words(body):
                            continue
                        kind = "FUNCTION" if found == self._function(body.number).span else "DECLARED"
                    symbol, role = self._resolve(body.number, phrase.words[word], kind)
                    if symbol:
                        yield Reference(found, symbol, role)

    def _resolve(self, number: int, name: str, kind: str) -> tuple[Symbol | None, Role]:
        if kind == "FUNCTION":
            return self._function(number), "declare"
        if kind in ("CALLEE", "HEAD"):
            meant = self.graph.meant(number, name)
            return (None if meant is None else self._function(meant)), "call"
        role: Role = "read" if kind == "NAME" else "write" if kind == "TARGET" else "declare"
        if name == OUTPUT_FILE:
            return self._output, role
        owner = self.owner(number, name)
        return (None if owner is None else self._variable(owner, name)), role

    def owner(self, number: int, name: str) -> int | None:
        """The body whose binding is the symbol for this name in this body."""
        summaries = self.graph.summaries
        if name in summaries[number].parameters:
            return number
        family = self.family(number, name)
        if family is None:
            return number if name in summaries[number].assigned else None
        if name not in summaries[number].assigned:
            for around in self.graph.enclosing(number):
                if name in summaries[around].parameters and self.family(around, name) is family:
                    return around
        return family.anchor

    def family(self, number: int, name: str) -> BindingFamily | None:
        return self.families(name).get(number) if name in self.graph.inheritors else None

    def families(self, name: str) -> dict[int, BindingFamily]:
        """The family of an inherited name in each body that has one."""
        if name not in self._families:
            self._families[name] = self._find_families(name)
        return self._families[name]

    def _find_families(self, name: str) -> dict[int, BindingFamily]:
        """Node n is body n's binding, and node ~n is whatever the name means on entry to body n."""
        graph = self.graph
        inheritors = graph.inheritors[name]
        links: dict[int, list[int]] = {~number: [] for number in inheritors}

        def link(left: int, right: int) -> None:
            links.setdefault(left, []).append(right)
            links.setdefault(right, []).append(left)

        pending = list(inheritors)
        for number in inheritors:
            if graph.summaries[number].binds(name):
                link(number, ~number)
        for number in pending:
            for caller in graph.callers[number]:
                if graph.summaries[caller].binds(name):
                    link(caller, ~number)
                if caller and not self.is_set_at_calls(caller, name, graph.name(number)):
                    if ~caller not in links:
                        pending.append(caller)
                    link(~caller, ~number)
        families: dict[int, BindingFamily] = {}
        done: set[int] = set()
        for root in links:
            if root in done:
                continue
            done.add(root)
            members = [root]
            for node in members:
                fresh = set(links[node]) - done
                done |= fresh
                members += fresh
            if binders := sorted(node for node in members if node >= 0):
                family = BindingFamily(binders, min(binders, key=lambda number: self._rank(number, name)))
                families.update(dict.fromkeys(binders, family))
                passers = (~node for node in members if node < 0 and not graph.summaries[~node].binds(name))
                families.update(dict.fromkeys(passers, family))
        return families

    def is_set_at_calls(self, caller: int, name: str, callee: str) -> bool:
        summary = self.graph.summaries[caller]
        if name in summary.parameters:
            return name not in self.graph.omitted.get(caller, ())
        return name in summary.always_set and summary.always_set[name] < summary.first_calls.get(callee, 0)

    def _rank(self, number: int, name: str) -> tuple[bool, bool, bool]:
        summary = self.graph.summaries[number]
        return number != 0, name not in summary.parameters, name in summary.maybe_inherited

    def _variable(self, number: int, name: str) -> Symbol:
        if (number, name) not in self._variables:
            parsed, summary = self._parsed, self.graph.summaries[number]
            if name in summary.parameters:
                place, word = parsed.heading_words(parsed.bodies[number])[summary.parameters.index(name) + 1]
                span, heading = parsed.word_span(place, word), self._function(number).declaration
                symbol = Symbol(name, "parameter", parsed.source, span, span, "parameter", heading)
            else:
                place = self.graph.place(number, summary.assigned[name])
                span, extent = parsed.word_span(place), parsed.span(place)
                text = _one_line(parsed.source[extent])
                symbol = Symbol(name, "variable", parsed.source, span, extent, "variable", text)
            self._variables[number, name] = symbol
        return self._variables[number, name]

    def _function(self, number: int) -> Symbol:
        if number not in self._functions:
            parsed = self._parsed
            body, heading = parsed.bodies[number], parsed.headings[number]
            span, extent = parsed.word_span(*parsed.heading_words(body)[0]), parsed.span(body.start, body.end)
            declaration, detail = " ".join(heading) + " <- { … }", f"({', '.join(heading[1:])})"
            self._functions[number] = Symbol(
                heading[0], "function", parsed.source, span, extent, "function", declaration, detail
            )
        return self._functions[number]

    def body_at(self, offset: int) -> int:
        parsed = self._parsed
        places = parsed.places_meeting(Span(offset, offset))
        return parsed.body_at(next((p for p in places if offset < parsed.span(p).end), places.start)).number

    def describe(self, numbers: list[int]) -> str:
        """Some bodies, in words."""
        names = [quoted(self.graph.name(number)) if number else "the program" for number in numbers]
        return listed([*names[:4], "others"] if len(names) > 5 else names)


def _one_line(text: str) -> str:
    first = text[:_LONGEST_DECLARATION].splitlines()[0]
    return first if first == text else first + " …"
