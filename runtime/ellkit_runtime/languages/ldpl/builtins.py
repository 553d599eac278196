"""The operations on numbers, text and containers that generated code calls."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ellkit_grammar.languages.ldpl.conversions import display, to_number, to_text
from ellkit_grammar.languages.ldpl.datatypes import NUMBER, DataType, element_type
from ellkit_grammar.problems import counted, quoted
from ellkit_runtime.program import Fault
from ellkit_runtime.world import encode

TOLERANCE = 1e-8
WHITE_SPACE = " \t\n\v\f\r"
_MOST_REMEMBERED = 1 << 14
_LONGEST_REMEMBERED = 40
_SMALL, _CAPITAL = "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_TO_UPPER, _TO_LOWER = str.maketrans(_SMALL, _CAPITAL), str.maketrans(_CAPITAL, _SMALL)


class Notation(NamedTuple):
    """How numbers are held and spelt. `whole` is the type that holds a whole one."""

    whole: Callable[..., float]
    display: Callable[[float], str]
    to_text: Callable[[float], str]
    to_number: Callable[[str], float]

    def number(self, value: Any) -> float:
        """Any scalar as a number."""
        if isinstance(value, str):
            return self.to_number(value)
        return value if isinstance(value, float) else self.whole(value)

    def text(self, value: Any) -> str:
        return value if isinstance(value, str) else self.to_text(self.number(value))


class _Remembered(dict[Any, Any]):
    """A conversion's latest results. Programs convert the same few values again and again."""

    def __init__(self, convert: Callable[[Any], Any]) -> None:
        self._convert = convert

    def __missing__(self, value: Any) -> Any:
        result = self._convert(value)
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        if type(value) is not str or len(value) <= _LONGEST_REMEMBERED:
            self[value] = result
        return result


NOTATION = Notation(float, *(_Remembered(each).__getitem__ for each in (display, to_text, to_number)))


def factory(datatype: DataType, whole: Callable[[], float]) -> Callable[[], Any]:
    """What makes a type's initial value. A map creates each key that is asked for."""
    if datatype.is_map:
        return partial(defaultdict, factory(element_type(datatype), whole))
    return list if datatype.is_list else whole if datatype == NUMBER else str


def equal(left: float, right: float) -> bool:
    return left == right or -TOLERANCE < left - right < TOLERANCE


@lru_cache(maxsize=256)
def equal_range(whole: float) -> tuple[float, float]:
    """The least and the greatest number that are `equal` to a whole one."""
    edges = []
    for edge in (whole - TOLERANCE, whole + TOLERANCE):
        while not equal(edge, whole):
            edge = math.nextafter(edge, whole)
        edges.append(edge)
    return edges[0], edges[1]


def floor(number: float) -> float:
    return float(math.floor(number)) if math.isfinite(number) else number


def ceil(number: float) -> float:
    return float(math.ceil(number)) if math.isfinite(number) else number


def divide(dividend: float, divisor: float) -> float:
    if not divisor:
        raise Fault(f"{display(dividend)} cannot be divided by zero")
    return dividend / divisor


def _whole_divisor(dividend: float, divisor: float) -> float:
    if 0 <= divisor < 1:
        floored = f"{display(divisor)}, which is floored to zero" if divisor else "zero"
        raise Fault(f"{display(dividend)} has no remainder when divided by {floored}")
    return floor(divisor)


def modulo(dividend: float, divisor: float) -> float:
    """MODULO, whose result has the divisor's sign."""
    return floor(dividend) % _whole_divisor(dividend, divisor)


def remainder(dividend: float, divisor: float) -> float:
    """The `%` of SOLVE, whose result has the dividend's sign."""
    whole = _whole_divisor(dividend, divisor)
    return math.nan if math.isinf(dividend) else math.fmod(floor(dividend), whole)


def power(base: float, exponent: float) -> float:
    """Where Python raises, C gives infinity or NaN."""
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def logarithm(number: float) -> float:
    return math.log(number) if number > 0 else -math.inf if number == 0 else math.nan


def sine(angle: float) -> float:
    return math.nan if math.isinf(angle) else math.sin(angle)


