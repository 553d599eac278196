"""A file's tree with offsets that count from its start, and what runs of its nodes do to the stack.

The checks estimate effects within bounds. A refactoring needs them exactly, or not at all.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from ellkit_grammar.kit.refactoring import Selection
from ellkit_grammar.kit.rewriting import fresh_name
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.primitives import ARITIES
from ellkit_grammar.languages.lcl.syntax.lexer import BUILTIN, NAME, NUMBER, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import (
    Branch,
    Definition,
    LclNode,
    Loop,
    PlacedChunk,
    last_word,
    parse,
    sequences,
)
from ellkit_grammar.text import Span

# Words that change or read what lies outside the stack, or may fail on a full one.
_IMPURE = (".", "@", "!")


class ExactEffect(NamedTuple):
    """It needs `takes` values on its most demanding path, and changes the depth by `change` on all."""

    takes: int = 0
    change: int = 0

    @property
    def leaves(self) -> int:
        return self.takes + self.change

    def then(self, other: "ExactEffect") -> "ExactEffect":
        return ExactEffect(max(self.takes, other.takes - self.change), self.change + other.change)


_PUSH, _TEST = ExactEffect(0, 1), ExactEffect(1, -1)


class LclPosition(NamedTuple):
    """The node at `rank` among its siblings, which are a part of `owner` unless at the top level."""

    siblings: list[LclNode]
    rank: int
    owner: Branch | Loop | Definition | None


class LclOutline:
    def __init__(self, file: LclFile) -> None:
        self.file = file
        self.source = file.source
        self._effects: list[ExactEffect | None] = []  # of the first definitions, when they are called
        self._returning: list[bool] = []

    @cached_property
    def words(self) -> list[LclWord]:
        return list(self.file.words(self.source.whole))

    @cached_property
    def nodes(self) -> list[LclNode]:
        tree = parse(self.words)
        assert tree
        return tree.nodes

    @cached_property
    def definitions(self) -> list[Definition]:
        return [node for node in self.nodes if isinstance(node, Definition)]

    def word_at(self, selection: Selection) -> LclWord | None:
        return next((word for word in self.file.words(selection.span) if selection.lies_in(word.span)), None)

    def fresh(self, stem: str) -> str:
        return fresh_name(stem, {word.text for word in self.words}.__contains__)

    def path_to(self, offset: int) -> list[LclPosition]:
        """The nodes that hold the word which starts at `offset`, outermost first."""
        path = [LclPosition(self.nodes, bisect_right(self.nodes, offset, key=itemgetter(0)) - 1, None)]
        while not isinstance(node := path[-1].siblings[path[-1].rank], LclWord | PlacedChunk):
            inner = next(
                (nodes for nodes in sequences(node) if nodes and span_of(nodes).touches(offset)), None
            )
            if inner is None:
                break
            path.append(LclPosition(inner, bisect_right(inner, offset, key=itemgetter(0)) - 1, node))
        return path

    def is_parameter(self, word: LclWord) -> bool:
        return word.kind == NAME and self.callee(word) is None

    def callee(self, word: LclWord) -> int | None:
        """The number of the definition that a word stands for."""
        meaning = self.file.meaning(word.text, word.start) if word.kind == NAME else None
        return meaning.number if meaning and not meaning.parameter else None

    def is_constant(self, node: LclNode) -> bool:
        """Whether it pushes the same value wherever it stands in its definition."""
        return isinstance(node, LclWord) and (
            node.kind == NUMBER or node.text == "mem" or self.is_parameter(node)
        )

    def is_pure(self, node: LclNode) -> bool:
        """Whether it is a word that does nothing but work on the stack."""
        if isinstance(node, LclWord) and node.kind == BUILTIN:
            return node.plain[0] not in _IMPURE or node.plain == "!="
        return self.is_constant(node)

    def is_returning(self, nodes: Sequence[LclNode]) -> bool:
        """Whether a function with this body hands a value back, which its last word alone decides."""
        word = last_word([*nodes[-1:]])
        if word and (number := self.callee(word)) is not None:
            self._work_out(number)
            return self._returning[number]
        if word and word.kind == BUILTIN:
            return ARITIES[word.plain][1] > 0
        return bool(word and word.kind in (NAME, NUMBER))

    def effect(self, nodes: Sequence[LclNode]) -> ExactEffect | None:
        """None if it depends on the path taken."""
        total = ExactEffect()
        for node in nodes:
            if (effect := self._effect_of(node)) is None:
                return None
            total = total.then(effect)
        return total

    def operand_before(self, siblings: Sequence[LclNode], end: int) -> int | None:
        """Where the run of pure words begins that pushes one value, takes none, and ends before `end`."""
        effect = ExactEffect()
        for start in reversed(range(end)):
            if not self.is_pure(siblings[start]):
                break
            effect = (self._effect_of(siblings[start]) or ExactEffect()).then(effect)
            if not effect.takes:
                return start if effect == _PUSH else None
        return None

    def least_depth(self, path: list[LclPosition]) -> int:
        """How many values are surely on the stack before the last node of the path."""
        depth = 0
        for siblings, rank, owner in path:
            if isinstance(owner, Definition) or (isinstance(owner, Loop) and self.effect([owner]) is None):
                depth = 0
            if isinstance(owner, Branch):
                depth = max(depth - 1, 0)
            elif isinstance(owner, Loop) and siblings is owner.body:
                depth = max(self._depth_after(depth, owner.condition) - 1, 0)
            depth = self._depth_after(depth, siblings[:rank])
        return depth

    def taken_at_once(self, nodes: Sequence[LclNode]) -> int:
        """How many values the nodes fail without, before they can have done anything that shows."""
        effect = ExactEffect()
        for node in nodes:
            if isinstance(node, Branch):
                effect = effect.then(_TEST)
            elif self._is_definite(node):
                effect = effect.then(self._effect_of(node) or ExactEffect())
            if not self.is_pure(node):
                break
        return effect.takes

    def _is_definite(self, node: LclNode) -> bool:
        """Whether it takes all its values as it begins, which a block or an inline need not."""
        if not isinstance(node, LclWord):
            return False
        number = self.callee(node)
        return number is None or not self.definitions[number].inline

    def _depth_after(self, depth: int, nodes: Sequence[LclNode]) -> int:
        for node in nodes:
            effect = self._effect_of(node)
            if effect and self._is_definite(node):
                depth = max(depth, effect.takes)
            depth = max(depth + effect.change, 0) if effect else 0
        return depth

    def _effect_of(self, node: LclNode) -> ExactEffect | None:
        if isinstance(node, LclWord):
            if (number := self.callee(node)) is not None:
                self._work_out(number)
                return self._effects[number]
            takes, leaves = ARITIES[node.plain] if node.kind == BUILTIN else (0, 1)
            return ExactEffect(takes, leaves - takes)
        if not isinstance(node, Branch | Loop):
            return ExactEffect()
        first, second = map(self.effect, sequences(node))
        if first is None or second is None:
            return None
        if isinstance(node, Branch):
            either = ExactEffect(max(first.takes, second.takes), first.change)
            return _TEST.then(either) if first.change == second.change else None
        test = first.then(_TEST)
        return test.then(second).then(test) if test.change + second.change == 0 else None

    def _work_out(self, number: int) -> None:
        """In order, since a definition can use only earlier ones."""
        for definition in self.definitions[len(self._effects) : number + 1]:
            returns, count = self.is_returning(definition.body), len(definition.parameters)
            effect = (
                self.effect(definition.body) if definition.inline else ExactEffect(count, returns - count)
            )
            self._returning.append(returns)
            self._effects.append(effect)


def span_of(nodes: Sequence[LclNode]) -> Span:
    last = last_word([nodes[-1]])
    assert last
    return Span(nodes[0].start, last.end)


def words_in(nodes: Sequence[LclNode]) -> Iterator[LclWord]:
    """Without the keywords."""
    for node in nodes:
        if isinstance(node, LclWord):
            yield node
        elif not isinstance(node, PlacedChunk):
            for sequence in sequences(node):
                yield from words_in(sequence)


def ends_definition(position: LclPosition) -> bool:
    return isinstance(position.owner, Definition) and position.rank == len(position.siblings) - 1
