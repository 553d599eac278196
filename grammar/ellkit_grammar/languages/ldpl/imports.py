"""The lines of the preamble, and the files that they bring in."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Loader
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, Line, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, read_text
from ellkit_grammar.text import Source


def literal_text(word: str) -> str | None:
    literal = read_text(word) if word[0] == '"' else None
    return str(literal.value) if isinstance(literal, Operand) else None


def is_sound_preamble(line: Line) -> bool:
    first, length = line.keys[0], len(line.keys)
    if first == "USING":
        return length == 3 and '"' not in line.keys[2]
    return (length == 2 or (first, length) == ("FLAG", 3)) and literal_text(line.words[-1]) is not None


def included_path(line: Line) -> str | None:
    if line.role != LineRole.PREAMBLE or not is_sound_preamble(line):
        return None
    if line.keys[0] == "USING":
        name = line.words[2].lower()
        return os.path.join(os.path.expanduser("~"), "ldpl", "lpm", name, f"{name}.ldpl")
    return literal_text(line.words[1]) if line.keys[0] == "INCLUDE" else None


def imported_files(source: Source, loader: Loader) -> Iterator[Source]:
    """Reads only the preamble."""
    for found in re.finditer(r"[^\r\n]+", source.text):
        line = Line(found[0])
        if line.role in HEADERS:
            return
        if (path := included_path(line)) is not None:
            with suppress(SourceError):
                yield loader.load(source, path)


def text_literal(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
