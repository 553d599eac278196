"""Which variables a program can ever give a string or a float, wherever in it that happens."""

from collections import defaultdict

from ellkit_grammar.languages.l_xml.syntax.tree import XmlNode
from ellkit_grammar.languages.l_xml.vocabulary import ARITHMETIC, BLOCKS

# A variable or a stack with its name, or a literal's tag with no name.
_ValueHolder = tuple[str, str]


class PossibleTypes:
    def __init__(self, root: XmlNode) -> None:
        self._copies: dict[_ValueHolder, list[_ValueHolder]] = defaultdict(list)
        self._mixes: dict[_ValueHolder, list[_ValueHolder]] = defaultdict(list)
        self._collect(root)
        # Arithmetic with a float makes a float, but arithmetic with a string never makes a string.
        self._reached = {"string": self._spread("string", {}), "float": self._spread("float", self._mixes)}

    def may_be(self, tag: str, variable: str) -> bool:
        return ("variable", variable) in self._reached[tag]

    def may_be_text(self, operand: XmlNode) -> bool:
        return _holder_of(operand) in self._reached["string"]

    def _collect(self, parent: XmlNode) -> None:
        for node in parent.children:
            if node.tag in BLOCKS or node.tag in ("if", "func"):
                self._collect(node)
            elif node.kind in ("var", "push", "pop", *ARITHMETIC):
                first, second = node.elements()
                named = ("stack" if node.tag in ("push", "pop") else "variable", first.text)
                source, target = (
                    (named, _holder_of(second)) if node.tag == "pop" else (_holder_of(second), named)
                )
                (self._mixes if node.tag in ARITHMETIC else self._copies)[source].append(target)

    def _spread(self, tag: str, mixes: dict[_ValueHolder, list[_ValueHolder]]) -> set[_ValueHolder]:
        reached: set[_ValueHolder] = set()
        pending = [(tag, "")]
        while pending:
            holder = pending.pop()
            if holder not in reached:
                reached.add(holder)
                pending += [*self._copies.get(holder, ()), *mixes.get(holder, ())]
        return reached


def _holder_of(operand: XmlNode) -> _ValueHolder:
    return ("variable", operand.text) if operand.tag == "name" else (operand.elements()[0].tag, "")
