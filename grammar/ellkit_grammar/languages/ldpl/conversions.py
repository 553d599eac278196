"""How LDPL turns numbers into text and back. Checks and running programs share these rules."""

import re


def display(number: float) -> str:
    """A number as DISPLAY writes it."""
    try:
        return f"{number:.15g}" if number else "0"
    except OverflowError:  # a whole number of release 5.1, in a message
        return "inf" if number > 0 else "-inf"


def to_text(number: float) -> str:
    """A number as every other statement spells it."""
    if number.is_integer():
        return str(int(number))
    text = f"{number:.10f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def to_number(text: str) -> float:
    if text.strip("0123456789.-"):
        return 0.0
    try:
        return float(text)
    except ValueError:
        prefix = re.match(r"-?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)", text)
        return float(prefix[0]) if prefix else 0.0
