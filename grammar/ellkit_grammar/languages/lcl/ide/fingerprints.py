"""What a stretch's colours, symbols and folds rest on.

That is its chunks, which of their names are defined above them, and the definitions and long blocks there.
"""

from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

from ellkit_grammar.kit.stretches import spread
from ellkit_grammar.languages.lcl.diagnostics.stack_checks import stack_count
from ellkit_grammar.languages.lcl.ide.structure import constructs
from ellkit_grammar.languages.lcl.model import LclFile
from ellkit_grammar.languages.lcl.syntax.lexer import NAME
from ellkit_grammar.languages.lcl.syntax.parser import Chunk, Definition, PlacedChunk
from ellkit_grammar.text import Span

_NAMES: WeakKeyDictionary[Chunk, frozenset[str]] = WeakKeyDictionary()


def fingerprints(file: LclFile, spans: Sequence[Span]) -> Sequence[object]:
    return spread(spans, _units(file))


def _units(file: LclFile) -> Iterator[tuple[int, int, object]]:
    whole_chunks = set()
    for node in constructs(file.nodes):
        if isinstance(node, PlacedChunk):
            whole_chunks.add(node.start)
        else:
            yield node.start, node.start, node.closer.end - node.start
    definitions, effects = file.definitions, stack_count(file).effects
    defined: set[str] = set()
    number = 0  # of the first definition that is not complete
    ends = [*file.starts[1:], len(file.source.text)]
    for start, end, chunk in zip(file.starts, ends, file.chunks, strict=True):
        if (names := _NAMES.get(chunk)) is None:
            names = _NAMES[chunk] = frozenset(word.text for word in chunk.words if word.kind == NAME)
        value: list[object] = [chunk, start in whole_chunks, names - defined]
        while number < len(definitions):
            base, definition = definitions[number]
            if base + definition.start >= end:
                break
            is_own = base == start and start in whole_chunks and definition.closer.end <= end - start
            value += is_own or _outline(definition, base - start, end - start), effects[number]
            if base + definition.closer.start >= end:
                break
            defined.add(definition.name.text)
            number += 1
        yield start, end, value


def _outline(definition: Definition, shift: int, length: int) -> object:
    """What a chunk sees of a definition that the parse of the whole file has made."""
    header = definition.opener, definition.name, *definition.parameters, definition.middle
    places = [*(word.start for word in header), definition.closer.start, definition.closer.end]
    return [word.text for word in header], [max(-1, min(at + shift, length + 1)) for at in places]
