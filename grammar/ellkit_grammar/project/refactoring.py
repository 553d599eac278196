"""Offers refactorings and works out their edits, in all languages.

A file may be part of several programs. Each plans the refactoring for itself, and they must agree on the
files that they share. As a last guard the edits are made in a scratch copy, and refused if that has an error.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import partial
from weakref import WeakKeyDictionary

from ellkit_grammar.analysis import Analysis, FileAnalysis
from ellkit_grammar.formatting import format_edits
from ellkit_grammar.kit.refactoring import (
    EXTRACT,
    INLINE,
    REWRITE,
    CannotRefactor,
    FileEdits,
    Refactoring,
    Selection,
)
from ellkit_grammar.kit.rewriting import usual_indent, without_blanks_around
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.project.renaming import file_name, place_in_words
from ellkit_grammar.project.workspace import Workspace
from ellkit_grammar.text import Edit, Source, Span, apply_edits

_GENERAL_TITLES = {EXTRACT: "Extract", INLINE: "Inline", REWRITE: "Rewrite"}
# Laying out a long file costs more than all else here, and each offer asks.
_FORMATTED: WeakKeyDictionary[FileAnalysis, dict[str, bool]] = WeakKeyDictionary()


def offers(workspace: Workspace, program: Analysis, path: str, span: Span) -> list[Refactoring]:
    """The refactorings at a selection. A program with an error gets one of each kind, which refuses."""
    if next(program.errors(), None):
        refuse = partial(_refuse_errors, program)
        return [Refactoring(kind, title, refuse) for kind, title in _GENERAL_TITLES.items()]
    source = program.files[path].source
    selection = Selection(without_blanks_around(source, span), _indents(workspace, program, source)[1])
    return list(program.refactorings(path, selection))


def refactor(workspace: Workspace, path: str, span: Span, title: str) -> Steps[FileEdits]:
    """The edits of the offer with this title. Raises CannotRefactor."""
    programs: list[Analysis] = []
    planned: dict[str, list[Edit]] = {}
    sources: dict[str, Source] = {}
    for program in workspace.each_program(path):
        edits = _plan(workspace, program, path, span, title)
        for each, file in program.files.items():
            if planned.setdefault(each, edits.get(each, [])) != edits.get(each, []):
                raise _shared(file.source, program)
            sources[each] = file.source
        programs.append(program)
        yield
    changes = {sources[each]: edits for each, edits in planned.items() if edits}
    for source in changes:
        for program in workspace.each_program(source.path):
            if path not in program.files:
                raise _shared(source, program)
    result: dict[Source, Sequence[Edit]] = {}
    for program in programs:
        yield
        result |= _checked(workspace, program, changes)
    return result


def _plan(
    workspace: Workspace, program: Analysis, path: str, span: Span, title: str
) -> dict[str, list[Edit]]:
    _refuse_errors(program)
    for offer in offers(workspace, program, path, span):
        if offer.title == title:
            return {source.path: _joined(edits) for source, edits in offer.plan().items()}
    raise CannotRefactor(f"it does not apply to this place in {file_name(program.main.source)}")


def _checked(workspace: Workspace, program: Analysis, changes: dict[Source, list[Edit]]) -> FileEdits:
    """The edits to this program's files, with any more that keep a formatted file so."""
    own: dict[Source, Sequence[Edit]] = {old: changes[old] for old in changes if old.path in program.files}
    after = workspace.analyse_changed(
        program, [Source(old.path, apply_edits(old.text, changes[old]), old.shown) for old in own]
    )
    for source, problem in after.errors():
        raise CannotRefactor(f"the result would have an error in {file_name(source)}: {problem.message}")
    for old, edits in own.items():
        indents = dict.fromkeys(_indents(workspace, program, old))
        if indent := next((each for each in indents if _is_formatted(program.files[old.path], each)), None):
            own[old] = _formatted(old, edits, after, indent)
    return own


def _joined(edits: Sequence[Edit]) -> list[Edit]:
    """In order, with those that touch made one, since editors differ in how they order such edits."""
    joined: list[Edit] = []
    for edit in sorted(edits, key=lambda edit: edit.span):
        if joined and joined[-1].span.end == edit.span.start:
            joined[-1] = Edit(Span(joined[-1].span.start, edit.span.end), joined[-1].text + edit.text)
        else:
            joined.append(edit)
    return joined


def _indents(workspace: Workspace, program: Analysis, source: Source) -> tuple[str, str]:
    """One level as the formatter has it, and as the file does."""
    standard = workspace.settings(source.path).indent or program.language.indent
    return standard, usual_indent(source) or standard


def _refuse_errors(program: Analysis) -> FileEdits:
    for source, problem in program.errors():
        raise CannotRefactor(f"the error {place_in_words(source, problem.span.start)} must be mended first")
    return {}


def _shared(source: Source, program: Analysis) -> CannotRefactor:
    main = file_name(program.main.source)
    return CannotRefactor(f"{file_name(source)} is also part of {main}, which would need a different edit")


def _is_formatted(file: FileAnalysis, indent: str) -> bool:
    known = _FORMATTED.setdefault(file, {})
    if indent not in known:
        known[indent] = all(file.source[edit.span] == edit.text for edit in file.layout(indent))
    return known[indent]


def _formatted(old: Source, edits: Sequence[Edit], after: Analysis, indent: str) -> Sequence[Edit]:
    """Edits that lead to the formatted result, which the given ones mostly do already."""
    file = after.files[old.path]
    if not (layout := format_edits(file, indent)):
        return edits
    lines = Source("", apply_edits(file.source.text, layout)).lines
    starts = [*old.line_starts, len(old.text)]
    return [
        Edit(Span(starts[first], starts[stop]), "".join(lines[new_first:new_stop]))
        for change, first, stop, new_first, new_stop in SequenceMatcher(None, old.lines, lines).get_opcodes()
        if change != "equal"
    ]
