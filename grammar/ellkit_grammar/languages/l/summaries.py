"""What one body does with names, worked out from its own phrases, so that it outlasts edits elsewhere.

Indexes here count the body's own phrases, without those of the functions that it declares.
"""

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import attrgetter, itemgetter

from ellkit_grammar.kit.parsing import Node
from ellkit_grammar.languages.l.syntax.incremental import Phrase, ResultOf
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    BLOCK_ENDS,
    CONDITION_KEYWORDS,
    EXPRESSIONS,
    PhraseKind,
)
from ellkit_grammar.languages.l.typing_rules import BOOLEAN, PhraseTyping

_READS, _CALLS = attrgetter("reads"), attrgetter("calls")
_HAVE_OPERANDS = EXPRESSIONS | {PhraseKind.ASSIGNMENT, PhraseKind.WRITE}
_DO = PhraseKind.DO
_LOOK_BACK = 200  # phrases; a bound keeps the check linear when a whole file is one loop

# The index of a phrase, and the types that its variables and calls have there.
TypedPhrase = tuple[int, dict[str | ResultOf, str]]


class BodySummary:
    """A name is inherited where a body reads it before setting it, and so gets the value of a caller."""

    def __init__(self, parameters: tuple[str, ...], phrases: Sequence[Phrase]) -> None:
        self.parameters = parameters
        self.phrases = phrases
        self.phrase_kinds: list[PhraseKind] = []
        self.reads: set[str] = set()
        self.calls: set[tuple[str, int]] = set()
        self.assigned: dict[str, int] = {}  # the first assignment
        self.always_set: dict[str, int] = {}  # the assignment after which every path has set the name
        self.maybe_inherited: set[str] = set()  # on some path
        self.surely_inherited: dict[str, int] = {}  # the first read, where no path has set the name
        self.surely_set: set[str] = set(parameters)  # at the end, on every path
        self.unchanging_loops: list[int] = []  # conditions that nothing in their loop can change
        self.constant_conditions: list[int] = []
        self.idle_values: list[int] = []  # statements that do nothing but have a value
        self.tails: set[int] = set()  # the statements whose value may be the body's
        self._fill_in()
        self.callees = sorted({name for name, _ in self.calls})
        self.dropped_values = [index for index in self.idle_values if index not in self.tails]
        self.unread = [name for name in (*parameters, *self.assigned) if name not in self.reads]
        self._clashes: tuple[object, list[TypedPhrase]] = (None, [])

    def _fill_in(self) -> None:
        self.phrase_kinds += [phrase.kind for phrase in self.phrases]
        self.reads.update(*filter(None, map(_READS, self.phrases)))
        self.calls.update(*filter(None, map(_CALLS, self.phrases)))
        _BodyTracer(self).trace()
        self.tails = self._tails()

    @cached_property
    def ends(self) -> dict[int, int]:
        """From each `{` to its `}`."""
        return {}

    def binds(self, name: str) -> bool:
        return name in self.assigned or name in self.parameters

    @cached_property
    def first_calls(self) -> dict[str, int]:
        numbered = reversed(list(enumerate(self.phrases)))
        return {name: index for index, phrase in numbered for name, _ in phrase.calls}

    @cached_property
    def result(self) -> str | ResultOf:
        """The type of the body's value, or the result of the one function that gives it."""
        types: set[str | ResultOf] = set()
        for index in self.tails:
            phrase = self.phrases[index]
            if phrase.kind is PhraseKind.WHILE:
                types.add(BOOLEAN)
            elif isinstance(phrase.tree, Node) and phrase.tree.rule == "call":
                types.add(ResultOf(phrase.words[0]))
            else:
                types.add(PhraseTyping(phrase, {}).type)
        return types.pop() if len(types) == 1 else ""

    def clashes(self, results: Mapping[str, str]) -> list[TypedPhrase]:
        """The phrases whose types clash. `results` is by function. The blocks must be well formed."""
        assumed = list(map(results.get, self.callees))
        if assumed != self._clashes[0]:
            self._clashes = assumed, self._find_clashes(results)
        return self._clashes[1]

    def _tails(self) -> set[int]:
        begins = {end: begin for begin, end in self.ends.items()}
        tails = set()
        pending = [len(self.phrase_kinds) - 1]
        for last in pending:
            begin = begins.get(last)
            if begin is None:
                tails.add(last)
            elif self.phrase_kinds[begin - 1] is PhraseKind.DO:
                tails.add(begin - 3)
            else:
                pending += (
                    [last - 1, begin - 3] if self.phrase_kinds[begin - 1] is PhraseKind.ELSE else [last - 1]
                )
        return {index for index in tails if index >= 0}

    def _find_clashes(self, results: Mapping[str, str]) -> list[TypedPhrase]:
        known: dict[str | ResultOf, str] = {ResultOf(name): results.get(name, "") for name in self.callees}
        known.update(dict.fromkeys((*self.parameters, *self.maybe_inherited), ""))
        return self.follow_types(known)

    def follow_types(self, known: dict[str | ResultOf, str]) -> list[TypedPhrase]:
        """Outside blocks an assignment decides a variable's type. Inside, it can only make it unknown."""
        found: list[TypedPhrase] = []
        kinds, begin, loop_keyword = self.phrase_kinds, PhraseKind.BEGIN, PhraseKind.WHILE
        block_end = loop_start = loop_end = -1  # of the latest outermost block and loop
        for index, phrase in enumerate(self.phrases):
            kind = phrase.kind
            if kind in _HAVE_OPERANDS:
                assumed, result, clashes = phrase.typed
                current = phrase.types_in(known) if phrase.types_in else ()
                if assumed != current:
                    typing = PhraseTyping(phrase, known)
                    result, clashes = typing.type, bool(typing.clashes)
                    phrase.typed = current, result, clashes
                if clashes or (kinds[index - 1] in CONDITION_KEYWORDS and result not in ("", BOOLEAN)):
                    found.append((index, {name: known[name] for name in phrase.inputs}))
                if target := phrase.target:
                    if index > block_end or target not in known:
                        known[target] = result
                    elif known[target] not in ("", result):
                        known[target] = ""
                        if index < loop_end:
                            self._reconsider(range(loop_start, index + 1), known, found)
            elif kind is begin and index > block_end:
                block_end = self.ends[index]
            elif kind is loop_keyword and index > loop_end:
                loop_start, loop_end = index, self.ends[index + 3]
        return found

    def _reconsider(self, loop: range, known: dict[str | ResultOf, str], found: list[TypedPhrase]) -> None:
        """The loop's last phrase so far changes a type, so forget all that relied on the old one."""
        unknown = {self.phrases[loop[-1]].target}
        for phrase in self.phrases[max(loop.start, loop.stop - _LOOK_BACK) : loop.stop]:
            if phrase.target and not unknown.isdisjoint(phrase.reads) and not PhraseTyping(phrase, {}).type:
                unknown.add(phrase.target)
                known[phrase.target] = ""
        first = bisect_left(found, loop.start, key=itemgetter(0))
        found[first:] = [(index, types) for index, types in found[first:] if unknown.isdisjoint(types)]


