"""Indentation while typing. It reads the language's `nesting` rules, since the program is not whole yet.

A line is placed relative to the lines above it, so an author's own style carries on. Only the new line and
a line that starts with a closer are moved, and only their leading blanks change.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lsprotocol import types as lsp

from ellkit_grammar.facts import Nesting
from ellkit_grammar.language import Language
from ellkit_grammar.text import Edit, Source, Span
from ellkit_server.features.editing import chosen_indent
from ellkit_server.server import Server

# All that is above the cursor is read, which must not hold up typing.
_MAX_CHARACTERS = 500_000
_LONGEST_CLOSER = 8


class _Mark(NamedTuple):
    rule: Nesting
    leads: bool  # whether it starts its line


class _Block(NamedTuple):
    kind: str
    margin: str  # of its opener, and so of its closer
    line: int


class _Place(NamedTuple):
    margin: str
    closer: Nesting | None  # the one that starts the line


def on_type_formatting(
    server: Server, params: lsp.DocumentOnTypeFormattingParams
) -> list[lsp.TextEdit] | None:
    view = server.view(params.text_document.uri, params.position)
    if not view or view.offset > _MAX_CHARACTERS:
        return None
    language, source = view.program.language, view.source
    if params.ch != "\n" and params.ch not in language.indent_triggers:
        return None
    indent = chosen_indent(server, view, params.options)
    edits = margin_edits(language, source, view.offset, params.ch, indent)
    return [server.documents.text_edit(source, edit) for edit in edits]


def margin_edits(language: Language, source: Source, offset: int, key: str, indent: str) -> Iterator[Edit]:
    """The edits after `key` was typed, which left the cursor at `offset`."""
    line = source.line_of(offset)
    lines = [source.line_text(each) for each in range(line + 1)]
    margins = {}
    if key == "\n":
        margins = _after_break(language, lines, indent)
    elif _is_closer(language, source.text[source.line_starts[line] : offset]):
        place = _places(language, lines, indent).get(line)
        margins = {line: place.margin} if place and place.closer else {}
    for number, margin in margins.items():
        start = source.line_starts[number]
        if (old := source.indentation(start)) != margin:
            yield Edit(Span(start, start + len(old)), margin)


def _after_break(language: Language, lines: list[str], indent: str) -> dict[int, str]:
    new, finished = len(lines) - 1, len(lines) - 2
    places = _places(language, lines, indent)
    margins = {}
    if place := places.get(finished):
        if not lines[finished].strip():
            margins[finished] = ""
        elif not place.closer.movable if place.closer else _looked_like_closer(language, lines[finished]):
            margins[finished] = place.margin
            lines[finished] = place.margin + lines[finished].lstrip(" \t")
            places = _places(language, lines, indent)
    if new in places:
        margins[new] = places[new].margin
    return margins


def _is_closer(language: Language, text: str) -> bool:
    return any(rule.closes and re.fullmatch(rule.pattern, text.lstrip()) for rule in language.nesting)


def _looked_like_closer(language: Language, text: str) -> bool:
    """An editor's own rules move `ending` to the left as soon as `end` is typed."""
    word = text.split()[0][:_LONGEST_CLOSER]
    return word[0].isalpha() and any(_is_closer(language, word[:end]) for end in range(1, len(word)))


def _places(language: Language, lines: list[str], indent: str) -> dict[int, _Place]:
    """Where each line belongs. Those inside literals and comments, and stray closers, are left out."""
    marks, verbatim = _read(language, lines)
    places: dict[int, _Place] = {}
    blocks: list[_Block] = []
    expected = margin = ""
    for number, text in enumerate(lines):
        if number not in verbatim:
            places[number] = _Place(expected, None)
            margin = text[: len(text) - len(text.lstrip(" \t"))] if text.strip() else expected
        for rule, leads in marks.get(number, ()):
            closed = _close(blocks, rule)
            if leads and closed:
                places[number] = _Place(closed.margin, rule)
            elif leads and rule.closes and not rule.opens:
                del places[number]
            if closed and not rule.movable:
                margin = closed.margin
            if rule.opens:
                blocks.append(_Block(rule.opens, margin, number))
                margin += "" if rule.shares_level else indent
        expected = blocks[-1].margin + indent if blocks and blocks[-1].line == number else margin
    return places


def _close(blocks: list[_Block], rule: Nesting) -> _Block | None:
    closed = None
    for kind in rule.closes:
        closed = blocks.pop() if blocks and blocks[-1].kind == kind else None
    return closed


def _read(language: Language, lines: list[str]) -> tuple[dict[int, list[_Mark]], set[int]]:
    """The openers and closers on each line, and the lines that start inside a match."""
    source = Source("", "\n".join([*lines, ""]))
    marks: dict[int, list[_Mark]] = defaultdict(list)
    verbatim: set[int] = set()
    for match in _pattern(language).finditer(source.text):
        assert match.lastindex
        rule = language.nesting[match.lastindex - 1]
        if rule.opens or rule.closes or "\n" in match[0]:
            first = source.line_of(match.start())
            leads = match.start() <= source.line_starts[first] + len(source.indentation(match.start()))
            marks[first].append(_Mark(rule, leads and first not in verbatim))
            verbatim.update(range(first + 1, source.line_of(match.end() - 1) + 1))
    return marks, verbatim


@cache
def _pattern(language: Language) -> re.Pattern[str]:
    return re.compile("|".join(f"({rule.pattern})" for rule in language.nesting), re.MULTILINE)
