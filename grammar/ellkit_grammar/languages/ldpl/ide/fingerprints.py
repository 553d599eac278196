"""What a stretch's colours, symbols and folds rest on.

A statement is reused only while its names keep their types, so the lines and their statements say most of it.
The rest is told line by line: the sub-procedure around it, what it declares or jumps to, and its folds.
Broken lines are read in too many ways for that, so a stretch that has one rests on all the names.
"""

from collections.abc import Sequence
from itertools import compress, count
from operator import attrgetter
from weakref import WeakKeyDictionary

from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.forms import PREDECLARED
from ellkit_grammar.languages.ldpl.ide.structure import Folds, body_folds, file_folds, last_written
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.lexer import Line, LineRole
from ellkit_grammar.languages.ldpl.syntax.statements import Flow
from ellkit_grammar.text import Span

_name_of = attrgetter("name")
# By a sub-procedure's `sections`, which its copies in other scopes share.
_WITHIN_SUBS: WeakKeyDictionary[object, tuple[list[object], list[int]]] = WeakKeyDictionary()


def fingerprints(file: LdplFile, spans: Sequence[Span]) -> list[object]:
    bound, program = file.bound, file.program
    statements = bound.main.statements.copy()
    within: list[object] = [None] * len(statements)
    within[: bound.first] = ["sections"] * bound.first
    naming = list(compress(count(), map(_name_of, statements)))
    for start, sub in bound.subs:
        if (known := _WITHIN_SUBS.get(sub.sections)) is None:
            named = list(compress(count(), map(_name_of, sub.statements)))
            known = _WITHIN_SUBS[sub.sections] = _lines_of(sub), named
        statements[start : start + len(sub.lines)] = sub.statements
        within[start : start + len(sub.lines)] = known[0]
        naming += [start + at for at in known[1]]
    for at in naming:
        statement = statements[at]
        if statement.flow in (Flow.GOTO, Flow.LABEL):
            label = file.label_named(statement.name, at)
            within[at] = within[at], label is None, label == (bound, at)
        elif statement.name not in program.subs or statement.action == "call-external":
            within[at] = within[at], program.callee(statement) is None
    for folds in file_folds(bound), body_folds(bound.main.structure):
        _note_folds(within, bound.lines, folds)
    for at in bound.sections.variables.values():
        within[at] = within[at], "declares"
    doubtful = _doubtful_lines(file)
    names = _all_names(file) if doubtful else None
    for at in doubtful:
        within[at] = within[at], names, _own_names(file, at)
    others = [each.sections.types for each in program.files if each is not bound]
    shared = program.loader.release, others, PREDECLARED.keys() & bound.sections.variables.keys()
    cuts = (slice(lines.start, lines.stop) for lines in map(file.lines_at, spans))
    return [(bound.lines[cut], statements[cut], within[cut], shared) for cut in cuts]


def _lines_of(sub: SubProcedure) -> list[object]:
    sections = sub.sections
    variables = sections.variables, sections.types, sections.parameters, sub.first
    lines: list[object] = [variables] * len(sub.lines)
    lines[0] = variables, sub.heading
    _note_folds(lines, sub.lines, body_folds(sub.structure, sub))
    return lines


def _note_folds(within: list[object], lines: Sequence[Line], folds: Folds) -> None:
    for at, lengths in folds.items():
        for length in lengths:
            within[at] = within[at], last_written(lines, at, at + length) - at


def _doubtful_lines(file: LdplFile) -> set[int]:
    """Those with mistakes, and declarations that declare nothing."""
    bound = file.bound
    lines = {mistake.at for mistake in file.mistakes if mistake.at < len(bound.lines)}
    sections = bound.sections
    lines.update(at for at in range(bound.first) if bound.layout[at] != LineRole.BLANK)
    return lines.difference(sections.variables.values(), sections.headers.values())


def _all_names(file: LdplFile) -> object:
    program = file.program
    subs = {name: sub.external for name, (_, _, sub) in program.subs.items()}
    return file.bound.sections.types, subs, list(program.labels)


def _own_names(file: LdplFile, at: int) -> object:
    start, body = file.bound.body_at(at)
    labels = {name: start + line == at for name, line in body.structure.labels.items()}
    return labels, file.bound.scope_at(at).created.matching(file.bound.lines[at].keys)
