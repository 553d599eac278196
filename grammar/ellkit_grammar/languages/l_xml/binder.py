"""Symbols and references. A name is declared where the text first sets, declares or defines it."""

from collections.abc import Iterable, Iterator, Set as AbstractSet
from functools import cached_property
from typing import NamedTuple

from ellkit_grammar.facts import Reference, Role, Symbol, SymbolKind
from ellkit_grammar.languages.l_xml.name_facts import (
    NAME_USES,
    NEEDED,
    Fact,
    FactKind,
    NameIndex,
    facts_about,
)
from ellkit_grammar.languages.l_xml.syntax.literals import escaped
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode, nodes_meeting
from ellkit_grammar.languages.l_xml.usage import FoundNode, find, names_in, usage_of
from ellkit_grammar.languages.l_xml.vocabulary import ARITHMETIC, BUILTINS, SLOTS
from ellkit_grammar.text import Source, Span

_ROLES: dict[FactKind, Role] = {FactKind.READS: "read", FactKind.COMPUTES: "read", FactKind.CALLS: "call"}
_KINDS: dict[FactKind, tuple[SymbolKind, str]] = {
    FactKind.SETS: ("variable", "variable"),
    FactKind.DECLARES: ("container", "stack"),
    FactKind.PUSHES: ("container", "stack"),
    FactKind.DEFINES: ("function", "function"),
}
_LONGEST_DECLARATION = 120
_MANY_SEARCHES = 50


class Mention(NamedTuple):
    """A leaf that states a fact, and the element that it is part of."""

    fact: Fact
    leaf: XmlNode
    leaf_start: int
    statement: FoundNode

    @property
    def name(self) -> str:
        return self.fact[1]

    @property
    def builtin(self) -> str:
        """The builtin that uses the name without spelling it, if any."""
        return self.leaf.text if _is_builtin(self.leaf) else ""


class XmlBinder:
    def __init__(self, source: Source, document: XmlNode, index: NameIndex | None = None) -> None:
        self.source = source
        self.document = document
        self.usage = usage_of(document)
        self.facts = self.usage.facts
        self._symbols: dict[Fact, Symbol] = {}
        self._searches = 0
        self._index = index or NameIndex()

    @cached_property
    def names_by_kind(self) -> dict[FactKind, set[str]]:
        return self._index.of(self.facts)

    def span_of(self, mention: Mention) -> Span:
        return mention.leaf.text_span(mention.leaf_start, self.source.text)

    def mentions(self, facts: AbstractSet[Fact]) -> Iterator[Mention]:
        for found in find(self.document, 0, facts):
            for fact, leaf, start in names_in(found.node, found.start):
                if fact in facts:
                    yield Mention(fact, leaf, start, found)

    def first_mentions(self, facts: Iterable[Fact]) -> Iterator[Mention]:
        pending = set(facts)
        for mention in self.mentions(pending):
            pending.remove(mention.fact)
            yield mention

    @cached_property
    def origins(self) -> set[Fact]:
        """The facts whose first mentions declare names."""
        names = self.names_by_kind
        found = facts_about(FactKind.PUSHES, names[FactKind.PUSHES] - names[FactKind.DECLARES])
        return found.union(
            *(facts_about(kind, names[kind]) for kind in _KINDS if kind is not FactKind.PUSHES)
        )

    def symbols(self, span: Span | None = None) -> list[Symbol]:
        wanted = self.origins
        if span:
            nodes = nodes_meeting(self.document, span, enter=_may_hold_statements)
            wanted = {fact for node, start, _ in nodes for fact, _, _ in names_in(node, start)} & wanted
        self._look_up(wanted)
        found = [self._symbols[fact] for fact in wanted if fact in self._symbols]
        return sorted(found, key=lambda symbol: (symbol.span, symbol.kind, symbol.name))

    def references(self, span: Span) -> list[Reference]:
        uses = [
            (fact, self._origin(fact), leaf, at, node.kind in ARITHMETIC and at == node.parts(start)[0][1])
            for node, start, _ in nodes_meeting(self.document, span)
            for fact, leaf, at in names_in(node, start)
            if leaf.span(at).meets(span)
        ]
        self._look_up({use[1] for use in uses})
        references = []
        for fact, origin, leaf, at, is_target in uses:
            if symbol := self._symbols.get(origin):
                place = leaf.text_span(at, self.source.text)
                role = "write" if is_target else _ROLES.get(fact[0], "write")
                if place == symbol.span and fact == origin:
                    role = "declare"
                references.append(Reference(place, symbol, role, leaf.expanded or _is_builtin(leaf)))
        return sorted(references, key=lambda reference: reference.span)

    def _origin(self, fact: Fact) -> Fact:
        """The fact whose first mention declares the name."""
        kind, name = fact
        if kind in NAME_USES["container"]:
            return FactKind.DECLARES if (FactKind.DECLARES, name) in self.facts else FactKind.PUSHES, name
        return NEEDED.get(kind, kind), name

    def _look_up(self, origins: set[Fact]) -> None:
        """Each search starts at the top of the file, so after many a single one finds all the rest."""
        self._searches += 1
        if self._searches == _MANY_SEARCHES:
            origins = self.origins
        for mention in self.first_mentions(o for o in origins if o in self.facts and o not in self._symbols):
            node, start = mention.statement.node, mention.statement.start
            kind, noun = _KINDS[mention.fact[0]]
            self._symbols[mention.fact] = Symbol(
                mention.name,
                kind,
                self.source,
                self.span_of(mention),
                node.span(start),
                noun,
                _declaration(node),
                self.type_of(mention.name) if kind == "variable" else "",
            )

    def type_of(self, name: str) -> str:
        if (FactKind.SETS_TO_ANYTHING, name) in self.facts:
            return ""
        kinds = ((FactKind.SETS_TO_NUMBER, "number"), (FactKind.SETS_TO_TEXT, "string"))
        return " or ".join(word for kind, word in kinds if (kind, name) in self.facts)


def _may_hold_statements(node: XmlNode) -> bool:
    return node.kind not in SLOTS


def _is_builtin(leaf: XmlNode) -> bool:
    return leaf.tag == "exec" and leaf.text in BUILTINS


def _declaration(node: XmlNode, depth: int = 0) -> str:
    """The element on one line, without a function's body."""
    if node.tag == "body" or depth > 2:
        return "…"
    inner = "".join(_declaration(part, depth + 1) for part in node.elements()[:2])
    text = escaped(node.text[:_LONGEST_DECLARATION]) + "…" * (len(node.text) > _LONGEST_DECLARATION)
    return f"<{node.tag}>{inner or text}</{node.tag}>"
