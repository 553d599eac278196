"""Puts the value of a variable in the place of its uses, and the body of a function in that of a call.

A name means whatever was last stored or defined under it. So it must be given a meaning only once, by a
statement that has surely run before each use.
"""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
    inline_call,
    inline_variable,
    on_line,
)
from ellkit_grammar.kit.rewriting import deletion, without_blanks_around
from ellkit_grammar.languages.l_xml.binder import Mention
from ellkit_grammar.languages.l_xml.ide.refactorings.elements import Element, element_holding, text_for
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import NAME_USES, FactKind
from ellkit_grammar.languages.l_xml.usage import names_in
from ellkit_grammar.languages.l_xml.vocabulary import ARITHMETIC, BUILTINS
from ellkit_grammar.problems import quoted
from ellkit_grammar.text import Edit, Span


def inlinings(element: Element, selection: Selection) -> Iterator[Refactoring]:
    leaf = element.parts()[0] if element.tag == "var" else element
    name = leaf.node.text
    if leaf.tag == "exec" and name not in BUILTINS:
        yield inline_call(name, partial(_inline_call, leaf))
    elif leaf.tag == "name" and leaf.parent:
        kinds = [fact[0] for fact, _, at in names_in(leaf.parent.node, leaf.parent.start) if at == leaf.start]
        if kinds and kinds[0] in NAME_USES["variable"]:
            yield inline_variable(name, partial(_inline_variable, leaf.file, name))


def _inline_call(call: Element) -> FileEdits:
    file, source, name = call.file, call.file.source, call.node.text
    definitions = [_leaf(file, each).parent for each in file.binder.mentions({(FactKind.DEFINES, name)})]
    function = definitions[0] if len(definitions) == 1 else None
    if not function or not (body := function.part("body")):
        raise CannotRefactor(f"{quoted(name)} is not defined exactly once")
    if not _has_run_before(function, call):
        raise CannotRefactor(f"{quoted(name)} may not be defined yet when this call runs")
    text = text_for(file, without_blanks_around(source, body.content), source.indentation(call.start))
    return {source: [Edit(call.span, text) if text else deletion(source, call.span)]}


def _inline_variable(file: XmlFile, name: str) -> FileEdits:
    source = file.source
    mentions = list(file.binder.mentions({(kind, name) for kind in NAME_USES["variable"]}))
    if builtin := next(filter(None, (each.builtin for each in mentions)), None):
        raise CannotRefactor(f"the builtin `{builtin}` uses {quoted(name)} by that name")
    leaves = [_leaf(file, each) for each in mentions]
    writes, reads = (
        [each for each in leaves if _is_written(each)],
        [each for each in leaves if not _is_written(each)],
    )
    assignment = writes[0].parent if len(writes) == 1 else None
    if not assignment or assignment.tag != "var":
        raise CannotRefactor(f"{quoted(name)} does not get its value from a single `var`")
    if not reads:
        raise CannotRefactor(f"{quoted(name)} is never read")
    value = assignment.parts()[1]
    for read in reads:
        if not _has_run_before(assignment, read):
            raise CannotRefactor(f"{quoted(name)} may not be set yet {on_line(source, read.start)}")
    if value.tag == "name":
        _refuse_stale_copy(assignment, value.node.text, reads)
    edits = [Edit(read.span, text_for(file, value.span, source.indentation(read.start))) for read in reads]
    return {source: [deletion(source, assignment.span), *edits]}


def _refuse_stale_copy(assignment: Element, original: str, reads: list[Element]) -> None:
    """The variable that was copied must be set, and must keep its value up to the last read."""
    file = assignment.file
    mentions = file.binder.mentions({(kind, original) for kind in NAME_USES["variable"]})
    writes = [
        leaf for each in mentions if _is_written(leaf := _leaf(file, each)) or each.fact[0] is FactKind.SETS
    ]
    if not _is_undisturbed(assignment, reads, writes):
        raise CannotRefactor(f"{quoted(original)} may have changed before the copy is read")
    setters = (write.statements_around()[0] for write in writes)
    if not any(_has_run_before(setter, assignment) for setter in setters):
        raise CannotRefactor(f"{quoted(original)} may not be set, and the program would then fail elsewhere")


def _is_undisturbed(assignment: Element, reads: list[Element], writes: list[Element]) -> bool:
    """Whether all the reads follow the assignment in its block, and none of the writes can come between."""
    between = [each for each in assignment.siblings() if assignment.start < each.start <= reads[-1].start]
    reach = Span(assignment.start, (between or [assignment])[-1].span.end)
    kinds = {kind for each in between for kind, _ in each.facts}
    if FactKind.DEFINES in kinds or not all(reach.touches(read.start) for read in reads):
        return False
    return not any(
        reach.touches(each.start) or (FactKind.CALLS in kinds and each.is_in_function) for each in writes
    )


def _leaf(file: XmlFile, mention: Mention) -> Element:
    return element_holding(file, Element(file, mention.leaf, mention.leaf_start, None).span)


def _is_written(leaf: Element) -> bool:
    if not leaf.parent or not leaf.parent.is_statement or leaf.tag != "name":
        return False
    is_first = leaf.parent.parts()[0].start == leaf.start
    return leaf.parent.tag in ("var", *ARITHMETIC) if is_first else leaf.parent.tag == "pop"


def _has_run_before(statement: Element, use: Element) -> bool:
    around = use.statements_around()
    block = statement.parent.start if statement.parent else 0
    if any(each.parent and each.parent.start == block and each.start > statement.start for each in around):
        return True
    # A function above it cannot run before the program's first call.
    if len(statement.statements_around()) > 1 or not use.is_in_function:
        return False
    earlier = [each for each in statement.siblings() if each.start < statement.start and each.tag != "func"]
    return all(kind is not FactKind.CALLS for each in earlier for kind, _ in each.facts)
