"""The summary of a long body, put together from those of its parts, so that an edit costs only one part.

A part is a run of whole statements, summarised as if it were a body without parameters. The blocks must be
well formed.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from ellkit_grammar.kit.series import change_between
from ellkit_grammar.languages.l.summaries import BodySummary, TypedPhrase
from ellkit_grammar.languages.l.syntax.incremental import Phrase, ResultOf
from ellkit_grammar.languages.l.syntax.phrase_kinds import CONDITION_KEYWORDS, PhraseKind

PART_LENGTH = 100  # phrases, at least

_TYPINGS_KEPT = 4  # A slip may change a type that every part uses, and mending it brings that back.
_STATEMENT_STARTS = CONDITION_KEYWORDS | {PhraseKind.ASSIGNMENT, PhraseKind.WRITE}

Types = dict[str | ResultOf, str]


class _Part(BodySummary):
    def __init__(self, phrases: Sequence[Phrase]) -> None:
        super().__init__((), phrases)
        self._names: list[str | ResultOf] = [*self.reads.union(self.assigned), *map(ResultOf, self.callees)]
        self._typed: dict[tuple[str | None, ...], tuple[list[TypedPhrase], Types]] = {}

    def follow_types(self, known: Types) -> list[TypedPhrase]:
        """It is done again only if the part's names come in with other types."""
        assumed = tuple(map(known.get, self._names))
        if (typed := self._typed.get(assumed)) is None:
            if len(self._typed) == _TYPINGS_KEPT:
                self._typed.clear()
            found = super().follow_types(known)
            typed = self._typed[assumed] = found, {name: known[name] for name in self.assigned}
        known.update(typed[1])
        return typed[0]


class LongSummary(BodySummary):
    """`earlier` is the summary of what was probably the same body in the last version."""

    def __init__(
        self, parameters: tuple[str, ...], phrases: Sequence[Phrase], earlier: "LongSummary | None"
    ) -> None:
        self._parts: list[_Part] = (
            _parts(phrases, earlier.phrases, earlier._parts) if earlier else _cut(phrases)
        )
        self._starts = _starts(self._parts)[:-1]
        super().__init__(parameters, phrases)

    def _fill_in(self) -> None:
        is_set, assigned = self.surely_set, self.assigned
        for start, part in zip(self._starts, self._parts, strict=True):
            self.phrase_kinds += part.phrase_kinds
            self.reads |= part.reads
            self.calls |= part.calls
            if inherited := part.maybe_inherited - is_set - self.maybe_inherited:
                self.maybe_inherited |= inherited
                for name, index in part.surely_inherited.items():
                    if name in inherited and name not in assigned:
                        self.surely_inherited[name] = start + index
            for name, index in part.assigned.items():
                if name not in is_set:
                    assigned.setdefault(name, start + index)
            for name, index in part.always_set.items():
                if name not in is_set:
                    self.always_set[name] = start + index
            is_set |= part.surely_set
            self.unchanging_loops += map(start.__add__, part.unchanging_loops)
            self.constant_conditions += map(start.__add__, part.constant_conditions)
            self.idle_values += map(start.__add__, part.idle_values)
        self.tails = {self._starts[-1] + index for index in self._parts[-1].tails}

    @cached_property
    def ends(self) -> dict[int, int]:
        placed = zip(self._starts, self._parts, strict=True)
        return {start + begin: start + end for start, part in placed for begin, end in part.ends.items()}

    def follow_types(self, known: Types) -> list[TypedPhrase]:
        placed = zip(self._starts, self._parts, strict=True)
        return [(start + index, types) for start, part in placed for index, types in part.follow_types(known)]


def _starts(parts: list[_Part]) -> list[int]:
    return list(accumulate([len(part.phrases) for part in parts], initial=0))


def _parts(phrases: Sequence[Phrase], old_phrases: Sequence[Phrase], old: list[_Part]) -> list[_Part]:
    """The old parts that the edit left alone, and new ones between them."""
    start, old_stop, stop = change_between(old_phrases, phrases)
    starts = _starts(old)
    # A part next to the edit is cut again too, so that each still begins with a statement.
    before = max(bisect_left(starts, start) - 1, 0)
    after = min(bisect_right(starts, old_stop), len(old))
    middle = phrases[starts[before] : starts[after] + stop - old_stop]
    return [*old[:before], *_cut(middle), *old[after:]]


def _cut(phrases: Sequence[Phrase]) -> list[_Part]:
    cuts, depth = [0], 0
    begin, end, last = PhraseKind.BEGIN, PhraseKind.END, len(phrases) - PART_LENGTH // 2
    for index, phrase in enumerate(phrases):
        kind = phrase.kind
        depth += (kind is begin) - (kind is end)
        if not depth and cuts[-1] + PART_LENGTH <= index < last and kind in _STATEMENT_STARTS:
            cuts.append(index)
    return [_Part(phrases[start:stop]) for start, stop in pairwise([*cuts, len(phrases)]) if start < stop]
