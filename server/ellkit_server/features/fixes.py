"""Code actions that mend problems: the quick fixes of each, and `source.fixAll` for the whole file."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from lsprotocol import types as lsp

from ellkit_grammar.kit.repair.search import Offer, is_searched_for
from ellkit_grammar.kit.steps import Steps
from ellkit_grammar.problems import Problem, counted
from ellkit_grammar.project.fixing import fix_all, offered_fixes
from ellkit_grammar.text import Edit, Source, Span
from ellkit_server.features.programs import declaring_fix
from ellkit_server.server import Server

Action = dict[str, object]

_MAX_PROBLEMS_FIXED = 20
_MAX_SEARCHES = 3  # for one request; further problems get only the fixes that come with them


def code_action(server: Server, params: lsp.CodeActionParams) -> Steps[list[Action] | None]:
    """Fixing everything takes long, so it is done only for a client that asks for that kind."""
    only, uri = params.context.only, params.text_document.uri
    wants_quick = not only or {lsp.CodeActionKind.QuickFix, lsp.CodeActionKind.Empty}.intersection(only)
    wants_all = {lsp.CodeActionKind.Source, lsp.CodeActionKind.SourceFixAll}.intersection(only or ())
    documents = server.documents
    if not (wants_quick or wants_all) or not (documents.program(uri) or documents.get(uri)):
        return None
    if (path := documents.path(uri)) in documents.out_of_step:
        return None
    actions = (
        (yield from server.while_unchanged(_quick_fixes(server, path, params), uri)) if wants_quick else []
    )
    if wants_all:
        actions += yield from server.search(lambda: _fixing_all(server, path), uri)
    return actions


def _quick_fixes(server: Server, path: str, params: lsp.CodeActionParams) -> Steps[list[Action]]:
    source, problems = server.diagnostics.reporter.report(path)
    wanted = server.documents.span(source, params.range)
    # Some editors send the cursor's place along with the diagnostics of its whole line.
    named = {server.documents.span(source, diagnostic.range) for diagnostic in params.context.diagnostics}
    chosen = [p for p in problems if p.span.meets(wanted) or p.span in named][:_MAX_PROBLEMS_FIXED]
    remedy = server.diagnostics.reporter.remedy(path)
    actions: dict[object, Action] = {}

    def add(key: object, problem: Problem, title: str, edit: lsp.WorkspaceEdit, preferred: bool) -> None:
        diagnostics = [server.diagnostics.diagnostic(source, problem)]
        action: Action = {"title": title, "kind": lsp.CodeActionKind.QuickFix, "diagnostics": diagnostics}
        actions.setdefault((title, key), action | {"isPreferred": preferred, "edit": edit})

    searches = 0
    for problem in chosen:
        lacks_files = remedy is not None and remedy.problem is problem
        if remedy and lacks_files and (declaring := declaring_fix(server, remedy.addition)):
            add(None, problem, *declaring, preferred=False)
        if is_searched_for(problem) and not lacks_files and searches < _MAX_SEARCHES:
            searches += 1
            offers = yield from offered_fixes(server.project, path, problem)
        else:
            offers = [Offer(fix) for fix in problem.fixes()]
        for fix, preferred in offers:
            add(tuple(fix.edits), problem, fix.title, server.workspace_edit({source: fix.edits}), preferred)
    return list(actions.values())


def _fixing_all(server: Server, path: str) -> Steps[list[Action]]:
    text, applied = yield from fix_all(server.project, path)
    if not applied:
        return []
    source = server.project.source(path)
    title = f"Fix {counted(len(applied), 'error')} whose fix is sure"
    edit = server.workspace_edit({source: list(_changed_lines(source, text))})
    return [{"title": title, "kind": lsp.CodeActionKind.SourceFixAll, "edit": edit}]


def _changed_lines(source: Source, text: str) -> Iterator[Edit]:
    """Edits of whole lines only, so that the cursor and marks on the others stay where they are."""
    lines, starts = Source("", text).lines, [*source.line_starts, len(source.text)]
    for change, first, last, start, end in SequenceMatcher(None, source.lines, lines).get_opcodes():
        if change != "equal":
            yield Edit(Span(starts[first], starts[last]), "".join(lines[start:end]))
