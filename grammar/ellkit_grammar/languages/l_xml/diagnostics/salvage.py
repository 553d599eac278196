"""The sound part of a file with errors, so that its warnings stay while a statement is being typed.

Each broken piece becomes a hole: a call of an unknown function that may do anything to the names in it.
"""

import re

from ellkit_grammar.languages.l_xml.syntax.tree import COMMENT, DOCTYPE, INSTRUCTION, Node, nodes_meeting
from ellkit_grammar.languages.l_xml.usage import (
    MEETS_FLOAT,
    NAME_MARKS,
    SETS_TO_ANYTHING,
    UNKNOWN_CALL,
    Usage,
)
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

_EVERY_USE = "".join(NAME_MARKS.values()) + SETS_TO_ANYTHING + MEETS_FLOAT
_KNOWN_TAG = re.compile(f"</?(?:{'|'.join(map(re.escape, ELEMENTS))})/?>|</?(?:name|exec|stack)")
_BUILTIN_VARIABLES = {**BUILTIN_READS, **BUILTIN_WRITES}
_HARMLESS = (COMMENT, INSTRUCTION, DOCTYPE)  # loose text is not: it may be the rest of a tag
_PARTS = {
    **dict.fromkeys(BLOCKS, frozenset(STATEMENTS)),
    "if": frozenset((*CRITERIA, *OPERATORS, *BRANCHES)),
    "func": frozenset(("name", "body")),
}


def salvaged(document: Node, text: str) -> Node | None:
    """None if the file is too far from a program."""
    if [top.tag for top in document.elements()][:1] != ["root"]:
        return None
    return _with_holes(document, 0, frozenset(("root",)), text)


def _with_holes(node: Node, start: int, parts: frozenset[str], text: str) -> Node:
    children = list(node.children)
    for index, child in enumerate(children):
        if child.sound and child.reusable and child.kind in parts:
            continue
        at = start + node.offsets[index]
        if child.tag in parts and child.tag in _PARTS and (child.tag != "func" or _has_a_name(child)):
            children[index] = _with_holes(child, at, _PARTS[child.tag], text)
        elif child.damaged or child.tag not in _HARMLESS:
            children[index] = _hole(child, at, text)
    copy = Node(node.tag, node.length, node.head, node.tail, children, node.offsets)
    # A fix must not rely on tags that may not be where they seem.
    copy.expanded = node.expanded or not node.reusable
    return copy


def _has_a_name(function: Node) -> bool:
    parts = function.elements()
    named = any(part.tag == "name" and part.sound and part.reusable for part in parts)
    return named and sorted(part.tag for part in parts) == ["body", "name"]


def _hole(node: Node, start: int, text: str) -> Node:
    written = _KNOWN_TAG.sub("<", text[start : start + node.length])
    names = {*re.findall(r"\w+", written), *(piece.strip() for piece in re.split("[<>/]", written))}
    names.update(inner.text for inner, _, _ in nodes_meeting(node, node.span(0)))
    names.update([_BUILTIN_VARIABLES[name] for name in names & _BUILTIN_VARIABLES.keys()])
    hole = Node("exec", node.length, text=UNKNOWN_CALL)
    hole.usage = Usage({mark + name for name in names if name for mark in _EVERY_USE})
    hole.usage.calls = {UNKNOWN_CALL}
    return hole
