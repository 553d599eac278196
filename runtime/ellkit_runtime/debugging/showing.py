"""Values as bounded text."""

from typing import Any

from ellkit_runtime.values import ContainerType, Inspector, ValueType
from ellkit_runtime.world import encode

DEFAULT_LIMIT = 10_000
_NESTED_ELEMENTS = 4
_NESTED_LIMIT = 60


def show_value(
    inspector: Inspector,
    type_: ValueType,
    value: Any,
    *,
    hexadecimal: bool = False,
    limit: int = DEFAULT_LIMIT,
) -> str:
    if type(value) is bool:
        return inspector.truth_names[value]
    if hexadecimal and (type(value) is int or (type(value) is float and value.is_integer())):
        text = hex(int(value))
    else:
        text = type_.show(value[: limit + 1] if type(value) is str else value)
    return _bounded(text, limit)


def show_nested(inspector: Inspector, type_: ContainerType, value: Any) -> str:
    """A container of containers with a summary of its first few, for which `show_value` has only dots."""
    length, items = type_.length(value), []
    for label, key in type_.entries(value, 0, _NESTED_ELEMENTS):
        inner = show_value(inspector, type_.element, type_.get(value, key), limit=_NESTED_LIMIT)
        items.append(inner if type_.indexed else f"{_bounded(label, _NESTED_LIMIT)}: {inner}")
    listed = ", ".join(items + ["…"] * (length > len(items)))
    return f"({length}) [{listed}]" if type_.indexed else f"({length}) {{{listed}}}"


def _bounded(text: str, limit: int) -> str:
    # Bytes that were not valid UTF-8 cannot travel in JSON.
    return encode(text if len(text) <= limit else text[:limit] + "…").decode("utf-8", "replace")
