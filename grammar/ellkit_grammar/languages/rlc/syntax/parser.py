"""Parses one statement into a symbol and its operands.

The grammar gives each operand a role, such as `place` or `target`, from the symbol and their number alone.
"""

from functools import lru_cache

from ellkit_grammar.kit.parsing import Grammar, Node
from ellkit_grammar.languages.rlc.syntax.lexer import MOST_CUTS, pieces, trimmed, without_blanks
from ellkit_grammar.languages.rlc.syntax.literals import has_escape
from ellkit_grammar.languages.rlc.vocabulary import FORMS
from ellkit_grammar.text import Span

GRAMMAR = Grammar(__file__, "../rlc.lark")
DECLARATIONS = ("import", "let", "arr", "tag")

_MOST_OPERANDS = 3


@lru_cache(256)
def shape(symbol: str, count: int) -> tuple[str, tuple[str, ...]]:
    """The operation and the roles of the operands. A statement that does not parse has no operation."""
    if symbol not in FORMS:
        return "", ()
    tree = GRAMMAR.parse((f"_{symbol.upper()}", *["FIELD"] * count))
    if not isinstance(tree, Node):
        return "", FORMS[symbol].roles[:count]
    return tree.rule, tuple(child.rule for child in tree.children if isinstance(child, Node))


class RlcStatement:
    """The text between two semicolons, with blanks in place of its comments. Its spans are relative to it.

    `roles` is shorter than `operands` where the statement does not parse.
    """

    __slots__ = ("operands", "operation", "parts", "roles", "size", "suggested_dialect", "symbol", "text")

    def __init__(self, text: str, terminated: bool = True) -> None:
        symbol, *operands = without_blanks(text).split("|", MOST_CUTS)
        self.text = text
        self.size = len(text) + terminated
        self.symbol = symbol.lower()
        self.operands = tuple(operands)
        self.operation, self.roles = shape(self.symbol, min(len(operands), _MOST_OPERANDS + 1))
        self.suggested_dialect = self._suggest_dialect()
        self.parts: list[RlcStatement] | None = None  # recovery keeps its result here

    @property
    def terminated(self) -> bool:
        """False for a statement that runs into the next one."""
        return self.size > len(self.text)

    @property
    def span(self) -> Span:
        return trimmed(self.text, 0)

    def fields(self, start: int = 0) -> list[Span]:
        """The spans of the symbol and of each operand."""
        return pieces(self.text, start, "|")

    def _suggest_dialect(self) -> int:
        """The dialect that this statement suggests. A final `.push` may yet turn out to be a tag's name."""
        if self.symbol == "break":
            return 3
        if "." in self.text and "target" in self.roles:
            target = self.operands[len(self.roles) - 1]
            if target.lower().endswith(".push"):
                return 3
        if self.symbol in ("printnl", "printcnl"):
            return 2
        if "\\" in self.text:
            literals = self.operands[1:] if self.symbol in DECLARATIONS else self.operands
            if any(map(has_escape, literals)):
                return 2
        return 1
