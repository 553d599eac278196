"""Values as bounded text."""

from typing import Any

from ellkit_runtime.values import Inspector, ValueType
from ellkit_runtime.world import encode

DEFAULT_LIMIT = 10_000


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
    # Bytes that were not valid UTF-8 cannot travel in JSON.
    return encode(text if len(text) <= limit else text[:limit] + "…").decode("utf-8", "replace")
