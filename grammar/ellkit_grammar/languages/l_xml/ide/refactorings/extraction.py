"""Extracts statements into a function, and a value into a variable.

All variables are global and `break` reaches through calls, so statements do the same in a function. It only
has to be defined before they run.
"""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    EXTRACT,
    PART_OF_A_BLOCK,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    extract_variable,
)
from ellkit_grammar.kit.rewriting import definition_before, starts_line, statement_before
from ellkit_grammar.languages.l_xml.ide.refactorings.elements import Element, fresh, text_for
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS
from ellkit_grammar.text import Edit, Span


def extractions(element: Element, selection: Selection) -> Iterator[Refactoring]:
    if (
        not selection.is_cursor
        and element.parent
        and not (element.tag == "root" and selection.covers(element.span))
    ):
        yield Refactoring(EXTRACT, "Extract to function", partial(_to_function, element, selection))
    for value in element.ancestry():
        if value.tag == "value":
            yield extract_variable(partial(_to_variable, value))


def _to_variable(value: Element) -> FileEdits:
    source, name = value.file.source, f"<name>{fresh(value.file, 'value')}</name>"
    start = value.statements_around()[0].span.start
    assignment = f"<var>{name}{text_for(value.file, value.span, source.indentation(start))}</var>"
    return {source: [statement_before(source, start, assignment, gap=""), Edit(value.span, name)]}


def _to_function(element: Element, selection: Selection) -> FileEdits:
    file, source, indent = element.file, element.file.source, selection.indent
    nodes = _selected(element, selection)
    span, name = Span(nodes[0].span.start, nodes[-1].span.end), fresh(file, "extracted")
    outermost = next(each for each in nodes if each.is_statement).statements_around()[-1]
    anchor = min(outermost.start_with_comments(), span.start)
    margin = source.indentation(anchor)
    call = Edit(span, f"<exec>{name}</exec>")
    if not starts_line(source, anchor):
        function = f"<func><name>{name}</name><body>{source[span]}</body></func>"
        return {source: [statement_before(source, anchor, function, gap=""), call]}
    inner = margin + indent * 2
    lines = ["<func>", f"{margin}{indent}<name>{name}</name>", f"{margin}{indent}<body>"]
    lines += [inner + text_for(file, span, inner), f"{margin}{indent}</body>", f"{margin}</func>"]
    return {source: [definition_before(source, anchor, lines), call]}


def _selected(element: Element, selection: Selection) -> list[Element]:
    """The statements that the selection reaches into, with the comments that it holds."""
    while element.tag not in BLOCKS or (element.is_statement and selection.covers(element.span)):
        if element.parent is None:
            raise CannotRefactor("the selection holds no statement")
        element = element.parent
    touched = [each for each in element.children() if selection.overlaps(each.node.span(each.start))]
    nodes = [
        each for each in touched if each.is_statement or (each.tag == COMMENT and selection.covers(each.span))
    ]
    if not any(each.is_statement for each in nodes):
        raise CannotRefactor("the selection holds no statement")
    if any(each.tag in ("if", "loop", "func") and not selection.covers(each.span) for each in nodes):
        raise CannotRefactor(PART_OF_A_BLOCK)
    return nodes
