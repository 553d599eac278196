"""One version of a file as lines, phrases and blocks, and the way from those back to offsets.

A phrase's place is its index among all the phrases of the file.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from operator import attrgetter

from ellkit_grammar.kit.series import Versions
from ellkit_grammar.kit.units import UnitCache, starts_of, units_meeting
from ellkit_grammar.languages.l.syntax.incremental import Phrase, PhraseLine
from ellkit_grammar.languages.l.syntax.lexer import word_edges
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    CONDITION_KEYWORDS,
    PhraseKind,
)
from ellkit_grammar.languages.l.syntax.recovery import (
    close_by_indentation,
    find_lex_marker,
    join_comments,
    join_strings,
)
from ellkit_grammar.languages.l.syntax.structure import BlockNesting, LBody
from ellkit_grammar.text import Source, Span

_AMBIGUOUS, _BROKEN = attrgetter("ambiguous"), attrgetter("broken")
_KINDS, _PHRASES = attrgetter("packed_kinds"), attrgetter("phrases")


def _declared(line: PhraseLine) -> list[str]:
    return line.declares or []


class LParseCache:
    """What parsing keeps from one version of a file to the next."""

    def __init__(self) -> None:
        self.lines = UnitCache(PhraseLine)
        self.lines_with_calls: UnitCache[tuple[str, frozenset[str]], PhraseLine] = UnitCache(
            lambda key: PhraseLine(*key)
        )
        self.texts = Versions[str]()
        self.plain = Versions[PhraseLine]()
        self.assembled = Versions[PhraseLine]()
        self._latest = self._latest_sound = BlockNesting(b"")

    def structure(self, packed: bytes) -> BlockNesting:
        """A slip often breaks the nesting, and mending it brings the one before back."""
        if packed == self._latest_sound.packed_kinds:
            return self._latest_sound
        if packed != self._latest.packed_kinds:
            self._latest = self._latest_sound.with_statements(packed) or BlockNesting(packed)
        if not self._latest.mistakes:
            self._latest, self._latest_sound = self._latest_sound, self._latest
            return self._latest_sound
        return self._latest


class ParsedLines:
    """A lex file has a `lex_marker` and no lines."""

    def __init__(self, source: Source, cache: LParseCache) -> None:
        self.source = source
        self._cache = cache
        self.texts = join_strings(cache.texts.series(source.lines))
        self.lex_marker = find_lex_marker(source, self.texts)
        if self.lex_marker:
            self.texts = [""]
        elif "/*" in source.text:
            self.texts = join_comments(self.texts)
        plain = cache.lines.units(self.texts)
        series = cache.plain.series(plain)
        ambiguous = [(number, plain[number].ambiguous or frozenset()) for number in series.where(_AMBIGUOUS)]
        guess = set(series.counts(_declared)) if ambiguous else set()
        self._assemble(plain, ambiguous, guess)
        # A heading that spans lines shows its function's name only once the structure is known.
        if ambiguous and (functions := {names[0] for names in self.headings[1:] if names}) != guess:
            self._assemble(plain, ambiguous, functions)

    def _assemble(
        self, plain: list[PhraseLine], ambiguous: list[tuple[int, frozenset[str]]], functions: set[str]
    ) -> None:
        lines = list(plain)
        calling = {n: (self.texts[n], found) for n, names in ambiguous if (found := names & functions)}
        for number, line in zip(
            calling, self._cache.lines_with_calls.units([*calling.values()]), strict=True
        ):
            lines[number] = line
        self.series = self._cache.assembled.series(lines)
        packed = bytes(self.series.joined(_KINDS)[0])
        if (missing := packed.count(PhraseKind.BEGIN) - packed.count(PhraseKind.END)) > 0:
            close_by_indentation(lines := lines.copy(), missing)
            self.series = self._cache.assembled.series(lines)
            packed = bytes(self.series.joined(_KINDS)[0])
        structure = self._cache.structure(packed)
        self.lines = lines
        # The place of each line's first phrase, and last the number of phrases.
        phrases, self.first_places = self.series.joined(_PHRASES)
        self.phrases: list[Phrase] = phrases
        self.phrase_kinds = structure.kinds
        self.structure = structure
        self.kind_at = structure.kind_at
        self.bodies = structure.bodies
        # For each body, the function's name and then its parameters.
        self.headings: list[tuple[str, ...]] = [()]
        self.headings += [
            phrases[body.arrow].declared
            if body.start == body.arrow
            else tuple(phrases[place].words[word] for place, word in self.heading_words(body))
            for body in self.bodies[1:]
        ]

    @cached_property
    def line_starts(self) -> list[int]:
        return self.source.line_starts if self.texts is self.source.lines else starts_of(self.texts)

    @cached_property
    def broken_lines(self) -> list[int]:
        return self.series.where(_BROKEN)

    @cached_property
    def _body_starts(self) -> list[int]:
        return [body.start for body in self.bodies]

    def line_of(self, place: int) -> int:
        return min(bisect_right(self.first_places, place), len(self.lines)) - 1

    def places_on(self, line: int) -> range:
        return range(self.first_places[line], self.first_places[line + 1])

    def line_at(self, offset: int) -> int:
        return bisect_right(self.line_starts, offset) - 1

    def lines_meeting(self, span: Span) -> range:
        return units_meeting(self.line_starts, span)

    def places_meeting(self, span: Span) -> range:
        lines = self.lines_meeting(span)
        return range(self.first_places[lines.start], self.first_places[lines.stop])

    def word_span(self, place: int, word: int = 0, last: int | None = None) -> Span:
        """The span of one word of a phrase, or of the words up to `last`."""
        if place >= len(self.phrases):
            return Span(len(self.source.text), len(self.source.text))
        line, positions = self.line_of(place), self.phrases[place].shape.positions
        start = self.line_starts[line]
        if not positions:
            return Span(start, start)
        spans = word_edges(self.texts[line])
        final = positions[word if last is None else last]
        return Span(start + spans[positions[word]][0], start + spans[final][1])

    def span(self, place: int, last: int | None = None) -> Span:
        """The span of one phrase, or of the phrases up to `last`."""
        if last is None:
            return self.word_span(place, 0, -1)
        return Span(self.word_span(place).start, self.word_span(last, -1).end)

    def body_at(self, place: int) -> LBody:
        """The innermost function whose declaration holds the place, or else the program."""
        body = self.bodies[bisect_right(self._body_starts, place) - 1]
        while body.number and body.end < place:
            body = self.bodies[body.parent]
        return body

    def bodies_meeting(self, places: range) -> list[LBody]:
        """Those around the first place, and those that start at a later one."""
        found = [self.body_at(places.start)]
        while found[-1].number:
            found.append(self.bodies[found[-1].parent])
        starts = self._body_starts
        return found + self.bodies[bisect_right(starts, places.start) : bisect_left(starts, places.stop)]

    def heading_words(self, body: LBody) -> list[tuple[int, int]]:
        """The place and word index of a function's name and of each parameter."""
        kinds = ("DECLARED",) if body.start == body.arrow else ("DECLARED", "NAME", "HEAD")
        return [
            (place, word)
            for place in range(body.start, body.arrow + 1)
            for word, kind in enumerate(self.phrases[place].shape.word_kinds)
            if kind in kinds
        ]

    def own_places(self, body: LBody) -> Iterator[int]:
        """The places in a body, without those of the functions that it declares."""
        starts = [body.begin + 1, *(child.end + 1 for child in body.children)]
        return chain.from_iterable(map(range, starts, [*(child.start for child in body.children), body.end]))

    def is_condition(self, place: int) -> bool:
        return self.kind_at(place - 1) in CONDITION_KEYWORDS

    def fills_block(self, place: int) -> bool:
        """Whether the phrase is all that stands between two braces."""
        return self.kind_at(place - 1) is PhraseKind.BEGIN and self.kind_at(place + 1) is PhraseKind.END

    def statement_end(self, place: int) -> int:
        """The last place of the statement that starts at `place`, as far as it is well formed."""
        ends = self.structure.ends
        if self.phrase_kinds[place] not in CONDITION_KEYWORDS or place + 3 not in ends:
            return place
        end = ends[place + 3]
        return ends.get(end + 2, end) if self.kind_at(end + 1) is PhraseKind.ELSE else end
