"""What one body does with names, worked out from its own phrases, so that it outlasts edits elsewhere.

Indexes here count the body's own phrases, without those of the functions that it declares.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter, itemgetter

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.incremental import Phrase, result_key
from ellkit_grammar.languages.l.typing_rules import BOOLEAN, Typing

_READS, _CALLS = attrgetter("reads"), attrgetter("calls")
_LOOK_BACK = 200  # phrases; a bound keeps the check linear when a whole file is one loop


class Summary:
    def __init__(self, parameters: tuple[str, ...], phrases: Sequence[Phrase]) -> None:
        self.parameters = parameters
        self.phrases = phrases
        self.marks = "".join([phrase.mark for phrase in phrases])
        self.reads = set(chain.from_iterable(filter(None, map(_READS, phrases))))
        self.calls: set[tuple[str, int]] = set(chain.from_iterable(filter(None, map(_CALLS, phrases))))
        self.callees = sorted({name for name, _ in self.calls})
        self.assigned: dict[str, int] = {}  # the first assignment
        self.settled: dict[str, int] = {}  # the assignment after which every path has set the name
        self.exposed: set[str] = set()  # some path reads these before setting them, and so asks the callers
        self.early: dict[str, int] = {}  # a read that certainly asks the callers
        self.ends: dict[int, int] = {}
        self.frozen_loops: list[int] = []  # conditions that nothing in their loop can change
        self.constant_conditions: list[int] = []
        self.idle: list[int] = []  # statements that do nothing but have a value
        self._trace()
        self.tails = self._tails()
        self.idle = [index for index in self.idle if index not in self.tails]
        self.unread = [name for name in (*parameters, *self.assigned) if name not in self.reads]
        self._clashes: tuple[object, list[tuple[int, dict[str, str]]]] = (None, [])

    def binds(self, name: str) -> bool:
        return name in self.assigned or name in self.parameters

    @cached_property
    def first_calls(self) -> dict[str, int]:
        numbered = reversed(list(enumerate(self.phrases)))
        return {name: index for index, phrase in numbered for name, _ in phrase.calls}

    @cached_property
    def result(self) -> str:
        """The type of the body's value, or the `result_key` of the one function that gives it."""
        types = set()
        for index in self.tails:
            phrase = self.phrases[index]
            if phrase.mark == forms.WHILE:
                types.add(BOOLEAN)
            elif isinstance(phrase.tree, Node) and phrase.tree.rule == "call":
                types.add(result_key(phrase.words[0]))
            else:
                types.add(Typing(phrase, {}).type)
        return types.pop() if len(types) == 1 else ""

    def clashes(self, results: Mapping[str, str]) -> list[tuple[int, dict[str, str]]]:
        """The phrases whose types clash, each with the types of its names. `results` is by function."""
        assumed = list(map(results.get, self.callees))
        if assumed != self._clashes[0]:
            self._clashes = assumed, self._find_clashes(results)
        return self._clashes[1]

    def _trace(self) -> None:
        marks, assigned, exposed, early = self.marks, self.assigned, self.exposed, self.early
        sure = set(self.parameters)
        latest: dict[str, int] = {}
        guarded: set[str] = set()
        fresh: list[str] = []  # the names that the innermost block has made sure
        blocks: list[tuple[int, list[str], list[str]]] = []
        then_part: list[str] = []
        loop_start = loop_depth = -1
        for index, phrase in enumerate(self.phrases):
            mark = phrase.mark
            if mark in "itld":
                continue
            for name in phrase.reads:
                if name not in sure and name not in exposed:
                    exposed.add(name)
                    if name not in assigned:
                        early[name] = index
                        # A read that the first round may skip can be served by an assignment further down.
                        if loop_start >= 0 and (len(blocks) > loop_depth + 1 or _short_circuits(phrase)):
                            guarded.add(name)
            if mark == "a":
                name = phrase.target
                latest[name] = index
                if name not in sure:
                    sure.add(name)
                    fresh.append(name)
                    assigned.setdefault(name, index)
                    if not blocks:
                        self.settled[name] = index
                    if name in guarded and name not in phrase.reads:
                        early.pop(name, None)
            elif mark == "{":
                blocks.append((index, fresh, then_part))
                fresh = []
            elif mark in "}]" and blocks:
                sure.difference_update(fresh)
                then_part, (begin, fresh, other_part) = fresh, blocks.pop()
                self.ends[begin] = index
                keyword = marks[begin - 1]
                if keyword == "l" and then_part and other_part:
                    both = set(other_part).intersection(then_part)
                    sure |= both
                    fresh += both
                elif keyword == "d" and begin > 2:
                    condition = self.phrases[begin - 2]
                    for name in condition.reads:
                        if latest.get(name, 0) > begin:
                            break
                    else:
                        self.frozen_loops += [] if condition.calls else [begin - 2]
                    if len(blocks) == loop_depth:
                        loop_start = -1
                        guarded.clear()
            elif mark in "enN":
                if not index or marks[index - 1] not in "iw":
                    if not phrase.calls:
                        self.idle.append(index)
                elif phrase.words[0] in ("True", "False") and len(phrase.words) == 1:
                    self.constant_conditions.append(index)
            elif mark == "w" and loop_start < 0:
                loop_start, loop_depth = index, len(blocks)

    def _tails(self) -> set[int]:
        """The statements whose value may be the body's."""
        begins = {end: begin for begin, end in self.ends.items()}
        tails = set()
        pending = [len(self.marks) - 1]
        for last in pending:
            begin = begins.get(last)
            if begin is None:
                tails.add(last)
            elif self.marks[begin - 1] == forms.DO:
                tails.add(begin - 3)
            else:
                pending += [last - 1, begin - 3] if self.marks[begin - 1] == forms.ELSE else [last - 1]
        return {index for index in tails if index >= 0}

    def _find_clashes(self, results: Mapping[str, str]) -> list[tuple[int, dict[str, str]]]:
        """Outside blocks an assignment decides a variable's type. Inside, it can only confirm or blur it."""
        known = {result_key(name): results.get(name, "") for name in self.callees}
        known.update(dict.fromkeys((*self.parameters, *self.exposed), ""))
        found: list[tuple[int, dict[str, str]]] = []
        depth, loop_start, loop_depth = 0, -1, 0
        marks, type_of = self.marks, known.get
        for index, phrase in enumerate(self.phrases):
            mark = phrase.mark
            if mark in "aoenN":
                assumed, result, suspect = phrase.typed
                current = phrase.types_in(known) if phrase.types_in else ()
                if assumed != current:
                    typing = Typing(phrase, known)
                    result, suspect = typing.type, bool(typing.clashes)
                    phrase.typed = current, result, suspect
                if mark != "a":
                    suspect = suspect or (
                        result not in ("", BOOLEAN) and index > 0 and marks[index - 1] in "iw"
                    )
                if suspect:
                    found.append((index, {name: known[name] for name in phrase.inputs}))
                if mark == "a":
                    before = type_of(phrase.target)
                    if not depth or before is None:
                        known[phrase.target] = result
                    elif before and before != result:
                        known[phrase.target] = ""
                        if loop_start >= 0:
                            self._reconsider(range(loop_start, index + 1), known, found)
            elif mark == "{":
                depth += 1
            elif mark == "}":
                depth -= 1
                if depth == loop_depth:
                    loop_start = -1
            elif mark == "w" and loop_start < 0:
                loop_start, loop_depth = index, depth
        return found

    def _reconsider(
        self, loop: range, known: dict[str, str], found: list[tuple[int, dict[str, str]]]
    ) -> None:
        """The loop's last phrase so far changes a type, so the next round breaks what relied on the old."""
        blurred = {self.phrases[loop[-1]].target}
        for phrase in self.phrases[max(loop.start, loop.stop - _LOOK_BACK) : loop.stop]:
            if phrase.target and not blurred.isdisjoint(phrase.reads) and not Typing(phrase, {}).type:
                blurred.add(phrase.target)
                known[phrase.target] = ""
        first = bisect_left(found, loop.start, key=itemgetter(0))
        found[first:] = [(index, types) for index, types in found[first:] if blurred.isdisjoint(types)]


def _short_circuits(phrase: Phrase) -> bool:
    return "&&" in phrase.words or "||" in phrase.words
