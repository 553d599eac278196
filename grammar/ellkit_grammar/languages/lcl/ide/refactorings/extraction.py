"""Extracts words into a function or an inline.

An inline works on its user's stack but sees no parameters. A function has a stack of its own, so the values
that the words take become parameters, and it can hand back one value at most.
"""

from collections.abc import Iterator
from functools import cached_property
from string import ascii_lowercase

from ellkit_grammar.kit.refactoring import (
    EXTRACT,
    PART_OF_A_BLOCK,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
)
from ellkit_grammar.kit.rewriting import (
    definition_before,
    fresh_name,
    moved,
    text_after,
    with_comments_above,
)
from ellkit_grammar.languages.lcl.ide.refactorings.outline import (
    LclOutline,
    LclPosition,
    ends_definition,
    span_of,
    words_in,
)
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord
from ellkit_grammar.languages.lcl.syntax.parser import Definition, LclNode
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span


def extractions(outline: LclOutline, selection: Selection) -> Iterator[Refactoring]:
    words = [word for word in outline.file.words(selection.span) if selection.overlaps(word.span)]
    if words and not selection.is_cursor:
        extraction = _Extraction(outline, selection, words)
        yield Refactoring(EXTRACT, "Extract to function", extraction.to_function)
        yield Refactoring(EXTRACT, "Extract to inline", extraction.to_inline)


class _Extraction:
    def __init__(self, outline: LclOutline, selection: Selection, words: list[LclWord]) -> None:
        self._outline, self._source, self._selection = outline, outline.source, selection
        self._span = Span(words[0].start, words[-1].end)

    def to_inline(self) -> FileEdits:
        for name in self._parameters_used():
            raise CannotRefactor(f"an inline cannot see the parameter {quoted(name)}")
        name = self._outline.fresh("extracted")
        return self._edits(f"inline {name} do", "", "", name)

    def to_function(self) -> FileEdits:
        outline, nodes = self._outline, self._nodes
        effect = outline.effect(nodes)
        if effect is None:
            raise CannotRefactor("how many values these words leave depends on the path taken")
        if effect.leaves > 1:
            raise CannotRefactor(
                f"these words leave {effect.leaves} values, but a function hands back only one"
            )
        if max(outline.least_depth(self._path), outline.taken_at_once(nodes)) < effect.takes:
            raise CannotRefactor("the stack may not hold all the values that the function would take at once")
        ending = "0 +" * (effect.leaves == 1 and not outline.is_returning(nodes))
        position = self._path[-1]
        if ending and ends_definition(position._replace(rank=position.rank + len(nodes) - 1)):
            raise CannotRefactor("the definition that these words end would then hand back a value")
        passed = self._parameters_used()
        taken = {*passed, *outline.file.numbers_by_name}
        pushed: list[str] = []
        for index in range(effect.takes):
            pushed.append(
                fresh_name(ascii_lowercase[index % 26], lambda name: name in taken or name in pushed)
            )
        name = outline.fresh("extracted")
        # The first parameter takes the top of the stack.
        header = " ".join(["fn", name, *reversed([*pushed, *passed]), "do"])
        return self._edits(header, " ".join(pushed), ending, " ".join([*passed, name]))

    @cached_property
    def _path(self) -> list[LclPosition]:
        return self._outline.path_to(self._span.start)

    @cached_property
    def _nodes(self) -> list[LclNode]:
        siblings, rank, _ = self._path[-1]
        nodes = [node for node in siblings[rank:] if node.start < self._span.end]
        if any(isinstance(node, Definition) for node in nodes):
            raise CannotRefactor("the selection holds a definition, or a part of one")
        if span_of(nodes) != self._span:
            raise CannotRefactor(PART_OF_A_BLOCK)
        return nodes

    def _parameters_used(self) -> list[str]:
        return list(dict.fromkeys(w.text for w in words_in(self._nodes) if self._outline.is_parameter(w)))

    def _edits(self, header: str, opening: str, ending: str, call: str) -> FileEdits:
        source, span, indent = self._source, self._span, self._selection.indent
        comments = list(self._outline.file.comments(self._selection.span))
        taken = [comment for comment in comments if self._selection.covers(comment)]
        # Comments that are selected go along.
        span = Span(min([span, *taken]).start, max(each.end for each in [span, *taken]))
        after_comment = span.end > self._span.end
        anchor = self._anchor(span.start)
        margin = source.indentation(anchor)
        body = moved(source, span, margin + indent, verbatim=comments)
        if opening:
            body = (
                opening + (source.newline + margin + indent if span.start < self._span.start else " ") + body
            )
        if ending:
            body += (source.newline + margin + indent if after_comment else " ") + ending
        gap = " " * (after_comment and text_after(source, span.end)[:1].strip() != "")
        definition = definition_before(source, anchor, [header, margin + indent + body, margin + "end"])
        return {source: [definition, Edit(span, call + gap)]}

    def _anchor(self, limit: int) -> int:
        """The definition goes before the one that holds the words, or else after the last before them."""
        nodes, rank, _ = self._path[0]
        while (
            rank and not isinstance(nodes[rank], Definition) and not isinstance(nodes[rank - 1], Definition)
        ):
            rank -= 1

        def comment_ending(offset: int) -> Span | None:
            return next(self._outline.file.comments(Span(offset, offset)), None)

        start = with_comments_above(self._source, nodes[rank].start, comment_ending)
        opens_file = start == 0 and not isinstance(nodes[rank], Definition)
        return min(nodes[rank].start if opens_file else start, limit)
