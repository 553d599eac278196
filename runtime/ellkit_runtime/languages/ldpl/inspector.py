"""LDPL's variables and values, as the debugger sees them."""

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from ellkit_grammar.languages.ldpl.bodies import SubProcedure
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, SCALARS, DataType, element_type
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.languages.ldpl.syntax.formulas import PHRASES
from ellkit_runtime.languages.ldpl import builtins as library
from ellkit_runtime.languages.ldpl.builtins import NOTATION, Notation
from ellkit_runtime.languages.ldpl.releases import operators as in_release
from ellkit_runtime.languages.ldpl.storage import Storage, VariableCell
from ellkit_runtime.values import Inspector, ListType, MapType, Refusal, Scope, ValueType, Variable, quote


class _Scalar(ValueType):
    def __init__(self, notation: Notation, datatype: DataType | None = None) -> None:
        """Without a type it shows any scalar, and accepts nothing."""
        self._notation = notation
        self._type = datatype

    def name(self, value: Any) -> str:
        return "TEXT" if isinstance(value, str) else "NUMBER"

    def show(self, value: Any) -> str:
        return (
            quote(value) if isinstance(value, str) else self._notation.display(self._notation.number(value))
        )

    def accept(self, value: Any) -> object:
        if not self._type:
            raise Refusal("a constant cannot be changed")
        if self._type == NUMBER:
            if isinstance(value, bool | str):
                raise Refusal("this is a NUMBER, so it needs a number")
            return self._notation.number(value)
        if not isinstance(value, str):
            raise Refusal("this is TEXT, so it needs text in double quotes")
        return value


class _List(ListType):
    def __init__(self, noun: str, element: ValueType, notation: Notation) -> None:
        super().__init__(noun, element)
        self._notation = notation

    def key(self, container: Any, index: Any) -> int:
        return super().key(container, library.floor(self._notation.number(index)))

    def contains(self, container: Any, value: Any) -> bool:
        convert = self._notation.number if self.noun == "LIST OF NUMBER" else self._notation.text
        return convert(value) in container


@cache
def _value_type(datatype: DataType, notation: Notation) -> ValueType:
    if datatype in SCALARS:
        return _Scalar(notation, datatype)
    element = _value_type(element_type(datatype), notation)
    if datatype.is_list:
        return _List(datatype.name, element, notation)
    return MapType(
        datatype.name, element, notation.text, library.factory(element_type(datatype), notation.whole)
    )


def _comparison(
    numbers: Callable[[float, float], bool], texts: Callable[[str, str], bool]
) -> Callable[[Any, Any], bool]:
    def compare(left: Any, right: Any) -> bool:
        if type(left) is float is type(right):
            return numbers(left, right)
        if isinstance(left, str) != isinstance(right, str):
            raise Refusal("a NUMBER cannot be compared with TEXT")
        return texts(left, right) if isinstance(left, str) else numbers(left, right)

    return compare


class LdplInspector(Inspector):
    element_form = ":{}"
    phrases = PHRASES | {"AND": "&&", "OR": "||"}
    operators: Mapping[str, Callable[[Any, Any], object]] = {
        "==": _comparison(library.equal, operator.eq),
        "!=": _comparison(lambda left, right: not library.equal(left, right), operator.ne),
        "<=": _comparison(lambda left, right: left < right or library.equal(left, right), operator.le),
        ">=": _comparison(lambda left, right: left > right or library.equal(left, right), operator.ge),
        "%": lambda left, right: library.remainder(NOTATION.number(left), NOTATION.number(right)),
    }

    def __init__(
        self,
        storage: Storage,
        entries: Sequence[tuple[int, SubProcedure]],
        guarded: Sequence[range],
        constants: Mapping[str, str],
        notation: Notation,
        release: Release | None,
    ) -> None:
        self.scalar = _Scalar(notation)
        self._notation = notation
        self._is_compiled = bool(release and release.is_compiler)
        if release and self._is_compiled:
            self.operators = in_release.operators_of(release)
        else:
            self.tolerance = library.TOLERANCE
        self._storage = storage
        self._entries = entries
        self._guarded = guarded
        provided = [cell for name, cell in storage.predeclared.items() if name not in storage.globals]
        self._globals = Scope(
            "Globals", self._variables([*storage.globals.values(), *(c for c in provided if c.used)])
        )
        self._unlisted = self._variables(cell for cell in provided if not cell.used)
        self._unlisted += [Variable(name, slot, self.scalar) for name, slot in constants.items()]

    def _variables(self, cells: Iterable[VariableCell]) -> list[Variable]:
        return [Variable(cell.name, cell.place, _value_type(cell.type, self._notation)) for cell in cells]

    def _sub_at(self, pc: int) -> SubProcedure | None:
        position = bisect_right(self._entries, pc, key=lambda entry: entry[0])
        return self._entries[position - 1][1] if position else None

    def scopes(self, pc: int) -> Sequence[Scope]:
        sub = self._sub_at(pc)
        if sub is None:
            return [self._globals]
        frame = self._storage.frames[sub]
        parameters = Scope("Parameters", self._variables(frame.parameters), "arguments")
        return [parameters, Scope("Locals", self._variables(frame.locals), "locals"), self._globals]

    def variables(self, pc: int) -> Iterable[Variable]:
        return [*super().variables(pc), *self._unlisted]

    def fold(self, name: str) -> str:
        return name.upper()

    def literal(self, text: str) -> object:
        if self._is_compiled:
            return in_release.literal(text)
        return float(int(text, 16) if text[:2].lower() == "0x" else text)

    def count(self, length: int) -> object:
        return self._notation.whole(length)

    def body_of(self, pc: int) -> object:
        return self._sub_at(pc)

    def can_jump(self, origin: int, target: int) -> bool:
        """A jump into a loop with hidden state would find none."""
        entered = any(target in loop and origin not in loop for loop in self._guarded)
        return super().can_jump(origin, target) and not entered

    def entries(self, name: str) -> Iterable[int]:
        return [pc for pc, sub in self._entries if sub.name == name.upper()]
