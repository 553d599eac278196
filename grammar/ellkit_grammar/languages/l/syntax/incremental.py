"""The unit of parsing: a line, with any further lines that its strings run over.

A unit depends on its text and on which of its ambiguous names are functions, so an edit parses only the
lines that it changes.
"""

from collections.abc import Collection
from copy import copy
from operator import itemgetter
from typing import NamedTuple

from ellkit_grammar.languages.l.syntax.lexer import kind_of, words_of
from ellkit_grammar.languages.l.syntax.parser import PhraseShape, shape_of
from ellkit_grammar.languages.l.syntax.phrase_kinds import (
    HEADINGS,
    PhraseKind,
)

_ASSIGNMENT = PhraseKind.ASSIGNMENT


class ResultOf(NamedTuple):
    """Stands for what a function returns, in tables whose other keys are the names of variables."""

    function: str


class Phrase:
    """A simple statement, a condition, a heading, or one keyword or brace of a block.

    It knows nothing of its place in the file. `tree` is None if it is broken; its leaves index `words`.
    `calls` holds each name with its number of arguments, which is 0 in a broken phrase.
    """

    __slots__ = (
        "calls",
        "declared",
        "inputs",
        "kind",
        "reads",
        "shape",
        "target",
        "tree",
        "typed",
        "types_in",
        "words",
    )

    def __init__(self, shape: PhraseShape, line_words: list[str]) -> None:
        self.shape = shape
        self.kind = kind = shape.kind
        self.tree = shape.tree
        whole_line = len(shape.positions) == len(line_words)
        self.words = words = line_words if whole_line else [line_words[place] for place in shape.positions]
        self.reads = tuple([words[index] for index in shape.reads]) if shape.reads else ()
        self.calls = tuple([(words[name], len(given)) for name, given in shape.calls]) if shape.calls else ()
        self.target = words[0] if kind is _ASSIGNMENT else ""
        self.declared: tuple[str, ...] = ()
        if kind in HEADINGS:
            self.declared = tuple(
                w for w, of in zip(words, shape.word_kinds, strict=True) if of == "DECLARED"
            )
        # The type check looks up `inputs` with `types_in`, and keeps those types and its verdict in `typed`.
        self.inputs: tuple[str | ResultOf, ...] = (
            self.reads + tuple([ResultOf(name) for name, _ in self.calls]) if self.calls else self.reads
        )
        self.types_in = itemgetter(*self.inputs) if self.inputs else None
        self.typed: tuple[object, str, bool] = (None, "", False)


class PhraseLine:
    """`functions` are those of the line's ambiguous names that the file declares as functions."""

    __slots__ = (
        "ambiguous",
        "broken",
        "declares",
        "needs_string_checks",
        "packed_kinds",
        "phrases",
        "shape",
        "text",
    )

    def __init__(self, text: str, functions: Collection[str] = ()) -> None:
        words = words_of(text)
        if functions:
            shape = shape_of(tuple(["FUNCTION" if word in functions else kind_of(word) for word in words]))
        else:
            shape = shape_of(tuple(map(kind_of, words)))
        self.text = text
        self.shape = shape
        self.packed_kinds = shape.packed_kinds
        self.broken = shape.broken
        self.phrases = [Phrase(each, words) for each in shape.phrases]
        self.ambiguous = frozenset([words[place] for place in shape.ambiguous]) if shape.ambiguous else None
        self.declares = [p.declared[0] for p in self.phrases if p.declared] if "<-" in text else None
        self.needs_string_checks = "\\" in text or "outputFile" in text

    def after_missing_ends(self, count: int) -> "PhraseLine":
        """This line, with phrases in front that stand for the `}` that its indentation implies."""
        line = copy(self)
        line.packed_kinds = bytes([PhraseKind.MISSING_END] * count) + self.packed_kinds
        line.phrases = [Phrase(PhraseShape(PhraseKind.MISSING_END, (), ()), [])] * count + self.phrases
        return line
