"""Edits that mend a program. New keywords follow the letter case that the file already uses."""

from collections.abc import Iterator, Sequence

from ellkit_grammar.decoding import SourceError
from ellkit_grammar.files import Files, Loader
from ellkit_grammar.kit.edits import lines_after, lines_before, removal
from ellkit_grammar.languages.ldpl.binder import Outline, Reading
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, UNKNOWN, type_name
from ellkit_grammar.languages.ldpl.imports import text_literal
from ellkit_grammar.languages.ldpl.model import LdplFile
from ellkit_grammar.languages.ldpl.syntax import lexer as roles
from ellkit_grammar.languages.ldpl.syntax.declarations import Sections, declaration_of
from ellkit_grammar.languages.ldpl.syntax.operands import Operand, is_name
from ellkit_grammar.problems import Fix, quoted
from ellkit_grammar.text import Edit, Span


def cased(outline: Outline, keywords: str) -> str:
    header = outline.lines[max(outline.first - 1, 0)].words
    return keywords.lower() if "".join(header).islower() else keywords


def _indent_step(outline: Outline) -> str:
    first = next((at for at, line in enumerate(outline.lines) if line.words and line.text[0] in " \t"), None)
    return "    " if first is None else _indentation(outline, first)


def _indentation(outline: Outline, index: int) -> str:
    return outline.source.indentation(outline.source.line_starts[index])


def above(outline: Outline, index: int, *lines: str) -> Edit:
    return lines_before(outline.source, outline.source.line_starts[index], *lines)


def _below(outline: Outline, index: int, *lines: str) -> Edit:
    return lines_after(outline.source, outline.source.line_starts[index], *lines)


def line_removal(outline: Outline, first: int, last: int) -> Edit:
    """Removes lines along with the comment that ends the last."""
    return removal(outline.source, Span(outline.extent(first).start, outline.source.line_span(last).end))


def _declaring(outline: Outline, start: int, sections: Sections, header: str, text: str) -> Edit | None:
    """Adds a declaration to the section that precedes the PROCEDURE header."""
    if roles.PROCEDURE not in sections.headers:
        return None
    procedure = start + sections.headers[roles.PROCEDURE]
    margin = _indentation(outline, procedure)
    if header not in sections.headers:
        opening = margin + cased(outline, roles.HEADERS[header])
        return above(outline, procedure, opening, margin + _indent_step(outline) + text)
    last = next((at for at in reversed(range(procedure)) if outline.lines[at].words), 0)
    is_header = outline.lines[last].role in roles.HEADERS
    return _below(outline, last, _indentation(outline, last) + _indent_step(outline) * is_header + text)


def _declarations(outline: Outline, index: int, text: str) -> Iterator[tuple[str, Edit]]:
    found = outline.sub_at(index)
    if found and (edit := _declaring(outline, found[0], found[1].sections, roles.LOCAL_DATA, text)):
        yield "LOCAL DATA", edit
    if edit := _declaring(outline, 0, outline.sections, roles.DATA, text):
        yield "DATA", edit
    if found and found[1].ending == "end" and not found[1].sections.headers and not found[1].external:
        step = _indent_step(outline)
        margin = _indentation(outline, found[0]) + step
        opening, closing = (margin + cased(outline, header) for header in ("LOCAL DATA:", "PROCEDURE:"))
        yield "LOCAL DATA", _below(outline, found[0], opening, margin + step + text, closing)


def declare(outline: Outline, index: int, name: str, datatype: str) -> Iterator[Fix]:
    if is_name(name.upper()):
        shown = type_name(datatype)
        for section, edit in _declarations(outline, index, f"{name} {cased(outline, 'IS ' + shown)}"):
            yield Fix(f"Declare {quoted(name)} as {shown} in {section}", (edit,))


def move_declaration(outline: Outline, index: int) -> Iterator[Fix]:
    if declaration_of(outline.lines[index]).type != UNKNOWN:
        text = outline.source.line_text(index).strip(roles.SPACES)
        for section, edit in _declarations(outline, index, text):
            yield Fix(f"Move the declaration to {section}", (edit, line_removal(outline, index, index)))


