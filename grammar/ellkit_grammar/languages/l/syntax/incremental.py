"""The unit of parsing: a line, with any further lines that its strings run over."""

from collections.abc import Collection
from operator import itemgetter

from ellkit_grammar.languages.l.syntax.lexer import kind_of, words_of
from ellkit_grammar.languages.l.syntax.parser import ASSIGNMENT, HEADINGS, MISSING_END, Form, shape_of


def result_key(function: str) -> str:
    """The key under which a table of variables' types also holds a function's result type."""
    return function + "("


class Phrase:
    """A simple statement, a condition, a heading, or one word of the framework around blocks.

    It knows nothing of its place in the file. `tree` is None if it is broken; its leaves index `words`.
    `calls` holds each name with its number of arguments, which is 0 in a broken phrase.
    """

    __slots__ = (
        "calls",
        "declared",
        "form",
        "inputs",
        "mark",
        "reads",
        "target",
        "tree",
        "typed",
        "types_in",
        "words",
    )

    def __init__(self, form: Form, line_words: list[str]) -> None:
        self.form = form
        self.mark = mark = form.mark
        self.tree = form.tree
        whole_line = len(form.places) == len(line_words)
        self.words = words = line_words if whole_line else [line_words[place] for place in form.places]
        self.reads = tuple([words[index] for index in form.reads]) if form.reads else ()
        self.calls = tuple([(words[name], len(given)) for name, given in form.calls]) if form.calls else ()
        self.target = words[0] if mark == ASSIGNMENT else ""
        self.declared: tuple[str, ...] = ()
        if mark in HEADINGS:
            self.declared = tuple(w for w, kind in zip(words, form.kinds, strict=True) if kind == "DECLARED")
        # The type check looks up `inputs` with `types_in`, and keeps those types and its verdict in `typed`.
        self.inputs = (
            self.reads + tuple([result_key(name) for name, _ in self.calls]) if self.calls else self.reads
        )
        self.types_in = itemgetter(*self.inputs) if self.inputs else None
        self.typed: tuple[object, str, bool] = (None, "", False)


class Line:
    """`functions` are those of the line's doubtful names that the file declares as functions."""

    __slots__ = ("broken", "declares", "doubtful", "marks", "noteworthy", "phrases", "shape", "text")

    def __init__(self, text: str, functions: Collection[str] = ()) -> None:
        words = words_of(text)
        if functions:
            shape = shape_of(tuple(["FUNCTION" if word in functions else kind_of(word) for word in words]))
        else:
            shape = shape_of(tuple(map(kind_of, words)))
        self.text = text
        self.shape = shape
        self.marks = shape.marks
        self.broken = shape.broken
        self.phrases = [Phrase(form, words) for form in shape.forms]
        self.doubtful = frozenset([words[place] for place in shape.doubtful]) if shape.doubtful else None
        self.declares = [p.declared[0] for p in self.phrases if p.declared] if "<-" in text else None
        self.noteworthy = "\\" in text or "outputFile" in text

    def after_missing_ends(self, count: int) -> "Line":
        """This line, with phrases in front that stand for the `}` that its indentation implies."""
        line = Line.__new__(Line)
        for field in Line.__slots__:
            setattr(line, field, getattr(self, field))
        line.marks = MISSING_END * count + self.marks
        line.phrases = [Phrase(Form(MISSING_END, (), ()), [])] * count + self.phrases
        return line
