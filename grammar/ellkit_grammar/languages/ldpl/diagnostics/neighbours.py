"""Tells which names a file lacks and which it declares, so that the files of one program can be recognised.

A variable's key is its name in capitals, and a sub-procedure's is `CALL NAME`. A created statement's is the
first word of its pattern that LDPL's own statements do not have.
"""

import re
from collections.abc import Collection, Iterator

from ellkit_grammar.facts import Outline
from ellkit_grammar.languages.ldpl.diagnostics.errors import errors
from ellkit_grammar.languages.ldpl.forms import PREDECLARED
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.formulas import PHRASES
from ellkit_grammar.languages.ldpl.syntax.lexer import LITERAL, Line, LineRole, sub_name_position
from ellkit_grammar.languages.ldpl.syntax.mistakes import MistakeKind
from ellkit_grammar.languages.ldpl.syntax.operands import is_name
from ellkit_grammar.languages.ldpl.syntax.parser import forms_for
from ellkit_grammar.languages.ldpl.vocabulary import KEYWORDS
from ellkit_grammar.problems import Problem
from ellkit_grammar.text import Source, Span

_CALL = "CALL "
_ACTING = frozenset(("DISPLAY", "PRINT", "CALL", "ACCEPT", "WRITE", "APPEND", "EXIT"))
_IN_FORMULAS = frozenset(" ".join([*PHRASES, "AND OR + - * / %"]).split())
_MAYBE_UNKNOWN = (MistakeKind.BROKEN, MistakeKind.BAD_CALL, MistakeKind.BAD_CREATE)
_STATEMENTS = (LineRole.OTHER, LineRole.QUOTE, LineRole.CREATE, LineRole.DOUBTFUL_SUB)


def unknown_names(file: LdplFile) -> dict[str, Span]:
    found: dict[str, Span] = {}
    for index, names in _unknown_by_line(file):
        for name in names:
            if name not in found:
                found[name] = _place(file.bound.lines[index], file.source.line_starts[index], name)
    return found


def errors_apart_from(file: LdplFile, names: Collection[str]) -> Iterator[Problem]:
    excused = {index for index, unknown in _unknown_by_line(file) if any(name in names for name in unknown)}
    return errors(file, excused)


def _unknown_by_line(file: LdplFile) -> Iterator[tuple[int, list[str]]]:
    bound = file.bound
    if file.program.incomplete or not file.mistakes:
        return
    subs = {_CALL + name for name in file.program.subs}
    for index in sorted({mistake.at for mistake in file.mistakes if mistake.kind in _MAYBE_UNKNOWN}):
        line, scope = bound.lines[index], bound.scope_at(index)
        if line.role in _STATEMENTS:
            yield index, [name for name in _uses(line) if name not in subs and not scope.type_of(name)]


def _uses(line: Line) -> list[str]:
    keys = line.keys
    if line.role == LineRole.CREATE:
        return [_CALL + keys[-1]]
    if keys[0] in ("GOTO", "LABEL") or keys[:2] == ("CALL", "EXTERNAL"):
        return []
    called, start = [], 0
    if keys[0] == "CALL" and len(keys) > 1:
        start = 2 + sum(key in ("PARALLEL", "SUB-PROCEDURE") for key in keys[1:-1][:2])
        called = [_CALL + keys[start - 1]]
    words = re.findall(r"[^\s:]+", re.sub(LITERAL, " ", " ".join(keys[start:])))
    names = {word.strip("()"): None for word in words if word not in _IN_FORMULAS}
    for form in forms_for(line, ()):
        for keyword in form.words:
            names.pop(keyword, None)
    return [*called, *filter(is_name, names)]


def _place(line: Line, start: int, name: str) -> Span:
    masked = re.sub(LITERAL, lambda literal: " " * len(literal[0]), line.text)
    words = re.finditer(r"[^\s:#()]+", masked)
    found = next((word for word in words if word[0].upper() == name.removeprefix(_CALL)), None)
    return Span(*found.span()).shifted(start) if found else line.extent(start)


def outline(source: Source) -> Outline:
    reader = _OutlineReader()
    for text, start in zip(source.lines, source.line_starts, strict=False):
        if (line := Line(text)).words:
            reader.read(line, start)
    offers = reader.variables | reader.subs | reader.statements
    needs = frozenset(reader.uses - offers.keys() - PREDECLARED.keys())
    return Outline(
        offers,
        routines=frozenset(reader.subs | reader.statements),
        unused=frozenset(offers.keys() - reader.uses),
        exclusive=frozenset(reader.variables | reader.subs),
        needs=needs,
        needs_earlier=frozenset(name for name in needs if not name.startswith(_CALL)),
        acts=reader.acts,
    )


class _OutlineReader:
    def __init__(self) -> None:
        self.variables: dict[str, Span] = {}
        self.subs: dict[str, Span] = {}
        self.statements: dict[str, Span] = {}
        self.uses: set[str] = set()
        self.acts = False
        self._locals: set[str] | None = None  # None outside a sub-procedure
        self._quoting = False

    def read(self, line: Line, start: int) -> None:
        keys = line.keys
        if self._quoting:
            self._quoting = line.role != LineRole.END_QUOTE
            return
        match line.role:
            case LineRole.DECLARATION if self._locals is None:
                self.variables.setdefault(keys[0], line.spans(start)[0])
            case LineRole.DECLARATION if self._locals is not None:
                self._locals.add(keys[0])
            case LineRole.SUB:
                self._locals = set()
                if (at := sub_name_position(keys)) < len(keys):
                    self.subs.setdefault(_CALL + keys[at], line.spans(start)[at])
            case LineRole.END_SUB:
                self._locals = None
            case LineRole.CREATE:
                pattern = re.findall("[A-Z]+", "".join(keys[2:3]))
                own = [word for word in pattern if word not in KEYWORDS] or pattern
                self.statements |= dict.fromkeys(own[:1], line.extent(start))
            case LineRole.OTHER | LineRole.QUOTE:
                self._quoting = line.role == LineRole.QUOTE
                self.uses.update(set(_uses(line)).difference(self._locals or ()))
                self.acts |= self._locals is None and (keys[0] in _ACTING or keys[0] not in KEYWORDS)