def split_declaration(outline: Outline, index: int, names: Sequence[str]) -> Iterator[Fix]:
    line = outline.lines[index]
    if len(names) > 1 and "," in "".join(line.words) and all(is_name(name.upper()) for name in names):
        rest = " ".join(line.words[line.keys.index("IS") :])
        first, *others = (f"{name} {rest}" for name in names)
        below = _below(outline, index, *(_indentation(outline, index) + other for other in others))
        yield Fix("Declare each on its own line", (Edit(outline.extent(index), first), below))


def move_to_preamble(outline: Outline, index: int) -> Iterator[Fix]:
    header = next((at for at in range(index) if outline.layout[at] not in " i"), None)
    if header is not None:
        text = outline.source.line_text(index).strip(roles.SPACES)
        yield Fix(
            "Move above the first section",
            (above(outline, header, text), line_removal(outline, index, index)),
        )


def _last_line(outline: Outline, end: int) -> int:
    return next((at for at in reversed(range(end)) if outline.lines[at].role != roles.BLANK), 0)


def close_block(outline: Outline, opener: int, closer: str, end: int) -> Iterator[Fix]:
    """Puts the closer where the indentation says that the block ends, but above line `end`."""
    margin, last = _indentation(outline, opener), opener
    body = [at for at in range(opener + 1, end) if outline.lines[at].role != roles.BLANK]
    for at in body:
        inner = len(_indentation(outline, at)) > len(margin) or outline.lines[at].role == roles.QUOTED
        if not inner and outline.statement_at(at).flow not in ("else", "elif"):
            break
        last = at
    if last == opener or outline.layout[opener] == roles.SUB:
        last = body[-1] if body else opener
    yield Fix(f"Close with {closer}", (_below(outline, last, margin + cased(outline, closer)),))


def add_line_below(outline: Outline, index: int, text: str, like: int) -> Iterator[Fix]:
    yield Fix(f"Add {text}", (_below(outline, index, _indentation(outline, like) + cased(outline, text)),))


def add_header(outline: Outline, index: int, header: str, like: int | None = None) -> Iterator[Fix]:
    margin = "" if like is None else _indentation(outline, like)
    if index < len(outline.lines):
        yield Fix(f"Add {header}", (above(outline, index, margin + cased(outline, header)),))
    else:
        yield from add_line_below(outline, _last_line(outline, index), header, 0)


def create_sub(outline: Outline, name: str, arguments: Sequence[Operand]) -> Iterator[Fix]:
    if roles.PROCEDURE not in outline.sections.headers or len(outline.lines) in outline.quotes.values():
        return
    step = _indent_step(outline)
    margin = _indentation(outline, outline.subs[0][0]) if outline.subs else step
    lines = [f"{margin}{cased(outline, 'SUB-PROCEDURE')} {name}"]
    if arguments:
        lines.append(margin + step + cased(outline, "PARAMETERS:"))
        for number, argument in enumerate(arguments, 1):
            declared = cased(outline, "IS " + type_name(argument.type.replace(UNKNOWN, NUMBER)))
            lines.append(f"{margin}{step * 2}value{number} {declared}")
        lines.append(margin + step + cased(outline, "PROCEDURE:"))
    lines.append(margin + cased(outline, "END SUB-PROCEDURE"))
    edit = _below(outline, _last_line(outline, len(outline.lines)), "", *lines)
    yield Fix(f"Create the sub-procedure {quoted(name)}", (edit,))


def create_label(outline: Outline, index: int, name: str) -> Iterator[Fix]:
    line = f"{_indentation(outline, index)}{cased(outline, 'LABEL')} {name}"
    yield Fix(f"Create the label {quoted(name)}", (_below(outline, index, line),))


def include_provider(file: LdplFile, name: str, is_sub: bool) -> Iterator[Fix]:
    """Offers the neighbouring files that declare a name."""
    loader = Loader(Files())
    loader.files.unsaved = file.program.loader.files.unsaved
    known = {outline.source.path for outline in file.program.outlines}
    for entry, _ in loader.entries(file.source):
        if not entry.lower().endswith((".ldpl", ".lsc")):
            continue
        try:
            source = loader.load(file.source, entry)
        except SourceError:
            continue
        if source.path in known or name not in source.text.upper():
            continue
        other = Reading(source, loader)
        if name in (other.subs if is_sub else other.scope.declared):
            line = f"{cased(file.outline, 'INCLUDE')} {text_literal(entry)}"
            first = len(file.outline.layout) - len(file.outline.layout.lstrip(roles.BLANK))
            yield Fix(f"Include {quoted(entry)}", (above(file.outline, first, line),))
