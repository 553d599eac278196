"""Tells how a program's input and the files that it loads are encoded, and turns them into UTF-8.

Only Unicode is recognised: by a byte-order mark or, for UTF-16 without one, by its zero bytes. Anything else
may be binary data or in a code page that cannot be told, so it reaches the program byte for byte.
"""

import codecs
import re
from contextlib import suppress

from ellkit_grammar.decoding import SAMPLE_BYTES, marked_encoding, unmarked_utf16

# Text holds white space, and may hold a bell, a backspace, an end-of-file mark and the escapes of colours.
_NOT_IN_TEXT = r"[\x00-\x06\x0e-\x19\x1c-\x1f]"


class Transcoder:
    """Turns a stream into UTF-8, a piece at a time. `start` is its beginning, or all of it if `whole`."""

    def __init__(self, start: bytes, whole: bool) -> None:
        self.mark, encoding = _encoding_of(start, whole)
        self._decoder = None if encoding == "utf-8" else codecs.getincrementaldecoder(encoding)("replace")

    def convert(self, data: bytes, last: bool) -> bytes:
        """`data` follows the mark, or the piece before it."""
        return self._decoder.decode(data, last).encode() if self._decoder else data


def file_as_utf8(data: bytes) -> bytes:
    transcoder = Transcoder(data, whole=True)
    return transcoder.convert(data[len(transcoder.mark) :], last=True)


def shows_encoding(start: bytes | bytearray) -> bool:
    """Whether enough of a stream has come to tell its encoding. One line is always enough."""
    if len(start) >= SAMPLE_BYTES:
        return True
    _, encoding = marked_encoding(bytes(start)) or (b"", "utf-8")
    return "\n" in start.decode(encoding, "ignore")


def _encoding_of(start: bytes, whole: bool) -> tuple[bytes, str]:
    marked = marked_encoding(start)
    mark, encoding = marked or (b"", unmarked_utf16(start) or "utf-8")
    if encoding == "utf-8":
        return mark, encoding
    # Binary data can begin like UTF-16, so the rest must read as text too.
    with suppress(UnicodeError):
        sample = start if whole else start[:SAMPLE_BYTES]
        ends_here = whole or (not marked and len(sample) < SAMPLE_BYTES)
        if not re.search(_NOT_IN_TEXT, codecs.getincrementaldecoder(encoding)().decode(sample, ends_here)):
            return mark, encoding
    return b"", "utf-8"
