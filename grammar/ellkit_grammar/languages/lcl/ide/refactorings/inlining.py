"""Puts the body of a function or an inline in the place of a call.

A function's body moves from its own stack to the caller's, so what it would have thrown away is dropped.
"""

from collections.abc import Iterator
from functools import partial
from itertools import takewhile

from ellkit_grammar.kit.refactoring import (
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    inline_call,
    refuse_namesakes,
)
from ellkit_grammar.kit.rewriting import deletion, moved, own_line_at, text_after, without_blanks_around
from ellkit_grammar.languages.lcl.ide.refactorings.outline import (
    LclOutline,
    LclPosition,
    ends_definition,
    words_in,
)
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord
from ellkit_grammar.languages.lcl.syntax.parser import Definition
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Source, Span


def inlinings(outline: LclOutline, selection: Selection) -> Iterator[Refactoring]:
    word = outline.word_at(selection)
    if (
        word
        and (number := outline.callee(word)) is not None
        and word.start >= outline.file.extent(number).end
    ):
        yield inline_call(word.text, partial(_inline, outline, word, number))


def _inline(outline: LclOutline, call: LclWord, number: int) -> FileEdits:
    source, definition, path = (
        outline.source,
        outline.definitions[number],
        outline.path_to(call.start),
    )
    for word in words_in(definition.body):
        if (meant := outline.callee(word)) is not None and meant != outline.callee(
            word._replace(start=call.start)
        ):
            raise CannotRefactor(f"{quoted(word.text)} means something else here than in the body")
    arguments, within = _passing(outline, definition, path)
    ending = [] if definition.inline else _clearing(outline, definition)
    is_emptied = len(definition.body) == sum(not edit.text for edit in within)
    # The last word of a definition decides whether it hands a value back.
    if ends_definition(path[-1]) and (is_emptied or ending):
        if outline.is_returning([call]):
            ending.append("0 +")
        elif not ending:
            raise CannotRefactor("the word before the call would then decide whether this definition returns")
    text = _body_text(outline, definition, call, within, " ".join(ending))
    replacement = Edit(call.span, text) if text or arguments else deletion(source, call.span)
    return {source: [*(_taken_out(source, word) for word in arguments), replacement]}


def _body_text(
    outline: LclOutline, definition: Definition, call: LclWord, within: list[Edit], ending: str
) -> str:
    source = outline.source
    inside = without_blanks_around(source, Span(definition.middle.end, definition.closer.start))
    comments = list(outline.file.comments(inside))
    text = moved(source, inside, source.indentation(call.start), within, comments).strip()
    if comments and comments[-1].end >= inside.end and (ending or text_after(source, call.end).strip()):
        return text + own_line_at(source, call.start) + ending
    return " ".join(filter(None, (text, ending)))


def _taken_out(source: Source, word: LclWord) -> Edit:
    """With the blanks that follow it."""
    return Edit(Span(word.start, without_blanks_around(source, Span(word.end, len(source.text))).start), "")


def _clearing(outline: LclOutline, function: Definition) -> list[str]:
    """The words that drop what the function leaves on its own stack."""
    effect, returns = outline.effect(function.body), outline.is_returning(function.body)
    if effect is None or effect.takes or effect.leaves < returns:
        raise CannotRefactor("it is not certain how many values the function's own stack holds at its end")
    return ["swap drop" if returns else "drop"] * (effect.leaves - returns)


def _passing(
    outline: LclOutline, function: Definition, path: list[LclPosition]
) -> tuple[list[LclWord], list[Edit]]:
    """The caller's words that move into the body, and the edits to the body."""
    names = [parameter.text for parameter in function.parameters]
    refuse_namesakes(names)
    uses = [word for word in words_in(function.body) if outline.is_parameter(word)]
    given = path[-1].siblings[: path[-1].rank][::-1][: len(names)]
    arguments = list(words_in(list(takewhile(outline.is_constant, given))))
    values = {name: argument.text for name, argument in zip(names, arguments, strict=False)}
    # The other values stay on the stack, which suits a body that begins by pushing just those.
    left = [use for use in uses if use.text not in values]
    if [use.text for use in left] != names[len(arguments) :][::-1] or function.body[: len(left)] != left:
        name = quoted(names[len(arguments)])
        raise CannotRefactor(
            f"the body needs {name} by name, and the call gives no plain number or parameter"
        )
    if outline.least_depth(path) < len(names) and outline.taken_at_once(function.body[len(left) :]) < len(
        left
    ):
        raise CannotRefactor("the stack may not hold all the arguments, and the call would then fail here")
    dropped = [_taken_out(outline.source, use) for use in left]
    return arguments, [*dropped, *(Edit(use.span, values[use.text]) for use in uses if use.text in values)]
