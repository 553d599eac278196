"""The sound part of a file with errors, so that its warnings stay while a statement is being typed.

Each broken piece becomes a hole: a call of an unknown function that may do anything to the names in it.
"""

import re
from itertools import chain

from ellkit_grammar.languages.l_xml.name_facts import NAME_USES, FactKind, NameUsage
from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, DOCTYPE, INSTRUCTION, XmlNode, nodes_meeting
from ellkit_grammar.languages.l_xml.usage import UNKNOWN_CALL
from ellkit_grammar.languages.l_xml.vocabulary import (
    BLOCKS,
    BRANCHES,
    BUILTIN_READS,
    BUILTIN_WRITES,
    CRITERIA,
    ELEMENTS,
    OPERATORS,
    STATEMENTS,
)

_EVERY_USE = (*chain(*NAME_USES.values()), FactKind.SETS_TO_ANYTHING, FactKind.MEETS_FLOAT)
_KNOWN_TAG = re.compile(f"</?(?:{'|'.join(map(re.escape, ELEMENTS))})/?>|</?(?:name|exec|stack)")
_BUILTIN_VARIABLES = {**BUILTIN_READS, **BUILTIN_WRITES}
_HARMLESS = (COMMENT, INSTRUCTION, DOCTYPE)  # loose text is not: it may be the rest of a tag
_PARTS = {
    **dict.fromkeys(BLOCKS, frozenset(STATEMENTS)),
    "if": frozenset((*CRITERIA, *OPERATORS, *BRANCHES)),
    "func": frozenset(("name", "body")),
}


def salvaged(document: XmlNode, text: str) -> XmlNode | None:
    """None if the file is too far from a program."""
    if [top.tag for top in document.elements()][:1] != ["root"]:
        return None
    return _with_holes(document, 0, frozenset(("root",)), text)


def _with_holes(node: XmlNode, start: int, parts: frozenset[str], text: str) -> XmlNode:
    children = list(node.children)
    for index, child in enumerate(children):
        if child.sound and child.reusable and child.kind in parts:
            continue
        at = start + node.offsets[index]
        if child.tag in parts and child.tag in _PARTS and (child.tag != "func" or _has_a_name(child)):
            children[index] = _with_holes(child, at, _PARTS[child.tag], text)
        elif child.damaged or child.tag not in _HARMLESS:
            children[index] = _hole(child, at, text)
    copy = XmlNode(node.tag, node.length, node.head, node.tail, children, node.offsets)
    # A fix must not rely on tags that may not be where they seem.
    copy.expanded = node.expanded or not node.reusable
    return copy


def _has_a_name(function: XmlNode) -> bool:
    parts = function.elements()
    named = any(part.tag == "name" and part.sound and part.reusable for part in parts)
    return named and sorted(part.tag for part in parts) == ["body", "name"]


def _hole(node: XmlNode, start: int, text: str) -> XmlNode:
    written = _KNOWN_TAG.sub("<", text[start : start + node.length])
    names = {*re.findall(r"\w+", written), *(piece.strip() for piece in re.split("[<>/]", written))}
    names.update(inner.text for inner, _, _ in nodes_meeting(node, node.span(0)))
    names.update([_BUILTIN_VARIABLES[name] for name in names & _BUILTIN_VARIABLES.keys()])
    hole = XmlNode("exec", node.length, text=UNKNOWN_CALL)
    hole.usage = NameUsage({(use, name) for name in names if name for use in _EVERY_USE})
    hole.usage.calls = {UNKNOWN_CALL}
    return hole
