"""How a program usually puts tokens together, spaces them and spells them.

These are n-gram models with Witten-Bell smoothing. What the program does not show is filled in from the
language's sample and from the examples and prose of its vocabulary.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from math import exp, fsum, log
from operator import mul

from ellkit_grammar.kit.repair.lexicon import NAME, NUMBER, OPEN_KINDS, OTHER, Lexicon, Piece

CONTEXT = 3  # the tokens before one that bear on it
_DOUBT = 1.5  # above 1, since a few lines show few of an author's habits
_MALFORMED = 6.0
_TEXT_LETTER, _TEXT_WORD = 2.4, 9.0
_LONGEST_SPELT = 60  # keeps a chance above 0


class _Followers(defaultdict[Hashable, dict[str, int]]):
    """How often each thing has followed each context."""

    def __init__(self) -> None:
        super().__init__(dict)
        self.totals: Counter[Hashable] = Counter()

    def add(self, context: Hashable, follower: str, times: int) -> None:
        counts = self[context]
        self.totals[context] += times
        counts[follower] = counts.get(follower, 0) + times
        if not counts[follower]:
            del counts[follower]

    def count(self, context: Hashable, follower: str) -> int:
        return self[context].get(follower, 0) if context in self else 0

    def refine(self, chance: float, context: Hashable, follower: str) -> float:
        """The follower's chance in the context, given its chance in a wider one."""
        if not (counts := self.get(context)):
            return chance
        unseen = _DOUBT * len(counts)
        return (counts.get(follower, 0) + unseen * chance) / (self.totals[context] + unseen)


class _Habits:
    """What some text shows. A context of kinds is a tuple, and one of keys is a string."""

    def __init__(self) -> None:
        self.kinds = _Followers()
        self.keys = _Followers()
        self.gaps: Counter[tuple[str, str]] = Counter()  # with a blank between, less without

    def learn(self, pieces: Sequence[Piece], indexes: Iterable[int], times: int = 1) -> None:
        for index in indexes:
            piece = pieces[index]
            kinds, keys = _contexts(pieces, index)
            for context in kinds:
                self.kinds.add(context, piece.kind, times)
            for context in keys:
                self.keys.add(context, piece.key, times)
            if index and not piece.is_break and not (before := pieces[index - 1]).is_break:
                vote = times if before.end < piece.start else -times
                for pair in ((before.kind, piece.kind), (before.kind, ""), ("", piece.kind)):
                    self.gaps[pair] += vote


def _contexts(pieces: Sequence[Piece], index: int) -> tuple[list[Hashable], list[Hashable]]:
    """From the widest to the narrowest."""
    before = pieces[max(index - CONTEXT, 0) : index]
    kinds = tuple([piece.kind for piece in before])
    keys: list[Hashable] = [piece.key for piece in before[-1:]]
    if len(before) > 1:
        keys.append(f"{before[-2].key}\0{before[-1].key}")
    return [kinds[start:] for start in range(len(kinds), -1, -1)], keys


def _blend(chances: Sequence[float]) -> float:
    """Of the chances in ever narrower contexts. All count, so that a new phrase is not ruled out."""
    weights = [3.0**rank for rank in range(len(chances))]
    return fsum(map(mul, chances, weights)) / sum(weights)


class _LanguageHabits(_Habits):
    def __init__(self, lexicon: Lexicon) -> None:
        super().__init__()
        examples = "\n".join(entry.example for entry in lexicon.entries)
        pieces = list(lexicon.pieces(f"\n{examples}"))
        # The examples show what can be written, not how often it is, so each phrase counts once.
        phrases = {(_contexts(pieces, at)[0][-1], piece.kind): at for at, piece in enumerate(pieces)}
        self.learn(pieces, phrases.values())
        pieces = list(lexicon.pieces(f"\n{lexicon.sample}"))
        self.learn(pieces, range(len(pieces)), times=2)
        self.letters = _Followers()
        for entry in lexicon.entries:
            for word in f"{entry.help} {entry.example}".lower().split():
                for before, letter in pairwise(f" {word} "):
                    self.letters.add("", letter, 1)
                    self.letters.add(before, letter, 1)


_habits_of = cache(_LanguageHabits)


