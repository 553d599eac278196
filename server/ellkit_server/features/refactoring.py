"""Refactorings as code actions. An editor that can resolve an action gets its edit only once it is chosen."""

import zlib
from collections.abc import Generator, Sequence
from functools import partial

from lsprotocol import types as lsp

from ellkit_grammar.kit.refactoring import KINDS, CannotRefactor, Refactoring
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.project.refactoring import offers, refactor
from ellkit_grammar.text import Source, Span
from ellkit_server.server import Handler, Server
from ellkit_server.transport.protocol import RequestRefused

Action = dict[str, object]


def beside(fixes: Handler) -> Handler:
    """A handler of code actions that answers with the refactorings after those of `fixes`."""

    def code_action(server: Server, params: lsp.CodeActionParams) -> Steps[list[Action] | None]:
        answer = fixes(server, params)
        fixed: list[Action] | None = (yield from answer) if isinstance(answer, Generator) else answer
        found = yield from _refactorings(server, params)
        return [*(fixed or ()), *found] if found else fixed

    return code_action


def _refactorings(server: Server, params: lsp.CodeActionParams) -> Steps[list[Action]]:
    only = params.context.only
    kinds = [kind for kind in KINDS if not only or any(_includes(wanted, kind) for wanted in only)]
    # Editors ask by themselves whenever the cursor moves or a key is typed.
    unasked = params.context.trigger_kind == lsp.CodeActionTriggerKind.Automatic and not only
    if not kinds or (unasked and params.range.start == params.range.end):
        return []
    if not (view := server.view(uri := params.text_document.uri)):
        return []
    span = server.documents.span(view.source, params.range)
    is_sound = not any(view.program.errors())
    # With the cursor in a broken program, what is wanted is a fix.
    explains = server.client.disabled_actions and not unasked and bool(is_sound or only or view.source[span])
    if server.client.resolves_edits or not is_sound:
        return (yield from _actions(server, uri, span, kinds, explains))
    if not offers(server.project, view.program, view.source.path, span):
        return []
    return (yield from server.search(partial(_actions, server, uri, span, kinds, explains), uri))


def resolve(server: Server, action: lsp.CodeAction) -> Steps[lsp.CodeAction]:
    match action.data:
        case {"uri": str(uri), "span": [int(start), int(end)], "checksum": int(checksum)}:
            work = partial(_chosen_edit, server, uri, Span(start, end), checksum, action.title)
            action.edit = yield from server.search(work, uri)
    return action


def _includes(wanted: str, kind: str) -> bool:
    return not wanted or f"{kind}.".startswith(f"{getattr(wanted, 'value', wanted)}.")


def _actions(
    server: Server, uri: str, span: Span, kinds: Sequence[str], with_disabled: bool
) -> Steps[list[Action]]:
    if not (view := server.view(uri)):
        return []
    actions: list[Action] = []
    for offer in offers(server.project, view.program, view.source.path, span):
        if offer.kind in kinds:
            action: Action = {"title": offer.title, "kind": offer.kind}
            try:
                actions.append(action | (yield from _edit_or_data(server, uri, view.source, span, offer)))
            except CannotRefactor as refusal:
                actions += [action | {"disabled": {"reason": _sentence(refusal)}}] if with_disabled else []
    return actions


def _edit_or_data(server: Server, uri: str, source: Source, span: Span, offer: Refactoring) -> Steps[Action]:
    if server.client.resolves_edits:
        offer.plan()
        return {"data": {"uri": uri, "span": span, "checksum": _checksum(source)}}
    return {"edit": (yield from _edit(server, source, span, offer.title))}


def _chosen_edit(server: Server, uri: str, span: Span, checksum: int, title: str) -> Steps[lsp.WorkspaceEdit]:
    view = server.view(uri)
    if not view or _checksum(view.source) != checksum:
        raise RequestRefused("the document has changed since the request", lsp.LSPErrorCodes.ContentModified)
    try:
        return (yield from _edit(server, view.source, span, title))
    except CannotRefactor as refusal:
        raise RequestRefused(_sentence(refusal)) from None


def _edit(server: Server, source: Source, span: Span, title: str) -> Steps[lsp.WorkspaceEdit]:
    edits = yield from refactor(server.project, source.path, span, title)
    try:
        return server.workspace_edit(edits)
    except RequestRefused as refusal:
        raise CannotRefactor(refusal.message) from None


def _checksum(source: Source) -> int:
    return zlib.crc32(source.text.encode("utf-8", "surrogatepass")) >> 1


def _sentence(refusal: CannotRefactor) -> str:
    return f"Not possible: {refusal}"
