"""Finds where each key and value stands in a valid TOML text, which tomllib does not tell."""

import json
import re
import tomllib
from collections import Counter
from typing import Any, NamedTuple

from ellkit_grammar.text import Span

#: The keys and list positions that lead to a value, such as ("program", 0, "include", 2).
Route = tuple[str | int, ...]

_TOKEN = (
    r"#[^\r\n]*"
    r'|"""(?:\\[\s\S]|[^\\])*?"{3,5}'
    r"|'{3}[\s\S]*?'{3,5}"
    r'|"(?:\\.|[^"\\])*"'
    r"|'[^']*'"
    r"|\d{4}-\d\d-\d\d \d[^\s,\]}#]*"
    r"|[^\s\[\]{}=,#\"']+"
    r"|\S"
)


class TomlPlace(NamedTuple):
    """For a list's item both are the item. For a table with a header both are the header."""

    key: Span
    value: Span


def parse_toml(text: str) -> dict[str, Any]:
    """Takes CR alone for a line end too. Raises ValueError and RecursionError."""
    return tomllib.loads(re.sub(r"\r(?!\n)", "\n", text))


def toml_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def find_places(text: str) -> dict[Route, TomlPlace]:
    return _Reader(text).read()


class _Reader:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = [found for found in re.finditer(_TOKEN, text) if found[0][0] != "#"][::-1]
        self._places: dict[Route, TomlPlace] = {}
        self._lengths: Counter[Route] = Counter()  # of the lists of tables

    def read(self) -> dict[Route, TomlPlace]:
        table: Route = ()
        while self._tokens:
            if self._next == "[":
                table = self._header()
            else:
                self._pair(table)
        return self._places

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    def _header(self) -> Route:
        start = self._tokens.pop().start()
        if repeats := self._next == "[":
            self._tokens.pop()
        names, _ = self._key("]")
        end = [self._tokens.pop() for _ in range(1 + repeats)][-1].end()
        route: Route = ()
        for count, name in enumerate(names, 1):
            route += (name,)
            self._lengths[route] += repeats and count == len(names)
            route += (self._lengths[route] - 1,) if self._lengths[route] else ()
        self._note(route, TomlPlace(Span(start, end), Span(start, end)))
        return route

    def _key(self, closer: str) -> tuple[list[str], Span]:
        start = end = self._tokens[-1].start()
        while self._next != closer:
            end = self._tokens.pop().end()
        names, nested = [], parse_toml(f"{self._text[start:end]} = 0")
        while nested:
            [(name, nested)] = nested.items()
            names.append(name)
        return names, Span(start, end)

    def _pair(self, table: Route) -> None:
        names, key = self._key("=")
        self._tokens.pop()
        route = (*table, *names)
        self._note(route, TomlPlace(key, self._value(route)))

    def _value(self, route: Route) -> Span:
        first, count = self._tokens.pop(), 0
        if first[0] not in ("[", "{"):
            return Span(*first.span())
        while self._next not in ("]", "}"):
            if self._next == ",":
                self._tokens.pop()
            elif first[0] == "{":
                self._pair(route)
            else:
                item = self._value((*route, count))
                self._places[(*route, count)] = TomlPlace(item, item)
                count += 1
        return Span(first.start(), self._tokens.pop().end())

    def _note(self, route: Route, place: TomlPlace) -> None:
        self._places[route] = place
        for length in range(1, len(route)):
            self._places.setdefault(route[:length], place)
