"""Completion. The language says what fits the place; this filters by what is typed, ranks and caps the list.

Many editors open the list unasked and let Enter pick from it. So that Enter still breaks a finished line,
a word that is complete gets no list unless the user asked for one, and then the word itself comes first.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import Any

from lsprotocol import types as lsp

from ellkit_grammar.analysis import FileAnalysis
from ellkit_grammar.facts import Candidate, Completions
from ellkit_grammar.kit.ranking import ranked
from ellkit_grammar.language import Language
from ellkit_grammar.text import Span
from ellkit_grammar.vocabulary import Entry
from ellkit_server.markup import Markup
from ellkit_server.matching import best_matches
from ellkit_server.server import Server, View

MAX_COMPLETIONS = 200
_MOST_RANKED = 1000

_KINDS = {
    "variable": lsp.CompletionItemKind.Variable,
    "parameter": lsp.CompletionItemKind.Variable,
    "container": lsp.CompletionItemKind.Variable,
    "function": lsp.CompletionItemKind.Function,
    "label": lsp.CompletionItemKind.Reference,
    "file": lsp.CompletionItemKind.File,
    "folder": lsp.CompletionItemKind.Folder,
    "keyword": lsp.CompletionItemKind.Keyword,
    "snippet": lsp.CompletionItemKind.Snippet,
    "constant": lsp.CompletionItemKind.Constant,
}
# A client knows these kinds only if it says so.
_OLDER_KINDS = {
    lsp.CompletionItemKind.Folder: lsp.CompletionItemKind.File,
    lsp.CompletionItemKind.Constant: lsp.CompletionItemKind.Value,
}
_SNIPPET_PART = re.compile(r"\\([$}\\])|\$\{\d+\|([^,|]*)[^}]*\}|(\$\{\d+:?)|\$\d+|(\})")


def completion(server: Server, params: lsp.CompletionParams) -> dict[str, Any] | None:
    """The answer is plain JSON, since it follows keystrokes and may have hundreds of items."""
    if not (view := server.view(params.text_document.uri, params.position)):
        return None
    language = view.program.language
    # The trigger characters of all languages are announced together.
    trigger = params.context and params.context.trigger_character
    if trigger and trigger not in language.completion_triggers:
        return None
    if not (found := shortlist(language, view.file, view.offset, partial(_is_unasked, server, params))):
        return None
    candidates, typed = list(found.candidates), view.source.text[found.span.start : view.offset]
    replaced = server.documents.json_range(view.source, found.span)
    items = []
    for rank, candidate in enumerate(candidates[:MAX_COMPLETIONS]):
        items.append(_item(server, view, candidate, replaced) | {"sortText": f"{rank:03}"})
        if (text := filter_text(candidate, typed)) != candidate.label:
            items[-1]["filterText"] = text
    # The editor must ask again at each key, or it would not learn that the word has become complete.
    return {"isIncomplete": len(candidates) > MAX_COMPLETIONS or params.context is not None, "items": items}


def shortlist(
    language: Language, file: FileAnalysis, offset: int, is_unasked: Callable[[str], bool]
) -> Completions | None:
    """What matches the typed text, likeliest first. There are more than can be shown if any were left out."""
    if not (found := file.completions(offset)):
        return None
    source = file.source
    typed = source.text[found.span.start : offset]
    candidates = best_matches(typed, found.candidates, _label, _MOST_RANKED if typed else MAX_COMPLETIONS + 1)
    leading = sum(_starts_with(each, typed) for each in candidates)
    if leading > 1 and (lexicon := language.lexicon()):
        candidates[:leading] = ranked(lexicon, source, Span(found.span.start, offset), candidates[:leading])
    del candidates[MAX_COMPLETIONS + 1 :]
    unasked = is_unasked(typed)
    before = source.text[source.line_starts[source.line_of(offset)] : found.span.start]
    if whole := next((each for each in candidates if _is_complete(each, typed, before)), None):
        candidates = [] if unasked else [whole._replace(label=typed, snippet=""), *candidates]
    return Completions(found.span, _distinct(candidates))


def filter_text(candidate: Candidate, typed: str) -> str:
    """VS Code puts what matches in letter case first, whatever `sortText` says. So all are made to match."""
    return typed + candidate.label[len(typed) :] if _starts_with(candidate, typed) else candidate.label


def _starts_with(candidate: Candidate, typed: str) -> bool:
    return candidate.label.lower().startswith(typed.lower())


def _is_unasked(server: Server, params: lsp.CompletionParams, typed: str) -> bool:
    """Whether typing caused the request.

    The protocol calls it "invoked" both when the user asks and when a word's first letter is typed.
    """
    document = server.documents.get(params.text_document.uri)
    if document is None or params.context is None:
        return False
    follows_key, document.just_edited = document.just_edited, False
    return params.context.trigger_kind != lsp.CompletionTriggerKind.Invoked or (
        follows_key and len(typed) == 1
    )


def _is_complete(candidate: Candidate, typed: str, before: str) -> bool:
    """Whether the candidate is typed in full, and a line could end with it."""
    word = typed.casefold()
    if candidate.label.casefold() != word:
        return False
    # The first word of a statement keeps its snippet, if the rest has to follow on the same line.
    goes_on = candidate.kind == "snippet" and candidate.snippet.partition("\n")[0].casefold() != word
    return not goes_on or before.lstrip().endswith((" ", "\t"))


def _item(server: Server, view: View, candidate: Candidate, replaced: object) -> dict[str, Any]:
    language, source = view.program.language, view.source
    kind = _KINDS[candidate.kind]
    if kind not in server.client.completion_kinds:
        kind = _OLDER_KINDS.get(kind, kind)
    item: dict[str, Any] = {"label": candidate.label, "kind": kind}
    text = candidate.snippet or candidate.label
    if candidate.snippet and server.client.snippets:
        item["insertTextFormat"] = lsp.InsertTextFormat.Snippet
    elif candidate.snippet:
        text = plain_text(text).replace("\t", language.indent)
        text = text.replace("\n", source.newline + source.indentation(view.offset))
    item["textEdit"] = {"range": replaced, "newText": text}
    if candidate.detail:
        item["detail"] = candidate.detail
    if candidate.entry:
        item["documentation"] = _documentation(candidate.entry, language, server.client.markdown_completion)
    return item


@lru_cache(maxsize=1024)
def _documentation(entry: Entry, language: Language, markdown: bool) -> dict[str, str]:
    markup = Markup(language, markdown)
    markup.prose(entry.help)
    markup.code(entry.example)
    return {"kind": markup.kind, "value": markup.text}


def plain_text(snippet: str) -> str:
    """What a snippet inserts if every placeholder keeps its default."""
    depth = 0

    def replace(part: re.Match[str]) -> str:
        nonlocal depth
        escaped, first_choice, opener, closer = part.groups()
        if closer and not depth:
            return closer
        depth += bool(opener) - bool(closer)
        return escaped or first_choice or ""

    return _SNIPPET_PART.sub(replace, snippet)


def _label(candidate: Candidate) -> str:
    return candidate.label


def _distinct(candidates: list[Candidate]) -> Iterable[Candidate]:
    distinct: dict[tuple[str, str], Candidate] = {}
    for candidate in candidates:
        distinct.setdefault((candidate.label, candidate.snippet), candidate)
    return distinct.values()
