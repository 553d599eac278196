"""Finds which names are used, and which have no meaning.

A chunk is bound once, on its own. The names that it leaves free are then looked up in what precedes it.
"""

from weakref import WeakKeyDictionary

from ellkit_grammar.languages.lcl.syntax.lexer import BAD, NAME, LclWord
from ellkit_grammar.languages.lcl.syntax.parser import Chunk, Definition, LclNode, PlacedChunk, sequences


class Bindings:
    """The names of a chunk or a file. `free` holds the uses of each name that it does not define.

    Each definition is paired with its base: the offset from which the offsets of its words count.
    """

    def __init__(self) -> None:
        self.definitions: list[tuple[int, Definition]] = []
        self.defined: dict[str, int] = {}  # the last definition of each name
        self.used: list[bool] = []
        self.free: dict[str, list[LclWord]] = {}
        self.bad: list[LclWord] = []
        self.unused_parameters: list[LclWord] = []


def bind(nodes: list[LclNode]) -> Bindings:
    binder = _LclBinder()
    binder.walk(nodes)
    return binder.found


_BY_CHUNK: WeakKeyDictionary[Chunk, Bindings] = WeakKeyDictionary()


def chunk_bindings(chunk: Chunk) -> Bindings:
    if (bindings := _BY_CHUNK.get(chunk)) is None:
        bindings = _BY_CHUNK[chunk] = bind(chunk.nodes)
    return bindings


class _LclBinder:
    def __init__(self) -> None:
        self.found = Bindings()
        self._parameters: dict[str, bool] = {}

    def walk(self, nodes: list[LclNode]) -> None:
        for node in nodes:
            if isinstance(node, LclWord):
                if node.kind == NAME and not self._use(node.text):
                    self.found.free.setdefault(node.text, []).append(node)
                elif node.kind == BAD:
                    self.found.bad.append(node)
            elif isinstance(node, PlacedChunk):
                self._merge(node.start, chunk_bindings(node.chunk))
            elif isinstance(node, Definition):
                self._parameters = {word.text: False for word in node.parameters}
                self.walk(node.body)
                for word in reversed(node.parameters):
                    # Of two equal names the last wins, so the first finds its entry gone.
                    if not self._parameters.pop(word.text, False):
                        self.found.unused_parameters.append(word)
                self._define(node)
            else:
                for sequence in sequences(node):
                    self.walk(sequence)

    def _use(self, name: str) -> bool:
        if name in self._parameters:
            self._parameters[name] = True
        elif name in self.found.defined:
            self.found.used[self.found.defined[name]] = True
        else:
            return False
        return True

    def _define(self, definition: Definition) -> None:
        self.found.defined[definition.name.text] = len(self.found.definitions)
        self.found.definitions.append((0, definition))
        self.found.used.append(False)

    def _merge(self, base: int, part: Bindings) -> None:
        for name, words in part.free.items():
            if not self._use(name):
                self.found.free.setdefault(name, []).extend(word.shifted(base) for word in words)
        found = self.found
        first = len(found.definitions)
        for name, number in part.defined.items():
            found.defined[name] = first + number
        found.definitions += [(base, definition) for _, definition in part.definitions]
        found.used += part.used
        if part.bad or part.unused_parameters:
            found.bad += [word.shifted(base) for word in part.bad]
            found.unused_parameters += [word.shifted(base) for word in part.unused_parameters]
