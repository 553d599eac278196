"""The edits that would undo one slip: a token left out, doubled, swapped or misspelt, or a line left out.

A proposal costs what its slip does, and what the text that it leaves costs more than the present one.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from heapq import nlargest
from itertools import groupby, pairwise
from math import log
from operator import itemgetter
from typing import NamedTuple

from ellkit_grammar.kit import codes
from ellkit_grammar.kit.edits import lines_after, lines_before, removal
from ellkit_grammar.kit.repair.lexicon import NAME, OPEN_KINDS, OTHER, SAME, TEXT, Piece, width
from ellkit_grammar.kit.repair.passage import Passage
from ellkit_grammar.kit.suggestions import edit_distance
from ellkit_grammar.problems import Fix, quoted
from ellkit_grammar.text import Edit, Span

# The cost of each slip.
_LEFT_OUT = 2.5
_LINE_LEFT_OUT = 2.0
_QUOTE_LEFT_OUT = 1.0
_DOUBLED = 1.5
_SWAPPED = 2.5
_MISSPELT = 2.0
_WRONG_LETTER = 3.0  # more than a letter dropped, doubled or swapped
_SECOND_LETTER = 6.0
_STRAY = 8.0
_WRONG_END = -0.5  # of two spellings, the one far from the error is often the slip
_GAP_LEFT = -3.0  # the blanks around a deleted token are often still there
_ODD_GAP = 6.0  # blanks that the slip does not explain

_TOKENS_NEAR, _TOKENS_FAR = 12, 3  # tried in one gap
_BREAKS_TRIED = 60  # each way
_WITHIN_A_LINE = (codes.SYNTAX, codes.UNKNOWN_STATEMENT, codes.UNCLOSED_TEXT)
_LONGEST_WORD = 64
_LONGEST_LINE = 500
_LONGEST_OPERAND = 8
_first = itemgetter(0)


class Proposal(NamedTuple):
    """Proposals with the same `result` leave the same tokens."""

    cost: float
    fix: Fix
    result: tuple[object, ...]


class _Undoing(NamedTuple):
    cost: float
    title: str
    edit: Edit
    guess: bool = False


class Proposer:
    def __init__(self, passage: Passage) -> None:
        self._passage = passage
        self._pieces, self._usage, self._lexicon = passage.pieces, passage.usage, passage.lexicon
        self._source = passage.source
        self._is_unclosed = passage.problem.code == codes.UNCLOSED_BLOCK  # then no name or opener can help
        self._marked = passage.lexicon.key(passage.source[passage.problem.span])

    def proposals(self, only_spelling: bool) -> Iterator[Proposal]:
        passage = self._passage
        places = passage.places()
        for line, indexes in groupby(places, lambda index: passage.line_around(index - 1)):
            with self._usage.without(line):
                for index in indexes:
                    undoings = self._at(index, places[index], only_spelling)
                    yield from self._priced(undoings, places[index])
        code = passage.problem.code
        reach = 0 if only_spelling else _BREAKS_TRIED if code.syntax and code not in _WITHIN_A_LINE else 2
        for index in passage.breaks_near(reach):
            if lines := list(self._missing_lines(index)):
                with self._usage.without(range(index, index + 1)):
                    yield from self._priced(lines, 0.0)

    def _priced(self, undoings: Iterable[_Undoing], distance: float) -> Iterator[Proposal]:
        line = self._source.line_of(self._passage.problem.span.start)
        for cost, title, edit, guess in undoings:
            if not self._passage.keeps_comments(edit):
                continue
            change, result = self._passage.reading([edit])
            there = self._source.line_of(edit.span.start)
            where = f" on line {there + 1}" if distance and there != line else ""
            yield Proposal(cost + change + distance, Fix(title + where, (edit,), guess), result)

    def _at(self, index: int, distance: float, only_spelling: bool) -> Iterator[_Undoing]:
        is_word = not self._pieces[index].is_break
        if is_word:
            yield from self._respellings(index, distance)
        if only_spelling:
            return
        yield from self._insertions(index, _TOKENS_FAR if distance else _TOKENS_NEAR)
        if is_word:
            yield from self._removals(index)
            yield from self._swaps(index)
            yield from self._splits(index, distance)
        if is_word and self._lexicon.quote and not distance:
            yield from self._quotes(index)

    def _bears_on_error(self, word: str) -> bool:
        """Away from the error, a changed word can help only as a keyword or as the name that is unknown."""
        key = self._lexicon.key(word)
        return key == self._marked or (key in self._lexicon.words and len(key) > 1)

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """How to write each token that the language or the file has, by its key."""
        lexicon, written = self._lexicon, {p.key: self._passage.text_of(p) for p in self._pieces}
        own = "".join(filter(str.isalpha, "".join(written[key] for key in lexicon.words & written.keys())))
        lower = lexicon.ignores_case and 2 * sum(map(str.islower, own or lexicon.sample[0])) > len(own)
        spellings = {key: key.lower() if lower else key for key in sorted(lexicon.words)}
        return spellings | {key: text for key, text in written.items() if key[0] != "\n"}

    @cached_property
    def _insertable(self) -> list[Piece]:
        tokens = filter(None, map(self._passage.token, self._spellings.values()))
        text = self._source.text
        return [token for token in tokens if token.kind != OTHER and self._lexicon.may_lack(text, token.key)]

    @cached_property
    def _always_tried(self) -> list[Piece]:
        """The name that the error marks, which may be missing from its declaration, and a lacking bracket."""
        span = self._passage.problem.span
        line = self._source.lines[self._source.line_of(span.start)]
        surplus = line.count("(") - line.count(")")
        bracket = ")" if surplus > 0 else "(" if surplus else ""
        return [
            each
            for each in self._insertable
            if each.key == bracket or (each.kind, each.key) == (NAME, self._marked)
        ]

    @cached_property
    def _signs(self) -> list[str]:
        return [token.key for token in self._insertable if not re.search(r"\w", token.key)]

    def _insertions(self, index: int, most: int) -> Iterator[_Undoing]:
        left, right = self._pieces[index - 1 : index + 1]
        usage, text = self._usage, self._source.text
        span = self._passage.span_between(index)
        blanks = self._spare_blanks(index)
        likeliest = nlargest(most, self._insertable, lambda token: usage.fit(left, token, right))
        for token in dict.fromkeys([*likeliest, *self._always_tried]):
            before, after = usage.gap(left, token), usage.gap(token, right)
            cost = _LEFT_OUT + _GAP_LEFT * (blanks == before + after != usage.gap(left, right))
            cost += _STRAY * (token.key == ")" and self._would_group_one(index))
            spelt = self._spellings[token.key]
            # At the edge of a line the token takes up the spare blank; `;` must not run into `;;`.
            if right.is_break:
                after = " " * (text[span.end + len(blanks) :][:1] == spelt[-1])
                span = Span(span.start, span.start + len(blanks))
            elif left.is_break:
                span = Span(span.end - len(blanks), span.end)
            elif text[span.start : span.end].strip():
                span, after = Span(span.start, span.start), ""
            place = f"after {self._shown(left)}" if right.is_break else f"before {self._shown(right)}"
            edit = Edit(span, before + spelt + after)
            yield _Undoing(cost, f"Insert {quoted(spelt)} {place}", edit, token.kind in OPEN_KINDS)

    def _would_group_one(self, index: int) -> bool:
        """Nobody puts a single token in parentheses, except to pass it."""
        return index > 2 and self._pieces[index - 2].key == "(" and self._pieces[index - 3].kind != NAME

    def _spare_blanks(self, index: int) -> str:
        """Those before the piece that are neither indentation nor the way to a comment."""
        left, right = self._pieces[index - 1 : index + 1]
        if left.is_break:
            return " " * (width(self._source.indentation(right.start)) % self._passage.step == 1)
        if right.is_break:
            rest = self._source.text[left.end : self._source.line_span(self._source.line_of(left.end)).end]
            return "" if rest.strip() else rest
        return self._source[self._passage.span_between(index)]

    def _shown(self, piece: Piece) -> str:
        return quoted(self._passage.text_of(piece), 30)

    def _removals(self, index: int) -> Iterator[_Undoing]:
        left, piece, right = self._pieces[index - 1 : index + 2]
        for first, last in {(index, index), self._operand(index)}:
            before = self._pieces[max(2 * first - last - 1, 0) : first]
            if first == index and [p.key for p in before] == [p.key for p in self._pieces[first : last + 1]]:
                # A wide gap between the two is where something was.
                cost = _DOUBLED + _ODD_GAP * (piece.start - left.end > 1)
                edit = Edit(Span(left.end, self._pieces[last].end), "")
                yield _Undoing(cost, f"Remove the second {quoted(self._written(first, last), 30)}", edit)
        if piece.key in (left.key, right.key):
            return
        if left.is_break and right.is_break:
            edit = removal(self._source, Span(piece.start, piece.end))
        else:
            edit = self._rewriting(index, index, [])
        cost = _STRAY + self._usage.rarity(piece)
        # What anything but a closer was meant to say is more likely unfinished than unwanted.
        is_closer = piece.key in self._lexicon.closers
        yield _Undoing(cost, f"Remove {self._shown(piece)}", edit, not is_closer)

    def _swaps(self, index: int) -> Iterator[_Undoing]:
        if self._pieces[index - 1].is_break:
            return
        first, last = self._operand(index - 1)[0], self._operand(index)[1]
        whole = [(first, last)] if self._operand(index)[0] == index else []
        for start, end in dict.fromkeys([(index - 1, index), *whole]):
            left, right = self._written(start, index - 1), self._written(index, end)
            if left != right:
                edit = self._rewriting(start, end, [right, left])
                yield _Undoing(_SWAPPED, f"Swap {quoted(left, 30)} and {quoted(right, 30)}", edit)

    def _operand(self, index: int) -> tuple[int, int]:
        """The first and last of the pieces that are joined to this one, as in `cells.0`."""
        pieces, first, last = self._pieces, index, index

        def joined(at: int) -> bool:
            left, right = pieces[at - 1 : at + 1]
            touch = left.end == right.start and not (left.is_break or right.is_break)
            return touch and self._lexicon.joiner in (left.key, right.key)

        while index - first < _LONGEST_OPERAND and joined(first):
            first -= 1
        while last - index < _LONGEST_OPERAND and joined(last + 1):
            last += 1
        return first, last

    def _written(self, first: int, last: int) -> str:
        return self._source.text[self._pieces[first].start : self._pieces[last].end]

    def _rewriting(self, first: int, last: int, words: list[str]) -> Edit:
        """Put the words, with their usual blanks, in place of these pieces."""
        left, right = self._pieces[first - 1], self._pieces[last + 1]
        tokens = [list(self._lexicon.pieces(word)) or [Piece(0, 0, word, OTHER)] for word in words]
        gaps = map(
            self._usage.gap, [left, *(run[-1] for run in tokens)], [*(run[0] for run in tokens), right]
        )
        text = "".join(gap + word for gap, word in zip(gaps, [*words, ""], strict=True))
        return Edit(Span(left.end, right.start), text)

    def _change(self, index: int, text: str) -> str:
        piece, marked = self._pieces[index], self._passage.problem.span
        is_marked = marked.start <= piece.start and piece.end >= marked.end
        return f"Change {'' if is_marked else self._shown(piece) + ' '}to {quoted(text)}"

    def _respellings(self, index: int, distance: float) -> Iterator[_Undoing]:
        piece = self._pieces[index]
        if piece.kind == TEXT or len(piece.key) > _LONGEST_WORD:
            return
        unknown = self._passage.is_unknown(piece)
        most = 2 if unknown and len(piece.key) > 4 else 1
        for key, spelt in {self._marked: self._source[self._passage.problem.span], **self._spellings}.items():
            is_free = not distance and ((unknown and not self._is_unclosed) or key in self._lexicon.words)
            if (
                key == piece.key
                or set(key).isdisjoint(piece.key)
                or not (is_free or self._bears_on_error(key))
            ):
                continue
            if (letters := edit_distance(piece.key.casefold(), key.casefold(), most)) is not None:
                edit = Edit(Span(piece.start, piece.end), spelt)
                cost = _misspelling(key.casefold(), piece.key.casefold(), letters)
                cost += _WRONG_END * (key == self._marked)
                # Any short word is one letter from many others.
                yield _Undoing(cost, self._change(index, spelt), edit, min(len(key), len(piece.key) + 1) < 2)

    def _splits(self, index: int, distance: float) -> Iterator[_Undoing]:
        """Two words run together when what stood between them is left out, or swapped with one of them."""
        left, piece, right = self._pieces[index - 1 : index + 2]
        word = self._passage.text_of(piece)
        if piece.kind == TEXT or len(word) > _LONGEST_WORD or not self._passage.is_unknown(piece):
            return
        for at in range(1, len(word)):
            head, tail = word[:at].rstrip(), word[at:].lstrip()
            if distance and not (self._bears_on_error(head) or self._bears_on_error(tail)):
                continue
            if head == tail:
                edit = Edit(Span(piece.start, piece.end), head)
                yield _Undoing(_DOUBLED, self._change(index, head), edit)
            if not (self._is_known(head) and self._is_known(tail)):
                continue
            for sign in ("", *self._signs):
                edit = self._rewriting(index, index, [head, sign, tail] if sign else [head, tail])
                yield _Undoing(_LEFT_OUT, self._change(index, edit.text.strip()), edit)
            for mark, first, moved in ((left, index - 1, head), (right, index, tail)):
                if not mark.is_break and mark.kind not in OPEN_KINDS:
                    edit = self._rewriting(first, first + 1, [head, self._passage.text_of(mark), tail])
                    yield _Undoing(_SWAPPED, f"Swap {self._shown(mark)} and {quoted(moved)}", edit)

    def _is_known(self, word: str) -> bool:
        token = self._passage.token(word)
        return token is not None and (token.kind != NAME or self._passage.words[token.key] > 0)

    def _quotes(self, index: int) -> Iterator[_Undoing]:
        """At the edges of the words of a line that has a quote too few."""
        piece, quote = self._pieces[index], self._lexicon.quote
        first, last = self._source.line_span(self._source.line_of(piece.start))
        line = self._source.text[first:last]
        if len(line) > _LONGEST_LINE or not any(t.count(quote) % 2 for t in (line, re.sub(r"\\.", "", line))):
            return
        for at in range(piece.start - first - 1, piece.end - first + 1):
            before, after = line[:at], line[at:]
            if at < 0 or (before[-1:].strip(" \t(,:{") and after[:1].strip(" \t),:}")):
                continue
            pieces = list(self._lexicon.pieces(before + quote + after))
            if text := next((p for p in pieces if p.kind == TEXT and at in (p.start, p.end - 1)), None):
                cost = _QUOTE_LEFT_OUT + _ODD_GAP * self._odd_gaps(pieces, len(line) + 1)
                edit = Edit(Span(first + at, first + at), quote)
                yield _Undoing(cost, f"Add the missing quote to make {quoted(text.key, 40)}", edit)

    def _odd_gaps(self, line: list[Piece], length: int) -> int:
        """How many of the gaps beside the line's texts are not the usual ones."""
        pairs = [pair for pair in pairwise(line) if TEXT in (pair[0].kind, pair[1].kind)]
        odd = sum(right.start - left.end != len(self._usage.gap(left, right)) for left, right in pairs)
        return odd + (0 < length - line[-1].end < 3)

    def _missing_lines(self, index: int) -> Iterator[_Undoing]:
        """Each is tried at each level of indentation from that of the line above to that of the one below."""
        source, gap = self._source, self._pieces[index]
        above = source.indentation(gap.start) if index else ""
        below = source.indentation(gap.end) if index + 1 < len(self._pieces) else ""
        outer, inner = sorted((above, below), key=width)
        level = self._passage.level
        margins = {outer, *(inner[:size] for size in range(len(outer), len(inner), len(level)))}
        if gap.kind == SAME and outer.endswith(level):
            margins.add(outer.removesuffix(level))
        first, last = source.line_of(gap.start), source.line_of(gap.end)
        emptied = [line for line in range(first + 1, last + 1) if source.line_text(line).isspace()]
        for text in self._lines:
            for margin in sorted(margins):
                if trace := next((line for line in emptied if source.line_text(line) == margin), None):
                    edit = Edit(source.line_span(trace), margin + text)
                elif index and width(margin) <= width(above):
                    edit = lines_after(source, gap.start, margin + text)
                else:
                    edit = lines_before(source, gap.end, margin + text)
                place = f"after line {first + 1}" if index else "at the top"
                yield _Undoing(
                    _LINE_LEFT_OUT + _GAP_LEFT * bool(trace), f"Insert {quoted(text)} {place}", edit
                )

    @cached_property
    def _lines(self) -> list[str]:
        lexicon = self._lexicon
        lacking = [line for line in lexicon.lines if lexicon.may_lack(self._source.text, line)]
        if self._is_unclosed:
            lacking = [line for line in lacking if line.split()[0] in lexicon.closers]
        return [" ".join(self._spellings.get(word, word) for word in line.split()) for line in lacking]


def _misspelling(meant: str, typed: str, letters: int) -> float:
    is_changed = len(typed) == len(meant) and sorted(typed) != sorted(meant)
    is_added = len(typed) > len(meant) and [*map(_first, groupby(typed))] != [*map(_first, groupby(meant))]
    cost = _MISSPELT + log(len(meant) + 1) + _SECOND_LETTER * (letters > 1)
    return cost + _WRONG_LETTER * (is_changed or is_added)
