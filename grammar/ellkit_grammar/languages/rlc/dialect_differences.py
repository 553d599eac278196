"""Finds out whether a statement would mean something else in another dialect."""

from functools import cached_property

from ellkit_grammar.languages.rlc.binder import BoundStatement, NameTable, RlcOperand
from ellkit_grammar.languages.rlc.model import RlcFile
from ellkit_grammar.languages.rlc.syntax.literals import lowered

_KEEPS_ITS_OPERAND = frozenset(("print", "printc", "printnl", "printcnl", "wait", "invert", "abs"))


class DialectDifferences:
    def __init__(self, file: RlcFile) -> None:
        self._file = file

    def without_case(self, index: int) -> BoundStatement:
        """The statement as dialect 1 reads it."""
        return BoundStatement(self._file.statements[index], self._lowered_scope, ignores_case=True)

    def captured_operand(self, index: int) -> int | None:
        """The position of an operand that means a name in dialect 1, and not that name here."""
        pairs = zip(self._file.bound[index].operands, self.without_case(index).operands, strict=True)
        for position, (own, other) in enumerate(pairs):
            if other.name and other.kind not in ("invalid", "name") and with_lowered_names(own) != other:
                return position
        return None

    def is_zero_or_one(self, operand: RlcOperand) -> bool:
        """Whether `if` treats the value alike in every dialect."""
        if operand.kind in ("number", "character"):
            return operand.value in (0, 1)
        return operand.kind == "variable" and operand.name not in self._counters

    @cached_property
    def _counters(self) -> set[str]:
        """The variables that may come to hold more than 0 and 1."""
        found = set()
        for bound in set(self._file.bound):
            operation, operands = bound.statement.operation, bound.operands
            if not operation or not operands or bound.target or operation in _KEEPS_ITS_OPERAND:
                continue
            value = operands[-1]
            if not (operation in ("let", "set") and value.kind == "number" and value.value in (0, 1)):
                found.add(operands[0].name)
        return found

    @cached_property
    def _lowered_scope(self) -> NameTable:
        names, aliases = self._file.scope
        return NameTable(
            {lowered(name): meaning for name, meaning in names.items()},
            {lowered(alias): tags and frozenset(map(lowered, tags)) for alias, tags in aliases.items()},
        )


def with_lowered_names(operand: RlcOperand) -> RlcOperand:
    return operand._replace(
        name=lowered(operand.name), subscript=lowered(operand.subscript), alias=lowered(operand.alias)
    )
