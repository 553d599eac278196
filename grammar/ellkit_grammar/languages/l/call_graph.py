"""Which function a call may reach, and so which callers a body may have.

L looks a name up in the running function and then in its callers. So the call graph, and not the nesting of
the text, decides which names a body can see. A body is the program or a function, and goes by its number.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import cast

from ellkit_grammar.kit import flow
from ellkit_grammar.languages.l import long_bodies
from ellkit_grammar.languages.l.summaries import BodySummary
from ellkit_grammar.languages.l.syntax.incremental import Phrase
from ellkit_grammar.languages.l.syntax.parsed import ParsedLines

# By a body's heading and its own phrases. A long body goes by its heading alone.
SummaryCache = dict[tuple[object, ...], BodySummary]


class CallGraph:
    """`declared` has, for each function name, its declarations, without those that a first one overrides."""

    def __init__(self, parsed: ParsedLines, cache: SummaryCache) -> None:
        self.parsed = parsed
        self.summaries = _summarise(parsed, cache)
        self.declared: dict[str, list[int]] = {}
        self.own: dict[int, dict[str, int]] = {0: {}}
        self.duplicates: dict[int, int] = {}
        for body, heading in zip(parsed.bodies, parsed.headings, strict=True):
            if heading:
                first = self.own.setdefault(body.parent, {}).setdefault(heading[0], body.number)
                if first == body.number:
                    self.declared.setdefault(heading[0], []).append(first)
                else:
                    self.duplicates[body.number] = first
        self._inner_names = {name for parent, names in self.own.items() if parent for name in names}
        self._visible: list[int | None] = [None] * len(self.summaries)
        self._masks = {name: sum(1 << number for number in self.declared[name]) for name in self._inner_names}
        self._places: dict[int, Sequence[int]] = {}
        if self._inner_names:
            self._spread_inner_functions()

    def name(self, number: int) -> str:
        heading = self.parsed.headings[number]
        return heading[0] if heading else ""

    def place(self, number: int, index: int) -> int:
        """The place in the file of a phrase that a summary counts."""
        body = self.parsed.bodies[number]
        if not body.children:
            return body.begin + 1 + index
        if number not in self._places:
            self._places[number] = list(self.parsed.own_places(body))
        return self._places[number][index]

    def targets(self, number: int, name: str) -> Sequence[int]:
        """The functions that a call of the name may reach from this body."""
        if name not in self._inner_names:
            return self.declared.get(name, ())
        bits = (self._visible[number] or 0) & self._masks[name]
        found = []
        while bits:
            found.append(bits.bit_length() - 1)
            bits ^= 1 << found[-1]
        return found[::-1]

    def meant(self, number: int, name: str) -> int | None:
        """The one function that a reader would take the call to mean."""
        found = self.targets(number, name) or self.declared.get(name, ())
        for around in self.enclosing(number) if len(found) > 1 else ():
            if self.own.get(around, {}).get(name) in found:
                return self.own[around][name]
        return found[0] if found else None

    def enclosing(self, number: int) -> Iterator[int]:
        """The body itself, and those around it in the text."""
        while number >= 0:
            yield number
            number = self.parsed.bodies[number].parent

    @cached_property
    def callees(self) -> list[list[int]]:
        return [
            [target for name in summary.callees for target in self.targets(number, name)]
            for number, summary in enumerate(self.summaries)
        ]

    @cached_property
    def reached(self) -> bytearray:
        return flow.reachable(self.callees, [0])

    @cached_property
    def callers(self) -> list[list[int]]:
        """A function that is not in use yet counts as called from where it is declared."""
        callers: list[list[int]] = [[] for _ in self.summaries]
        for number, callees in enumerate(self.callees):
            for callee in callees:
                callers[callee].append(number)
            if not self.reached[number]:
                callers[number].append(self.parsed.bodies[number].parent)
        return callers

    @cached_property
    def inheritors(self) -> dict[str, list[int]]:
        """For each variable name, the bodies that may read it from their callers."""
        inheritors: dict[str, list[int]] = {}
        for number, summary in enumerate(self.summaries):
            for name in summary.maybe_inherited:
                inheritors.setdefault(name, []).append(number)
        for number, names in self.omitted.items():
            for name in names:
                inheritors.setdefault(name, []).append(number)
        return inheritors

    @cached_property
    def miscounted(self) -> list[int]:
        """The bodies with a call that may have the wrong number of arguments, or no function."""
        counts = {(heading[0], len(heading) - 1) for heading in self.parsed.headings if heading}
        proper = {(name, count) for name, count in counts if name not in self._inner_names}
        proper.difference_update((self.name(n), len(self.summaries[n].parameters)) for n in self.duplicates)
        return [number for number, summary in enumerate(self.summaries) if not summary.calls <= proper]

    @cached_property
    def omitted(self) -> dict[int, set[str]]:
        """For each function, the parameters that some call gives no argument."""
        omitted: dict[int, set[str]] = {}
        for number in self.miscounted:
            for name, count in self.summaries[number].calls:
                for target in self.targets(number, name) if count else ():
                    parameters = self.summaries[target].parameters
                    if left := set(parameters[count:]).difference(parameters[:count]):
                        omitted.setdefault(target, set()).update(left)
        return omitted

    def all_callers(self, number: int) -> Iterator[int]:
        """Every body that may be on the stack below a call of this one, nearest first."""
        return _search(self.callers, self.callers[number])

    def is_read_by_callees(self, number: int, name: str) -> bool:
        inheritors = self.inheritors.get(name, ())
        return bool(inheritors) and any(
            name in self.summaries[callee].maybe_inherited or name in self.omitted.get(callee, ())
            for callee in _search(self.callees, self.callees[number])
        )

    def _spread_inner_functions(self) -> None:
        """Find, as bits, the declarations of inner functions' names that each body may see."""
        visible = self._visible
        frames = {}
        for number, names in self.own.items():
            contested = [name for name in names if name in self._inner_names]
            frames[number] = (
                sum(map(self._masks.__getitem__, contested)),
                sum(1 << names[n] for n in contested),
            )
        for body in self.parsed.bodies:
            if visible[body.number] is not None:
                continue
            pending = [(body.number, (visible[body.parent] or 0) if body.number else 0)]
            for number, arriving in pending:
                if number in frames:
                    hidden, own = frames[number]
                    arriving = arriving & ~hidden | own
                before = visible[number]
                visible[number] = seen = arriving | (before or 0)
                if seen != before:
                    for name in self.summaries[number].callees:
                        pending += [(target, seen) for target in self.targets(number, name)]


