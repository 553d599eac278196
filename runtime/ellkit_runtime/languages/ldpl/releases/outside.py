"""Input and files, as the compiled programs treat them."""

import math
import os
import re

from ellkit_grammar.languages.ldpl.differences import HOME, LOAD
from ellkit_grammar.languages.ldpl.releases import Release
from ellkit_grammar.problems import quoted
from ellkit_runtime.languages.ldpl.builtins import WHITE_SPACE
from ellkit_runtime.languages.ldpl.outside import DECIMAL, Outside
from ellkit_runtime.program import Fault
from ellkit_runtime.world import World

_HEXADECIMAL = r"[+-]?0x(?:[0-9a-f]+\.?[0-9a-f]*|\.[0-9a-f]+)(?:p[+-]?[0-9]+)?"


class ReleaseOutside(Outside):
    def __init__(self, world: World, release: Release) -> None:
        super().__init__(world)
        self._loading = LOAD.way(release)
        self._expands_home = HOME.way(release) == "home"

    def accept_text(self) -> str:
        return (self._world.read_line() or "").removesuffix("\n")

    def accept_rest(self) -> str:
        return self._world.read_rest().removesuffix("\n")

    def read_number(self, line: str) -> float | None:
        """As C's `strtod`."""
        text = line.lstrip(WHITE_SPACE).lower()
        if found := re.match("[+-]?(?:inf|nan)", text):
            return float(found[0])
        if not (found := re.match(f"({_HEXADECIMAL})|{DECIMAL}", text)):
            return None
        try:
            number = float.fromhex(found[0]) if found[1] else float(found[0])
        except OverflowError:
            number = math.inf
        if math.isinf(number):
            raise Fault(f"the input {quoted(found[0])} is too large for a number")
        return number

    def load(self, name: str) -> tuple[str, float, str]:
        contents = self._world.read_file(name, self.path)
        by_lines = self._loading == "lines"
        if contents is None or (not contents and self._loading == "not-empty"):
            return "", 1.0, "Error: " * by_lines + f"The file '{name}' couldn't be opened."
        return contents + "\n" * (by_lines and contents[-1:] not in ("", "\n")), 0.0, ""

    def path(self, name: str) -> str:
        return name.replace("~", os.path.expanduser("~")) if self._expands_home else name
