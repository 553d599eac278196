"""Requests that change text: formatting, linked editing and renaming."""

import os

from lsprotocol import types as lsp

from ellkit_grammar.facts import Reference
from ellkit_grammar.formatting import CannotFormat, format_edits
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import counted
from ellkit_grammar.project.renaming import CannotRename, check_renamable, plan_moves, rename
from ellkit_grammar.project.settings import indentation
from ellkit_grammar.text import Span
from ellkit_server.server import Server, View
from ellkit_server.transport.protocol import RequestRefused
from ellkit_server.uris import path_of

_STOCK_OPTIONS = ((4, True), (8, False))  # tab size and whether to insert spaces


def formatting(
    server: Server, params: lsp.DocumentFormattingParams | lsp.DocumentRangeFormattingParams
) -> list[lsp.TextEdit] | None:
    if not (view := server.view(params.text_document.uri)):
        return None
    source = view.source
    try:
        edits = format_edits(view.file, chosen_indent(server, view, params.options))
    except CannotFormat as refusal:
        line = source.line_of(refusal.problem.span.start) + 1
        server.tell(f"{os.path.basename(source.shown)} was not formatted: line {line}: {refusal}")
        return None
    if isinstance(params, lsp.DocumentRangeFormattingParams):
        start, end = server.documents.span(source, params.range)
        first, last = source.line_of(start), source.line_of(max(end - 1, start))
        lines = Span(source.line_starts[first], source.line_span(last).end)
        edits = [edit for edit in edits if lines.touches(edit.span.end)]
    return [server.documents.text_edit(source, edit) for edit in edits]


def chosen_indent(server: Server, view: View, options: lsp.FormattingOptions) -> str:
    settings = server.project.settings(view.source.path)
    return (settings.indent if settings.source else _editor_indent(options)) or view.program.language.indent


def _editor_indent(options: lsp.FormattingOptions) -> str | None:
    """None for what editors send when nobody has set them up, so that they then agree with `ellkit fmt`."""
    if (options.tab_size, options.insert_spaces) in _STOCK_OPTIONS:
        return None
    return indentation(options.tab_size if options.insert_spaces else "tab")


def linked_editing_range(
    server: Server, params: lsp.LinkedEditingRangeParams
) -> lsp.LinkedEditingRanges | None:
    view = server.view(params.text_document.uri, params.position)
    if not view or len(twins := view.file.twin_spans(view.offset)) < 2:
        return None
    return lsp.LinkedEditingRanges([server.documents.range(view.source, span) for span in twins])


def prepare_rename(server: Server, params: lsp.PrepareRenameParams) -> lsp.PrepareRenamePlaceholder | None:
    view = server.view(params.text_document.uri, params.position)
    if not view or not (reference := _name_at(view)):
        return None
    try:
        check_renamable(view.program, reference.symbol)
    except CannotRename as refusal:
        raise RequestRefused(str(refusal)) from None
    text, name = view.source[reference.span], reference.symbol.name
    placeholder = text if text.casefold() == name.casefold() else name
    return lsp.PrepareRenamePlaceholder(server.documents.range(view.source, reference.span), placeholder)


def rename_symbol(server: Server, params: lsp.RenameParams) -> Steps[lsp.WorkspaceEdit]:
    return server.search(lambda: _rename(server, params), params.text_document.uri)


def _rename(server: Server, params: lsp.RenameParams) -> Steps[lsp.WorkspaceEdit]:
    view = server.view(params.text_document.uri, params.position)
    if not view or not (reference := _name_at(view)):
        raise RequestRefused("there is no name to rename here")
    try:
        edits = yield from rename(server.project, view.source.path, reference.symbol, params.new_name)
    except CannotRename as refusal:
        raise RequestRefused(str(refusal)) from None
    return server.workspace_edit(edits)


def will_rename_files(server: Server, params: lsp.RenameFilesParams) -> Steps[lsp.WorkspaceEdit | None]:
    moves = {
        old: new for file in params.files if (old := path_of(file.old_uri)) and (new := path_of(file.new_uri))
    }
    edits, obstacles = yield from server.search(lambda: plan_moves(server.project, moves))
    if obstacles:
        more = f" (and {counted(len(obstacles) - 1, 'other import')})" if obstacles[1:] else ""
        server.tell(obstacles[0] + more)
    return server.workspace_edit(edits) if edits else None


def _name_at(view: View) -> Reference | None:
    reference = view.file.reference_at(view.offset)
    if reference and reference.implicit:
        noun = reference.symbol.noun
        raise RequestRefused(f"the name of the {noun} is not written here; rename it at its declaration")
    return reference