def _search(graph: flow.Graph, starts: Sequence[int]) -> Iterator[int]:
    """Breadth first and lazy, since the answer is nearly always close by."""
    queue = list(dict.fromkeys(starts))
    seen = set(queue)
    for node in queue:
        yield node
        for following in graph[node]:
            if following not in seen:
                seen.add(following)
                queue.append(following)


def _summarise(parsed: ParsedLines, cache: SummaryCache) -> list[BodySummary]:
    """The summary of each body. Afterwards the cache holds these and no others."""
    phrases, earlier = parsed.phrases, cache.copy()
    cache.clear()
    if parsed.structure.mistakes:  # The long ones will be of use again once those are mended.
        cache.update((key, summary) for key, summary in earlier.items() if key[0] == "long")
    summaries = []
    for body, heading in zip(parsed.bodies, parsed.headings, strict=True):
        start, own = body.begin + 1, []
        for child in body.children:
            own += phrases[start : child.start]
            start = child.end + 1
        own += phrases[start : body.end]
        if len(own) > 2 * long_bodies.PART_LENGTH and not parsed.structure.mistakes:
            summary = cache["long", heading] = _long_summary(heading, own, earlier.get(("long", heading)))
        else:
            key = (heading, *own)
            summary = cache[key] = earlier.get(key) or BodySummary(heading[1:], own)
        summaries.append(summary)
    return summaries


def _long_summary(
    heading: tuple[str, ...], phrases: list[Phrase], earlier: BodySummary | None
) -> BodySummary:
    if earlier and earlier.phrases == phrases:
        return earlier
    return long_bodies.LongSummary(heading[1:], phrases, cast(long_bodies.LongSummary | None, earlier))
