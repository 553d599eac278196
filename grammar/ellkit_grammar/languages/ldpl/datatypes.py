"""The types of variables: NUMBER, TEXT, and lists and maps of any type.

Each type exists once, so types are compared and hashed by identity.
"""

from functools import cache


class DataType:
    """Get a container type from `list_of` or `map_of`. `name` is the type as a program spells it."""

    __slots__ = ("element", "is_container", "is_list", "is_map", "levels", "name")

    def __init__(self, name: str, element: "DataType | None" = None, is_map: bool = False) -> None:
        self.name = name
        self.element = element
        self.is_container = element is not None
        self.is_map = is_map
        self.is_list = self.is_container and not is_map
        #: This type, the type of its elements, the type of theirs, and so on.
        self.levels: tuple[DataType, ...] = (self, *element.levels) if element else (self,)

    def __repr__(self) -> str:
        return self.name


NUMBER = DataType("NUMBER")
TEXT = DataType("TEXT")
UNKNOWN = DataType("?")  # of a broken declaration; it fits everywhere, so the mistake is reported once
SCALARS = (NUMBER, TEXT)


@cache
def list_of(element: DataType) -> DataType:
    return DataType(f"LIST OF {element.name}", element)


@cache
def map_of(element: DataType) -> DataType:
    return DataType(f"MAP OF {element.name}", element, is_map=True)


def agree(left: DataType, right: DataType) -> bool:
    return left is right or UNKNOWN in (left, right)


def element_type(datatype: DataType) -> DataType:
    return datatype.element or UNKNOWN


def known_or_number(datatype: DataType) -> DataType:
    """A type that a fix can write into a declaration."""
    return NUMBER if datatype is UNKNOWN else datatype
