"""One version of a file as lines, phrases and blocks, and the way from those back to offsets."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain
from typing import TYPE_CHECKING

from ellkit_grammar.kit.units import UnitCache, starts_of, units_meeting
from ellkit_grammar.languages.l.syntax import parser as forms
from ellkit_grammar.languages.l.syntax.incremental import Line
from ellkit_grammar.languages.l.syntax.lexer import word_spans
from ellkit_grammar.languages.l.syntax.structure import Body, Structure
from ellkit_grammar.text import Source, Span

if TYPE_CHECKING:
    from ellkit_grammar.languages.l.summaries import Summary

_LEX_MARKERS = ("%%", "%{")


class Memory:
    """What is kept from one version of a file to the next."""

    def __init__(self) -> None:
        self.lines = UnitCache(Line)
        self.lines_with_calls: UnitCache[tuple[str, frozenset[str]], Line] = UnitCache(lambda key: Line(*key))
        self.structure = Structure("")
        self.summaries: dict[tuple[object, ...], Summary] = {}


class Parsed:
    """A place is an index into `phrases`. A lex file has a `lex_marker` and no lines."""

    def __init__(self, source: Source, memory: Memory) -> None:
        self.source = source
        self.memory = memory
        self.texts = _join_strings(source.lines)
        self.lex_marker = self._find_lex_marker()
        if self.lex_marker:
            self.texts = [""]
        elif "/*" in source.text:
            self.texts = _join_comments(self.texts)
        plain = memory.lines.units(self.texts)
        doubtful = [(number, line.doubtful) for number, line in enumerate(plain) if line.doubtful]
        guess = {name for line in plain if line.declares for name in line.declares} if doubtful else set()
        self._assemble(plain, doubtful, guess)
        # A heading that spans lines shows its function's name only once the structure is known.
        if doubtful and (functions := {names[0] for names in self.headings[1:] if names}) != guess:
            self._assemble(plain, doubtful, functions)

    def _assemble(
        self, plain: list[Line], doubtful: list[tuple[int, frozenset[str]]], functions: set[str]
    ) -> None:
        lines = list(plain)
        calling = {n: (self.texts[n], found) for n, names in doubtful if (found := names & functions)}
        for number, line in zip(
            calling, self.memory.lines_with_calls.units([*calling.values()]), strict=True
        ):
            lines[number] = line
        marks = "".join([line.marks for line in lines])
        if (missing := marks.count(forms.BEGIN) - marks.count(forms.END)) > 0:
            _close_by_indentation(lines, missing)
            marks = "".join([line.marks for line in lines])
        structure = self.memory.structure
        if structure.marks != marks:
            structure = self.memory.structure = Structure(marks)
        self.lines = lines
        self.marks = marks
        self.structure = structure
        self.bodies = structure.bodies
        self.phrases = phrases = list(chain.from_iterable([line.phrases for line in lines]))
        # For each body, the function's name and then its parameters.
        self.headings: list[tuple[str, ...]] = [()]
        self.headings += [
            phrases[body.arrow].declared
            if body.start == body.arrow
            else tuple(phrases[place].words[word] for place, word in self.heading_words(body))
            for body in self.bodies[1:]
        ]

    def _find_lex_marker(self) -> Span | None:
        if not any(marker in self.source.text for marker in _LEX_MARKERS):
            return None
        for start, text in zip(starts_of(self.texts), self.texts, strict=True):
            inner = Source("", text)
            for offset, line in zip(inner.line_starts, inner.lines, strict=True):
                if line.startswith(_LEX_MARKERS):
                    # The quotes of C code can look like a string of many lines, but not like a valid one.
                    if offset == 0 or Line(text).broken:
                        return Span(start + offset, start + offset + 2)
                    break
        return None

    @cached_property
    def line_starts(self) -> list[int]:
        return starts_of(self.texts)

    @cached_property
    def first_places(self) -> list[int]:
        """The place of each line's first phrase, and last the number of phrases."""
        return list(accumulate([len(line.marks) for line in self.lines], initial=0))

    @cached_property
    def broken_lines(self) -> list[int]:
        return [number for number, line in enumerate(self.lines) if line.broken]

    @cached_property
    def _body_starts(self) -> list[int]:
        return [body.start for body in self.bodies]

    def line_of(self, place: int) -> int:
        return min(bisect_right(self.first_places, place), len(self.lines)) - 1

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
        line, places = self.line_of(place), self.phrases[place].form.places
        start = self.line_starts[line]
        if not places:
            return Span(start, start)
        spans = word_spans(self.texts[line])
        final = places[word if last is None else last]
        return Span(start + spans[places[word]].start, start + spans[final].end)

    def span(self, place: int, last: int | None = None) -> Span:
        """The span of one phrase, or of the phrases up to `last`."""
        if last is None:
            return self.word_span(place, 0, -1)
        return Span(self.word_span(place).start, self.word_span(last, -1).end)

    def body_at(self, place: int) -> Body:
        """The innermost function whose declaration holds the place, or else the program."""
        body = self.bodies[bisect_right(self._body_starts, place) - 1]
        while body.number and body.end < place:
            body = self.bodies[body.parent]
        return body

    def heading_words(self, body: Body) -> list[tuple[int, int]]:
        """The place and word index of a function's name and of each parameter."""
        kinds = ("DECLARED",) if body.start == body.arrow else ("DECLARED", "NAME", "HEAD")
        return [
            (place, word)
            for place in range(body.start, body.arrow + 1)
            for word, kind in enumerate(self.phrases[place].form.kinds)
            if kind in kinds
        ]

    def own_places(self, body: Body) -> Iterator[int]:
        """The places in a body, without those of the functions that it declares."""
        starts = [body.begin + 1, *(child.end + 1 for child in body.children)]
        return chain.from_iterable(map(range, starts, [*(child.start for child in body.children), body.end]))

    def statement_end(self, place: int) -> int:
        """The last place of the statement that starts at `place`, as far as it is well formed."""
        ends = self.structure.ends
        if self.marks[place] not in (forms.IF, forms.WHILE) or place + 3 not in ends:
            return place
        end = ends[place + 3]
        return ends.get(end + 2, end) if self.marks[end + 1 : end + 2] == forms.ELSE else end


