"""Where a missing `end` belongs, going by the layout of the text."""

from collections.abc import Callable, Iterator

from ellkit_grammar.kit.edits import lines_after
from ellkit_grammar.kit.unclosed import BlockMark, BlockRole, unclosed_blocks
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord, is_meant_as_comment, is_unclosed, scan
from ellkit_grammar.languages.lcl.syntax.parser import CHUNK_WITH_DEFINITIONS, Item, PlacedChunk
from ellkit_grammar.problems import Fix
from ellkit_grammar.text import Edit, Source, Span

# This search runs at each keystroke for as long as a block is open.
_WORDS_TO_SEARCH = 1500
_MOST_MISSING = 20
_DEFINING = ("fn", "inline", CHUNK_WITH_DEFINITIONS)
_ROLES = {
    **dict.fromkeys(("if", "while", "fn", "inline"), BlockRole.OPENER),
    **dict.fromkeys(("else", "do"), BlockRole.DIVIDER),
    "end": BlockRole.CLOSER,
}


def with_missing_ends(
    source: Source, items: list[Item], lacking: int, mend_headers: Callable[[list[Item]], list[Item]]
) -> list[Item]:
    """The items, with at most that many `end`s supplied. Their headers must have been mended."""
    if lacking > _MOST_MISSING:
        return items
    # An open block may reach into the chunk that holds the next definition.
    for _, stop, _ in reversed(list(_left_open(items))):
        if stop < len(items) and isinstance(chunk := items[stop], PlacedChunk):
            items = [*items[:stop], *mend_headers(chunk.words()), *items[stop + 1 :]]
    mended: list[Item] = []
    done = 0
    for start, stop, missing in _left_open(items):
        if missing > lacking:
            break
        lacking -= missing
        words: list[LclWord] = []
        mended += items[done:start]
        done = start
        while done < stop and len(words) < _WORDS_TO_SEARCH:
            item = items[done]
            words += (
                w
                for w in (item.words() if isinstance(item, PlacedChunk) else [item])
                if isinstance(w, LclWord)
            )
            done += 1
        limit = items[done].start if done < len(items) else len(source.text)
        ends = [end for _, end in unclosed_blocks(list(_marks(source, words)), missing)]
        for end in sorted(ends, reverse=True):
            # Where the search stopped short, the block may go on.
            if end < len(words) or done == stop:
                words.insert(end, LclWord(words[end].start if end < len(words) else limit, "", "end", "end"))
        mended += words
    return mended + items[done:]


def _left_open(items: list[Item]) -> Iterator[tuple[int, int, int]]:
    """From each outermost block that is open at a definition or the end, to there; and how many are."""
    start = depth = 0
    for index, item in enumerate(items):
        if depth and item.kind in _DEFINING:
            yield start, index, depth
            depth = 0
        if (role := _ROLES.get(item.kind)) is BlockRole.OPENER:
            start = start if depth else index
            depth += 1
        elif role is BlockRole.CLOSER:
            depth = max(depth - 1, 0)
    if depth:
        yield start, len(items), depth


def _marks(source: Source, words: list[LclWord]) -> Iterator[BlockMark]:
    line = margin = -1
    for word in words:
        if starts_line := source.line_of(word.start) != line:
            line, margin = source.line_of(word.start), len(source.indentation(word.start).expandtabs(4))
        yield BlockMark(_ROLES.get(word.kind, BlockRole.CONTENT), margin, starts_line)


def adding_end(source: Source, opener: LclWord, closer: str, limit: int) -> list[Fix]:
    """Put the closing words after the last word before `limit`."""
    words, comments = scan(source.text[opener.start : limit])
    if comments and is_unclosed(source[comments[-1].shifted(opener.start)]):
        return []
    last = words[-1].shifted(opener.start)
    line = source.line_span(source.line_of(last.end))
    rest = source.text[last.end : line.end]
    ends_line = not rest.strip() or rest.lstrip().startswith("//") or is_meant_as_comment(last.text)
    is_one_line = opener.start >= line.start and len(words) > 1 and last.kind not in ("do", "else")
    if line.end <= limit and ends_line and (not is_one_line or is_meant_as_comment(last.text)):
        edit = lines_after(source, last.end, source.indentation(opener.start) + closer)
    else:
        edit = Edit(Span(last.end, last.end), " " + closer)
    return [Fix("Add the missing `end`", (edit,))]
