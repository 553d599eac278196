"""Integers written as an optional sign and ASCII digits."""


def is_numeral(text: str) -> bool:
    digits = text[1:] if text.startswith(("+", "-")) else text
    return digits.isdigit() and digits.isascii()


def integer_within(text: str, smallest: int, largest: int) -> int | None:
    """The number that the text spells, if it lies in the range."""
    if not is_numeral(text):
        return None
    digits = text.lstrip("+-0") or "0"
    # Python refuses to convert thousands of digits.
    if len(digits) > len(str(largest)):
        return None
    number = -int(digits) if text[0] == "-" else int(digits)
    return number if smallest <= number <= largest else None