class TokenUsage:
    """`pieces` are those near an error, and `words` counts the tokens of the whole file."""

    def __init__(self, lexicon: Lexicon, pieces: Sequence[Piece], words: Counter[str]) -> None:
        self._language, self._program = _habits_of(lexicon), _Habits()
        self._program.learn(pieces, range(len(pieces)))
        self._pieces = pieces
        self._words = words
        self._own_words = lexicon.words
        self._distinct = Counter(kind for _, kind in {(piece.key, piece.kind) for piece in pieces})
        self._made_up = Counter(piece.kind for piece in pieces)
        self._nearby = Counter(piece.key for piece in pieces)
        self._costs: dict[tuple[str, ...], float] = {}
        self._spelling = cache(self._spelling_chance)

    @contextmanager
    def without(self, line: range) -> Iterator[None]:
        """Forget a line meanwhile, so that a slip in it does not pass for a habit."""
        affected = range(line.start, min(line.stop + CONTEXT, len(self._pieces)))
        keys = [self._pieces[index].key for index in line]
        self._program.learn(self._pieces, affected, -1)
        self._words.subtract(keys)
        self._nearby.subtract(keys)
        yield
        self._program.learn(self._pieces, affected)
        self._words.update(keys)
        self._nearby.update(keys)
        self._costs.clear()

    def change(self, old: Sequence[Piece], new: Sequence[Piece]) -> float:
        """What it costs to have the new pieces for the old. They start and end alike."""
        shortest = min(len(old), len(new))
        start = next((at for at in range(shortest) if old[at].key != new[at].key), shortest)
        tail = next((at for at in range(shortest - start) if old[~at].key != new[~at].key), shortest - start)
        rest = max(tail - CONTEXT, 0)
        before, after = (
            sum(self._cost(run, at) for at in range(start, len(run) - rest)) for run in (old, new)
        )
        return after - before

    def rarity(self, piece: Piece) -> float:
        """The cost of a token by itself."""
        return self._cost([piece], 0)

    def pairings(self, left: Piece, right: Piece) -> int:
        """How often tokens of these kinds have been seen side by side."""
        context = (left.kind,)
        return self._language.kinds.count(context, right.kind) + self._program.kinds.count(
            context, right.kind
        )

    def fit(self, left: Piece, token: Piece, right: Piece) -> float:
        """A quick measure, and no cost, of how well the token would stand between the two."""
        kinds = (self.pairings(left, token) + 0.02) * (self.pairings(token, right) + 0.02)
        keys = self._program.keys
        usual = (1 + 2 * keys.count(left.key, token.key)) * (1 + 2 * keys.count(token.key, right.key))
        seen = self._language.kinds.count((), token.kind) + self._program.kinds.count((), token.kind)
        return kinds * usual / (seen + 1) / (self._distinct[token.kind] or 1)

    def gap(self, left: Piece, right: Piece) -> str:
        """The blanks that usually part two such tokens."""
        if left.is_break or right.is_break:
            return ""
        if left.key[-1].isalnum() and right.key[0].isalnum():
            return " "
        tables = (self._program.gaps, self._language.gaps)
        if votes := next(filter(None, (table[left.kind, right.kind] for table in tables)), 0):
            return " " * (votes > 0)
        # A sign clings to whatever it meets.
        sides = [(left.kind, "")] * (left.kind not in OPEN_KINDS) + [("", right.kind)] * (
            right.kind not in OPEN_KINDS
        )
        return " " * all(sum(table[side] for table in tables) >= 0 for side in sides)

    def _cost(self, pieces: Sequence[Piece], index: int) -> float:
        known = tuple([piece.key for piece in pieces[max(index - CONTEXT, 0) : index + 1]])
        if known not in self._costs:
            piece, (kinds, keys) = pieces[index], _contexts(pieces, index)
            chances = [1 / (len(self._own_words) + len(OPEN_KINDS))]
            for context in kinds:
                chance = self._language.kinds.refine(chances[-1], context, piece.kind)
                chances.append(self._program.kinds.refine(chance, context, piece.kind))
            chance = _blend(chances[1:])
            if piece.kind in OPEN_KINDS:
                chance *= self._choice(piece)
            chances = [chance]
            for context in keys:
                chances.append(self._program.keys.refine(chances[-1], context, piece.key))
            self._costs[known] = -log(_blend(chances))
        return self._costs[known]

    def _choice(self, piece: Piece) -> float:
        """The chance of this token among those of its kind: that of using it again, or of making it up."""
        again = self._nearby[piece.key] or min(max(self._words[piece.key], 0), 0.5)
        new = self._distinct[piece.kind] / 2 + 1
        return (again + new * self._spelling(piece.key, piece.kind)) / (self._made_up[piece.kind] + new)

    def _spelling_chance(self, key: str, kind: str) -> float:
        if kind == NUMBER:
            return 0.1 ** min(len(key), _LONGEST_SPELT)
        if kind != NAME:
            # A text may hold any words, but seldom none, and seldom the language's own.
            words = key[1:-1].split()[:_LONGEST_SPELT] or [" " if key[2:] else "none"]
            cost = sum(min(_TEXT_LETTER * (len(word) + 1), _TEXT_WORD) for word in words)
            cost += _TEXT_LETTER * len(self._own_words.intersection(words))
            return exp(-cost - _MALFORMED * (kind == OTHER))
        chance = 1.0
        letters = self._language.letters
        for before, letter in pairwise(f" {key[:_LONGEST_SPELT].lower()} "):
            single = letters.refine(letters.refine(1 / 40, "", letter), before, letter)
            chance *= (single + 1 / 30) / 2  # the vocabulary shows little of how names are spelt
        return chance
