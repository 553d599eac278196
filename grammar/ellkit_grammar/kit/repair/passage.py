"""The tokens around an error, and the places among them where the slip may have been made."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import filterfalse, islice, pairwise

from ellkit_grammar.kit.repair.lexicon import BREAKS, NAME, OPEN_KINDS, OTHER, SAME, Lexicon, Piece, width
from ellkit_grammar.kit.repair.usage import CONTEXT, TokenUsage
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Edit, Source, Span, apply_edits

_REACH = 6000  # characters, each way
_NEAR_PIECES = 24
_FAR_PLACES = 24
_REREAD = 40  # pieces after a new quote
_NEXT_LINE, _FAR = 1.5, 2.5  # the cost of a slip that is not on the error's line
_BREAKS = frozenset(BREAKS)
_WORD = re.compile(r"[\w?-]+")
_COUNTED_IN_A_STEP = re.compile(r"(?s).{1,20000}\S*")


class Passage:
    """`pieces` begin and end with a line break. Their offsets are those of the file."""

    def __init__(self, lexicon: Lexicon, source: Source, problem: Problem) -> None:
        self.lexicon, self.source, self.problem = lexicon, source, problem
        text, at = source.text, problem.span.start
        start = source.line_starts[source.line_of(max(at - _REACH, 0))]
        start = start if at - start < 2 * _REACH else at - _REACH
        end = min(source.line_span(source.line_of(at + _REACH)).end, at + 2 * _REACH)
        self.step, self.level = _level_of(text[start:end])
        # A last token, which is dropped, gives the last line its break.
        found = lexicon.pieces(f"\n{text[start:end]}\n0", 0, self.step)
        self.pieces = [
            Piece(max(a + start - 1, start), min(b + start - 1, end), *rest) for a, b, *rest in found
        ]
        self.pieces[-1:] = (
            [] if self.pieces[-1].key == "0" else [self.pieces[-1], Piece(end, end, SAME, SAME)]
        )
        self._starts = [piece.start for piece in self.pieces]
        self._breaks = [index for index, piece in enumerate(self.pieces) if piece.is_break]
        self.words = Counter(piece.key for piece in self.pieces)
        self._elsewhere = f"{text[:start]} {text[end:]}"
        self.usage = TokenUsage(lexicon, self.pieces, self.words)
        self._keys = tuple(piece.key for piece in self.pieces)

    def count_words_elsewhere(self) -> Steps[None]:
        """Complete `words`. It is done in steps, since a long file would hold up the next keystroke."""
        for piece in _COUNTED_IN_A_STEP.finditer(self._elsewhere):
            yield
            self.words.update(_WORD.findall(self.lexicon.key(piece[0])))

    def index_at(self, offset: int) -> int:
        """Of the piece that holds the offset, or else is the last before it."""
        return max(bisect_right(self._starts, offset) - 1, 0)

    def line_around(self, index: int) -> range:
        """The pieces of a line, from the break before it; of a very long line, only the nearer ones."""
        number = bisect_right(self._breaks, index)
        first, stop = self._breaks[number - 1], (*self._breaks[number : number + 1], len(self.pieces))[0]
        return range(max(first, index - _NEAR_PIECES), min(stop, index + _NEAR_PIECES))

    def text_of(self, piece: Piece) -> str:
        return self.source.text[piece.start : piece.end]

    def token(self, text: str) -> Piece | None:
        """The text as a piece, if it is just one."""
        found = list(islice(self.lexicon.pieces(text), 2))
        return found[0] if len(found) == 1 and found[0].end - found[0].start == len(text) else None

    def is_unknown(self, piece: Piece) -> bool:
        """Whether it is a word that nothing else in the file bears out, or one that the error marks."""
        marked = piece.start < self.problem.span.end and self.problem.span.start < piece.end
        return piece.kind == OTHER or (piece.kind == NAME and (marked or self.words[piece.key] < 2))

    def places(self) -> dict[int, float]:
        """The pieces at or before which a slip is worth looking for, each with the cost of its distance."""
        problem = self.problem
        centre = self.index_at(problem.span.start)
        centre += self.pieces[centre].is_break and self.pieces[centre].start < problem.span.start
        centre = min(centre, len(self.pieces) - 1)
        nearest = sorted(range(1, len(self.pieces)), key=lambda index: abs(index - centre))
        costs = dict.fromkeys(islice(filter(self._is_odd, nearest), _FAR_PLACES), _FAR)
        costs |= {index - 1: _FAR for index in costs}
        line = self.line_around(centre - self.pieces[centre].is_break if centre else 0)
        related = [span for (source, span), _ in problem.related if source.path == self.source.path]
        lines = [(max(line.start - 1, 0), _NEXT_LINE), (min(line.stop, len(self.pieces) - 1), _NEXT_LINE)]
        lines += [(self.index_at(span.start), _NEXT_LINE) for span in related[:2]]
        for index, cost in [*lines, (line.start + len(line) // 2, 0.0)]:
            costs |= dict.fromkeys((at + 1 for at in self.line_around(index)), cost)
        return {index: cost for index, cost in sorted(costs.items()) if 0 < index < len(self.pieces)}

    def breaks_near(self, count: int) -> Iterator[int]:
        number = bisect_left(self._breaks, self.index_at(self.problem.span.start))
        return iter(self._breaks[max(number - count, 0) : number + count])

    def _is_odd(self, index: int) -> bool:
        before, piece = self.pieces[index - 1 : index + 1]
        if before.key == piece.key or self.usage.pairings(before, piece) < 2:
            return True
        return piece.kind in OPEN_KINDS and self.is_unknown(piece)

    def reading(self, edits: Sequence[Edit]) -> tuple[float, tuple[object, ...]]:
        """What the edits cost in usage, and a value that all edits share that leave the same tokens."""
        start, end = min(edit.span.start for edit in edits), max(edit.span.end for edit in edits)
        if start < self.pieces[0].start or end > self.pieces[-1].end:
            return 0.0, tuple(edits)
        first, last = max(self.index_at(start) - CONTEXT - 1, 0), self.index_at(end) + CONTEXT + 1
        if self.lexicon.quote and any(self.lexicon.quote in edit.text for edit in edits):
            last = min(max(last, self.line_around(self.index_at(end)).stop + CONTEXT), last + _REREAD)
        old, new = (self._reread(first, last, made) for made in ((), edits))
        keys = (*self._keys[:first], *(piece.key for piece in new), *self._keys[first + len(old) :])
        return self.usage.change(old, new), tuple(filterfalse(_BREAKS.__contains__, keys))

    def keeps_comments(self, edit: Edit) -> bool:
        """An edit that turns code into a comment would remove any error."""
        start = self.pieces[max(self.index_at(edit.span.start) - 1, 0)].start
        end = self.pieces[min(self.index_at(edit.span.end) + 2, len(self.pieces) - 1)].end
        start, end = min(start, edit.span.start), max(end, edit.span.end)
        text = self.source.text
        edited = text[start : edit.span.start] + edit.text + text[edit.span.end : end]
        return self.lexicon.comments(text[start:end]) == self.lexicon.comments(edited)

    def _reread(self, first: int, last: int, edits: Sequence[Edit]) -> list[Piece]:
        pieces = self.pieces
        last += last < len(pieces) and pieces[last].is_break
        if not edits:
            return pieces[first : last + 1]
        start, end = pieces[first].start, pieces[min(last, len(pieces) - 1)].end
        text = apply_edits(self.source.text[start:end], [Edit(at.shifted(-start), new) for at, new in edits])
        margin = width(self.source.indentation(start)) if first else 0
        text = "\n" * (not first) + text
        # What follows may decide how the last token is read, and gives the last line its break.
        is_last = last >= len(pieces) - 1
        found = self.lexicon.pieces(
            text + ("\n0" if is_last else self.source.text[end : end + 2]), margin, self.step
        )
        return [piece for piece in found if piece.start < len(text) or (piece.is_break and is_last)]

    def span_between(self, index: int) -> Span:
        """What parts the piece from the one before it."""
        return Span(self.pieces[index - 1].end, self.pieces[index].start)


def _level_of(text: str) -> tuple[int, str]:
    """The width of a level of indentation in the text, and its blanks."""
    margins = re.findall(r"(?m)^[ \t]*(?=\S)", text)
    steps = Counter(inner[len(outer) :] for outer, inner in pairwise(margins) if len(inner) > len(outer))
    level = max(steps, key=lambda blanks: (steps[blanks], width(blanks) % 2 == 0), default="    ")
    return width(level), level
