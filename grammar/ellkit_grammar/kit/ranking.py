"""Puts completions in the order of how likely each is, for all languages.

Programs repeat themselves, most of all nearby. So each place near the cursor where a candidate is written
already is a vote for it, which weighs more the nearer that place is and the more it resembles the cursor's.
The language adds what it knows: how usual a word is in any program, and how well it fits here.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from math import exp
from typing import NamedTuple

from ellkit_grammar.facts import Candidate
from ellkit_grammar.kit.repair.lexicon import NAME, Lexicon, width
from ellkit_grammar.text import Source, Span

# Only so much is read, so the time does not grow with the file.
_LINES_AROUND = 250
_LONGEST_LINE = 400
_MOST_VOTES = 160  # shared among the words, each of which has those of its nearest places
_CONTEXT = 6

# What each resemblance adds to the logarithm of a vote.
_SAME_TOKEN = 0.9
_SAME_KIND = 0.3
_SAME_ROLE = 1.8
_SAME_LINE_ABOVE = 0.7
_SAME_LINE_BELOW = 0.7
_SAME_NAME_BEFORE = 0.7
# The distance in lines at which a vote counts half.
_NAME_REACH = 4
_WORD_REACH = 30
_SAMPLE = 0.5  # a vote from the language's sample program is a mere share of its resemblance
_USUAL = 4.0  # the votes that a usual word starts with
_UNUSED = 8.0  # those of a name that is only declared so far, where its first use could stand
_OTHER_CASE = 0.03
_HAS_BODY = 10.0  # for what opens a block, above a line that is indented further

_CALLED = ("function", "label")
_NAMES = (*_CALLED, "variable", "parameter", "container", "file", "folder")


class _Tokens(NamedTuple):
    """Those of one line. `places` lists the positions of each key."""

    margin: int
    keys: tuple[str, ...]
    kinds: tuple[str, ...]
    places: dict[str, list[int]]


@lru_cache(maxsize=8 * _LINES_AROUND)
def _tokens(lexicon: Lexicon, line: str) -> _Tokens:
    pieces = list(lexicon.pieces(line[:_LONGEST_LINE]))
    places = defaultdict(list)
    for position, piece in enumerate(pieces):
        places[piece.key].append(position)
    margin = width(line[: pieces[0].start]) if pieces else 0
    return _Tokens(margin, tuple(each.key for each in pieces), tuple(each.kind for each in pieces), places)


class _Surroundings(NamedTuple):
    """What a place is compared by. `before` holds the key and kind of each token, the nearest first."""

    before: list[tuple[str, str]]
    role: tuple[str, int]  # the kind of the line's first token, and the position in the line
    above: tuple[str, int]  # that line's first token, and how its indentation differs
    below: tuple[str, int]
    name: str  # the last one before the place

    def resemblance(self, other: "_Surroundings") -> float:
        total = 0.0
        for (key, kind), (other_key, other_kind) in zip(self.before, other.before, strict=False):
            if kind != other_kind:
                break
            total += _SAME_TOKEN if key == other_key else _SAME_KIND
        return (
            total
            + _SAME_ROLE * (self.role == other.role)
            + _SAME_LINE_ABOVE * (self.above == other.above)
            + _SAME_LINE_BELOW * (self.below == other.below)
            + _SAME_NAME_BEFORE * (self.name == other.name != "")
        )


class _Neighbourhood:
    """The lines of code around the cursor. The cursor's own line ends before the word that is being typed."""

    def __init__(self, lexicon: Lexicon, source: Source, offset: int) -> None:
        def code(lines: list[str]) -> list[_Tokens]:
            return [found for line in lines if (found := _tokens(lexicon, line)).keys]

        line = source.line_of(offset)
        above = code(source.lines[max(line - _LINES_AROUND, 0) : line])
        # The letter stands for the word, whose token may have begun before it.
        own = _tokens(
            lexicon, source.text[max(source.line_starts[line], offset - _LONGEST_LINE + 1) : offset] + "x"
        )
        sample = [*code(lexicon.sample.splitlines()), _tokens(lexicon, "")]
        self._lines = [*sample, *above, own, *code(source.lines[line + 1 : line + _LINES_AROUND])]
        self._first = len(sample)
        self._cursor = len(sample) + len(above), max(len(own.keys) - 1, 0)
        self._here = self._surroundings(*self._cursor)
        self.has_body = self._cursor[1] == 0 and self._here.below[1] > 0

    def places(self, keys: set[str], words: set[str]) -> dict[str, list[tuple[int, int]]]:
        """The line and position of each place where a key is written, the nearest first.

        The language's sample program counts too, for those keys that are `words` of the language.
        """
        found: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for number in sorted(range(len(self._lines)), key=lambda number: abs(number - self._cursor[0])):
            places = self._lines[number].places
            for key in (keys if number >= self._first else words).intersection(places):
                found[key] += [(number, at) for at in places[key] if (number, at) != self._cursor]
        return found

    def vote(self, line: int, position: int, reach: int) -> float:
        resemblance = self._here.resemblance(self._surroundings(line, position))
        if line < self._first:
            return _SAMPLE * resemblance
        return exp(resemblance) * reach / (reach + abs(line - self._cursor[0]))

    def goes_on_with(self, line: int, position: int, keys: Sequence[str]) -> bool:
        rest = iter(self._lines[line].keys[position:])
        return all(key in rest for key in keys)

    def _surroundings(self, line: int, position: int) -> _Surroundings:
        tokens = self._lines[line]
        before = list(islice(self._backwards(line, position), 2 * _CONTEXT))
        name = next((key for key, kind in before if kind == NAME), "")
        role = tokens.kinds[0] if position else "", position
        above, below = self._neighbour(line, -1), self._neighbour(line, 1)
        return _Surroundings(before[:_CONTEXT], role, above, below, name)

    def _backwards(self, line: int, position: int) -> Iterator[tuple[str, str]]:
        for number in range(line, -1, -1):
            _, keys, kinds, _ = self._lines[number]
            for at in reversed(range(position if number == line else len(keys))):
                yield keys[at], kinds[at]
            yield "", f"\n{self._neighbour(number, -1)[1]}"

    def _neighbour(self, line: int, step: int) -> tuple[str, int]:
        if not 0 <= line + step < len(self._lines):
            return "", 0
        own, other = self._lines[line], self._lines[line + step]
        return other.kinds[0] if other.kinds else "", (other.margin > own.margin) - (
            other.margin < own.margin
        )


