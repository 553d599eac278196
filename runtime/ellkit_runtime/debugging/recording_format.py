"""The `.ellrec` format, which docs/recordings.md describes: a header, then lines of JSON, compressed.

Every release must read all earlier versions. A file may come from anyone, so the reader trusts nothing in it:
a `Recording` that it returns has only values of the types and in the ranges that a real run can produce.
"""

import hashlib
import io
import json
import math
import re
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ellkit_grammar.decoding import SourceError, refuse_unusable
from ellkit_grammar.language import languages
from ellkit_grammar.problems import quoted
from ellkit_runtime.debugging.exchanges import CommandRun, Exchange
from ellkit_runtime.world import FileFailure, decode, encode

VERSION = 1
#: The most that the lines may take, before or after compression.
MAX_BYTES = 64 << 20

_MAGIC = b"\x89ELLREC\n"
_HEADER = struct.Struct(">8sIQ32s")  # the magic, the version, the length of the body, and its SHA-256
MAX_FILE_BYTES = _HEADER.size + MAX_BYTES
_ENDING_BYTES = 1024  # kept free for the last line, and for what compression may add
_MAX_SOURCES = 10_000
# Outside its strings a line is short. That bounds the number of values that parsing it can make.
_MAX_STRUCTURE_BYTES = 4 << 20
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.S)
_REMEMBERED_LINES = 4096
_ENDINGS = ("ended", "interrupted", "saved", "full")
_to_json = json.JSONEncoder(separators=(",", ":")).encode


class RecordingError(Exception):
    """A recording cannot be read or written. The message completes a sentence that starts with its name."""


class RecordedSource(NamedTuple):
    path: str
    shown: str
    text: str


class RecordedProgram(NamedTuple):
    """The main file is the first of `sources`. The others are known by their places in that list."""

    language: str
    release: str | None
    arguments: Sequence[str]
    seed: int
    included: Sequence[int]
    written_by: str
    sources: Sequence[RecordedSource]
    imports: Sequence[tuple[int, str, int]]  # the importer, the path that it asked for, and what it got


class Ending(NamedTuple):
    how: str
    status: int
    moment: int
    output_bytes: int
    output_digest: str


class Recording(NamedTuple):
    program: RecordedProgram
    exchanges: list[Exchange]
    ending: Ending


class RecordingWriter:
    """Takes a run piece by piece, and holds it compressed. Raises RecordingError for a huge program."""

    def __init__(self, program: RecordedProgram) -> None:
        self._compressor = zlib.compressobj(3)
        self._body = bytearray()
        self._room = MAX_BYTES - _ENDING_BYTES
        *options, sources, imports = program
        lines: list[list[Any]] = [
            ["program", *options],
            *(["source", *each] for each in sources),
            *(["import", *each] for each in imports),
        ]
        if len(sources) > _MAX_SOURCES or not self._add(lines):
            raise RecordingError(f"cannot be written: the program alone is over {MAX_BYTES >> 20} MB")

    def add(self, exchanges: Iterable[Exchange]) -> bool:
        """Add all of them; or none and return False, if they do not fit."""
        return self._add([*question, _stored(question[0], answer)] for question, answer in exchanges)

    def finish(self, ending: Ending) -> bytes:
        self._room += _ENDING_BYTES
        self._add([["end", *ending]])
        return wrap(bytes(self._body + self._compressor.flush()))

    def _add(self, lines: Iterable[list[Any]]) -> bool:
        text = bytearray()
        for line in lines:
            text += (_to_json(line) + "\n").encode()
            if len(text) > self._room:
                return False
        self._room -= len(text)
        self._body += self._compressor.compress(text)
        return True


def pack_recording(recording: Recording) -> bytes:
    """Raises RecordingError."""
    writer = RecordingWriter(recording.program)
    if not writer.add(recording.exchanges):
        raise RecordingError(f"cannot be written: this run needs more than the limit of {MAX_BYTES >> 20} MB")
    return writer.finish(recording.ending)


def wrap(body: bytes) -> bytes:
    return _HEADER.pack(_MAGIC, VERSION, len(body), hashlib.sha256(body).digest()) + body


def parse_recording(data: bytes) -> Recording:
    """Raises RecordingError."""
    reader = _LineReader()
    for number, line in enumerate(io.BytesIO(_unwrap(data)), 1):
        try:
            reader.read(line)
        except (ValueError, TypeError, RecursionError):
            raise RecordingError(f"is damaged: entry {number:,} is not valid") from None
    return reader.finish()


def _stored(kind: str, answer: Any) -> Any:
    if kind == "byte":
        return answer[0] if answer else None
    return decode(answer) if type(answer) is bytes else answer


def _unwrap(data: bytes) -> bytes:
    if not data or not data.startswith(_MAGIC[: len(data)]):
        raise RecordingError("is not an ellkit recording")
    if len(data) < _HEADER.size:
        raise RecordingError("is cut short")
    _, version, length, digest = _HEADER.unpack_from(data)
    if version > VERSION:
        raise RecordingError(
            f"is in version {version} of the format, and needs a newer ellkit; this one reads up to {VERSION}"
        )
    body = data[_HEADER.size :]
    too_large = RecordingError(f"is too large: a recording holds at most {MAX_BYTES >> 20} MB")
    if len(body) > MAX_BYTES:
        raise too_large
    if len(body) < length:
        raise RecordingError(f"is cut short: {length - len(body):,} bytes are missing")
    if version < 1 or len(body) > length or hashlib.sha256(body).digest() != digest:
        raise RecordingError("is damaged or was altered: its checksum does not match")
    decompressor = zlib.decompressobj()
    try:
        lines = decompressor.decompress(body, MAX_BYTES + 1)
    except zlib.error:
        lines = b""
    if len(lines) > MAX_BYTES:
        raise too_large
    if not decompressor.eof or decompressor.unused_data:
        raise RecordingError("is damaged: it cannot be decompressed")
    return lines


