"""Inverts the test of an `if` and exchanges its branches."""

from collections.abc import Iterator, Sequence
from functools import partial

from ellkit_grammar.kit.refactoring import FileEdits, Refactoring, Selection, invert_condition
from ellkit_grammar.kit.rewriting import exchange, insertion, own_line_at, text_after
from ellkit_grammar.languages.lcl.ide.refactorings.outline import LclOutline
from ellkit_grammar.languages.lcl.primitives import LARGEST, SMALLEST
from ellkit_grammar.languages.lcl.syntax.lexer import NUMBER, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import Branch, LclNode
from ellkit_grammar.text import Edit, Source, Span


def inversions(outline: LclOutline, selection: Selection) -> Iterator[Refactoring]:
    """Offered on the line of an `if`, up to that word."""
    source, start = outline.source, selection.span.start
    words = outline.file.words(Span(start, start + len(text_after(source, start))))
    if opener := next((word for word in words if word.kind == "if"), None):
        yield invert_condition(partial(_invert, outline, opener))


def _invert(outline: LclOutline, opener: LclWord) -> FileEdits:
    source, (siblings, rank, _) = outline.source, outline.path_to(opener.start)[-1]
    branch = siblings[rank]
    assert isinstance(branch, Branch)
    first, second = Span(opener.end, branch.middle.start), Span(branch.middle.end, branch.closer.start)
    if branch.middle.kind != "else":
        is_long = source.line_of(first.start) != source.line_of(first.end)
        blocks = [
            insertion(opener.end, (own_line_at(source, branch.closer.start) if is_long else " ") + "else")
        ]
    elif not source[first].strip():
        blocks = [Edit(Span(opener.end, branch.middle.end), "")]
    else:
        blocks = [Edit(span, _apart(text)) for span, text in exchange(source, first, second)]
    return {source: [*_opposite_test(source, siblings[max(rank - 2, 0) : rank], opener), *blocks]}


def _apart(text: str) -> str:
    return text + " " * (not text[-1].isspace())


def _opposite_test(source: Source, before: Sequence[LclNode], opener: LclWord) -> list[Edit]:
    operand, test = [node if isinstance(node, LclWord) else None for node in (None, None, *before)][-2:]
    number = int(operand.plain) if operand and operand.kind == NUMBER else None
    if operand and test and number is not None:
        if test.text == "=" and not number and source[Span(operand.end, opener.start)].split() == ["="]:
            return [Edit(Span(operand.start, opener.start), "")]
        # Values are whole, so `not x < 5` is `x > 4`.
        if test.text in "<>" and SMALLEST < number < LARGEST:
            bound, sign = (number - 1, ">") if test.text == "<" else (number + 1, "<")
            return [Edit(operand.span, str(bound)), Edit(test.span, sign)]
    if test and test.text in ("=", "!="):
        return [Edit(test.span, "=" if test.text == "!=" else "!=")]
    return [insertion(opener.start, "0 = ")]
