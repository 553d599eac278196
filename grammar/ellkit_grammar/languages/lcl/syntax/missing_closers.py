"""Where a missing `end` or `do` belongs, going by the layout of the text."""

from itertools import pairwise
from typing import NamedTuple

from ellkit_grammar.kit.edits import lines_after
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord, is_meant_as_comment, is_unclosed, scan
from ellkit_grammar.problems import Fix
from ellkit_grammar.text import Edit, Source, Span

# This search runs at each keystroke for as long as a block is open.
_CHARACTERS_TO_SEARCH = 8000


class SkippedEnd(NamedTuple):
    """The block of `opener` should have been closed before the offset `before`."""

    opener: LclWord
    before: int


def skipped_end(source: Source, outer: LclWord, limit: int) -> SkippedEnd | None:
    """The block inside `outer` that has taken an `end` which lines up with a block further out."""
    words = _words(source, outer.start, min(limit, outer.start + _CHARACTERS_TO_SEARCH))
    openers = [outer]
    for previous, word in pairwise(words):
        if word.kind in ("if", "while"):
            openers.append(word)
        elif word.kind == "end" and len(openers) > 1:
            inner = openers.pop()
            starts_line = source.line_of(previous.start) != source.line_of(word.start)
            if starts_line and _margin(source, word) == _margin(source, openers[-1]) < _margin(source, inner):
                return SkippedEnd(inner, word.start)
    return None


def adding_ends(source: Source, closers: list[tuple[LclWord, str]], limit: int) -> list[Fix]:
    """Give each opener its closing words where the indentation says that it ends, or else at `limit`."""
    first = closers[0][0].start
    words, comments = scan(source.text[first:limit])
    if comments and is_unclosed(source[comments[-1].shifted(first)]):
        return []
    words = [word.shifted(first) for word in words]
    last = _last_indented(source, words) if len(closers) == 1 else words[-1]
    line = source.line_span(source.line_of(last.end))
    rest = source.text[last.end : line.end]
    ends_line = not rest.strip() or rest.lstrip().startswith("//") or is_meant_as_comment(last.text)
    if line.end <= limit and ends_line:
        lines = [source.indentation(opener.start) + text for opener, text in reversed(closers)]
        edit = lines_after(source, last.end, *lines)
    else:
        edit = Edit(Span(last.end, last.end), "".join(" " + text for _, text in reversed(closers)))
    return [Fix("Add the missing `end`", (edit,))]


def adding_do(source: Source, opener: LclWord, closer: LclWord) -> list[Fix]:
    """The condition is taken to be the rest of the `while`'s line, if the loop goes on below it."""
    line = source.line_span(source.line_of(opener.start))
    condition = _words(source, opener.end, line.end)
    if closer.start < line.end or not condition or any(word.kind in ("if", "while") for word in condition):
        return []
    end = condition[-1].end
    return [Fix("Add the missing `do`", (Edit(Span(end, end), " do"),))]


def _words(source: Source, start: int, end: int) -> list[LclWord]:
    return [word.shifted(start) for word in scan(source.text[start:end])[0]]


def _margin(source: Source, word: LclWord) -> int:
    return len(source.indentation(word.start))


def _last_indented(source: Source, words: list[LclWord]) -> LclWord:
    """The last word of the block that `words` start with, going by its indentation."""
    line = source.line_of(words[0].start)
    margin = _margin(source, words[0])
    level = 0
    for index in range(1, len(words)):
        word = words[index]
        if source.line_of(word.start) > line:
            line = source.line_of(word.start)
            outside = _margin(source, word) <= margin and word.kind not in ("else", "do")
            if outside and not level and _margin(source, words[index - 1]) > margin:
                return words[index - 1]
        level += (word.kind in ("if", "while")) - (word.kind == "end")
    return words[-1]