def cosine(angle: float) -> float:
    return math.nan if math.isinf(angle) else math.cos(angle)


def tangent(angle: float) -> float:
    return math.nan if math.isinf(angle) else math.tan(angle)


def character_at(at: float, text: str) -> str:
    if not 0 <= at < len(text) + 1:
        size = counted(len(text), "character")
        raise Fault(f"position {display(at)} is outside the text {quoted(text)}, which has {size}")
    start = int(at)
    return text[start : start + 1]


def byte_count(text: str) -> float:
    return float(len(encode(text)))


def ascii_character(code: float) -> str:
    return chr(int(code)) if -1 < code < 128 else "?"


def character_code(text: str) -> tuple[float, float, str]:
    """The code, then the new ERRORCODE and ERRORTEXT."""
    data = encode(text[:2])
    if len(data) == 1:
        return float(data[0]), 0.0, ""
    return -1.0, 1.0, "Multibyte character received (probably UTF-8). Can't be parsed into a single number."


def substring(text: str, start: float, length: float) -> str:
    if 0.0 <= start < 1e15 and 0.0 <= length < 1e15:
        return text[(first := int(start)) : first + int(length)]
    for name, number in (("start", start), ("length", length)):
        if not number >= 0:
            raise Fault(f"the {name} of a SUBSTRING must be 0 or more, and it is {display(number)}")
    first = int(min(start, len(text)))
    return text[first : first + int(min(length, len(text)))]


def index_of(part: str, text: str) -> float:
    return float(text.find(part))


def occurrences(part: str, text: str) -> float:
    """They may overlap."""
    if len(part) < 2:
        return float(text.count(part))
    found, at = 0.0, -1
    while (at := text.find(part, at + 1)) >= 0:
        found += 1.0
    return found


def replace(old: str, text: str, new: str) -> str:
    return text.replace(old, new) if old else text


def replace_with(old: str, new: str, text: str) -> str:
    return replace(old, text, new)


def split(text: str, separator: str) -> list[str]:
    return text.split(separator) if separator else list(text)


def trim(text: str) -> str:
    return text.strip(WHITE_SPACE)


def upper(text: str) -> str:
    return text.translate(_TO_UPPER)


def lower(text: str) -> str:
    return text.translate(_TO_LOWER)


def position(elements: list[Any], index: float, name: str) -> int:
    if not 0 <= index < len(elements):
        size = f"has {counted(len(elements), 'element')}, numbered from 0" if elements else "is empty"
        raise Fault(f"index {display(index)} is outside the list {name}, which {size}")
    return int(index)


def surviving(container: Any, key: Any, name: str) -> Any:
    """The key of the element that a parameter stands for, if that is still there."""
    if type(container) is list and key >= len(container):
        size = counted(len(container), "element")
        raise Fault(f"{name} stands for element {key} of a list that has since shrunk to {size}")
    return key


def delete_last(elements: list[Any]) -> None:
    del elements[-1:]


def remove(elements: list[Any], index: float) -> None:
    if 0 <= index < len(elements):
        del elements[int(index)]


def refill(container: Any, texts: Iterable[str]) -> None:
    """A map gets the keys 0, 1 and so on."""
    pieces = list(texts)
    container.clear()
    if type(container) is list:
        container += pieces
    else:
        container.update(zip(map(str, range(len(pieces))), pieces, strict=True))


def copy_into(target: Any, source: Any) -> None:
    """Containers are only ever changed in place, since parameters may refer to them."""
    copy = _deep_copy(source)
    target.clear()
    if type(target) is list:
        target += copy
    else:
        target.update(copy)


def _deep_copy(container: Any) -> Any:
    copy = container.copy()
    keys = range(len(copy)) if type(copy) is list else container
    if copy and isinstance(copy[next(iter(keys))], list | dict):
        for key in keys:
            copy[key] = _deep_copy(copy[key])
    return copy


def needs_extension(name: str) -> None:
    raise Fault(f"{name} is no EXTERNAL SUB-PROCEDURE of this program, and ellkit cannot run C++ extensions")
