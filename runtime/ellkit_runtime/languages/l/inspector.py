"""What the debugger shows of an L program."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from ellkit_grammar.languages.l.syntax.lexer import OUTPUT_FILE
from ellkit_runtime.languages.l import numbers
from ellkit_runtime.languages.l.linking import Linker
from ellkit_runtime.languages.l.operations import TYPE_NAMES, Value, apply, show
from ellkit_runtime.values import Inspector, Refusal, Scope, ValueType, Variable, quote


class AnyValue(ValueType):
    def name(self, value: Any) -> str:
        return TYPE_NAMES[type(_value(value))]

    def show(self, value: Any) -> str:
        return quote(value) if isinstance(value, str) else show(_value(value))

    def accept(self, value: Any) -> object:
        return _value(value)


def _value(value: Any) -> Value:
    if isinstance(value, bool | str):
        return value
    if not isinstance(value, int | float):
        raise Refusal("L has only numbers, strings and booleans")
    return numbers.single(
        value if isinstance(value, float) else float(max(-(1 << 200), min(value, 1 << 200)))
    )


def _operate(sign: str, left: Any, right: Any) -> Value:
    return apply(sign, _value(left), _value(right))


class LInspector(Inspector):
    scalar = AnyValue()
    truth_names = ("False", "True")

    def __init__(self, linker: Linker) -> None:
        self.operators = {sign: partial(_operate, sign) for sign in "+-*/"}
        self.result = linker.result
        self._linker = linker
        self._entries = [entry.pc for entry in linker.entries]
        self._variables = {
            name: Variable(name, stored.slot, self.scalar) for name, stored in linker.variables.items()
        }
        self._globals = list(dict.fromkeys([*linker.bound_names(0), OUTPUT_FILE]))

    def scopes(self, pc: int) -> Sequence[Scope]:
        number = self.body_of(pc)
        if not number:
            return [Scope("Globals", self._named(self._globals), "locals")]
        parsed = self._linker.parsed
        bound = self._linker.bound_names(number)
        read = (
            name for place in parsed.own_places(parsed.bodies[number]) for name in parsed.phrases[place].reads
        )
        inherited = [name for name in dict.fromkeys(read) if name not in bound]
        scopes = [Scope("Locals", self._named(bound), "locals")]
        if inherited:
            scopes.append(Scope("From callers", self._named(inherited)))
        return [*scopes, Scope("Globals", self._named(self._globals), outermost=True)]

    def variables(self, pc: int) -> Iterable[Variable]:
        """Lookup is dynamic, so an expression may name any variable that is set."""
        return self._variables.values()

    def literal(self, text: str) -> object:
        plain = text.replace(".", "", 1).isdigit()
        return numbers.literal(text) if plain else _value(super().literal(text))

    def body_of(self, pc: int) -> int:
        return bisect_right(self._entries, pc) - 1

    def entries(self, name: str) -> Iterable[int]:
        headings = self._linker.parsed.headings
        return [pc for pc, heading in zip(self._entries, headings, strict=True) if heading[:1] == (name,)]

    def _named(self, names: Iterable[str]) -> list[Variable]:
        return [self._variables[name] for name in names if name in self._variables]