def _join_strings(lines: Sequence[str]) -> Sequence[str]:
    """Join the lines that a string runs over.

    A quote that was never closed would turn the rest of the file inside out, so it ends with its line.
    """
    odd = [number for number, line in enumerate(lines) if '"' in line and line.count('"') & 1]
    if not odd:
        return lines
    joined: list[str] = []
    done = index = 0
    while index + 1 < len(odd):
        first, last = odd[index], odd[index + 1]
        text = "".join(lines[first : last + 1])
        one_is_unclosed = (len(odd) - index) & 1
        if (one_is_unclosed or _opens_string(lines[last])) and _is_broken(text):
            index += 1
            continue
        joined += [*lines[done:first], text]
        done, index = last + 1, index + 2
    return [*joined, *lines[done:]]


def _join_comments(lines: Sequence[str]) -> Sequence[str]:
    """L has no comments, but a `/* … */` over several lines is one mistake, and its words are not code."""
    joined: list[str] = []
    opening = None
    for line in lines:
        if opening is None and line.lstrip(" \t").startswith("/*"):
            opening = len(joined)
        joined.append(line)
        if opening is not None and "*/" in line:
            joined[opening:] = ["".join(joined[opening:])]
            opening = None
    return joined


def _opens_string(line: str) -> bool:
    before, _, after = line.partition('"')
    return before.endswith((" ", "(")) and after[:1].isalnum()


def _is_broken(text: str) -> bool:
    """Whether the text is wrong whichever of its names are functions."""
    line = Line(text)
    return bool(line.shape.flaws) or (line.broken and not line.doubtful)


def _close_by_indentation(lines: list[Line], missing: int) -> None:
    """End the blocks that lack a `}` where the indentation says so, to blame the right `{`."""
    opened: list[int] = []  # the indentation of each `{`, or -1 if its block is not indented
    fresh = False
    for number, line in enumerate(lines):
        marks = line.marks
        if not marks:
            continue
        indentation = len(line.text) - len(line.text.lstrip(" \t"))
        closes = marks[0] == forms.END
        if fresh and indentation <= opened[-1] and not closes:
            opened[-1] = -1
        count = 0
        while count < missing and opened and opened[-1] >= indentation + closes:
            opened.pop()
            count += 1
        if count:
            lines[number] = line.after_missing_ends(count)
            missing -= count
            if not missing:
                return
        fresh = marks[-1] == forms.BEGIN
        for mark in marks:
            if mark == forms.BEGIN:
                opened.append(indentation)
            elif mark == forms.END and opened:
                opened.pop()
