"""Reads source files as people save them, and refuses what is not one.

A byte-order mark or an XML declaration names the encoding. Without one, a file is UTF-16 if every second byte
is zero, and otherwise UTF-8, in which each byte that is not valid stands for its Windows-1252 character.
"""

import codecs
import os
import re
import stat
from typing import NamedTuple

from ellkit_grammar.kit.limits import MAX_SOURCE_BYTES

SAMPLE_BYTES = 512

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Windows maps the five bytes that Python's codec rejects to the control characters of the same number.
_WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_ESCAPED_BYTES = {0xDC00 + byte: _WINDOWS_1252[byte] for byte in range(128, 256)}
_ESCAPED_BYTE = r"[\udc80-\udcff]"
# In Windows-1252 an accented letter before closing punctuation, as in „Gruß“, is valid UTF-8 by chance.
_CHANCE_UTF8 = rb"[\xc6-\xdf\xe0\xe1\xe7-\xf4][\x85\x8b\x91-\x94\x96\x97\x99\x9b\xa0\xab\xae\xb2-\xb4\xbb]+"
_XML_DECLARATION = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']"""


class SourceError(Exception):
    """A file cannot be used as source. `reason` completes a sentence that starts with the file's name."""

    def __init__(self, path: str, reason: str, *, missing: bool = False) -> None:
        super().__init__(f"{path} {reason}")
        self.path = path
        self.reason = reason
        self.missing = missing


class Decoded(NamedTuple):
    text: str
    encoding: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        """`text` saved the way this file was."""
        if self.encoding == "windows-1252":
            return codecs.charmap_encode(text, "strict", codecs.charmap_build(_WINDOWS_1252))[0]
        return self.mark + text.encode(self.encoding)


class _MixedDecoded(Decoded):
    """UTF-8 with stray Windows-1252 bytes. In `escaped`, its text, each of those is a lone surrogate."""

    escaped = ""

    def encode(self, text: str) -> bytes:
        """The nth `é` is saved as the nth was. If their number has changed, all are saved as UTF-8."""
        for stray in set(re.findall(_ESCAPED_BYTE, self.escaped)):
            character = _ESCAPED_BYTES[ord(stray)]
            saved, pieces = re.findall(f"[{stray}{character}]", self.escaped), text.split(character)
            if len(pieces) == len(saved) + 1:
                text = "".join(piece + form for piece, form in zip(pieces, [*saved, ""], strict=True))
        return self.mark + text.encode("utf-8", "surrogateescape")


def read_file(path: str) -> Decoded:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise SourceError(path, "is a folder, not a source file")
        if not stat.S_ISREG(status.st_mode):
            raise SourceError(path, "is a device, pipe or socket, not a source file")
        with open(path, "rb") as file:
            data = file.read(MAX_SOURCE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise SourceError(path, "does not exist", missing=True) from None
    except OSError as error:
        raise SourceError(path, f"cannot be read: {error.strerror}") from None
    _refuse_size(path, len(data))
    decoded = _decode(path, data)
    refuse_unusable(path, decoded.text)
    return decoded


def refuse_unusable(path: str, text: str) -> None:
    """Raise SourceError for text that is too large or is binary data."""
    _refuse_size(path, len(text))
    if "\0" in text:
        raise SourceError(path, "holds NUL bytes, so it is a binary file and not source text")


def _refuse_size(path: str, size: int) -> None:
    if size > MAX_SOURCE_BYTES:
        raise SourceError(path, f"is larger than {MAX_SOURCE_BYTES >> 20} MB, the limit for a source file")


def marked_encoding(data: bytes) -> tuple[bytes, str] | None:
    """The byte-order mark that begins the data, and the encoding that it names."""
    return next(((mark, encoding) for mark, encoding in _MARKS if data.startswith(mark)), None)


def unmarked_utf16(data: bytes) -> str | None:
    """Programs and their input are mostly ASCII, so in UTF-16 nearly every second byte is zero."""
    if b"\0" not in data[:2]:
        return None
    even, odd = data[:SAMPLE_BYTES:2], data[1:SAMPLE_BYTES:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in low and high.count(0) > 0.8 * len(high):
            return encoding
    return None


def as_windows_1252(text: str) -> str:
    """Text that was decoded with `surrogateescape`, with its escaped bytes read as Windows-1252."""
    return text.translate(_ESCAPED_BYTES)


def _decode(path: str, data: bytes) -> Decoded:
    if marked := marked_encoding(data):
        mark, encoding = marked
        try:
            return Decoded(data[len(mark) :].decode(encoding), encoding, mark)
        except UnicodeDecodeError as error:
            if encoding == "utf-8":
                return _decode_mixed(data[len(mark) :], mark)
            line = error.object[: error.start].decode(encoding).count("\n") + 1
            reason = f"is marked as {encoding.upper()}, but line {line} is not valid in that encoding"
            raise SourceError(path, reason) from None
    for candidate in (unmarked_utf16(data), _declared_encoding(data), "utf-8"):
        try:
            if candidate:
                return Decoded(data.decode(candidate), candidate)
        except (UnicodeError, LookupError):
            continue
    if _holds_utf8(data):
        return _decode_mixed(data)
    return Decoded(codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0], "windows-1252")


def _holds_utf8(data: bytes) -> bool:
    """Whether data that is not all valid UTF-8 has accents in UTF-8, beyond what chance explains."""
    valid = set(data.decode("utf-8", "ignore"))
    return any(not each.isascii() and not re.fullmatch(_CHANCE_UTF8, each.encode()) for each in valid)


def _decode_mixed(data: bytes, mark: bytes = b"") -> Decoded:
    escaped = data.decode("utf-8", "surrogateescape")
    decoded = _MixedDecoded(as_windows_1252(escaped), "utf-8", mark)
    decoded.escaped = escaped
    return decoded


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, if the declaration itself reads right in it."""
    declaration = re.match(_XML_DECLARATION, data) if b"<?xml" in data[:256] else None
    if declaration is None:
        return None
    encoding = declaration[1].decode("ascii")
    try:
        readable = declaration[0].decode(encoding) == declaration[0].decode("latin-1")
        # Python's escape codecs would rewrite the program's backslashes.
        return encoding if readable and "escape" not in codecs.lookup(encoding).name else None
    except (UnicodeError, LookupError):
        return None
