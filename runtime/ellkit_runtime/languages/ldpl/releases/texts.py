"""The operations on text in which a release differs from ellkit, or from another release."""

import re
from collections.abc import Callable, Iterator, Sequence

from ellkit_grammar.languages.ldpl.c_numbers import INT, LONG, truncated
from ellkit_grammar.languages.ldpl.conversions import display
from ellkit_grammar.problems import counted, quoted
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.program import Fault
from ellkit_runtime.world import decode, encode

_ACCENTS = "\u0300-\u036f"
_TRIGRAPHS = dict(zip("=()'<>!-", "#[]^{}|~", strict=True))
_ESCAPES = dict(zip(b"abtnvfreE", b"\a\b\t\n\v\f\r\x1b\x1b", strict=True))
_SIZES = 1 << LONG


def c_text(literal: str, trigraphs: bool) -> str:
    text = literal.partition("\0")[0]
    return re.sub(r"\?\?([-=()'<>!])", lambda found: _TRIGRAPHS[found[1]], text) if trigraphs else text


def unescaped(lines: Sequence[str]) -> str:
    """The lines of a QUOTE block, which the compiler pastes into a C string with `\\n` between them."""

    def meaning(found: re.Match[bytes]) -> bytes:
        octal, hexadecimal, point, letter = found.groups()
        if point:
            return encode(chr(min(int(point[1:], 16), 0x10FFFF)))
        code = int(octal, 8) if octal else int(hexadecimal, 16) if hexadecimal else None
        return bytes([_ESCAPES.get(letter[0], letter[0]) if code is None else code % 256])

    escape = rb"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})|(.))"
    return decode(re.sub(escape, meaning, encode("\\n".join(lines))))


def order_by_length(left: str, right: str) -> int:
    return 0 if left == right else -1 if len(left) < len(right) else 1


def replace(old: str, text: str, new: str) -> str:
    if not old:
        raise Fault("REPLACE of empty text never ends in this release")
    return text.replace(old, new)


def byte_of(code: float) -> str:
    return decode(bytes([truncated(code, INT) % 256]))


def lead_byte_of(code: float) -> str:
    """Release 4.4 takes the byte for the start of a character, and reads on for the rest of that."""
    byte = truncated(code, INT) % 256
    if 0xE0 <= byte < 0xF8:
        raise Fault(f"the code {display(code)} makes this release read beyond the end of a text")
    return byte_of(byte) if byte < 0x80 else byte_of(byte) + "\0" if 0xC0 <= byte < 0xE0 else ""


def substring_from_end(text: str, start: float, length: float) -> str:
    first, count, size = truncated(start, INT), truncated(length, INT), len(text)
    if min(first, count) < 0 and size + count - first <= 0:
        return ""
    first += size * (first < 0)
    count += (size - first) * (count < 0)
    return text[max(first, 0) : max(first + count, 0)]


def lenient_character(at: float, text: str) -> str:
    return substring_from_end(text, at, 1)


def _unsigned(number: float) -> int:
    return 0 if number >= _SIZES else int(number) if number >= 0 else truncated(number, LONG) % _SIZES


def wrapping_substring(text: str, start: float, length: float) -> str:
    first = _unsigned(start)
    return text[first : (first + _unsigned(length)) % _SIZES]


def split_with_gaps(text: str, separator: str) -> dict[str, str]:
    pieces = library.split(text, separator) if len(separator) < 2 else [text]
    return {str(at): piece for at, piece in enumerate(pieces) if piece}


class Measured(str):
    """A text of release 5.1 whose characters were counted when it was `known` long. Appending keeps that."""

    known: int


def measured(text: str, known: int | None = None) -> str:
    if known is None and isinstance(text, Measured):
        return text
    result = Measured(text)
    result.known = len(text) if known is None else known
    return result


def appended(text: str, more: str) -> str:
    return measured(text + more, text.known) if isinstance(text, Measured) else text + more


def characters(text: str) -> Sequence[str]:
    """As release 5.1 counts them: a letter has its accents, and an empty one follows a final accent."""
    if isinstance(text, Measured):
        text = text[: text.known]
    if text.isascii() or not re.search(f"[{_ACCENTS}]", text):
        return text
    found = re.findall(f"[^{_ACCENTS}][{_ACCENTS}]*", text)
    return found + [""] * bool(re.match(f"[{_ACCENTS}]", text[-1]))


def accented_length(text: str) -> int:
    return len(characters(text))


def strict_character(write: Callable[[str], None], accents: bool) -> Callable[[float, str], str]:
    def character(at: float, text: str) -> str:
        found = characters(text) if accents else text
        if -1 < at < len(found):
            return found[int(at)]
        write("Out-of-bounds index access.\n")
        size = counted(len(found), "character")
        stale = " as last counted, before a JOIN" * (isinstance(text, Measured) and text.known < len(text))
        raise Fault(f"position {display(at)} is outside the text {quoted(text)}, which has {size}{stale}")

    return character


def substring_or_rest(text: str, start: float, length: float) -> str:
    found = characters(text)
    if not -1 < start < len(found) + 1:
        raise Fault(f"SUBSTRING from {display(start)} reads outside the text {quoted(text)} in this release")
    first = int(start)
    return "".join(found[first:] if length <= -1 else found[first : first + int(min(length, len(found)))])


def _occurrences(part: str, text: str) -> Iterator[int]:
    found, size = characters(text), accented_length(part)
    return (at for at in range(len(found) - size + 1) if "".join(found[at : at + size]) == part)


def _are_plain(*texts: str) -> bool:
    return all(characters(text) is text for text in texts)


def accented_index(part: str, text: str) -> int:
    return text.find(part) if _are_plain(part, text) else next(_occurrences(part, text), -1)


def accented_count(part: str, text: str) -> int:
    return (
        int(library.occurrences(part, text)) if _are_plain(part, text) else len([*_occurrences(part, text)])
    )


def split_without_empty(text: str, separator: str) -> list[str]:
    found, wanted = characters(text), characters(separator)
    if not wanted:
        return list(found)
    if _are_plain(text, separator):
        return [piece for piece in text.split(separator) if piece]
    pieces, start = [], 0
    for at in range(len(found)):
        if at >= start and list(found[at : at + len(wanted)]) == list(wanted):
            pieces.append("".join(found[start:at]))
            start = at + len(wanted)
    return [piece for piece in (*pieces, "".join(found[start:])) if piece]
