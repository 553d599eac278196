"""The formatter. It indents by nesting and tidies blanks; where lines break is the author's choice."""

from collections.abc import Iterator

from ellkit_grammar.formatting import gap_edit
from ellkit_grammar.kit.alignment import aligned
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import is_unclosed
from ellkit_grammar.text import Edit, Source, Span

_COMMENT = "comment"


def layout(file: LclFile, indent: str) -> list[Edit]:
    comments = {comment.start for comment in file.comments(file.source.whole)}
    return aligned(file.source, _usual_gaps(file, indent), comments)


def _usual_gaps(file: LclFile, indent: str) -> Iterator[Edit]:
    # Errors of structure that follow from a misspelt keyword are not reported, but leave no layout.
    if file.recovery:
        return
    source = file.source
    pieces = [(word.span, word.kind) for word in file.words(source.whole)]
    pieces += [(_trimmed(source, comment), _COMMENT) for comment in file.comments(source.whole)]
    pieces.sort()
    done = 0
    for (span, kind), level in zip(pieces, _levels(source, pieces), strict=True):
        gap = Span(done, span.start)
        blanks = source[gap]
        margin = indent * (level or 0)
        if level is not None and kind == _COMMENT and source.line_of(span.start) != source.line_of(span.end):
            margin = source.indentation(span.start)
        # Two blanks set phrases apart, and more of them may line comments up.
        kept = blanks in ("", "  ") or (kind == _COMMENT and not blanks.strip(" \t"))
        yield gap_edit(source, gap, blanks if kept else " ", margin)
        done = span.end
    if not pieces or not is_unclosed(source[pieces[-1][0]]):
        yield gap_edit(source, Span(done, len(source.text)), "", "")


def _levels(source: Source, pieces: list[tuple[Span, str]]) -> Iterator[int | None]:
    """The level of indentation of each piece that starts a line, and None for the others."""
    # Blocks that open on one line share a level, so each holds the level of the line that opened it.
    open_levels: list[int] = []
    level = done = 0
    previous = ""
    for span, kind in pieces:
        blanks = source.text[done : span.start]
        if not done or "\n" in blanks or "\r" in blanks:
            level = open_levels[-1] + (kind not in ("end", "else", "do")) if open_levels else 0
            yield level
        else:
            yield None
        if kind == "end":
            open_levels.pop()
        elif kind in ("if", "while", "inline") or (kind == "fn" and previous != "inline"):
            open_levels.append(level)
        previous = previous if kind == _COMMENT else kind
        done = span.end


def _trimmed(source: Source, comment: Span) -> Span:
    text = source[comment]
    return Span(comment.start, comment.start + len(text.rstrip(" \t"))) if text.startswith("//") else comment
