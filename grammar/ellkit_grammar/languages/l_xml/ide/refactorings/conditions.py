"""Inverts the condition of an `if` and exchanges its branches.

`ge` is not the opposite of `ls` where a value is NaN, so the condition is always put in `not`, or taken out.
"""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import CannotRefactor, FileEdits, Refactoring, Selection, invert_condition
from ellkit_grammar.kit.rewriting import edited, own_line_at, starts_line, without_blanks_around
from ellkit_grammar.languages.l_xml.ide.refactorings.elements import Element, text_for
from ellkit_grammar.languages.l_xml.vocabulary import BRANCHES
from ellkit_grammar.text import Edit, Span


def inversions(element: Element, selection: Selection) -> Iterator[Refactoring]:
    for statement in element.statements_around()[:1]:
        if statement.tag == "if" and element.tag not in BRANCHES:
            yield invert_condition(partial(_invert, statement, selection.indent))


def _invert(statement: Element, indent: str) -> FileEdits:
    source, parts = statement.file.source, statement.parts()
    criteria = [part for part in parts if part.tag not in BRANCHES]
    branches = [part for part in parts if part.tag in BRANCHES]
    span = Span(criteria[0].span.start, criteria[-1].span.end)
    if any(span.start < branch.start < span.end for branch in branches):
        raise CannotRefactor("a branch stands between the criteria")
    margin = source.indentation(span.start)
    if len(criteria) == 1 and criteria[0].tag == "not":
        opposite = text_for(statement.file, without_blanks_around(source, criteria[0].content), margin)
    elif starts_line(source, span.start) and source.line_of(span.start) != source.line_of(span.end):
        own_line = own_line_at(source, span.start)
        opposite = f"<not>{own_line}{indent}{text_for(statement.file, span, margin + indent)}{own_line}</not>"
    else:
        opposite = f"<not>{source[span]}</not>"
    renamed = [_as_other_branch(branch) for branch in reversed(branches)]
    return {source: [Edit(span, opposite), *map(Edit, (branch.span for branch in branches), renamed)]}


def _as_other_branch(branch: Element) -> str:
    source, other = branch.file.source, "else" if branch.tag == "body" else "body"
    return edited(
        source, branch.span, [Edit(name, other) for name in branch.node.tag_names(branch.start, source.text)]
    )
