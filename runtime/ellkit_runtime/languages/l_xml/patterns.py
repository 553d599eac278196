"""`mod` on a string: a printf pattern with one argument."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ellkit_grammar.languages.l_xml.syntax.literals import FLOAT, INT, parse_int
from ellkit_grammar.languages.l_xml.syntax.tree import BLANKS
from ellkit_grammar.problems import quoted
from ellkit_runtime.languages.l_xml.scalars import Value, as_float, described, show, truncated
from ellkit_runtime.program import Fault

_LETTERS = "dixXobfegsc"
_LONGEST_SIZE = 8  # in digits


class _Directive(NamedTuple):
    flags: str
    width: int
    precision: int | None
    letter: str


def formatted(pattern: str, value: Value) -> str:
    before, directive, after = _parsed(pattern)
    return before + _filled(directive, value) + after if directive else before


@lru_cache(maxsize=32)
def _parsed(pattern: str) -> tuple[str, _Directive | None, str]:
    sides: list[list[str]] = [[]]
    directive = None
    for match in re.finditer(r"(?s)[^%]+|%%|%([-+ 0]*)([0-9]*)(?:\.([0-9]*))?(.?)", pattern):
        flags, width, precision, letter = match.groups()
        if letter is None:
            sides[-1].append("%" if match[0] == "%%" else match[0])
            continue
        if not letter or letter not in _LETTERS:
            raise Fault(
                f"{quoted(match[0])} in {described(pattern)} is no directive; write `%%` for a percent sign"
            )
        if directive:
            raise Fault(f"{described(pattern)} has a second directive, but `<mod>` gives it only one value")
        if max(len(width), len(precision or "")) > _LONGEST_SIZE:
            raise Fault(f"the width or precision of {quoted(match[0])} is too large")
        directive = _Directive(
            flags, int(width or 0), None if precision is None else int(precision or 0), letter
        )
        sides.append([])
    return "".join(sides[0]), directive, "".join(sides[-1])


def _filled(directive: _Directive, value: Value) -> str:
    flags, width, precision, letter = directive
    if letter in "sc":
        text = show(value)[:precision] if letter == "s" else _character(value)
    else:
        if letter in "feg":
            real = as_float(_number(value, letter, FLOAT))
            digits = f"{abs(real):.{6 if precision is None else precision}{letter}}"
            negative, zeros = math.copysign(1, real) < 0 and not math.isnan(real), math.isfinite(real)
        else:
            whole = truncated(_number(value, letter, INT.pattern), f"formatted with `%{letter}`")
            digits = (show(abs(whole)) if letter in "di" else format(abs(whole), letter)).zfill(
                precision or 0
            )
            negative, zeros = whole < 0, precision is None
        text = ("-" if negative else "+" if "+" in flags else " " if " " in flags else "") + digits
        if zeros and "0" in flags and "-" not in flags:
            text = text[: -len(digits)] + "0" * (width - len(text)) + digits
    return text.ljust(width) if "-" in flags else text.rjust(width)


def _number(value: Value, letter: str, literal: str) -> int | float:
    if not isinstance(value, str):
        return value
    text = value.strip(BLANKS)
    if not re.fullmatch(literal, text):
        raise Fault(
            f"`%{letter}` needs {'a number' if literal == FLOAT else 'an int'}, not {described(value)}"
        )
    return float(text) if literal == FLOAT else parse_int(text)


def _character(value: Value) -> str:
    if isinstance(value, str):
        if len(value) == 1:
            return value
    elif 0 <= (code := truncated(value, "formatted with `%c`")) <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF:
        return chr(code)
    raise Fault(f"`%c` needs a code point or one character, not {described(value)}")
