"""A request's arguments, checked as they are read."""

from collections.abc import Iterator
from typing import TypeVar, overload

from ellkit_runtime.values import Refusal

Value = TypeVar("Value")

_NOUNS = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


class Arguments:
    def __init__(self, values: object) -> None:
        if values is not None and not isinstance(values, dict):
            raise Refusal("the arguments must be an object")
        self._values: dict[str, object] = values or {}

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    @overload
    def get(self, name: str, kind: type[Value]) -> Value | None: ...
    @overload
    def get(self, name: str, kind: type[Value], default: Value) -> Value: ...
    def get(self, name: str, kind: type[Value], default: Value | None = None) -> Value | None:
        value = self._values.get(name)
        if value is None:
            return default
        if type(value) is not kind or not isinstance(value, kind):
            raise Refusal(f"`{name}` must be {_NOUNS[kind]}")
        return value

    def require(self, name: str, kind: type[Value]) -> Value:
        value = self.get(name, kind)
        if value is None:
            raise Refusal(f"`{name}` is missing")
        return value

    def count(self, name: str) -> int:
        """A number from 0 up, and 0 if it is absent."""
        return max(self.get(name, int, 0), 0)

    def part(self, name: str) -> "Arguments":
        return Arguments(self.get(name, dict))

    def items(self, name: str) -> list[object]:
        return self.get(name, list) or []

    def parts(self, name: str) -> list["Arguments"]:
        return [Arguments(item) for item in self.items(name)]
