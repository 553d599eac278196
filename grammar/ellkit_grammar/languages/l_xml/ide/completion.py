"""What fits at the cursor: the allowed elements, an end tag, or names."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ellkit_grammar.facts import Candidate, Completions, SymbolKind
from ellkit_grammar.languages.l_xml import usage
from ellkit_grammar.languages.l_xml.binder import Names
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.syntax.literals import escaped
from ellkit_grammar.languages.l_xml.syntax.tree import DOCUMENT, FAULT, TEXT, Node, Placed, path_to
from ellkit_grammar.languages.l_xml.vocabulary import (
    BLOCKS,
    BUILTINS,
    ELEMENTS,
    GROUP,
    NAMES,
    allowed_children,
)
from ellkit_grammar.text import Span

_LONGEST_TAG = 40
_BUILTIN_VARIABLES = {"s": "what puts prints", "c": "what putc prints"}


def completions(file: XmlFile, offset: int) -> Completions | None:
    names = file.names
    text = names.source.text
    typed = re.search(r"(</?|)(\w*)\Z", text[max(offset - _LONGEST_TAG, 0) : offset])
    assert typed
    opener = typed[1]
    start = offset - len(typed[0])
    path = path_to(names.document, start if opener else offset)
    if path[-1][0].tag in (TEXT, FAULT):
        path.pop()
    node, at = path[-1]
    if node.tag != DOCUMENT and not (
        node.is_element and _is_in_content(node, at, start if opener else offset)
    ):
        return None
    if not opener and node.tag in NAMES:
        return _names(names, path, offset)
    rest = re.compile(r"(\w*)(>?)").match(text, offset, offset + _LONGEST_TAG)
    assert rest
    span = Span(offset - len(typed[2]), rest.end(1) if opener else offset)
    # The editor may have added the closing bracket already.
    bracket = ">" if opener and rest[2] else ""
    if opener == "</":
        closer = Candidate(node.tag, "keyword", "end tag", (node.tag + ">").removesuffix(bracket))
        return Completions(span, [closer] if node.is_element else [])
    kind = _kind_by_position(path)
    before, after = _neighbours(node, at, start, offset) if kind not in BLOCKS else ([], [])
    tags = allowed_children(kind, before, after) if node.is_element else [] if before or after else ["root"]
    edited = path_to(names.document, offset)[-1]
    is_renaming = bool(opener) and edited[1] == start and edited[0].is_element and edited[0].tail > 0
    candidates = []
    if node.damaged and not node.tail and node.is_element:
        snippet = f"</{node.tag}>".removeprefix(opener).removesuffix(bracket)
        candidates.append(Candidate("/" + node.tag, "keyword", "end tag", snippet))
    for tag in tags:
        entry = ELEMENTS[GROUP if tag == "sub" and kind not in BLOCKS else tag]
        snippet = "" if is_renaming else entry.snippet.removeprefix(opener).removesuffix(bracket)
        candidates.append(Candidate(tag, "keyword" if is_renaming else "snippet", entry.form, snippet, entry))
    return Completions(span, candidates)


def _is_in_content(node: Node, start: int, offset: int) -> bool:
    return offset >= start + node.head and (not node.tail or offset <= start + node.length - node.tail)


def _kind_by_position(path: list[Placed]) -> str:
    """An empty `sub` does not show what it is, but its place does."""
    node = path[-1][0]
    if node.tag != "sub":
        return node.tag
    outer = next(outer.tag for outer, _ in reversed(path) if outer.tag != "sub")
    return GROUP if outer in ("if", "not") else "sub"


def _neighbours(node: Node, start: int, typed_from: int, offset: int) -> tuple[list[str], list[str]]:
    """The tags of the children on each side of the offset, without one that is being typed there."""
    parts = node.parts(start)
    return [part.tag for part, at in parts if at < typed_from], [
        part.tag for part, at in parts if at >= offset
    ]


def _names(names: Names, path: list[Placed], offset: int) -> Completions:
    (parent, parent_start), (leaf, start) = path[-2:]
    source = names.source
    written = leaf.text_span(start, source.text)
    line = source.line_span(source.line_of(offset))
    span = Span(offset, offset)
    if written.start <= offset and written.end >= line.start:
        span = Span(max(written.start, line.start), max(min(written.end, line.end), offset))
    if leaf.tag == "name":
        mark = usage.mark_of(parent, parent.parts(parent_start)[0][1] == start)
    else:
        mark = usage.CALLS if leaf.tag == "exec" else usage.DECLARES
    return Completions(span, _candidates(names, mark, leaf.text))


def _candidates(names: Names, mark: str, typed: str) -> Iterator[Candidate]:
    def known(*marks: str) -> set[str]:
        found = set[str]().union(*[names.by_mark[each] for each in marks])
        # The name that is being typed does not suggest itself.
        if mark in marks and len(list(islice(names.mentions({each + typed for each in marks}), 2))) < 2:
            found.discard(typed)
        return found

    if mark == usage.CALLS:
        yield from _named(known(usage.DEFINES) - BUILTINS.keys(), "function", "function")
        yield from (Candidate(name, "function", "builtin", entry=entry) for name, entry in BUILTINS.items())
    elif mark == usage.DEFINES:
        wanted = known(usage.CALLS) - known(usage.DEFINES) - BUILTINS.keys()
        yield from _named(wanted, "function", "called, but not defined")
    elif mark in (usage.DECLARES, usage.PUSHES, usage.POPS):
        yield from _named(known(usage.DECLARES, usage.PUSHES), "container", "stack")
    else:
        variables = known(usage.SETS)
        yield from _named(variables, "variable", "variable")
        for name in _BUILTIN_VARIABLES if mark == usage.SETS else ():
            if name not in variables:
                yield Candidate(name, "variable", _BUILTIN_VARIABLES[name])


def _named(names: Iterable[str], kind: SymbolKind, detail: str) -> Iterator[Candidate]:
    return (Candidate(escaped(name), kind, detail) for name in sorted(names))