class _Ballot:
    """The votes for the candidates' first words."""

    def __init__(self, lexicon: Lexicon, source: Source, typed: Span, keys: set[str]) -> None:
        self._typed = source[typed]
        self._around = _Neighbourhood(lexicon, source, typed.start)
        self._places = self._around.places(keys, keys & lexicon.words)
        self._most = min(_MOST_VOTES // (len(self._places) or 1), _MOST_VOTES // 4) + 1
        self._votes: dict[str, list[float]] = {}

    def scores(self, candidate: Candidate, phrase: list[str]) -> tuple[float, float]:
        """By the uses of its first word, and by those of the whole phrase."""
        around, key, is_name = self._around, phrase[0], candidate.kind in _NAMES
        places = self._places.get(key, [])[: self._most]
        if key not in self._votes:
            self._votes[key] = [around.vote(*at, _NAME_REACH if is_name else _WORD_REACH) for at in places]
        votes = self._votes[key]
        whole = (vote for vote, at in zip(votes, places, strict=True) if around.goes_on_with(*at, phrase))
        awaits_use = (
            len(places) == 1 and not candidate.entry and (candidate.kind in _CALLED or candidate.is_target)
        )
        start = _USUAL * candidate.usual + _UNUSED * awaits_use
        fit = self._fit(candidate)
        return (start + sum(votes)) * fit, (start + sum(whole)) * fit

    def _fit(self, candidate: Candidate) -> float:
        fit, inserted = candidate.fit, candidate.snippet or candidate.label
        if not inserted.startswith(self._typed) and inserted.lower().startswith(self._typed.lower()):
            fit *= _OTHER_CASE
        return fit * _HAS_BODY if "\n\t" in inserted and self._around.has_body else fit


def ranked(lexicon: Lexicon, source: Source, typed: Span, candidates: Sequence[Candidate]) -> list[Candidate]:
    """Phrases that start with one word stay together, since that word is what the user has in mind."""
    phrases = [lexicon.key(each.written or each.label).replace(" …", "").split(" ") for each in candidates]
    ballot = _Ballot(lexicon, source, typed, {phrase[0] for phrase in phrases})
    scores = list(map(ballot.scores, candidates, phrases))
    best: dict[str, float] = defaultdict(float)
    for phrase, (score, _) in zip(phrases, scores, strict=True):
        best[phrase[0]] = max(best[phrase[0]], score)
    order = sorted(range(len(candidates)), key=lambda at: (-best[phrases[at][0]], -scores[at][1]))
    return [candidates[at] for at in order]
