"""One version of a file, parsed and bound, with the look-ups that every feature needs.

A definition is known by its number, which is its index in `definitions`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from ellkit_grammar.kit.units import starts_of, units_meeting
from ellkit_grammar.languages.lcl.binder import bind
from ellkit_grammar.languages.lcl.syntax.incremental import Chunker, items_of
from ellkit_grammar.languages.lcl.syntax.lexer import LclWord, is_unclosed
from ellkit_grammar.languages.lcl.syntax.parser import (
    Branch,
    Definition,
    LclNode,
    Loop,
    PlacedChunk,
    parse,
    sequences,
)
from ellkit_grammar.text import Source, Span

if TYPE_CHECKING:
    from ellkit_grammar.languages.lcl.syntax.recovery import BlockRecovery

_START = itemgetter(0)


class LclNameMeaning(NamedTuple):
    """The definition with this number, or one of its parameters."""

    number: int
    parameter: LclWord | None = None


class LclFile:
    def __init__(self, source: Source, chunker: Chunker) -> None:
        self.source = source
        texts, self.chunks = chunker.cut(source)
        self.starts = starts_of(texts)
        self.recovery: BlockRecovery | None = None
        items = items_of(self.starts, self.chunks)
        tree = parse(items)
        if tree is None:
            # A valid program starts sooner without this module.
            from ellkit_grammar.languages.lcl.syntax import recovery

            self.recovery = recovery.BlockRecovery(source, items)
            tree = parse(self.recovery.items)
            assert tree is not None
        self.nodes = tree.nodes
        self.bindings = bind(self.nodes)
        self.definitions = self.bindings.definitions

    @property
    def may_have_errors(self) -> bool:
        return bool(self.recovery or self.bindings.bad or self.bindings.free)

    def words(self, span: Span) -> Iterator[LclWord]:
        """The words that overlap the span or share an edge with it."""
        for index in units_meeting(self.starts, span):
            base, words = self.starts[index], self.chunks[index].words
            first = max(bisect_left(words, span.start - base, key=_START) - 1, 0)
            for word in words[first : bisect_right(words, span.end - base, key=_START)]:
                if word.end + base >= span.start:
                    yield word.shifted(base)

    def comments(self, span: Span) -> Iterator[Span]:
        for index in units_meeting(self.starts, span):
            placed = (comment.shifted(self.starts[index]) for comment in self.chunks[index].comments)
            yield from filter(span.meets, placed)

    def in_comment(self, offset: int) -> bool:
        for comment in self.comments(Span(offset, offset)):
            text = self.source[comment]
            if comment.start < offset and (
                offset < comment.end or text.startswith("//") or is_unclosed(text)
            ):
                return True
        return False

    def extent(self, number: int) -> Span:
        base, definition = self.definitions[number]
        return Span(base + definition.start, base + definition.closer.end)

    def definitions_before(self, offset: int) -> int:
        """How many definitions are complete at `offset`."""
        return bisect_left(self.definitions, offset, key=lambda placed: placed[0] + placed[1].closer.start)

    def definitions_meeting(self, span: Span) -> range:
        stop = bisect_right(self.definitions, span.end, key=lambda placed: placed[0] + placed[1].start)
        return range(self.definitions_before(span.start), stop)

    def definition_around(self, offset: int) -> int | None:
        number = self.definitions_before(offset)
        return number if number < len(self.definitions) and self.extent(number).start <= offset else None

    @cached_property
    def numbers_by_name(self) -> dict[str, list[int]]:
        numbers = {name: [number] for name, number in self.bindings.defined.items()}
        if len(numbers) < len(self.definitions):
            numbers = {}
            for number, (_, definition) in enumerate(self.definitions):
                numbers.setdefault(definition.name.text, []).append(number)
        numbers.pop("", None)
        return numbers

    def meaning(self, name: str, offset: int) -> LclNameMeaning | None:
        """What the name stands for, or declares, when it starts at `offset`."""
        around = self.definition_around(offset)
        if around is not None:
            base, definition = self.definitions[around]
            if offset == base + definition.name.start and name == definition.name.text:
                return LclNameMeaning(around)
            in_header = offset < base + definition.middle.start
            for parameter in reversed(definition.parameters):
                if parameter.text == name and (not in_header or offset == base + parameter.start):
                    return LclNameMeaning(around, parameter.shifted(base))
        numbers = self.numbers_by_name.get(name, [])
        visible = bisect_left(numbers, self.definitions_before(offset))
        return LclNameMeaning(numbers[visible - 1]) if visible else None

    def innermost(self, offset: int) -> tuple[int, Branch | Loop | Definition] | None:
        """The innermost construct that is open at `offset`, after the base of its offsets."""
        found = None
        base, nodes = 0, self.nodes
        while index := bisect_left(nodes, offset - base, key=_START):
            node: LclNode = nodes[index - 1]
            if isinstance(node, PlacedChunk):
                base, nodes = node.start, node.chunk.nodes
            elif isinstance(node, LclWord) or node.closer.start < offset - base:
                break
            else:
                found = base, node
                nodes = sequences(node)[-1 if node.middle.start < offset - base else 0]
        return found
