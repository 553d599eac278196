"""Guesses what a broken file means: where its strings, comments and blocks end, and whether it is L at all.

Each guess keeps one mistake from causing errors in the rest of the file.
"""

from collections.abc import Sequence

from ellkit_grammar.kit.series import Series
from ellkit_grammar.kit.units import starts_of
from ellkit_grammar.languages.l.syntax.incremental import PhraseLine
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    PhraseKind,
)
from ellkit_grammar.text import Source, Span

_LEX_MARKERS = ("%%", "%{")


def find_lex_marker(source: Source, texts: Sequence[str]) -> Span | None:
    """The `%%` or `%{` that shows a `.l` file to be for lex."""
    if "%" not in source.text or not any(marker in source.text for marker in _LEX_MARKERS):
        return None
    for start, text in zip(starts_of(texts), texts, strict=True):
        inner = Source("", text)
        for offset, line in zip(inner.line_starts, inner.lines, strict=True):
            if line.startswith(_LEX_MARKERS):
                # The quotes of C code can look like a string of many lines, but not like a valid one.
                if offset == 0 or PhraseLine(text).broken:
                    return Span(start + offset, start + offset + 2)
                break
    return None


def join_strings(series: Series[str]) -> Sequence[str]:
    """Join the lines that a string runs over.

    A quote that was never closed would swap code and text in the rest of the file, so it ends with its line.
    """
    lines, odd = series.units, series.where(_has_odd_quotes)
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


def _has_odd_quotes(line: str) -> int:
    return '"' in line and line.count('"') & 1


def join_comments(lines: Sequence[str]) -> Sequence[str]:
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
    line = PhraseLine(text)
    return bool(line.shape.bad_words) or (line.broken and not line.ambiguous)


def close_by_indentation(lines: list[PhraseLine], missing: int) -> None:
    """End the blocks that lack a `}` where the indentation says so, to blame the right `{`."""
    opened: list[int] = []  # the indentation of each `{`, less one if its block is not indented
    begin, end = PhraseKind.BEGIN, PhraseKind.END
    just_opened = False
    for number, line in enumerate(lines):
        phrases = line.phrases
        if not phrases:
            continue
        indentation = len(line.text) - len(line.text.lstrip(" \t"))
        closes = phrases[0].kind is end
        if just_opened and indentation <= opened[-1] and not closes:
            opened[-1] -= 1
        count = 0
        while count < missing and opened and opened[-1] >= indentation + closes:
            opened.pop()
            count += 1
        if count:
            lines[number] = line.after_missing_ends(count)
            missing -= count
            if not missing:
                return
        just_opened = phrases[-1].kind is begin
        for phrase in phrases:
            if phrase.kind is begin:
                opened.append(indentation)
            elif phrase.kind is end and opened:
                opened.pop()