class _LineReader:
    """`read` raises ValueError or TypeError for a line that is out of place or has the wrong values."""

    def __init__(self) -> None:
        self._program: RecordedProgram | None = None
        self._sources: list[RecordedSource] = []
        self._imports: list[tuple[int, str, int]] = []
        self._exchanges: list[Exchange] = []
        self._ending: Ending | None = None
        self._known: dict[bytes, Exchange] = {}  # a program that reads bytes repeats a few lines very often

    def read(self, line: bytes) -> None:
        _require(self._ending is None)
        if exchange := self._known.get(line):
            self._exchanges.append(exchange)
            return
        kind, *values = _list(_parse(line))
        _require((kind == "program") == (self._program is None))
        if kind == "program":
            self._program = RecordedProgram._make([*_checked(_PROGRAM, values), self._sources, self._imports])
        elif kind == "source":
            _require(len(self._sources) < _MAX_SOURCES)
            self._sources.append(RecordedSource(*_checked((_path, _path, _source_text), values)))
        elif kind == "import":
            importer, asked, found = _checked((_count, _text, _count), values)
            _require(max(importer, found) < len(self._sources))
            self._imports.append((importer, asked, found))
        elif kind == "end":
            self._ending = Ending(*_checked((_one_of(*_ENDINGS), _byte, _count, _count, _text), values))
        else:
            self._exchanges.append(exchange := _exchange(kind, values))
            if len(self._known) < _REMEMBERED_LINES:
                self._known[line] = exchange

    def finish(self) -> Recording:
        program = self._program
        if program is None or self._ending is None or max(program.included, default=0) >= len(self._sources):
            raise RecordingError("is damaged: a part of it is missing")
        language = languages().get(program.language)
        if language is None or program.release not in (None, *language.releases):
            name = quoted(f"{program.language} {program.release or ''}".strip())
            raise RecordingError(f"is of a program in {name}, which this ellkit does not know")
        return Recording(program, self._exchanges, self._ending)


def _parse(line: bytes) -> object:
    if len(line) > _MAX_STRUCTURE_BYTES:
        inside = 0
        for count, found in enumerate(_STRING.finditer(line)):
            _require(count < _MAX_STRUCTURE_BYTES)
            inside += found.end() - found.start()
        _require(len(line) - inside <= _MAX_STRUCTURE_BYTES)
    return json.loads(line.decode("ascii"))


def _exchange(kind: str, values: list[Any]) -> Exchange:
    _require(kind in _EXCHANGES)
    *particulars, answer = _checked(_EXCHANGES[kind], values)
    if kind == "integer":
        _require(particulars[0] <= answer < particulars[1])
    return (kind, *particulars), answer


_Check = Callable[[Any], Any]


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _checked(checks: Sequence[_Check], values: object) -> Iterator[Any]:
    return (check(value) for check, value in zip(checks, _list(values), strict=True))


def _of_type(kind: type, test: Callable[[Any], object] = lambda value: True) -> _Check:
    def check(value: Any) -> Any:
        _require(type(value) is kind and test(value))
        return value

    return check


def _one_of(*words: str) -> _Check:
    return _of_type(str, words.__contains__)


def _optional(check: _Check) -> _Check:
    return lambda value: None if value is None else check(value)


def _each(check: _Check) -> _Check:
    return lambda values: tuple(map(check, _list(values)))


def _source_text(value: Any) -> str:
    try:
        refuse_unusable("", _unicode(value))
    except SourceError:
        raise ValueError from None
    return str(value)


def _input(value: Any) -> bytes:
    return encode(_text(value))


def _shown(value: Any) -> tuple[Any, ...]:
    return tuple(_checked((_one_of("stdout", "stderr"), _text), value))


_list = _of_type(list)
_flag = _of_type(bool)
_whole = _of_type(int)
_count = _of_type(int, lambda number: 0 <= number < 1 << 40)
_byte = _of_type(int, lambda number: 0 <= number < 256)
_seconds = _of_type(float, lambda number: math.isfinite(number) and abs(number) < 1e15)
_text = _of_type(str)
# The only lone surrogates in a path are those that stand for bytes. A source has none at all.
_path = _of_type(str, re.compile("[^\0\ud800-\udc7f\udd00-\udfff]{1,32767}").fullmatch)
_unicode = _of_type(str, lambda text: not re.search("[\ud800-\udfff]", text))
_failure = _optional(lambda value: FileFailure(*_checked((_flag, _text), value)))

_PROGRAM = (_text, _optional(_text), _each(_text), _whole, _each(_count), _text)
#: For each kind of question, the checks of its particulars and then that of its answer.
_EXCHANGES: dict[str, Sequence[_Check]] = {
    "line": (_input,),
    "byte": (lambda value: b"" if value is None else bytes([_byte(value)]),),
    "rest": (_input,),
    "more": (_flag,),
    "read": (_text, _optional(_text)),
    "write": (_text, _text, _failure),
    "append": (_text, _text, _failure),
    "command": (_text, _flag, lambda value: CommandRun(*_checked((_count, _text, _each(_shown)), value))),
    "sleep": (_seconds, _of_type(type(None))),
    "fraction": (_of_type(float, lambda number: 0 <= number < 1),),
    "integer": (_whole, _whole, _whole),
    "time": (_seconds,),
    "date": (lambda value: tuple(_checked([_count] * 6, value)),),
    "elapsed": (_seconds,),
}
