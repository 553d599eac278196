"""Describes the word under the cursor (hover), and the call that is being typed (signature help)."""

import os

from lsprotocol import types as lsp

from ellkit_grammar.analysis import Analysis
from ellkit_grammar.facts import Symbol
from ellkit_grammar.text import Span
from ellkit_server.markup import Markup
from ellkit_server.server import Server, View

_MAX_COMMENT_LINES = 30


def hover(server: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    if not (view := server.view(params.text_document.uri, params.position)):
        return None
    markup = Markup(view.program.language, server.client.markdown_hover)
    reference, token = view.file.reference_at(view.offset), view.file.token_at(view.offset)
    entry = token.entry if token else None
    span: Span | None = None
    # Between a name and a built-in word, the cursor is on the one that follows it.
    if reference and not (token and entry and reference.span.end == view.offset < token.span.end):
        span = reference.span
        _describe(markup, view, reference.symbol)
    elif token and entry:
        span = token.span
        markup.code(entry.form)
        markup.prose(entry.help)
        if entry.example:
            markup.prose("Example:")
            markup.code(entry.example)
    if note := view.file.note_at(view.offset):
        span = span or note.span
        markup.prose(note.text)
    if span is None:
        return None
    return lsp.Hover(lsp.MarkupContent(markup.kind, markup.text), server.documents.range(view.source, span))


def signature_help(server: Server, params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    view = server.view(params.text_document.uri, params.position)
    if not view or not (signature := view.file.signature(view.offset)):
        return None
    parameters = []
    for name, span in zip(signature.parameters, _spans(signature.label, signature.parameters), strict=True):
        # These offsets are in UTF-16 whatever the position encoding.
        start, end = (len(signature.label[:at].encode("utf-16-le", "surrogatepass")) // 2 for at in span)
        parameters.append(lsp.ParameterInformation((start, end) if server.client.parameter_offsets else name))
    # Left unset, the signature's own index is sent as null, which tells newer clients that none is active.
    active = max(signature.active, 0)
    information = lsp.SignatureInformation(signature.label, signature.help or None, parameters, active)
    return lsp.SignatureHelp([information], active_signature=0, active_parameter=active)


def _spans(label: str, parts: tuple[str, ...]) -> list[Span]:
    """Where each part stands in the label, preferring whole words: `n` is not the end of `in`."""
    spans = [Span(0, 0)]
    for part in parts:
        first = start = label.find(part, spans[-1].end)
        while start >= 0 and not _stands_alone(label, start, start + len(part)):
            start = label.find(part, start + 1)
        start = max(start, first, 0)
        spans.append(Span(start, start + len(part)))
    return spans[1:]


def _stands_alone(text: str, start: int, end: int) -> bool:
    return not any(
        beside.isalnum() or beside in "_-" for beside in text[max(start - 1, 0) : start] + text[end : end + 1]
    )


def _describe(markup: Markup, view: View, symbol: Symbol) -> None:
    markup.code(symbol.declaration or symbol.name)
    summary = symbol.noun[:1].upper() + symbol.noun[1:]
    if symbol.detail:
        summary += f": {symbol.detail}"
    if not symbol.predeclared and symbol.kind != "file" and symbol.source.path != view.source.path:
        summary += f", in {os.path.basename(symbol.source.shown)}"
    markup.literal(summary)
    if not symbol.predeclared:
        markup.literal(_comment_above(view.program, symbol))


def _comment_above(program: Analysis, symbol: Symbol) -> str:
    """The comments that stand alone on the lines just above a declaration, without their markers."""
    source, language = symbol.source, program.language
    if (file := program.files.get(source.path)) is None:
        return ""
    lines: list[str] = []
    line = source.line_of(symbol.extent.start) - 1
    while line >= 0 and len(lines) < _MAX_COMMENT_LINES and (text := source.line_text(line).rstrip()):
        token = file.token_at(source.line_starts[line] + len(text) - 1)
        if not token or token.kind != "comment":
            break
        line = source.line_of(token.span.start)
        if source.text[source.line_starts[line] : token.span.start].strip():
            break
        comment = source[token.span].strip()
        if language.block_comment and comment.startswith(language.block_comment[0]):
            comment = comment.removeprefix(language.block_comment[0]).removesuffix(language.block_comment[1])
            lines[:0] = [part.strip().lstrip("*").strip() for part in comment.splitlines()]
        else:
            lines[:0] = [part.strip().lstrip(language.line_comment).strip() for part in comment.splitlines()]
        line -= 1
    return "\n".join(text for text in lines if not text.startswith("ellkit:")).strip()
