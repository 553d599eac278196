"""Which statement of an edited program stands for which of the program as it was.

Statements are matched in order, first those whose surroundings are unchanged too, then on less and less
evidence within the gaps that remain. What is left over was moved, rewritten, deleted or inserted.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from ellkit_grammar.text import Location
from ellkit_runtime.debugging.debugger import Debugger
from ellkit_runtime.debugging.stops import Site

# Matching can take quadratic time, so more items than this between two changes are left unmatched.
_MOST_COMPARED = 20_000
_MOST_PAIRS_WEIGHED = 2500
_COMPARED_CHARACTERS = 300
_LEAST_LIKENESS = 0.6


class Correspondence:
    def __init__(self, old: Debugger, new: Debugger) -> None:
        self._old = old
        self._new = new
        self._by_file: dict[str, dict[int, Site]] = {}

    def counterpart(self, location: Location) -> Site | None:
        """None for a statement that was deleted."""
        path = location.source.path
        if path not in self._by_file:
            old, new = _sites(self._old, path), _sites(self._new, path)
            pairs = _match([each.location for each in old], [each.location for each in new])
            self._by_file[path] = {old[a].location.span.start: new[b] for a, b in pairs.items()}
        return self._by_file[path].get(location.span.start)


def matching_items(old: Sequence[Hashable], new: Sequence[Hashable]) -> dict[int, int]:
    """For each item that both lists have, in the same order, its place in the new by its place in the old."""
    head = _common_length(old, new)
    tail = _common_length(old[head:][::-1], new[head:][::-1])
    blocks = [(0, 0, head), (len(old) - tail, len(new) - tail, tail)]
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    if max(len(old), len(new)) <= _MOST_COMPARED:
        blocks += [
            (head + a, head + b, n) for a, b, n in SequenceMatcher(None, old, new).get_matching_blocks()
        ]
    return {a + step: b + step for a, b, length in blocks for step in range(length)}


def _common_length(first: Sequence[Hashable], second: Sequence[Hashable]) -> int:
    differences = (index for index, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))


def _sites(debugger: Debugger, path: str) -> list[Site]:
    file = debugger.analysis.files.get(path)
    return debugger.stops.within(file.source, file.source.whole) if file else []


def _words(location: Location) -> str:
    start, end = location.span
    return " ".join(location.source.text[start : min(end, start + _COMPARED_CHARACTERS)].split())


def _with_lines(reach: int) -> Callable[[Location], Hashable]:
    def key(location: Location) -> Hashable:
        line = location.source.line_of(location.span.start)
        around = location.source.lines[max(line - reach, 0) : line + reach + 1]
        return _words(location), *(each[:_COMPARED_CHARACTERS].strip() for each in around)

    return key


def _match(old: list[Location], new: list[Location]) -> dict[int, int]:
    pairs: dict[int, int] = {}
    for key in (_with_lines(1), _with_lines(0), _words):
        for before, after in _gaps(pairs, len(old), len(new)):
            found = matching_items([key(old[at]) for at in before], [key(new[at]) for at in after])
            pairs |= {before[a]: after[b] for a, b in found.items()}
    gaps = _gaps(pairs, len(old), len(new))
    gone = _unique({at: _words(old[at]) for before, _ in gaps for at in before})
    come = _unique({at: _words(new[at]) for _, after in gaps for at in after})
    moved = {at: come[words] for words, at in gone.items() if words in come}
    arrived = set(moved.values())
    for before, after in gaps:
        pairs.update(
            _rewritten(
                {at: _words(old[at]) for at in before if at not in moved},
                {at: _words(new[at]) for at in after if at not in arrived},
            )
        )
    return pairs | moved


def _gaps(pairs: dict[int, int], old_count: int, new_count: int) -> list[tuple[range, range]]:
    anchors = [(-1, -1), *sorted(pairs.items()), (old_count, new_count)]
    gaps = ((range(a + 1, c), range(b + 1, d)) for (a, b), (c, d) in pairwise(anchors))
    return [gap for gap in gaps if any(gap)]


def _unique(texts: dict[int, str]) -> dict[str, int]:
    counts = Counter(texts.values())
    return {text: at for at, text in texts.items() if counts[text] == 1}


def _rewritten(old: dict[int, str], new: dict[int, str]) -> Iterator[tuple[int, int]]:
    """As many statements in the place of others stand for those. Otherwise the most alike do."""
    if len(old) == len(new):
        yield from zip(old, new, strict=True)
    elif len(old) * len(new) <= _MOST_PAIRS_WEIGHED:
        weighed = [(SequenceMatcher(None, old[a], new[b]).ratio(), a, b) for a in old for b in new]
        for likeness, a, b in sorted(weighed, key=lambda each: -each[0]):
            if likeness >= _LEAST_LIKENESS and a in old and b in new:
                del old[a], new[b]
                yield a, b
