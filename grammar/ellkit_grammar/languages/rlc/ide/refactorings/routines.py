"""Extracts statements to a tag, and puts a routine in the place of its call.

Only dialect 3 has calls within a file, and a `.push` or `break` would move any other program into it. There,
and where jumps cross the selection, the new tag is reached by a jump and left by a jump back.
"""

from collections.abc import Iterator
from functools import partial

from ellkit_grammar.kit.refactoring import (
    EXTRACT,
    CannotRefactor,
    FileEdits,
    Refactoring,
    inline_call,
    on_line,
)
from ellkit_grammar.kit.rewriting import deletion, insertion, moved, text_after, without_blanks_around
from ellkit_grammar.languages.rlc.binder import RlcOperand
from ellkit_grammar.languages.rlc.ide.refactorings.editor import RlcEditor
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.text import Edit, Span


def routine_offers(editor: RlcEditor) -> Iterator[Refactoring]:
    if not editor.selection.is_cursor and editor.file.statements:
        yield Refactoring(EXTRACT, "Extract to tag", partial(_extract, editor))
    if editor.index is not None:
        bound = editor.file.bound[editor.index]
        if bound.statement.operation == "goto" and bound.target and editor.goes_on(editor.index):
            yield inline_call(bound.target.name, partial(_inline, editor, editor.index, bound.target))


def _extract(editor: RlcEditor) -> FileEdits:
    file, source = editor.file, editor.source
    chosen, name = _selected(editor), editor.fresh("extracted")
    span = _with_selected_comments(editor, chosen)
    if file.is_main and file.dialect.pin and span.touches(file.dialect.pin.start):
        raise CannotRefactor("the selection holds the comment that pins the dialect")
    if file.dialect.number == 3 and _is_closed(file, chosen):
        call, ending = editor.written("goto", f"{name}.push"), [editor.cased("break") + ";"]
    elif editor.goes_on(chosen[-1]):
        back = editor.fresh(f"after_{name}")
        call = editor.written("goto", name) + editor.resuming_tag(chosen[0], back)
        ending = [editor.written("goto", back)]
    else:
        call, ending = editor.written("goto", name), []
    margin = source.indentation(file.span_of((file.tag_indexes or [file.body_start])[0]).start)
    is_flat = any(
        editor.tag_margin(at + 1) == source.indentation(file.span_of(at + 1).start)
        for at in file.tag_indexes[:1]
        if at + 1 < len(file.statements)
    )
    inner = margin + ("" if is_flat else editor.selection.indent)
    body = moved(source, span, inner) + editor.end_of(chosen[-1])[1]
    lines = [margin + editor.written("tag", name), *(inner + each for each in (body, *ending))]
    return {source: [Edit(span, call), _out_of_the_way(editor, chosen, span, lines, margin)]}


def _selected(editor: RlcEditor) -> range:
    """Tags at either end stay where they are."""
    file = editor.file
    touched = [
        at for at in file.indexes(editor.selection.span) if editor.selection.overlaps(file.span_of(at))
    ]
    if touched and touched[0] < file.body_start:
        raise CannotRefactor("the selection holds a declaration")
    executable = [at for at in touched if file.statements[at].symbol != "tag"]
    if not executable:
        raise CannotRefactor("the selection holds no statement")
    return range(executable[0], executable[-1] + 1)


def _with_selected_comments(editor: RlcEditor, chosen: range) -> Span:
    file, source, selected = editor.file, editor.source, editor.selection.span
    first, last = file.span_of(chosen[0]), file.span_of(chosen[-1])
    before = without_blanks_around(source, Span(min(selected.start, first.start), first.start))
    is_comment = source[before].startswith(";;") and not file.parsed.code[before.start : before.end].strip()
    start = before.start if is_comment else first.start
    return Span(start, editor.end_of(chosen[-1])[0] if selected.end > last.end else last.end)


def _is_closed(file: RlcFile, chosen: range) -> bool:
    """Whether control enters only at the top, and leaves only at the bottom or by a call."""
    tags = {file.bound[at].words[0] for at in chosen if file.statements[at].symbol == "tag"}
    if not tags.isdisjoint(file.entered) or any(file.statements[at].symbol == "break" for at in chosen):
        return False
    for at, bound in enumerate(file.bound):
        if target := bound.target:
            leads_in = not target.alias and target.name in tags
            if leads_in != (at in chosen and not target.push):
                return False
    return True


