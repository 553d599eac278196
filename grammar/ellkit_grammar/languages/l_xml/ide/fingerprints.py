"""What a stretch's colours, symbols and folds rest on.

That is its elements, the names that they are first to declare, and their names that nothing declares.
A long element is taken apart, so that an edit inside it leaves the rest alone.
"""

from collections.abc import Iterator, Sequence, Set as AbstractSet

from ellkit_grammar.kit.stretches import spread
from ellkit_grammar.languages.l_xml.model import XmlFile
from ellkit_grammar.languages.l_xml.name_facts import TYPINGS, Fact, FactKind, facts_about
from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode
from ellkit_grammar.languages.l_xml.usage import names_in, usage_of
from ellkit_grammar.languages.l_xml.vocabulary import BLOCKS
from ellkit_grammar.text import Span

LONG_ELEMENT = 3000  # characters

_NESTING = frozenset((*BLOCKS, "func", "if"))


def fingerprints(file: XmlFile, spans: Sequence[Span]) -> Sequence[object]:
    return spread(spans, _Walk(file).inside(file.document, 0))


class _Walk:
    def __init__(self, file: XmlFile) -> None:
        self._binder = file.binder
        names = file.binder.names_by_kind
        variables, functions = names[FactKind.SETS], names[FactKind.DEFINES]
        stacks = names[FactKind.DECLARES] | names[FactKind.PUSHES]
        self._undeclared = facts_about(FactKind.CALLS, names[FactKind.CALLS] - functions)
        self._undeclared |= facts_about(FactKind.POPS, names[FactKind.POPS] - stacks)
        for use in FactKind.READS, FactKind.COMPUTES:
            self._undeclared |= facts_about(use, names[use] - variables)
        self._unmet = file.binder.origins.copy()  # the declarations that the walk has yet to meet
        number, text, anything = (names[kind] for kind in TYPINGS)
        self._not_numbers = facts_about(FactKind.SETS, text | anything | (variables - number))

    def inside(self, parent: XmlNode, origin: int) -> Iterator[tuple[int, int, object]]:
        for node, offset in zip(parent.children, parent.offsets, strict=True):
            start = origin + offset
            end = start + node.length
            if node.length < LONG_ELEMENT or node.tag not in _NESTING or node.expanded:
                standing = self._standing((node.usage or usage_of(node)).facts)
                # In a broken element, a name may stand where its facts do not count.
                is_sound = node.sound or not node.is_element
                yield start, end, (node, standing, is_sound or self._binder.origins)
                continue
            shape = node.tag, node.head
            yield start, start, shape
            yield end - node.tail, end, (node.tag, node.tail)
            for fact, leaf, at in names_in(node, start):
                yield at, at + leaf.length, (shape, at - start, self._standing({fact}))
            yield from self.inside(node, start)

    def _standing(self, facts: AbstractSet[Fact]) -> object:
        """Which of the facts declare a name, with which types, and which lack a declaration."""
        firsts = self._unmet.intersection(facts)
        self._unmet -= firsts
        types = {name: self._binder.type_of(name) for _, name in firsts & self._not_numbers}
        return firsts, types, self._undeclared.intersection(facts)
