"""Which variables a program can ever give a string or a float, wherever in it that happens."""

from collections import defaultdict

from ellkit_grammar.languages.l_xml.syntax.tree import Node
from ellkit_grammar.languages.l_xml.vocabulary import ARITHMETIC, BLOCKS

# A variable or a stack with its name, or a literal's tag with no name.
_Place = tuple[str, str]


class Types:
    def __init__(self, root: Node) -> None:
        self._copies: dict[_Place, list[_Place]] = defaultdict(list)
        self._mixes: dict[_Place, list[_Place]] = defaultdict(list)
        self._collect(root)
        # Arithmetic with a float makes a float, but arithmetic with a string never makes a string.
        self._reached = {"string": self._spread("string", {}), "float": self._spread("float", self._mixes)}

    def may_be(self, tag: str, variable: str) -> bool:
        return ("variable", variable) in self._reached[tag]

    def may_be_text(self, operand: Node) -> bool:
        return _place_of(operand) in self._reached["string"]

    def _collect(self, parent: Node) -> None:
        for node in parent.children:
            if node.tag in BLOCKS or node.tag in ("if", "func"):
                self._collect(node)
            elif node.kind in ("var", "push", "pop", *ARITHMETIC):
                first, second = node.elements()
                named = ("stack" if node.tag in ("push", "pop") else "variable", first.text)
                source, target = (
                    (named, _place_of(second)) if node.tag == "pop" else (_place_of(second), named)
                )
                (self._mixes if node.tag in ARITHMETIC else self._copies)[source].append(target)

    def _spread(self, tag: str, mixes: dict[_Place, list[_Place]]) -> set[_Place]:
        reached: set[_Place] = set()
        pending = [(tag, "")]
        while pending:
            place = pending.pop()
            if place not in reached:
                reached.add(place)
                pending += [*self._copies.get(place, ()), *mixes.get(place, ())]
        return reached


def _place_of(operand: Node) -> _Place:
    return ("variable", operand.text) if operand.tag == "name" else (operand.elements()[0].tag, "")