def _out_of_the_way(editor: RlcEditor, chosen: range, span: Span, lines: list[str], margin: str) -> Edit:
    """Put a routine where nothing falls into it: after a statement that does not go on, or a new one."""
    file, newline = editor.file, editor.source.newline
    last = len(file.statements) - 1
    later = range(chosen.stop, last + 1)
    dead_ends = (at for at in (last, *later) if at in later and not editor.goes_on(at))
    ends_routine = (at for at in dead_ends if at == last or _opens_routine(editor, at + 1))
    place = next(ends_routine, None)
    offset, semicolon = editor.end_of(last if place is None else place)
    before = semicolon * (offset > span.end)
    if place is None and (editor.goes_on(last) or _is_closed(file, chosen)):
        gap = newline + editor.source.indentation(file.span_of(last).start)
        # The end of the file returns from a call, which only a jump to it can do as well.
        if not file.is_main or any(bound.target and bound.target.push for bound in file.bound):
            finish = editor.fresh("finish")
            before += gap + editor.written("goto", finish)
            lines = [*lines, "", margin + editor.written("tag", finish)]
        else:
            before += gap + editor.cased("exit") + ";"
    return insertion(offset, before + newline * 2 + newline.join(lines))


def _opens_routine(editor: RlcEditor, index: int) -> bool:
    """Whether a statement is a tag on a line of its own, no further in than the first."""
    file, source = editor.file, editor.source
    margins = [source.indentation(file.span_of(at).start) for at in (index, *file.tag_indexes[:1])]
    return file.statements[index].symbol == "tag" and editor.gap_at(index) != " " and len(set(margins)) == 1


def _inline(editor: RlcEditor, index: int, target: RlcOperand) -> FileEdits:
    file, source = editor.file, editor.source
    if target.alias:
        raise CannotRefactor("the routine is in another file, whose names are private to it")
    editor.refuse_other_dialect(index)
    body, call = _routine(editor, target.name), file.span_of(index)
    own = [at for at in body if file.statements[at].symbol == "tag"]
    jumped_to = {
        each.name for at in body if (each := file.bound[at].target) and not each.push and not each.alias
    }
    names: dict[str, str] = {}
    for name in [target.name, *(file.bound[at].words[0] for at in own)]:
        names[name] = editor.fresh(name.replace(".", "_"), names.values())
    returned = editor.fresh("returned", names.values())
    edits = [edit for at in body for edit in _copied(editor, at, names, returned)]
    lines = [editor.written("tag", names[target.name])] * (target.name in jumped_to)
    if body:
        first = without_blanks_around(source, Span(file.starts[body[0]], file.span_of(body[0]).end)).start
        end, semicolon = editor.end_of(body[-1])
        end = file.span_of(body[-1]).end if text_after(source, call.end).strip() else end
        start = (
            first
            if source.line_of(first) > source.line_of(file.starts[body[0]])
            else file.span_of(body[0]).start
        )
        lines.append(moved(source, Span(start, end), source.indentation(call.start), edits) + semicolon)
    lines += [editor.written("tag", returned)] * any(file.statements[at].symbol == "break" for at in body)
    return {source: [Edit(call, editor.gap_at(index).join(lines)) if lines else deletion(source, call)]}


def _routine(editor: RlcEditor, name: str) -> range:
    """The statements from a tag up to its last `break`, or else to the end of the file."""
    file = editor.file
    start = reach = file.declared[name] + 1 if name in file.tags else file.body_start
    for at in range(start, len(file.statements)):
        target = file.bound[at].target
        if target and not file.dialect.comes_back(target.alias, target.push):
            if target.alias or target.name not in file.tags or file.declared[target.name] < start - 1:
                raise CannotRefactor(
                    f"the routine jumps away {on_line(editor.source, file.span_of(at).start)}"
                )
            reach = max(reach, file.declared[target.name])
        if at >= reach and not editor.goes_on(at):
            return range(start, at + (file.statements[at].symbol != "break"))
    return range(start, len(file.statements))


def _copied(editor: RlcEditor, index: int, names: dict[str, str], returned: str) -> list[Edit]:
    """The edits that make the copy of a statement use the copy's tags."""
    file = editor.file
    bound, fields = file.bound[index], file.fields_of(index)
    if bound.statement.symbol == "break":
        return [Edit(fields[0], editor.written("goto", returned).removesuffix(";"))]
    if bound.statement.symbol == "tag":
        return [Edit(fields[1], names[bound.words[0]])]
    if bound.target and not file.dialect.comes_back(bound.target.alias, bound.target.push):
        return [Edit(fields[-1], names[bound.target.name])]
    return []
