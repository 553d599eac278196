"""Decides which names are one symbol.

Each body that sets a name, or has it as a parameter, binds it. Bindings that one read may reach through
possible callers form a family, which shares a symbol, so renaming it cannot change what any read finds.
Parameters alone keep symbols of their own, since that is where readers expect them to lead; a family with
several symbols therefore cannot be renamed.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ellkit_grammar.facts import Note, Reference, Role, Symbol
from ellkit_grammar.languages.l.scopes import Scopes
from ellkit_grammar.languages.l.syntax.lexer import KEYWORDS, OUTPUT_FILE, is_name
from ellkit_grammar.problems import listed, quoted
from ellkit_grammar.text import Span

_LONGEST_DECLARATION = 100


class Family(NamedTuple):
    """`binders` are in source order. `anchor` is the one whose binding stands for the assignments."""

    binders: list[int]
    anchor: int


class Binder:
    def __init__(self, scopes: Scopes) -> None:
        self._scopes = scopes
        self._parsed = scopes.parsed
        self._families: dict[str, dict[int, Family]] = {}
        self._variables: dict[tuple[int, str], Symbol] = {}
        self._functions: dict[int, Symbol] = {}
        nowhere, declaration = Span(0, 0), f'{OUTPUT_FILE} := "output.txt"'
        source = self._parsed.source
        self._output = Symbol(
            OUTPUT_FILE, "variable", source, nowhere, nowhere, "variable", declaration, "string", True
        )

    def symbols(self) -> Iterator[Symbol]:
        found = []
        for number, summary in enumerate(self._scopes.summaries):
            if self._scopes.name(number):
                found.append(self._function(number))
            for name in {*summary.parameters, *summary.assigned} - {OUTPUT_FILE}:
                if self._owner(number, name) == number:
                    found.append(self._variable(number, name))
        return iter(sorted(found, key=lambda symbol: symbol.span))

    def references(self, span: Span) -> Iterator[Reference]:
        parsed = self._parsed
        for place in parsed.places_meeting(span):
            phrase = parsed.phrases[place]
            if not (phrase.reads or phrase.calls or phrase.target or phrase.declared):
                continue
            body = parsed.body_at(place)
            for word, kind in enumerate(phrase.form.kinds):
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

    def note_at(self, offset: int) -> Note | None:
        for span, symbol, role, _ in self.references(Span(offset, offset)):
            if role != "read" or symbol.predeclared:
                continue
            number = self._body_at(span.start)
            family = self._family(number, symbol.name)
            if number and family and len(family.binders) > 1 and number in self._scopes.askers[symbol.name]:
                places = self._describe(family.binders)
                return Note(span, f"Lookup is dynamic: depending on the callers, this is set by {places}.")
        return None

    def rename_obstacle(self, symbol: Symbol, new_name: str | None) -> str | None:
        if symbol.predeclared:
            return f"`{OUTPUT_FILE}` is part of the language: `write` looks it up by that name"
        number = self._body_at(symbol.span.start)
        is_function = symbol.kind == "function"
        reason = self._shared_function(number) if is_function else self._shared_variable(number, symbol.name)
        if reason or new_name is None or new_name == symbol.name:
            return reason
        shown = quoted(new_name)
        if new_name in KEYWORDS:
            return f"{shown} is a reserved word"
        if not is_name(new_name):
            return f"{shown} is not a name: a name is a letter, then letters and digits"
        scopes = self._scopes
        if is_function:
            if new_name in scopes.declared or any(new_name in each.callees for each in scopes.summaries):
                return f"{shown} is already the name of a function"
            if any(line.doubtful and new_name in line.doubtful for line in self._parsed.lines):
                return f"the variable {shown} would turn into a call where another value follows it"
            return None
        if new_name == OUTPUT_FILE:
            return f"{shown} tells `write` where to go"
        return self._capture(number, symbol.name, new_name)

    def _resolve(self, number: int, name: str, kind: str) -> tuple[Symbol | None, Role]:
        if kind == "FUNCTION":
            return self._function(number), "declare"
        if kind in ("CALLEE", "HEAD"):
            meant = self._scopes.meant(number, name)
            return (None if meant is None else self._function(meant)), "call"
        role: Role = "read" if kind == "NAME" else "write" if kind == "TARGET" else "declare"
        if name == OUTPUT_FILE:
            return self._output, role
        owner = self._owner(number, name)
        return (None if owner is None else self._variable(owner, name)), role

    def _owner(self, number: int, name: str) -> int | None:
        """The body whose binding is the symbol for this name in this body."""
        summaries = self._scopes.summaries
        if name in summaries[number].parameters:
            return number
        family = self._family(number, name)
        if family is None:
            return number if name in summaries[number].assigned else None
        if name not in summaries[number].assigned:
            for around in self._scopes.enclosing(number):
                if name in summaries[around].parameters and self._family(around, name) is family:
                    return around
        return family.anchor

    def _family(self, number: int, name: str) -> Family | None:
        if name not in self._scopes.askers:
            return None
        if name not in self._families:
            self._families[name] = self._find_families(name)
        return self._families[name].get(number)

    def _find_families(self, name: str) -> dict[int, Family]:
        """Node n is body n's binding, and node ~n is whatever the name means on entry to body n."""
        scopes = self._scopes
        askers = scopes.askers[name]
        links: dict[int, list[int]] = {~number: [] for number in askers}

        def link(left: int, right: int) -> None:
            links.setdefault(left, []).append(right)
            links.setdefault(right, []).append(left)

        pending = list(askers)
        for number in askers:
            if scopes.summaries[number].binds(name):
                link(number, ~number)
        for number in pending:
            for caller in scopes.callers[number]:
                if scopes.summaries[caller].binds(name):
                    link(caller, ~number)
                if caller and not self._is_set_at_calls(caller, name, scopes.name(number)):
                    if ~caller not in links:
                        pending.append(caller)
                    link(~caller, ~number)
        families: dict[int, Family] = {}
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
                family = Family(binders, min(binders, key=lambda number: self._rank(number, name)))
                families.update(dict.fromkeys(binders, family))
                passers = (~node for node in members if node < 0 and not scopes.summaries[~node].binds(name))
                families.update(dict.fromkeys(passers, family))
        return families

    def _is_set_at_calls(self, caller: int, name: str, callee: str) -> bool:
        summary = self._scopes.summaries[caller]
        if name in summary.parameters:
            return name not in self._scopes.omitted.get(caller, ())
        return name in summary.settled and summary.settled[name] < summary.first_calls.get(callee, 0)

    def _rank(self, number: int, name: str) -> tuple[bool, bool, bool]:
        summary = self._scopes.summaries[number]
        return number != 0, name not in summary.parameters, name in summary.exposed

    def _variable(self, number: int, name: str) -> Symbol:
        if (number, name) not in self._variables:
            parsed, summary = self._parsed, self._scopes.summaries[number]
            if name in summary.parameters:
                place, word = parsed.heading_words(parsed.bodies[number])[summary.parameters.index(name) + 1]
                span, heading = parsed.word_span(place, word), self._function(number).declaration
                symbol = Symbol(name, "parameter", parsed.source, span, span, "parameter", heading)
            else:
                place = self._scopes.place(number, summary.assigned[name])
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

    def _body_at(self, offset: int) -> int:
        parsed = self._parsed
        places = parsed.places_meeting(Span(offset, offset))
        return parsed.body_at(next((p for p in places if offset < parsed.span(p).end), places.start)).number

    def _describe(self, numbers: list[int]) -> str:
        names = [quoted(self._scopes.name(number)) if number else "the program" for number in numbers]
        return listed([*names[:4], "others"] if len(names) > 5 else names)

    def _shared_function(self, number: int) -> str | None:
        scopes = self._scopes
        name = scopes.name(number)
        if number in scopes.duplicates.values():
            return f"{quoted(name)} is declared twice in one body; rename or remove the second one first"
        for caller, summary in enumerate(scopes.summaries):
            targets = scopes.targets(caller, name) if name in summary.callees else ()
            if number in targets and len(targets) > 1:
                return (
                    f"lookup is dynamic: the call of {quoted(name)} in {self._describe([caller])} "
                    "may reach this function or another of that name"
                )
        return None

    def _shared_variable(self, number: int, name: str) -> str | None:
        family = self._family(number, name)
        if family and len({self._owner(binder, name) for binder in family.binders}) > 1:
            return (
                f"lookup is dynamic: one use of {quoted(name)} may get it from "
                f"{self._describe(family.binders)}, so they must keep the same name"
            )
        return None

    def _capture(self, number: int, name: str, new_name: str) -> str | None:
        scopes, shown = self._scopes, quoted(new_name)
        family = self._family(number, name)
        binders = family.binders if family else [number]
        readers = [
            asker for asker in scopes.askers.get(name, ()) if family and self._family(asker, name) is family
        ]
        for body in {*binders, *readers}:
            if scopes.summaries[body].binds(new_name) or new_name in scopes.summaries[body].reads:
                return f"{self._describe([body])} already uses a variable {shown}"
        if any(scopes.is_read_by_callees(binder, new_name) for binder in binders):
            return f"lookup is dynamic: a function called from here reads {shown} and would find this one"
        for reader in readers:
            for body in scopes.above(reader):
                if scopes.summaries[body].binds(new_name):
                    return f"lookup is dynamic: the {shown} of {self._describe([body])} could hide this one"
        if new_name in scopes.declared and any(
            line.doubtful and name in line.doubtful for line in self._parsed.lines
        ):
            return f"{shown} is a function, so it would turn into a call where another value follows it"
        return None


def _one_line(text: str) -> str:
    first = text[:_LONGEST_DECLARATION].splitlines()[0]
    return first if first == text else first + " …"
