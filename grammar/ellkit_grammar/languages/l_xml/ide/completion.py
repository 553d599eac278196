"""What fits at the cursor: the allowed elements, an end tag, or names."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ellkit_grammar.facts import Candidate, Completions, SymbolKind
from ellkit_grammar.kit.completion import DUE, usualness
from ellkit_grammar.languages.l_xml.binder import XmlBinder
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import NAME_USES, FactKind
from ellkit_grammar.languages.l_xml.syntax.literals import escaped
from ellkit_grammar.languages.l_xml.syntax.tree import BROKEN, DOCUMENT, TEXT, Placed, XmlNode, path_to
from ellkit_grammar.languages.l_xml.usage import operand_use
from ellkit_grammar.languages.l_xml.vocabulary import (
    BLOCKS,
    BUILTINS,
    ELEMENTS,
    GROUP,
    NAMES,
    OPERATORS,
    allowed_children,
)
from ellkit_grammar.text import Span

_LONGEST_TAG = 40
_LOOK_BACK = 600
_usual = usualness(
    "var name value int exec if body eq add puts", "sub string char else loop func push pop mul mod putc"
)
_PRINTERS = {"s": "puts", "c": "putc"}
_BUILTIN_VARIABLES = {"s": "what puts prints", "c": "what putc prints"}


class _TypedTag(NamedTuple):
    """The tag at the cursor, as far as it is there."""

    start: int
    cursor: int
    opener: str  # `<`, `</` or nothing
    bracket: str  # a `>` that the editor has added already, or nothing

    def completed(self, markup: str) -> str:
        """The markup without the brackets that are there."""
        return markup.removeprefix(self.opener).removesuffix(self.bracket)


def completions(file: XmlFile, offset: int) -> Completions | None:
    binder = file.binder
    text = binder.source.text
    typed = re.search(r"(</?|)(\w*)\Z", text[max(offset - _LONGEST_TAG, 0) : offset])
    assert typed
    opener, start = typed[1], offset - len(typed[0])
    anchor = start if opener else offset
    path = path_to(binder.document, anchor)
    if path[-1][0].tag in (TEXT, BROKEN):
        path.pop()
    node, at = path[-1]
    if node.tag != DOCUMENT and not _is_in_content(node, at, anchor):
        return None
    if not opener and node.tag in NAMES:
        return _names(binder, path, offset)
    rest = re.compile(r"(\w*)(>?)").match(text, offset, offset + _LONGEST_TAG)
    assert rest
    span = Span(offset - len(typed[2]), rest.end(1) if opener else offset)
    tag = _TypedTag(start, offset, opener, rest[2] if opener else "")
    if opener == "</":
        closer = Candidate(node.tag, "keyword", "end tag", tag.completed(f"</{node.tag}>"))
        return Completions(span, [closer] if node.is_element else [])
    return Completions(span, list(_elements(path, tag)))


def _elements(path: list[Placed], typed: _TypedTag) -> Iterator[Candidate]:
    """What may stand in the last node of the path, after its end tag if it lacks one."""
    node, at = path[-1]
    if node.damaged and not node.tail and node.is_element:
        yield Candidate("/" + node.tag, "keyword", "end tag", typed.completed(f"</{node.tag}>"), fit=DUE)
    kind = _kind_by_position(path)
    before, after = _neighbours(node, at, typed.start, typed.cursor) if kind not in BLOCKS else ([], [])
    tags = (
        allowed_children(kind, before, after)
        if node.is_element
        else []
        if before or "root" in after
        else ["root"]
    )
    edited, edited_start = path_to(path[0][0], typed.cursor)[-1]
    is_renaming = typed.opener and edited_start == typed.start and edited.is_element and edited.tail
    for tag in tags:
        entry = ELEMENTS[GROUP if tag == "sub" and kind not in BLOCKS else tag]
        written = f"<{tag}/>" if tag in OPERATORS else f"<{tag}>"
        plain = Candidate(tag, "keyword", entry.form, "", entry, _usual(tag), written=written)
        yield plain if is_renaming else plain._replace(kind="snippet", snippet=typed.completed(entry.snippet))


def _is_in_content(node: XmlNode, start: int, offset: int) -> bool:
    content = node.content(start)
    return node.is_element and offset >= content.start and (not node.tail or offset <= content.end)


def _kind_by_position(path: list[Placed]) -> str:
    """An empty `sub` does not show what it is, but its place does."""
    node = path[-1][0]
    if node.tag != "sub":
        return node.tag
    outer = next(outer.tag for outer, _ in reversed(path) if outer.tag != "sub")
    return GROUP if outer in ("if", "not") else "sub"


def _neighbours(node: XmlNode, start: int, typed_from: int, offset: int) -> tuple[list[str], list[str]]:
    """The tags of the children on each side of the offset, without one that is being typed there."""
    parts = node.parts(start)
    return [part.tag for part, at in parts if at < typed_from], [
        part.tag for part, at in parts if at >= offset
    ]


def _names(binder: XmlBinder, path: list[Placed], offset: int) -> Completions:
    (parent, parent_start), (leaf, start) = path[-2:]
    source = binder.source
    written = leaf.text_span(start, source.text)
    line = source.line_span(source.line_of(offset))
    span = Span(offset, offset)
    if written.start <= offset and written.end >= line.start:
        span = Span(max(written.start, line.start), max(min(written.end, line.end), offset))
    if leaf.tag == "name":
        use = operand_use(parent, parent.parts(parent_start)[0][1] == start)
    else:
        use = FactKind.CALLS if leaf.tag == "exec" else FactKind.DECLARES
    set_last = re.findall(r"<name>\s*([sc])\s*<", source.text[max(start - _LOOK_BACK, 0) : start])[-1:]
    return Completions(span, _candidates(binder, use, leaf.text, [_PRINTERS[name] for name in set_last]))


def _candidates(binder: XmlBinder, use: FactKind, typed: str, due: list[str]) -> Iterator[Candidate]:
    """`due` is the builtin that prints the variable which was named last."""

    def known(*uses: FactKind) -> set[str]:
        found = set[str]().union(*[binder.names_by_kind[each] for each in uses])
        # The name that is being typed does not suggest itself.
        if use in uses and len(list(islice(binder.mentions({(each, typed) for each in uses}), 2))) < 2:
            found.discard(typed)
        return found

    if use is FactKind.CALLS:
        yield from _named(known(FactKind.DEFINES) - BUILTINS.keys(), "function", "function")
        for name, entry in BUILTINS.items():
            yield Candidate(name, "function", "builtin", "", entry, _usual(name), DUE if name in due else 1)
    elif use is FactKind.DEFINES:
        wanted = known(FactKind.CALLS) - known(FactKind.DEFINES) - BUILTINS.keys()
        yield from _named(wanted, "function", "called, but not defined")
    elif use in NAME_USES["container"]:
        yield from _named(known(FactKind.DECLARES, FactKind.PUSHES), "container", "stack")
    else:
        variables = known(FactKind.SETS)
        yield from _named(variables, "variable", "variable")
        for name in _BUILTIN_VARIABLES if use is FactKind.SETS else ():
            if name not in variables:
                yield Candidate(name, "variable", _BUILTIN_VARIABLES[name])


def _named(names: Iterable[str], kind: SymbolKind, detail: str) -> Iterator[Candidate]:
    return (Candidate(escaped(name), kind, detail) for name in sorted(names))
