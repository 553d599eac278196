"""The values of literals, and text made fit for an element."""

import re

from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode

_DIGITS = "[0-9]+(?:_[0-9]+)*"
INT = re.compile(f"[+-]?{_DIGITS}")
FLOAT = rf"[+-]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?[0-9]+)?"

# Python can be set to refuse longer digit strings than this.
_SAFE_DIGITS = 640


def value_of(literal: XmlNode) -> int | float | str:
    """The value of a valid `int`, `float`, `char` or `string`."""
    if literal.tag == "int":
        return parse_int(literal.text)
    if literal.tag == "float":
        return float(literal.text)
    return literal.text[0].encode()[0] if literal.tag == "char" else literal.text


def parse_int(text: str) -> int:
    """The value of text that matches INT, however long."""
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    digits = text.lstrip("+-").replace("_", "")
    half = len(digits) // 2
    magnitude: int = parse_int(digits[:-half]) * 10**half + parse_int(digits[-half:])
    return -magnitude if text[0] == "-" else magnitude


def escaped(text: str) -> str:
    marked = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return marked.replace("\r", "&#13;").replace("\n", "&#10;")
