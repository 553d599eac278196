"""Types, written outermost first: "MLt" is a map of lists of text. Equal types are equal strings."""

NUMBER = "n"
TEXT = "t"
LIST = "L"
MAP = "M"
UNKNOWN = "?"  # of a broken declaration; it fits everywhere, so the mistake is reported once
SCALARS = (NUMBER, TEXT)

_WORDS = {NUMBER: "NUMBER", TEXT: "TEXT", LIST: "LIST OF ", MAP: "MAP OF ", UNKNOWN: "?"}


def type_name(datatype: str) -> str:
    return "".join(_WORDS[letter] for letter in datatype)


def agree(left: str, right: str) -> bool:
    return left == right or UNKNOWN in (left, right)


def element_type(datatype: str) -> str:
    return datatype[1:] or UNKNOWN
