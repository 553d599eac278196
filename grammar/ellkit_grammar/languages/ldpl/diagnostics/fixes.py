"""Edits that mend a program. New keywords follow the letter case that the file already uses."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Files, Loader
from ellkit_grammar.kit.edits import lines_after, lines_before, removal
from ellkit_grammar.languages.ldpl.binder import BoundFile, BoundProgram
from ellkit_grammar.languages.ldpl.bodies import SubEnding
from ellkit_grammar.languages.ldpl.datatypes import UNKNOWN, DataType, known_or_number
from ellkit_grammar.languages.ldpl.imports import text_literal
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections, declaration_of
from ellkit_grammar.languages.ldpl.syntax.lexer import HEADERS, SPACES, LineRole
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, is_name
from ellkit_grammar.problems import Fix, quoted
from ellkit_grammar.text import Edit, Span


def _indent_step(bound: BoundFile) -> str:
    first = next((at for at, line in enumerate(bound.lines) if line.words and line.text[0] in " \t"), None)
    return "    " if first is None else _indentation(bound, first)


def _indentation(bound: BoundFile, index: int) -> str:
    return bound.source.indentation(bound.source.line_starts[index])


def above(bound: BoundFile, index: int, *lines: str) -> Edit:
    return lines_before(bound.source, bound.source.line_starts[index], *lines)


def _below(bound: BoundFile, index: int, *lines: str) -> Edit:
    return lines_after(bound.source, bound.source.line_starts[index], *lines)


def line_removal(bound: BoundFile, first: int, last: int) -> Edit:
    """Removes lines along with the comment that ends the last."""
    return removal(bound.source, Span(bound.extent(first).start, bound.source.line_span(last).end))


def _declaring(bound: BoundFile, start: int, sections: Sections, header: LineRole, text: str) -> Edit | None:
    """Adds a declaration to the section that precedes the PROCEDURE header."""
    if LineRole.PROCEDURE not in sections.headers:
        return None
    procedure = start + sections.headers[LineRole.PROCEDURE]
    margin = _indentation(bound, procedure)
    if header not in sections.headers:
        opening = margin + bound.cased(HEADERS[header])
        return above(bound, procedure, opening, margin + _indent_step(bound) + text)
    last = next((at for at in reversed(range(procedure)) if bound.lines[at].words), 0)
    is_header = bound.lines[last].role in HEADERS
    return _below(bound, last, _indentation(bound, last) + _indent_step(bound) * is_header + text)


def _declarations(bound: BoundFile, index: int, text: str) -> Iterator[tuple[str, Edit]]:
    found = bound.sub_at(index)
    if found and (edit := _declaring(bound, found[0], found[1].sections, LineRole.LOCAL_DATA, text)):
        yield "LOCAL DATA", edit
    if edit := _declaring(bound, 0, bound.sections, LineRole.DATA, text):
        yield "DATA", edit
    if (
        found
        and found[1].ending == SubEnding.END_SUB
        and not found[1].sections.headers
        and not found[1].external
    ):
        step = _indent_step(bound)
        margin = _indentation(bound, found[0]) + step
        opening, closing = (margin + bound.cased(header) for header in ("LOCAL DATA:", "PROCEDURE:"))
        yield "LOCAL DATA", _below(bound, found[0], opening, margin + step + text, closing)


def declare(bound: BoundFile, index: int, name: str, datatype: DataType) -> Iterator[Fix]:
    if is_name(name.upper()):
        shown = datatype.name
        for section, edit in _declarations(bound, index, f"{name} {bound.cased('IS ' + shown)}"):
            yield Fix(f"Declare {quoted(name)} as {shown} in {section}", (edit,), guess=True)


def move_declaration(bound: BoundFile, index: int) -> Iterator[Fix]:
    if declaration_of(bound.lines[index]).type != UNKNOWN:
        text = bound.source.line_text(index).strip(SPACES)
        for section, edit in _declarations(bound, index, text):
            yield Fix(f"Move the declaration to {section}", (edit, line_removal(bound, index, index)))


def split_declaration(bound: BoundFile, index: int, names: Sequence[str]) -> Iterator[Fix]:
    line = bound.lines[index]
    if len(names) > 1 and "," in "".join(line.words) and all(is_name(name.upper()) for name in names):
        rest = " ".join(line.words[line.keys.index("IS") :])
        first, *others = (f"{name} {rest}" for name in names)
        below = _below(bound, index, *(_indentation(bound, index) + other for other in others))
        yield Fix("Declare each on its own line", (Edit(bound.extent(index), first), below))


def move_to_preamble(bound: BoundFile, index: int) -> Iterator[Fix]:
    header = bound.layout.skip(0, LineRole.BLANK, LineRole.PREAMBLE)
    if header < index:
        text = bound.source.line_text(index).strip(SPACES)
        yield Fix(
            "Move above the first section", (above(bound, header, text), line_removal(bound, index, index))
        )


def _last_line(bound: BoundFile, end: int) -> int:
    return next((at for at in reversed(range(end)) if bound.lines[at].role != LineRole.BLANK), 0)


def close_block(bound: BoundFile, opener: int, closer: str, end: int) -> Iterator[Fix]:
    """Puts the closer below the last line of code above line `end`."""
    line = _indentation(bound, opener) + bound.cased(closer)
    yield Fix(f"Close with {closer}", (_below(bound, _last_line(bound, end), line),))


def add_line_below(bound: BoundFile, index: int, text: str, like: int) -> Iterator[Fix]:
    yield Fix(f"Add {text}", (_below(bound, index, _indentation(bound, like) + bound.cased(text)),))


def add_header(bound: BoundFile, index: int, header: str, like: int | None = None) -> Iterator[Fix]:
    margin = "" if like is None else _indentation(bound, like)
    if index < len(bound.lines):
        yield Fix(f"Add {header}", (above(bound, index, margin + bound.cased(header)),))
    else:
        yield from add_line_below(bound, _last_line(bound, index), header, 0)


def create_sub(bound: BoundFile, name: str, arguments: Sequence[Operand]) -> Iterator[Fix]:
    if LineRole.PROCEDURE not in bound.sections.headers or bound.ends_in_quote():
        return
    step = _indent_step(bound)
    margin = _indentation(bound, bound.subs[0][0]) if bound.subs else step
    lines = [f"{margin}{bound.cased('SUB-PROCEDURE')} {name}"]
    if arguments:
        lines.append(margin + step + bound.cased("PARAMETERS:"))
        for number, argument in enumerate(arguments, 1):
            declared = bound.cased("IS " + known_or_number(argument.type).name)
            lines.append(f"{margin}{step * 2}value{number} {declared}")
        lines.append(margin + step + bound.cased("PROCEDURE:"))
    lines.append(margin + bound.cased("END SUB-PROCEDURE"))
    edit = _below(bound, _last_line(bound, len(bound.lines)), "", *lines)
    yield Fix(f"Create the sub-procedure {quoted(name)}", (edit,), guess=True)


def create_label(bound: BoundFile, index: int, name: str) -> Iterator[Fix]:
    line = f"{_indentation(bound, index)}{bound.cased('LABEL')} {name}"
    yield Fix(f"Create the label {quoted(name)}", (_below(bound, index, line),), guess=True)


def include_provider(file: LdplFile, name: str, is_sub: bool) -> Iterator[Fix]:
    """Offers the neighbouring files that declare a name."""
    loader = Loader(Files(), release=file.program.loader.release)
    loader.files.unsaved = file.program.loader.files.unsaved
    known = {bound.source.path for bound in file.program.files}
    for entry, _ in file.program.loader.entries(file.source):
        if not entry.lower().endswith((".ldpl", ".lsc")):
            continue
        try:
            source = loader.load(file.source, entry)
        except SourceError:
            continue
        if source.path in known or name not in source.text.upper():
            continue
        other = BoundProgram(source, loader)
        if name in (other.subs if is_sub else other.scope.declared):
            line = f"{file.bound.cased('INCLUDE')} {text_literal(entry)}"
            first = file.bound.layout.skip(0, LineRole.BLANK)
            yield Fix(f"Include {quoted(entry)}", (above(file.bound, first, line),))
