"""Signature help and inlay hints."""

from collections.abc import Iterator

from ellkit_grammar.facts import Hint, Signature
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.literals import INT, value_of
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode, nodes_meeting, path_to
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS, COMPARISONS, ELEMENTS, SLOTS
from ellkit_grammar.text import Span

_CHARACTER_NAMES = {9: "tab", 10: "newline", 13: "return", 32: "space"}


def signature(file: XmlFile, offset: int) -> Signature | None:
    """The form of the statement or comparison around the cursor."""
    for node, start in reversed(path_to(file.document, offset)):
        if node.tag in BLOCKS:
            return None
        if (node.kind in SLOTS and node.tag not in ("value", "and", "or")) or node.tag in ("func", "if"):
            entry = ELEMENTS[node.kind]
            done = [
                part.tag for part, at in node.parts(start) if at + part.length <= offset and not part.damaged
            ]
            active = len(done) if node.tag != "if" else 2 if "body" in done else 0
            return Signature(entry.form, entry.operands, min(active, len(entry.operands) - 1), entry.help)
    return None


def hints(file: XmlFile, span: Span) -> Iterator[Hint]:
    """The character that an int stands for, where it meets the variable `c`."""
    for node, start, _ in nodes_meeting(file.document, span):
        if (node.tag == "var" or node.tag in COMPARISONS) and not node.expanded:
            parts = node.parts(start)
            if any(part.tag == "name" and part.text == "c" for part, _ in parts):
                for literal, at in (inner for part, place in parts for inner in part.parts(place)):
                    if name := _character(literal):
                        yield Hint(literal.content(at).end, name)


def _character(literal: XmlNode) -> str:
    if literal.tag != "int" or len(literal.text) > 4 or not INT.fullmatch(literal.text):
        return ""
    code = int(value_of(literal))
    return f"'{chr(code)}'" if 32 < code < 127 else _CHARACTER_NAMES.get(code, "")