class _BodyTracer:
    """Fills in a summary in one pass over its phrases, following which names every path has set."""

    def __init__(self, summary: BodySummary) -> None:
        self._summary = summary
        self._set = summary.surely_set
        self._set_in_block: list[str] = []  # those that the innermost block has added
        self._set_in_last_block: list[str] = []
        self._open: list[tuple[int, list[str], list[str]]] = []  # each `{`, with those two lists before it
        self._last_assignments: dict[str, int] = {}
        self._loop_depth: int | None = None  # how many blocks are around the outermost open loop
        self._skippable_reads: set[str] = set()  # names that the loop's first round may not read

    def trace(self) -> None:
        is_set, inherited = self._set, self._summary.maybe_inherited
        for index, phrase in enumerate(self._summary.phrases):
            for name in phrase.reads:
                if name not in is_set and name not in inherited:
                    self._inherit(name, index, phrase)
            if step := _TRACING_STEPS.get(phrase.kind):
                step(self, index, phrase)

    def _inherit(self, name: str, index: int, phrase: Phrase) -> None:
        self._summary.maybe_inherited.add(name)
        if name not in self._summary.assigned:
            self._summary.surely_inherited[name] = index
            # A read that the first round may skip can be served by an assignment further down.
            depth = self._loop_depth
            if depth is not None and (len(self._open) > depth + 1 or _short_circuits(phrase)):
                self._skippable_reads.add(name)

    def assignment(self, index: int, phrase: Phrase) -> None:
        name, summary = phrase.target, self._summary
        self._last_assignments[name] = index
        if name not in self._set:
            self._set.add(name)
            self._set_in_block.append(name)
            summary.assigned.setdefault(name, index)
            if not self._open:
                summary.always_set[name] = index
            if name in self._skippable_reads and name not in phrase.reads:
                summary.surely_inherited.pop(name, None)

    def expression(self, index: int, phrase: Phrase) -> None:
        if not index or self._summary.phrase_kinds[index - 1] not in CONDITION_KEYWORDS:
            if not phrase.calls:
                self._summary.idle_values.append(index)
        elif phrase.words in (["True"], ["False"]):
            self._summary.constant_conditions.append(index)

    def loop(self, index: int, phrase: Phrase) -> None:
        if self._loop_depth is None:
            self._loop_depth = len(self._open)

    def block_start(self, index: int, phrase: Phrase) -> None:
        self._open.append((index, self._set_in_block, self._set_in_last_block))
        self._set_in_block = []

    def block_end(self, index: int, phrase: Phrase) -> None:
        if not self._open:
            return
        self._set_in_last_block = inside = self._set_in_block
        self._set.difference_update(inside)
        begin, self._set_in_block, in_block_before = self._open.pop()
        self._summary.ends[begin] = index
        keyword = self._summary.phrase_kinds[begin - 1]
        if inside and in_block_before and keyword is PhraseKind.ELSE:
            in_both_branches = set(in_block_before).intersection(inside)
            self._set |= in_both_branches
            self._set_in_block += in_both_branches
        elif keyword is _DO and begin > 2:
            self._loop_end(begin)

    def _loop_end(self, begin: int) -> None:
        if len(self._open) == self._loop_depth:
            self._loop_depth = None
            self._skippable_reads.clear()
        condition = self._summary.phrases[begin - 2]
        for name in condition.reads:
            if self._last_assignments.get(name, 0) > begin:
                return
        if not condition.calls:
            self._summary.unchanging_loops.append(begin - 2)


_TRACING_STEPS: dict[PhraseKind, Callable[[_BodyTracer, int, Phrase], None]] = {
    PhraseKind.ASSIGNMENT: _BodyTracer.assignment,
    PhraseKind.WHILE: _BodyTracer.loop,
    PhraseKind.BEGIN: _BodyTracer.block_start,
    **dict.fromkeys(BLOCK_ENDS, _BodyTracer.block_end),
    **dict.fromkeys(EXPRESSIONS, _BodyTracer.expression),
}


def _short_circuits(phrase: Phrase) -> bool:
    return "&&" in phrase.words or "||" in phrase.words
