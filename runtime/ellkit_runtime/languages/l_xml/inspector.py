"""L-XML's variables and stacks in the debugger."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ellkit_grammar.languages.l_xml.syntax.literals import parse_int
from ellkit_runtime.languages.l_xml.builtins import OPERATIONS
from ellkit_runtime.languages.l_xml.scalars import show, type_name
from ellkit_runtime.values import Inspector, Refusal, Scope, StackType, ValueType, Variable, quote


class _XmlScalar(ValueType):
    def name(self, value: Any) -> str:
        return type_name(value)

    def show(self, value: Any) -> str:
        return quote(value) if isinstance(value, str) else show(value)

    def accept(self, value: Any) -> object:
        if isinstance(value, bool):
            raise Refusal("L-XML has no truth values; use an int, a float or a string")
        return value


class _XmlStack(StackType):
    def entries(self, container: Any, start: int, count: int) -> Iterable[tuple[str, Any]]:
        found = super().entries(container, start, count)
        return [(f"{label} (top)" if key == len(container) - 1 else label, key) for label, key in found]


def _on_values(sign: str, operation: Callable[[Any, Any], object]) -> Callable[[Any, Any], object]:
    def checked(left: Any, right: Any) -> object:
        if isinstance(left, bool) or isinstance(right, bool):
            raise Refusal(f"`{sign}` cannot take the result of a comparison")
        return operation(left, right)

    return checked


class XmlInspector(Inspector):
    """Everything is global, so all frames show the same."""

    scalar = _XmlScalar()
    native_operators = ("+", "-", "*", "%", "<", "<=", ">", ">=")

    def __init__(
        self, variables: Mapping[str, str], stacks: Mapping[str, str], bodies: Mapping[str, Sequence[int]]
    ) -> None:
        stack = _XmlStack("stack", self.scalar)
        self._scopes = [
            Scope("Variables", [Variable(*item, self.scalar) for item in variables.items()], "locals")
        ]
        if stacks:
            self._scopes.append(Scope("Stacks", [Variable(*item, stack) for item in stacks.items()]))
        self._bodies = bodies
        self._body_starts = sorted(start for starts in bodies.values() for start in starts)
        self.operators = {
            sign: _on_values(sign, meaning) for sign, meaning in OPERATIONS.values() if sign != "=="
        }

    def scopes(self, pc: int) -> Sequence[Scope]:
        return self._scopes

    def literal(self, text: str) -> object:
        return parse_int(text) if text.isdigit() else super().literal(text)

    def body_of(self, pc: int) -> object:
        return bisect_right(self._body_starts, pc)

    def entries(self, name: str) -> Iterable[int]:
        return self._bodies.get(name, ())
