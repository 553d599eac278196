"""Finds which names are used, and which have no meaning."""

from ellkit_grammar.languages.lcl.syntax.lexer import BAD, NAME, Word
from ellkit_grammar.languages.lcl.syntax.parser import Definition, Node, Part, sequences


class Bindings:
    """The names of a chunk or a file. Each definition comes with the offset that its own count from."""

    def __init__(self) -> None:
        self.definitions: list[tuple[int, Definition]] = []
        self.used: list[bool] = []
        self.free: dict[str, list[Word]] = {}
        self.bad: list[Word] = []
        self.unused_parameters: list[Word] = []


def bind(nodes: list[Node]) -> Bindings:
    binder = _Binder()
    binder.walk(nodes)
    return binder.found


class _Binder:
    def __init__(self) -> None:
        self.found = Bindings()
        self._defined: dict[str, int] = {}
        self._parameters: dict[str, bool] = {}

    def walk(self, nodes: list[Node]) -> None:
        for node in nodes:
            if isinstance(node, Word):
                if node.kind == NAME and not self._use(node.text):
                    self.found.free.setdefault(node.text, []).append(node)
                elif node.kind == BAD:
                    self.found.bad.append(node)
            elif isinstance(node, Part):
                self._merge(node.start, node.chunk.bindings)
            elif isinstance(node, Definition):
                self._parameters = {word.text: False for word in node.parameters}
                self.walk(node.body)
                for word in reversed(node.parameters):
                    # Of two equal names the last wins, so the first finds its entry gone.
                    if not self._parameters.pop(word.text, False):
                        self.found.unused_parameters.append(word)
                self._define(0, node, used=False)
            else:
                for sequence in sequences(node):
                    self.walk(sequence)

    def _use(self, name: str) -> bool:
        if name in self._parameters:
            self._parameters[name] = True
        elif name in self._defined:
            self.found.used[self._defined[name]] = True
        else:
            return False
        return True

    def _define(self, base: int, definition: Definition, used: bool) -> None:
        self._defined[definition.name.text] = len(self.found.definitions)
        self.found.definitions.append((base, definition))
        self.found.used.append(used)

    def _merge(self, base: int, part: Bindings) -> None:
        for name, words in part.free.items():
            if not self._use(name):
                self.found.free.setdefault(name, []).extend(word.shifted(base) for word in words)
        for (_, definition), used in zip(part.definitions, part.used, strict=True):
            self._define(base, definition, used)
        self.found.bad += [word.shifted(base) for word in part.bad]
        self.found.unused_parameters += [word.shifted(base) for word in part.unused_parameters]
