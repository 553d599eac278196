"""Reads literals. Every text is one, a number or else characters, in source and in input alike."""

import re

from ellkit_grammar.kit.numerals import integer_within

SMALLEST, LARGEST = -(2**31), 2**31 - 1
ESCAPES = {"_": " ", "n": "\n", "p": "|", "s": ";", "\\": "\\", "": ""}


def integer(text: str) -> int | None:
    """The number that the text spells, if it fits 32 bits."""
    return integer_within(text, SMALLEST, LARGEST)


def literal(text: str) -> int | str:
    """An integer, or else the characters. A single character also counts as a number: its code."""
    if not text:
        return 0
    body = text.removeprefix("@")
    number = integer(body)
    if number is not None:
        return number
    if text[0] == "@" and "\\" in body:
        return re.sub(r"(?s)\\(.?)", lambda escape: ESCAPES.get(escape[1], escape[0]), body)
    return body


def stored(value: int | str) -> int:
    """What a variable holds when it is given a literal."""
    if isinstance(value, int):
        return value
    return ord(value) if len(value) == 1 else len(value)


def has_escape(text: str) -> bool:
    return text.startswith("@") and "\\" in text and re.search(r"\\[_nps\\]", text) is not None


def is_character(code: int) -> bool:
    return 0 <= code < 0xD800 or 0xDFFF < code <= 0x10FFFF


def lowered(text: str) -> str:
    """Lower case that maps each character to one character, whatever its neighbours."""
    return text.lower() if text.isascii() else "".join(character.lower()[0] for character in text)
