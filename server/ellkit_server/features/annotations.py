"""What an editor shows among the text: lenses, inlay hints, and values while debugging."""

from lsprotocol import types as lsp

from ellkit_grammar.files import real_path
from ellkit_grammar.text import Span
from ellkit_server.diagnostics import Json
from ellkit_server.features.commands import DEBUG, RUN
from ellkit_server.server import Server

# The editor's plug-in provides these. The server itself never runs a program.
_ACTIONS = {"Run": RUN, "Debug": DEBUG}
_VALUE_KINDS = ("variable", "parameter", "container")
_MAX_INLINE_LINES = 100
_HINT_STYLES = {
    "parameter": {"kind": lsp.InlayHintKind.Parameter.value, "paddingLeft": False, "paddingRight": True},
    "type": {"kind": lsp.InlayHintKind.Type.value, "paddingLeft": True, "paddingRight": False},
}


def code_lens(server: Server, params: lsp.CodeLensParams) -> list[Json] | None:
    if not (view := server.view(params.text_document.uri)):
        return None
    documents, source = server.documents, view.source
    lenses: list[Json] = []
    if next(iter(view.program.main.statements(view.program.main.source.whole)), None):
        entry = server.project.settings(source.path).launched_from(source.path)
        main = documents.uri(real_path(entry.main) if entry else view.program.main.source.path)
        top = documents.json_range(source, Span(0, 0))
        lenses += [
            {"range": top, "command": {"title": title, "command": name, "arguments": [main]}}
            for title, name in _ACTIONS.items()
        ]
    return lenses + [
        {"range": documents.json_range(source, span), "command": {"title": text, "command": ""}}
        for span, text in view.file.lenses()
    ]


def inlay_hint(server: Server, params: lsp.InlayHintParams) -> list[Json] | None:
    if not (view := server.view(params.text_document.uri)):
        return None
    wanted = server.documents.span(view.source, params.range)
    hints = []
    for offset, text, kind in view.file.hints(wanted):
        if wanted.touches(offset):
            line, column = server.documents.line_and_column(view.source, offset)
            hints.append(
                {"position": {"line": line, "character": column}, "label": text, **_HINT_STYLES[kind]}
            )
    return hints


def inline_value(server: Server, params: lsp.InlineValueParams) -> list[lsp.InlineValueVariableLookup] | None:
    """The variables above the stopped statement, within its function, since others show another frame's."""
    if not (view := server.view(params.text_document.uri, params.context.stopped_location.end)):
        return None
    source, stop = view.source, view.offset
    line = source.line_of(stop)
    functions = [symbol.extent for symbol in view.file.symbols() if symbol.kind == "function"]
    visible = server.documents.span(source, params.range)
    wanted = Span(
        max(
            visible.start,
            source.line_starts[max(line - _MAX_INLINE_LINES, 0)],
            *(extent.start for extent in functions if extent.touches(stop)),
        ),
        min(visible.end, source.line_span(line).end),
    )
    if wanted.start > wanted.end:
        return []
    elsewhere = [extent for extent in functions if extent.meets(wanted) and not extent.touches(stop)]
    values: dict[tuple[int, str], lsp.InlineValueVariableLookup] = {}
    for span, symbol, _, implicit in view.file.references(wanted):
        shown = symbol.kind in _VALUE_KINDS and not implicit and wanted.touches(span.start)
        if shown and not any(extent.touches(span.start) for extent in elsewhere):
            lookup = lsp.InlineValueVariableLookup(server.documents.range(source, span), True, symbol.name)
            values.setdefault((source.line_of(span.start), symbol.name), lookup)
    return list(values.values())
