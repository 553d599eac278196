"""Keeps a file's colours, outline and folds from one version to the next, in stretches of a few dozen lines.

A stretch is cut where the lines' own text says, so an edit leaves the other cuts where they were. Its
**fingerprint** is a value of the language's making. With the stretch's text, it decides the tokens there, the
kinds and roles of the references, and the symbols and blocks that begin there. A symbol or a block may also
rest on the other stretches that it covers, and on their two neighbours. Fingerprints count offsets and
indexes from their own stretch, are only ever compared for equality, and must not change once made.

A file whose language makes no fingerprints is one stretch, which is new in each version.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import compress, count, pairwise
from typing import Any, NamedTuple, TypeVar
from zlib import crc32

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.facts import Block, Symbol
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.kit.units import UnitCache
from ellkit_grammar.text import Span

Made = TypeVar("Made")

FEWEST_LINES = 12
MOST_LINES = 120
CUT_ODDS = 24  # one line in so many may begin a stretch

_SERIALS = count()


class _Kept(NamedTuple):
    """`serials` are those of the stretches that it rests on, starting `before` places before its own."""

    made: Any
    before: int
    serials: list[int]


class _Content:
    """What stays the same about a stretch wherever it moves."""

    __slots__ = ("fingerprint", "kept", "serial")

    def __init__(self, fingerprint: object) -> None:
        self.fingerprint = fingerprint
        self.serial = next(_SERIALS)
        self.kept: dict[object, _Kept] = {}


class Stretch:
    """Whole lines of one version, from `line` on. `reach` grows to cover the facts that are read from it."""

    def __init__(self, file: FileAnalysis, line: int, span: Span, is_all: bool) -> None:
        self.file = file
        self.line = line
        self.span = span
        self.reach: Span | None = None
        self._is_all = is_all

    def symbols(self) -> list[Symbol]:
        """Those whose name begins here."""
        nearby = self.file.symbols() if self._is_all else self.file.symbols(self.span)
        found = [symbol for symbol in nearby if self.span.start <= symbol.span.start < self.span.end]
        self._cover(symbol.extent for symbol in found)
        return found

    def blocks(self) -> list[Block]:
        """Those that begin here."""
        nearby = self.file.blocks() if self._is_all else self.file.blocks(self.span)
        found = [block for block in nearby if self.span.start <= block.span.start < self.span.end]
        self._cover(block.span for block in found)
        return found

    def _cover(self, spans: Iterable[Span]) -> None:
        starts, ends = zip(self.reach or self.span, *spans, strict=True)
        self.reach = Span(min(starts), max(ends))


class Stretches:
    """The stretches of the version of one file that was last asked about."""

    def __init__(self) -> None:
        self._may_cut = UnitCache[str, bool](
            lambda line: crc32(line.encode(errors="replace")) % CUT_ODDS == 1
        )
        self._contents: dict[tuple[str, int], _Content] = {}  # by text, and by how often that has occurred
        self._version: tuple[FileAnalysis, object] | None = None
        self._placed: list[tuple[int, Span, _Content]] = []

    def each(
        self, file: FileAnalysis, make: Callable[..., Made], *arguments: object, setting: object = None
    ) -> Steps[list[tuple[int, Made]]]:
        """The first line of each stretch, and what `make(stretch, *arguments)` gives or gave for it.

        That must count lines from the stretch's first. `setting` is whatever else it depends on.
        """
        if self._version != (file, setting):
            self._take_in(file, setting)
        placed = self._placed
        starts = [span.start for _, span, _ in placed]
        serials = [content.serial for _, _, content in placed]
        found = []
        for index, (line, span, content) in enumerate(placed):
            kept = content.kept.get(make)
            if kept is None or not _holds(kept, serials, index):
                yield
                stretch = Stretch(file, line, span, len(placed) == 1)
                made = make(stretch, *arguments)
                if isinstance(made, Generator):
                    made = yield from made
                first, stop = index, index + 1
                if stretch.reach:
                    first = max(bisect_right(starts, stretch.reach.start) - 2, 0)
                    stop = bisect_left(starts, stretch.reach.end) + 1
                kept = content.kept[make] = _Kept(made, index - first, serials[first:stop])
            found.append((line, kept.made))
        return found

    def _take_in(self, file: FileAnalysis, setting: object) -> None:
        source = file.source
        cuts = list(_cuts(self._may_cut.units(source.lines)))
        offsets = [*map(source.line_starts.__getitem__, cuts), len(source.text)]
        spans = [Span(*pair) for pair in pairwise(offsets)]
        fingerprints = file.fingerprints(spans)
        if fingerprints is None:
            cuts, spans, fingerprints = [0], [source.whole], [object()]
        earlier, seen = self._contents, Counter[str]()
        contents, placed = {}, []
        for line, span, own in zip(cuts, spans, fingerprints, strict=True):
            text = source[span]
            seen[text] += 1
            key = text, seen[text]
            fingerprint = setting, line == 0, span.end == len(source.text), own
            content = earlier.get(key)
            if content is None or content.fingerprint != fingerprint:
                content = _Content(fingerprint)
            content.fingerprint = fingerprint  # The equal one would keep parts of an old version alive.
            contents[key] = content
            placed.append((line, span, content))
        self._contents, self._placed, self._version = contents, placed, (file, setting)


def _holds(kept: _Kept, serials: list[int], index: int) -> bool:
    first = index - kept.before
    return first >= 0 and serials[first : first + len(kept.serials)] == kept.serials


def _cuts(may_cut: Sequence[bool]) -> Iterator[int]:
    """The first line of each stretch."""
    latest = 0
    yield latest
    for line in [*compress(count(), may_cut), len(may_cut)]:
        while line - latest > MOST_LINES:
            latest += MOST_LINES
            yield latest
        if line - latest >= FEWEST_LINES and line < len(may_cut):
            latest = line
            yield latest


def spread(spans: Sequence[Span], units: Iterable[tuple[int, int, object]]) -> list[list[object]]:
    """Fingerprints made of units, each a start, an end and a value. A stretch gets those that it meets."""
    starts = [span.start for span in spans]
    found: list[list[object]] = [[] for _ in spans]
    for start, end, value in units:
        index = bisect_right(starts, start) - 1
        while index < len(starts) and starts[index] <= end:
            found[index] += start - starts[index], value
            index += 1
    return found
